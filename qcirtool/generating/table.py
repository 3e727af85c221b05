"""All families, by name."""

from __future__ import annotations

from qcirtool.generating.arithmetic import SUBTRACT
from qcirtool.generating.beliefs import COUNTERFACTUAL, SKEPTICAL, UPDATES
from qcirtool.generating.games import NIM, NOUGHTS
from qcirtool.generating.mutex import MUTEX
from qcirtool.generating.paths import COUNTER, FLIPS, LIGHTS
from qcirtool.generating.projections import MITER, NESTED_XOR, PARITY
from qcirtool.generating.random_circuits import RANDOM
from qcirtool.generating.systems import CTL, SQUARING

FAMILIES = {
    "random": RANDOM,
    "miter": MITER,
    "parity": PARITY,
    "nested-xor": NESTED_XOR,
    "ctl": CTL,
    "squaring": SQUARING,
    "counterfactual": COUNTERFACTUAL,
    "updates": UPDATES,
    "skeptical": SKEPTICAL,
    "flips": FLIPS,
    "counter": COUNTER,
    "lights": LIGHTS,
    "mutex": MUTEX,
    "nim": NIM,
    "noughts": NOUGHTS,
    "subtract": SUBTRACT,
}

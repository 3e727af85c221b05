"""Help the SAT solver see that two copies of a circuit agree. It proves each lemma itself, so none can mislead it."""

from __future__ import annotations

from itertools import permutations
from random import Random

from qcirtool.checking.encoder import Encoder
from qcirtool.checking.simulation import simulate
from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.literals import Literal, literal_of, negate_if
from qcirtool.circuit.store import Circuit
from qcirtool.limits import Limit
from qcirtool.system.sat_solvers import Cadical

_LEMMA_CONFLICTS = Limit("check.lemma-conflicts", 200, "for one pair of those")
_FAILED_LEMMAS = Limit("check.failed-lemmas", 30, "more than were proved; each costs a model or those conflicts")

_ROWS = 2048


def add_equivalences(solver: Cadical, encoder: Encoder, circuit: Circuit, roots: list[Literal]) -> None:
    """Between gates that agree in random rows, from the inputs up. It stops when most guesses fail."""
    random = Random(0)
    gates = gates_below(circuit, roots).tolist()
    all_rows = (1 << _ROWS) - 1
    values = simulate(circuit, gates, {variable: random.getrandbits(_ROWS) for variable in circuit.variables()})
    firsts: dict[int, Literal] = {}
    patience = _FAILED_LEMMAS.value
    for node, value in values.items():
        rows = (value ^ -(value & 1)) & all_rows
        own = negate_if(literal_of(node), value & 1)
        first = firsts.setdefault(rows, own)
        # Gates that are hardly ever true look alike without being so.
        if first == own or rows.bit_count() < 4 or rows.bit_count() > _ROWS - 4:
            continue
        for one, other in permutations(map(encoder.number_of, (own, first))):
            if solver.solve([one, -other], _LEMMA_CONFLICTS.value) is False:
                solver.add([-one, other])
                patience += 1
            elif (patience := patience - 1) < 0:
                return

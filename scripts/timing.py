"""Processor seconds of a whole command, for the benchmarks."""

from __future__ import annotations

import sys

from qcirtool.comparing.metering import Meter
from qcirtool.system.deadline import OutOfTime

QCIRTOOL = (sys.executable, "-m", "qcirtool")


def timed_command(limit: float, *words: object) -> tuple[int | None, float]:
    """Its exit status, which is None if time ran out, and its seconds."""
    meter = Meter(limit, "cpu", None)
    try:
        return meter.run(list(map(str, words))).status, meter.seconds
    except OutOfTime:
        return None, limit


def timed(limit: float, *words: object) -> tuple[int | None, float]:
    """The same for a command of qcirtool."""
    return timed_command(limit, *QCIRTOOL, *words)

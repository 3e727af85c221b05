"""Load z3, which is optional, and word its failures."""

from __future__ import annotations

from contextlib import redirect_stdout
from importlib.util import find_spec
from typing import Any

from qcirtool.errors import SolverError
from qcirtool.system.memory import require_room
from qcirtool.system.stacks import MOST_STACK_BYTES


def require_z3() -> None:
    if find_spec("z3") is None:
        raise SolverError("z3 is not installed; install qcirtool with its extra 'solve', or z3-solver itself")


def import_z3() -> Any:
    require_z3()
    require_room(MOST_STACK_BYTES)
    try:
        with redirect_stdout(None):  # it explains a failure there
            import z3
    except Exception as error:
        raise SolverError(f"z3 could not be loaded, perhaps as we are out of memory: {error}") from None
    return z3


def failure(reason: str) -> Exception:
    return MemoryError() if "memory" in reason else SolverError(f"z3 gave up: {reason}")

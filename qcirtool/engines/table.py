"""All engines. Each is imported when it is first looked at."""

from __future__ import annotations

from collections.abc import Iterator

from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind

with deferred_imports():
    from importlib.util import find_spec

    from qcirtool.engines.bdd.moves import BDD
    from qcirtool.engines.cegar.search import CEGAR, CEGAR_MINISAT
    from qcirtool.engines.dll import DLL
    from qcirtool.engines.horn.solver import HORN
    from qcirtool.engines.instances import INSTANCES
    from qcirtool.engines.nested.search import NESTED
    from qcirtool.engines.programs import CAQE, CQESTO, DEPQBF, QFUN, QUABS, QUTE, users_program
    from qcirtool.engines.splitting import SPLITTING
    from qcirtool.engines.word_solvers import BITWUZLA
    from qcirtool.engines.z3_qsat import Z3

# Where qcirtool needs a search of its own, it takes the first of these that has the abilities.
ENGINES = [
    CEGAR,
    CEGAR_MINISAT,
    NESTED,
    QUABS,
    QFUN,
    CQESTO,
    QUTE,
    DEPQBF,
    CAQE,
    BDD,
    INSTANCES,
    HORN,
    DLL,
    SPLITTING,
    Z3,
    BITWUZLA,
]


def engine_names() -> list[str]:
    return [engine.name for engine in ENGINES]


def engine_named(name: str) -> EngineKind:
    """One of the table, or the user's `NAME:FORMAT=COMMAND`. Raises ValueError for anything else."""
    if isinstance(name, str) and "=" in name:
        return users_program(name)
    for engine in ENGINES:
        if engine.name == name:
            return engine
    raise ValueError(f"unknown solver {name!r}; choose from auto, {', '.join(engine_names())}")


def searches(on_gates: bool = False, with_functions: bool = False) -> Iterator[EngineKind]:
    """The engines that suit a brief try, or many calls on one formula. The best comes first."""
    for engine in ENGINES:
        is_able = (engine.takes_gates or not on_gates) and (engine.has_functions or not with_functions)
        if engine.is_incremental and is_able and engine.is_present:
            yield engine


def best_search(on_gates: bool = False, with_functions: bool = False) -> EngineKind:
    return next(searches(on_gates, with_functions))


def missing_helpers() -> list[str]:
    """The programs and packages that most often win a race or shorten it, as far as they are not installed."""
    missing = [engine.name for engine in (QFUN, DEPQBF) if not engine.is_present]
    if find_spec("igraph") is None:
        missing.append("igraph")
    return missing

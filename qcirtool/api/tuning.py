"""Set limits for one run, for experiments."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import AbstractContextManager

from qcirtool.api.checks import require_type
from qcirtool.deferred import deferred_imports, resolved
from qcirtool.errors import some_of
from qcirtool.limits import DECLARED, Limit, with_limits

with deferred_imports():
    from difflib import get_close_matches

    from qcirtool.checking import checker, induction, specification
    from qcirtool.engines.table import engine_names
    from qcirtool.formats.smtlib import reader
    from qcirtool.passes import elimination, expansion, shrinking
    from qcirtool.passes.schedule import all_switches
    from qcirtool.passes.symmetry import automorphisms
    from qcirtool.prenexing import choice, rectify
    from qcirtool.smt import dialogue
    from qcirtool.solving import confirming, counting, cubes, relations, shapes, strategies
    from qcirtool.solving.explaining import minimal, premises


def all_limits() -> dict[str, Limit]:
    """A limit is known once its module is imported. A test sees to it that these imports reach all of them."""
    engine_names()
    all_switches()
    of_checking = [checker, induction, specification]
    of_passes = [automorphisms, elimination, expansion, shrinking]
    of_solving = [confirming, counting, cubes, minimal, premises, relations, shapes, strategies]
    for module in [*of_checking, *of_passes, *of_solving, reader, choice, rectify, dialogue]:
        resolved(module)
    return dict(sorted(DECLARED.items()))


def tuned(limits: Mapping[str, int]) -> AbstractContextManager[None]:
    """Within a `with` block, these limits on work have other values. Their names may change with any release."""
    require_type("limits", limits, Mapping, "a mapping from names to whole numbers")
    known = all_limits() if limits else {}
    for name, value in limits.items():
        if name not in known:
            similar = get_close_matches(str(name), known)
            raise ValueError(
                f"unknown limit {name!r}" + (f"; the nearest are {some_of(similar, 3)}" if similar else "")
            )
        require_type(f"the limit {name}", value, int, "a whole number")
        if not known[name].least <= value < 2**60:
            raise ValueError(f"the limit {name} must be at least {known[name].least}, and below 2**60")
    return with_limits(limits)

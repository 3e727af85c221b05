"""The way into this room: choose a method, rectify if it needs that, and construct."""

from __future__ import annotations

from typing import NamedTuple

from qcirtool.circuit.derivation import Change, Record, Step
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.deferred import deferred_imports
from qcirtool.errors import too_large
from qcirtool.options import Settings

with deferred_imports():
    from qcirtool.prenexing import choice
    from qcirtool.prenexing.recording import hints_for_checker
    from qcirtool.prenexing.selector import prenex_by_selector


class Conversion(NamedTuple):
    formula: Qbf
    steps: list[Step]  # they have their changes only if they were recorded


def size_bound(formula: Qbf, max_size: int) -> int:
    """What `auto` and `selector` promise not to exceed. Closing free variables earns no extra room."""
    closed = len(formula.once_free) - len(formula.free)
    return min(16 * (formula.wires - closed) + 10_000, max_size)


def to_prenex(
    formula: Qbf, settings: Settings, is_recording: bool = False, bound: int | None = None, after_prefix: bool = False
) -> Conversion:
    """An equivalent prenex formula, by the method of the settings.

    `bound` replaces the formula's own size bound, if passes have come before. With `after_prefix`, no new variable
    goes before the last block of the prefix.
    """
    conversion = Conversion(formula, [])
    if formula.binders:
        bound = size_bound(formula, settings.max_size) if bound is None else bound
        conversion = _without_gates(formula, settings, is_recording, bound, after_prefix)
    if not conversion.formula.fits(settings.max_size):
        raise too_large("the result", settings.max_size)
    return conversion


def _without_gates(formula: Qbf, settings: Settings, is_recording: bool, bound: int, after_prefix: bool) -> Conversion:
    renamings: list[Change] = []
    chosen, reason = _chosen(formula, settings, bound, renamings if is_recording else None)
    steps = []
    if chosen and chosen.regions.formula is not formula:
        formula = chosen.regions.formula
        steps.append(Step("rectify", renamings))
        if settings.trace:
            settings.log(f"rectify: {formula.summary}")
    if reason:
        settings.log(f"auto takes {chosen.method.name if chosen else 'selector'}: {reason}")
    if chosen:
        chosen.regions.after_prefix = after_prefix
        prenexed = chosen.method.construct(chosen.regions, settings.placement)
    else:
        prenexed = prenex_by_selector(formula)
    steps.append(Step("prenex", [hints_for_checker(formula, prenexed, bool(chosen))] if is_recording else []))
    result = tidy(prenexed.formula)
    if settings.trace:
        settings.log(f"prenex: {result.summary}")
    return Conversion(result, steps)


def _chosen(formula: Qbf, settings: Settings, bound: int, renamings: Record) -> tuple[choice.Choice | None, str]:
    """None for `selector`; and the reason, if the choice was ours."""
    if settings.method == "auto":
        return choice.automatic_choice(formula, bound, renamings)
    if settings.method == "selector":
        return None, ""
    method = choice.METHODS[settings.method]
    return choice.Choice(method, choice.regions_for(method, formula, settings.max_size, renamings)), ""

"""The order of the passes. docs/internals/preprocessing.md gives the reasons for it."""

from __future__ import annotations

from contextlib import suppress
from itertools import cycle

from qcirtool.circuit.literals import FALSE, TRUE
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.limits import Limit
from qcirtool.options import TARGETS, Settings
from qcirtool.passes.declaration import Pass, Switch
from qcirtool.passes.workbench import Workbench
from qcirtool.system.budget import Budget, OverBudget

with deferred_imports():
    from qcirtool.circuit.analyses.clauses import is_cnf
    from qcirtool.passes.clauses.simplification import CLAUSES
    from qcirtool.passes.gates.by_bdd import GATE_BDDS, GATE_BDDS_GATES
    from qcirtool.passes.gates.copies import COPIES
    from qcirtool.passes.gates.known_values import KNOWN_VALUES
    from qcirtool.passes.gates.small_gates import SMALL_GATES
    from qcirtool.passes.gates.substituting import ONE_POINT, RENAME
    from qcirtool.passes.miniscoping import MINISCOPE
    from qcirtool.passes.nested_search import NESTED_SEARCH
    from qcirtool.passes.prefix.definitions import DEFINITIONS
    from qcirtool.passes.prefix.inner_blocks import BLOCK_BDDS
    from qcirtool.passes.prefix.one_sided import ONE_SIDED
    from qcirtool.passes.prefix.pure import PURE
    from qcirtool.passes.prefix.rewriting import REWRITING
    from qcirtool.passes.prefix.short_search import SEARCH
    from qcirtool.passes.prefix.structure import STRUCTURE, UNITS
    from qcirtool.passes.prefix.sweeping import SWEEPING
    from qcirtool.passes.prefix.unique import UNIQUE
    from qcirtool.passes.prefix.xors import XORS
    from qcirtool.passes.symmetry.breaking import SYMMETRY, SYMMETRY_WIRES

_SIMPLIFY_SMALL_FORMULA = Limit(
    "simplify.small-formula", 500, "wires; the rules settle most such formulas before oxidd would have loaded"
)
_SIMPLIFY_BASE = Limit("simplify.base", 300_000, "shared by the rules on quantifier gates; lets small formulas finish")
_SIMPLIFY_PER_WIRE = Limit("simplify.per-wire", 8, "more for each wire, which keeps prenexing linear")
_CHEAP_BASE = Limit("cheap.base", 2_000_000, "shared by the cheap passes on the prefix; lets small formulas finish")
_CHEAP_PER_WIRE = Limit("cheap.per-wire", 6, "more for each wire: about one round on a large circuit")
_CHEAP_PER_PASS = Limit("cheap.per-pass", 2000, "what starting one pass costs")
_CHEAP_RECOVERED_SHARE = Limit(
    "cheap.recovered-share", 4, "if less than this part of the variables goes, the input was a circuit already", least=1
)

# A new pass usually joins one of these three groups, and needs no other entry.
GATE_RULES = [RENAME, ONE_POINT, SMALL_GATES]  # on quantifier gates, from those that copy least to those that copy most
CHEAP_PASSES = [DEFINITIONS, ONE_SIDED, XORS, STRUCTURE, UNITS, PURE]  # on a prenex circuit, in linear time
CIRCUIT_PASSES = [REWRITING, UNIQUE, SWEEPING]  # costlier ones, which help solvers of circuits

LOST = Switch("lost", "settle the formula if the cheap passes, with nothing frozen, find no winning move")


def all_passes() -> list[Pass]:
    """This imports them all."""
    on_gates = [NESTED_SEARCH, MINISCOPE, *GATE_RULES, KNOWN_VALUES, COPIES, GATE_BDDS]
    return [*on_gates, *CHEAP_PASSES, BLOCK_BDDS, *CIRCUIT_PASSES, CLAUSES, SYMMETRY, SEARCH]


def all_switches() -> dict[str, Switch]:
    """By the names that `--without` takes."""
    switches = [switch for each in all_passes() for switch in (each, *each.rules)]
    return {switch.name: switch for switch in [*switches, LOST]}


def preprocess(work: Workbench) -> None:
    """Prenex, and then remove what can go from the prefix, as suits the target."""
    effort = work.settings.effort
    target = TARGETS[work.settings.target]
    if effort and work.settings.simplify and work.formula.gates and work.apply(NESTED_SEARCH):
        work.remove_quantifier_gates()  # the formula is settled, so no other pass would be worth its time
        return
    prenex(work)
    only_prenexed = work.trial()
    apply_cheap_passes(work)
    had_clauses = _has_recovered_gates(only_prenexed, work)
    if effort and (_settle_if_lost(work) or _search_or_eliminate(work)):
        return
    if break_symmetries(work):
        if work.apply(SEARCH):
            return
    elif target.formats and not target.is_clausal and not had_clauses and work.formula.gates:
        # A circuit that is only a little smaller is as often harder as easier.
        work.log(f"{work.settings.target} gets the circuit as it was, as the passes changed little")
        work.adopt(only_prenexed)
        return
    if not effort:
        return
    if target.is_clausal:
        work.apply(CLAUSES)
        return
    if had_clauses:
        _settle_by_clauses(work)
    shrink_circuit(work)


def prenex(work: Workbench) -> None:
    simplify(work)
    work.remove_quantifier_gates()


def prenexed(formula: Qbf, settings: Settings) -> Qbf:
    """`prenex`, for a caller that wants only the result."""
    work = Workbench(formula, settings)
    prenex(work)
    return work.formula


def simplify(work: Workbench) -> None:
    """Remove the bound variables that rules or BDDs can, if the settings allow that."""
    if not work.formula.binders or not work.settings.may_simplify:
        return
    by_rules = None
    if work.formula.wires <= _SIMPLIFY_SMALL_FORMULA.value:
        by_rules = work.trial()
        _apply_gate_rules(by_rules)
    if work.settings.effort and not (by_rules and by_rules.formula.is_prenex):
        has_fewer_copies = work.apply(COPIES)
        if _eliminate_gates_by_bdds(work) or has_fewer_copies:
            by_rules = None  # that trial was for the formula before
    if by_rules:
        work.adopt(by_rules)
    else:
        _apply_gate_rules(work)


def _apply_gate_rules(work: Workbench) -> None:
    budget = Budget(_SIMPLIFY_PER_WIRE.value * work.formula.wires + _SIMPLIFY_BASE.value)
    with suppress(OverBudget):
        while work.formula.binders and any(work.apply(rule, budget) for rule in GATE_RULES):
            pass


def _eliminate_gates_by_bdds(work: Workbench) -> bool:
    """Known values copy shared gates, so their result is kept only if the BDDs then get somewhere."""
    trial = work.trial()
    if trial.formula.binders and len(trial.formula.gates) <= GATE_BDDS_GATES.value:
        trial.apply(KNOWN_VALUES)
    if not trial.formula.is_prenex and not trial.apply(GATE_BDDS):
        return False
    work.adopt(trial)
    return True


def apply_cheap_passes(work: Workbench) -> None:
    """In turn, until none applies or linear work is used up."""
    if not work.before_cheap_passes and work.formula.wires <= SYMMETRY_WIRES.scaled(work.settings.effort):
        work.before_cheap_passes = work.trial()
    budget = Budget(_CHEAP_PER_WIRE.value * work.formula.wires + _CHEAP_BASE.value)
    idle = 0
    for each in cycle(CHEAP_PASSES):
        budget.charge(work.formula.wires + _CHEAP_PER_PASS.value)
        if budget.left < 0 or idle == len(CHEAP_PASSES):
            return
        idle = 0 if work.apply(each) else idle + 1


def _has_recovered_gates(before: Workbench, after: Workbench) -> bool:
    given = len(before.formula.prefix_variables)
    removed = given - len(after.formula.prefix_variables)
    return removed * _CHEAP_RECOVERED_SHARE.value >= given


def _settle_if_lost(work: Workbench) -> bool:
    """More rules apply when no variable is frozen. If there is no winning move then, there is none to keep."""
    formula = work.formula
    if not work.frozen or formula.free or not formula.gates or not LOST.is_on(work.settings):
        return False
    universal, first = formula.first_block
    trial = work.trial()
    trial.frozen = frozenset()
    apply_cheap_passes(trial)
    if trial.formula.output != (TRUE if universal else FALSE):
        return False
    frozen = [variable for variable in first if formula.circuit.identity(variable) in work.frozen]
    work.steps = trial.steps
    work.take(LOST.name, formula.with_output(trial.formula.output).requantified([(universal, frozen)], ()))
    return True


def _search_or_eliminate(work: Workbench) -> bool:
    """Whether either gave a result. The search is first, as the BDDs can spend seconds on a game that is easy."""
    if work.apply(SEARCH):
        return True
    if not work.apply(BLOCK_BDDS):
        return False
    apply_cheap_passes(work)
    work.apply(SEARCH)
    return True


def break_symmetries(work: Workbench) -> bool:
    """Whether there were any. The cheap passes choose among equal variables, so a circuit may have had more before."""
    best = work.trial()
    if not best.apply(SYMMETRY):
        return False
    before = work.before_cheap_passes
    if before and len(before.formula.prefix_variables) > len(work.formula.prefix_variables):
        earlier = before.trial()
        if not is_cnf(earlier.formula) and earlier.apply(SYMMETRY) and earlier.gain > best.gain:
            best = earlier
    work.adopt(best)
    apply_cheap_passes(work)
    return True


def _settle_by_clauses(work: Workbench) -> None:
    """Solvers of circuits do worse on clauses, unless no quantifier alternates any more."""
    trial = work.trial()
    if len(work.formula.prefix) > 1 and trial.apply(CLAUSES) and len(trial.formula.prefix) <= 1:
        work.adopt(trial)


def shrink_circuit(work: Workbench) -> None:
    for each in CIRCUIT_PASSES:
        if work.apply(each):
            apply_cheap_passes(work)

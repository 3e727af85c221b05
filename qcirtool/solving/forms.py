"""The *forms* of a formula: what it looks like after some passes, ready for an engine.

Each form follows another, so they make a tree with the input at its root.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from qcirtool.circuit.analyses.clauses import is_cnf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind, Wants
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes import schedule
from qcirtool.passes.workbench import Workbench

with deferred_imports():
    from qcirtool.passes.clauses.simplification import CLAUSES as CLAUSE_RULES
    from qcirtool.passes.gates.by_bdd import GATE_BDDS
    from qcirtool.passes.gates.copies import COPIES
    from qcirtool.passes.miniscoping import MINISCOPE
    from qcirtool.passes.nested_search import NESTED_SEARCH, structure_of
    from qcirtool.passes.played import Arena
    from qcirtool.passes.prefix.inner_blocks import BLOCK_BDDS
    from qcirtool.passes.prefix.short_search import SEARCH
    from qcirtool.passes.prefix.unique import UNIQUE
    from qcirtool.passes.symmetry.breaking import SYMMETRY
    from qcirtool.prenexing.rectify import rectify

_NESTED_UNSHARED = Limit(
    "nested.unshared", 1_000_000, "wires that rectifying may give, for the route that tries that form too"
)
_AUTO_SHRUNK_SHARE = Limit(
    "auto.shrunk-share",
    20,
    "if costly passes remove less than this part of the wires, a second search is a waste",
    least=1,
)


_BRIEF_SHARE = Limit(
    "auto.brief-share",
    3,
    "before the cheap passes, BDDs on quantifier gates get only this part of their work",
    least=1,
)


class Useless(Exception):
    """The form would be no better than one that another step has, so the steps that want it are skipped."""


class Form(NamedTuple):
    description: str
    follows: Form | None
    make: Callable[[Workbench], None]  # from the form that it follows; it may raise Useless
    is_shared: bool = False  # it takes so long that in a race, one process makes it for all that want it

    def __str__(self) -> str:
        return self.description

    def lineage(self) -> Iterator[Form]:
        """Itself, then the form that it follows, and so on up to the input."""
        form: Form | None = self
        while form:
            yield form
            form = form.follows

    def starting_from(self, start: Form) -> Form:
        """The same passes, on that form in place of the input."""
        if self.follows is None:
            return start._replace(description=self.description)
        return self._replace(follows=self.follows.starting_from(start))


def _nothing(work: Workbench) -> None:
    pass


def _prenex_briefly(work: Workbench) -> None:
    """BDDs that fail would hold up every route. Another route gives them all their work."""
    settings = work.settings
    work.settings = settings._replace(effort=settings.effort / _BRIEF_SHARE.value)
    schedule.prenex(work)
    work.settings = settings


def _recover_gates(work: Workbench) -> None:
    if work.formula.is_prenex:
        schedule.apply_cheap_passes(work)


def _miniscope(work: Workbench) -> None:
    if is_cnf(work.formula):
        _recover_gates(work)
    work.apply(MINISCOPE)


def _find_structure(work: Workbench) -> None:
    relations = structure_of(work.formula, work.context_for(NESTED_SEARCH))
    if relations is None:
        raise Useless
    work.formula = relations.source
    work.relations = relations


def _rectify(work: Workbench) -> None:
    """That pays only if it copies quantifier gates."""
    rectified = rectify(work.formula, _NESTED_UNSHARED.value)
    if rectified is None or len(rectified.binders) <= len(work.formula.binders):
        raise Useless
    work.take("rectify", rectified)
    _find_structure(work)


def _break_symmetries(work: Workbench) -> None:
    if not schedule.break_symmetries(work):
        raise Useless


def _simplify_clauses(work: Workbench) -> None:
    work.apply(CLAUSE_RULES)


def _recover_gates_of_clauses(work: Workbench) -> None:
    if not work.has_applied(CLAUSE_RULES):
        raise Useless
    schedule.apply_cheap_passes(work)


def _rewrite(work: Workbench) -> None:
    before = work.formula.wires
    schedule.shrink_circuit(work)
    has_shrunk = (before - work.formula.wires) * _AUTO_SHRUNK_SHARE.value >= before > 0
    if work.formula.gates and not has_shrunk and not work.has_applied(UNIQUE):
        raise Useless


def _eliminate(work: Workbench) -> None:
    """`preprocess`, without the passes that other steps of a race have."""
    work.turn_off(SEARCH, NESTED_SEARCH, SYMMETRY, *schedule.CIRCUIT_PASSES)
    schedule.preprocess(work)
    if work.formula.gates and not work.has_applied(COPIES, GATE_BDDS, BLOCK_BDDS, CLAUSE_RULES):
        raise Useless


def _preprocess_without_searching(work: Workbench) -> None:
    """What a search finds would be lost, as the engine must then be asked anew."""
    work.turn_off(SEARCH, NESTED_SEARCH)
    schedule.preprocess(work)


def _start_game(work: Workbench) -> None:
    work.start_game(Arena(work.formula))


def _start_quick_game(work: Workbench) -> None:
    _start_game(work)
    work.settings = work.settings._replace(effort=0)


INPUT = Form("the input", None, _nothing)
WORDS = Form("the words", INPUT, _nothing)  # the input's own terms, if it is SMT-LIB
RELATION = Form("the matrix as a relation", INPUT, _nothing)  # for synthesis, which runs its own passes
RECOVERED = Form("the recovered circuit", INPUT, _recover_gates)
MINISCOPED = Form("the nested form", INPUT, _miniscope)
STRUCTURED = Form("the nested form", INPUT, _find_structure)  # like that, but only if it has relations that repeat
RECTIFIED = Form("the rectified form", INPUT, _rectify)
PREPROCESSED = Form("the preprocessed form", INPUT, schedule.preprocess)
FOR_MANY_CALLS = Form("the preprocessed form", INPUT, _preprocess_without_searching)
PRENEXED = Form("the prenex form", INPUT, schedule.prenex)
ELIMINATED = Form("the preprocessed form", PRENEXED, _eliminate)
BRIEFLY_PRENEXED = Form("the prenex form", INPUT, _prenex_briefly)
CHEAP = Form("the cheap form", BRIEFLY_PRENEXED, schedule.apply_cheap_passes, is_shared=True)
UNSYMMETRIC = Form("the form with its symmetries broken", CHEAP, _break_symmetries)
REWRITTEN = Form("the rewritten circuit", CHEAP, _rewrite)
CLAUSES = Form("the simplified clauses", CHEAP, _simplify_clauses, is_shared=True)
GATES_OF_CLAUSES = Form("the simplified clauses", CLAUSES, _recover_gates_of_clauses)

# For a strategy, a form starts from one of these, which record each change.
GAME = Form("the game", INPUT, _start_game)
QUICK_GAME = Form("the game", INPUT, _start_quick_game)  # no BDDs on its quantifier gates

_WANTED = {
    Wants.PREPROCESSING: PREPROCESSED,
    Wants.PRENEXING_ONLY: PRENEXED,
    Wants.RECOVERED_GATES: RECOVERED,
    Wants.MINISCOPING: MINISCOPED,
}


def form_for(engine: EngineKind, settings: Settings) -> Form:
    """The one that it wants, as far as the settings allow."""
    if engine.takes_gates and settings.method == "auto" and not settings.simplify:
        return INPUT
    return _WANTED[engine.wants] if settings.may_simplify else PRENEXED

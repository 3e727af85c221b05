"""What `minimize` and `maximize` ask for, as a cost for each variable; and the objectives of a file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from qcirtool.api.checks import as_weight
from qcirtool.api.formula import Formula, chosen_names, document_of, listed, variables
from qcirtool.api.values import vectors_of
from qcirtool.api.vectors import Bits, place_values
from qcirtool.circuit.objectives import Costs
from qcirtool.circuit.patterns import matches
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.vector_names import place_value
from qcirtool.errors import QcirtoolError, quoted
from qcirtool.formats.legend import Document, Legend
from qcirtool.options import Settings
from qcirtool.solving.best_moves import best_move, with_objectives
from qcirtool.solving.question import question_of
from qcirtool.solving.questions import assuming, held_to
from qcirtool.verdict import Verdict


def best_by_option(
    closed: Qbf, objective: Any, is_maximum: bool, formula: Formula, solver: str, settings: Settings
) -> Iterator[Verdict]:
    question = question_of(closed)
    weights = _weights_of(objective, question.names, formula)
    costs = {name: -weight if is_maximum else weight for name, weight in weights.items()}
    return best_move(question, solver, settings, [Costs(costs, is_maximum)])


def _weights_of(objective: Any, among: Sequence[str], formula: Formula) -> dict[str, Fraction]:
    weights: dict[str, Fraction] = {}
    for chosen, weight in objective.items() if isinstance(objective, Mapping) else [(objective, 1)]:
        exact = as_weight(weight)
        for name, worth in _worths(chosen, among, formula).items():
            weights[name] = weights.get(name, 0) + exact * worth
    return weights


def _worths(chosen: Any, among: Sequence[str], formula: Formula) -> dict[str, int]:
    """A vector stands for its value. A variable, or a bit that is named by itself, is worth 1."""
    document = document_of(formula)
    what = "the variables of the first block"
    if isinstance(chosen, str):
        found = matches(chosen, among, document.legend.names.own_names, what)
        return {name: place_value(bit) if bit else 1 for name, bit in found}
    vectors = vectors_of(document)
    worths: dict[str, int] = {}
    for item in [chosen] if isinstance(chosen, Formula | Bits) else listed("the variables", chosen):
        member = Bits(variables(bits)) if isinstance(item, str) and (bits := vectors.bits_of(item)) else item
        names = chosen_names([member], among, formula, what)
        worths.update(zip(names, place_values(member) if isinstance(member, Bits) else [1] * len(names), strict=True))
    return worths


def require_one_ranking(legend: Legend) -> None:
    """One move can be best for several objectives only if they rank in their order."""
    if len(legend.objectives) > 1 and legend.priority != "lex":
        advice = "'qcirtool smt' gives each optimum of 'box', and --witness none the verdict alone"
        raise QcirtoolError(f"the script's priority is {quoted(legend.priority)}, so no one move is best; {advice}")


def best_by_file(
    document: Document, free: str, assumed: Mapping[str, bool], solver: str, settings: Settings
) -> Iterator[Verdict]:
    formula, legend = document
    require_one_ranking(legend)
    universal, first = formula.closed(free == "forall").first_block
    extended, objectives, read = with_objectives(formula, legend.objectives)
    if universal or free == "forall" or not read <= set(formula.names_of(first)):
        raise QcirtoolError(
            "the file's objectives cannot be met, as their variables are not all in a first block of exists; "
            "--witness none gives the verdict alone"
        )
    own = {name for costs in objectives for name in costs.weights}
    closed = assuming(extended, assumed, legend.names.own_names).closed(False)
    for verdict in best_move(question_of(closed), solver, settings, objectives):
        if verdict.result:
            settings.tell(f"note: the optimum is {', '.join(map(str, verdict.bounds))}")
        move = {name: value for name, value in verdict.witness.items() if name not in own}
        yield Verdict(verdict.result, move, verdict.bounds)


def held_to_best_move(
    document: Document, free: str, assumed: Mapping[str, bool], solver: str, settings: Settings
) -> Qbf:
    """Closed. If a first move wins, only one that is best by the file's objectives does so here."""
    *_, (_, move) = best_by_file(document, free, assumed, solver, settings)
    return held_to(assuming(document.formula, assumed, document.legend.names.own_names).closed(False), move)

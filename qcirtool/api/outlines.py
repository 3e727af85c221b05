"""What the user calls the parts of a formula."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from itertools import accumulate, islice
from typing import NamedTuple

from qcirtool.api.formula import Compiler, Formula, Recipe, as_formula
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import FALSE, Literal, negate, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, VARIABLE, Circuit
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, printable, quoted
from qcirtool.formats.legend import Document
from qcirtool.formats.outline import Outline, Part, excerpt, outline_of_clauses
from qcirtool.formats.report import Report
from qcirtool.solving.explaining.requirements import Edge, Spine
from qcirtool.system.budget import Budget, OverBudget

with deferred_imports():
    from qcirtool.formats import glance
    from qcirtool.formats.infix.outlining import outline_of_infix
    from qcirtool.formats.smtlib.outlining import outline_of_script

_LOOKED_AT_GATES = 100  # above a requirement, for its context; all of them could take quadratic time
_SHOWN_CONDITIONS = 3
_CONTRADICTION = "false, as it holds a subformula beside its own negation, or a constant"


class Requirement(NamedTuple):
    """A conjunct under the quantifiers, as the user knows it. `str` gives the line that the command prints."""

    text: str  # a gate's name, a label, or an excerpt of the file
    line: int | None
    within: str | None  # the name of the gate or the label that it is a part of
    premise: str | None  # of the innermost implication whose conclusion it belongs to
    formula: Formula

    def __str__(self) -> str:
        line = f"line {self.line}: " if self.line else ""
        within = f", in {self.within}" if self.within else ""
        premise = f", if {self.premise}" if self.premise else ""
        return printable(f"{line}{self.text}{within}{premise}")


def outline_of(document: Document, names: Mapping[str, Formula], max_size: int) -> Outline:
    formula, legend = document
    text, lines, outputs = legend.wording
    if lines is not None:
        outline = outline_of_clauses(formula, lines.by_clause(formula.circuit))
    elif text is not None:
        report = Report("")
        report.data = text
        outline = outline_of_infix(report) if legend.source.format == "infix" else outline_of_script(report, max_size)
        outline = outline._replace(formula=_bound_like(outline.formula, formula))
    else:
        others = [Part(root, name) for name, root in outputs if node_of(root) != node_of(formula.output)]
        outline = Outline(formula, labels={node_of(part.literal): part for part in others})
    return _with_labels(outline, names) if names else outline


def _bound_like(reread: Qbf, formula: Qbf) -> Qbf:
    """The user may have bound some free variables since the file was read."""
    free = dict(zip(reread.names_of(reread.free), reread.free, strict=True))
    blocks = [
        (universal, [free.pop(name) for name in formula.names_of(block) if name in free])
        for universal, block in formula.prefix
    ]
    return reread.requantified([*blocks, *reread.prefix], free.values())


def _with_labels(outline: Outline, names: Mapping[str, Formula]) -> Outline:
    """A builder that extends the circuit gives an equal subformula the node that it has there."""
    compiler = Compiler(Builder(outline.formula))
    labels = dict(outline.labels)
    for name, part in names.items():
        literal = compiler.literal_of(as_formula(part))
        if node_of(literal) >= len(outline.formula.circuit):
            raise QcirtoolError(f"the formula named {quoted(name)} is no part of the formula to explain")
        labels[node_of(literal)] = Part(literal, name)
    return outline._replace(labels=labels)


def described(spine: Spine, edge: Edge, is_premise: bool = False) -> Requirement:
    path = [edge, *islice(spine.edges_above(edge), _LOOKED_AT_GATES)]
    parts = [part for each in path if (part := spine.part_at(each))]
    line = next((part.line for part in parts if part.line), None)
    outer_parts = parts[1:] if spine.part_at(edge) else parts
    has_gate_names = spine.outline.operands is None
    names = (part.text for part in outer_parts if has_gate_names or node_of(part.literal) in spine.outline.labels)
    within = next(names, None)
    premise = None
    if not is_premise and (gate := next((each.parent for each in path if spine.is_disjunction(each.parent)), None)):
        conditions = spine.premise_of(gate)
        texts = [_text_of(spine, Edge(gate, each)) for each in conditions[:_SHOWN_CONDITIONS]]
        premise = " and ".join(texts) + (" and more" if len(conditions) > len(texts) else "")
    formula = Formula(Recipe(lambda builder, _: Copier(builder, spine.circuit).copy(edge.literal)))
    return Requirement(_text_of(spine, edge), line, within, premise, formula)


def _text_of(spine: Spine, edge: Edge) -> str:
    part = spine.part_at(edge)
    if part and part.text:
        return part.text if part.literal == edge.literal else f"not {_bracketed(part.text)}"
    if edge.literal == FALSE:
        return _CONTRADICTION
    return excerpt(_as_clause(spine.circuit, edge.literal) or _as_infix(spine.circuit, edge.literal))


def _as_clause(circuit: Circuit, literal: Literal) -> str | None:
    """A quick way for the many clauses of a file. None for any other subformula."""
    is_disjunction = circuit.kinds[node_of(literal)] == AND and sign_of(literal)
    literals = list(map(negate, circuit.inputs_of(node_of(literal)))) if is_disjunction else [literal]
    if any(circuit.kinds[node_of(each)] != VARIABLE for each in literals):
        return None
    return " | ".join("!" * sign_of(each) + circuit.name_of(node_of(each)) for each in literals)


def _as_infix(circuit: Circuit, literal: Literal) -> str:
    builder = Builder()
    copier = Copier(builder, circuit)
    copier.budget = Budget(glance.MOST_WIRES)
    text = None
    with suppress(OverBudget):
        text = glance.as_short_infix(finish_open(builder, copier.copy(literal)))
    return text or "a large subformula"


def _bracketed(text: str) -> str:
    depths = accumulate((character == "(") - (character == ")") for character in text[:-1])
    return text if " " not in text or all(depths) else f"({text})"

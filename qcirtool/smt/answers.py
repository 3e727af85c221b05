"""What an SMT-LIB dialogue can ask about the last check."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, is_constant
from qcirtool.circuit.substitution import fixed
from qcirtool.circuit.walker import Copier
from qcirtool.formats.smtlib.script import Goal, Script
from qcirtool.formats.smtlib.sorts import sort_name
from qcirtool.formats.smtlib.syntax import Expression, spelled
from qcirtool.formats.smtlib.variables import names_of
from qcirtool.options import Settings
from qcirtool.solving.incremental.searcher import Model
from qcirtool.solving.question import question_of
from qcirtool.solving.verdicts import decide


def listed(lines: Iterable[str], head: str = "") -> str:
    return "".join([f"({head}\n", *(f"  {line}\n" for line in lines), ")"])


def _constant(bits: Sequence[bool], is_vector: bool) -> str:
    return "#b" + "".join("01"[bit] for bit in reversed(bits)) if is_vector else str(bits[0]).lower()


class Interpretation:
    """A constant that no assertion reads is zero."""

    def __init__(self, script: Script, values: Model, settings: Settings) -> None:
        self._script = script
        self._values = values
        self._settings = settings
        circuit = script.terms.builder.circuit
        self._copier = Copier(Builder(), circuit, lambda v: TRUE if values[circuit.name_of(v)] else FALSE)

    def _evaluated(self, literals: Sequence[Literal]) -> list[bool]:
        """Each gate is evaluated once for all questions about this model."""
        is_quantified = self._script.is_quantified
        return [self._holds(each) if is_quantified(each) else self._copier.copy(each) == TRUE for each in literals]

    def _holds(self, literal: Literal) -> bool:
        formula = self._script.formula_of(literal)
        closed = fixed(formula, {v: self._values[formula.circuit.name_of(v)] for v in formula.free})
        if is_constant(closed.output):
            return closed.output == TRUE
        *_, verdict = decide(question_of(closed, wants_witness=False), "auto", self._settings, None)
        return bool(verdict)

    def value_of(self, term: Expression) -> str:
        value = self._script.terms.value(term)
        return _constant(self._evaluated(value if isinstance(value, list) else [value]), isinstance(value, list))

    def values(self, terms: Iterable[Expression]) -> str:
        return "(" + "\n ".join(f"({spelled(term)} {self.value_of(term)})" for term in terms) + ")"

    def definitions(self) -> str:
        variables = self._script.terms.variables
        lines = []
        for alias, sort in variables.declarations:
            value = _constant([self._values[name] for name in names_of(alias, sort)], bool(sort))
            lines.append(f"(define-fun {variables.spellings[alias]} () {sort_name(sort)} {value})")
        return listed(lines)

    def assignment(self) -> str:
        named = list(self._script.terms.named.values())
        values = self._evaluated([literal for _, literal in named])
        return f"({' '.join(f'({name} {_constant([v], False)})' for (name, _), v in zip(named, values, strict=True))})"

    def objective(self, goal: Goal) -> str:
        costs = goal.objective.terms
        values = self._evaluated([literal for literal, _ in costs])
        total = sum((weight for (_, weight), value in zip(costs, values, strict=True) if value), Fraction())
        size = f"(/ {abs(total.numerator)}.0 {total.denominator}.0)" if total.denominator > 1 else str(abs(total))
        is_soft = isinstance(goal.key, str)
        return f"({goal.label} {f'(- {size})' if total < 0 and is_soft else size})"

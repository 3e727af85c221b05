"""The commands that change what a script states. A file and a dialogue differ in how they ask."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import Literal, negate, node_of
from qcirtool.circuit.objectives import Objective
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.errors import quoted
from qcirtool.formats.smtlib import syntax
from qcirtool.formats.smtlib.equations import asserted
from qcirtool.formats.smtlib.sorts import unsupported
from qcirtool.formats.smtlib.syntax import Atom, Expression, Group, Refusal, group, symbol
from qcirtool.formats.smtlib.terms import Mark, Terms

_SHAPES = {
    "assert": "TERM",
    "declare-const": "NAME SORT",
    "declare-fun": "NAME (SORTS) SORT",
    "define-const": "NAME SORT TERM",
    "define-fun": "NAME (PARAMETERS) SORT TERM",
    "define-sort": "NAME (NAMES) SORT",
}
OBJECTIVES = ("minimize", "maximize", "assert-soft")
FOREIGN = {
    "declare-sort": "uninterpreted sorts",
    "declare-datatype": "datatypes",
    "declare-datatypes": "datatypes",
    "define-fun-rec": "recursive functions",
    "define-funs-rec": "recursive functions",
}
STATEMENTS = (*_SHAPES, *OBJECTIVES)
SCOPING = ("push", "pop", "reset", "reset-assertions")


class Goal(NamedTuple):
    """All with one key make up one objective."""

    key: int | str  # a number of its own, or a soft constraint's id
    label: str
    objective: Objective


def changes_meaning(option: str, value: str) -> bool:
    """With this option off, z3 leaves the value of a division by zero open."""
    return option.replace("_", "-").endswith("hi-div0") and value != "true"


class _Level(NamedTuple):
    """What one `push` saved, for as many levels as it opened."""

    mark: Mark
    assertions: int
    goals: int
    repeats: int


class Script:
    def __init__(self, max_size: int, warn: Callable[[str, str, int], None]) -> None:
        """`warn` takes a code, a message and a place."""
        self._max_size = max_size
        self._warn = warn
        self._reset()

    def _reset(self) -> None:
        self.terms = Terms(self._max_size)
        self.assertions: list[Literal] = []
        self.goals: list[Goal] = []
        self.levels = [_Level(self.terms.mark(), 0, 0, 1)]
        self._keeps_declarations = False
        self.has_aliases = False  # some constant has not kept its name
        self._is_quantified = bytearray()  # by node

    @property
    def depth(self) -> int:
        return sum(level.repeats for level in self.levels) - 1

    def keep_declarations(self, are_global: bool, place: int) -> None:
        if are_global and self.terms.equated:
            raise Refusal("state", "set :global-declarations before the assertions", place)
        self._keeps_declarations = are_global

    def formula_of(self, literal: Literal) -> Qbf:
        """In a circuit of its own."""
        builder = Builder()
        return finish_open(builder, Copier(builder, self.terms.builder.circuit).copy(literal))

    def is_quantified(self, literal: Literal) -> bool:
        """Each node is looked at once in the script's life."""
        circuit = self.terms.builder.circuit
        flags = self._is_quantified
        for node in range(len(flags), len(circuit)) if circuit.binders else ():
            flags.append(node in circuit.binders or any(flags[node_of(each)] for each in circuit.inputs_of(node)))
        return bool(circuit.binders and flags[node_of(literal)])

    def objectives(self) -> dict[int | str, Goal]:
        """By key, each with the terms of all that have it."""
        terms: dict[int | str, list[tuple[Literal, Fraction]]] = {}
        for goal in self.goals:
            terms.setdefault(goal.key, []).extend(goal.objective.terms)
        return {
            goal.key: goal._replace(objective=goal.objective._replace(terms=terms[goal.key])) for goal in self.goals
        }

    def change_scope(self, command: Group) -> int:
        """Returns how many of `levels` have kept what they held."""
        name = command.head
        levels = self.levels
        if len(command) > (2 if name in ("push", "pop") else 1):
            raise Refusal("syntax", f"{name} has too many arguments", command[-1].place)
        count = syntax.numeral(command[1]) if len(command) > 1 else 1
        kept = len(levels)
        if name == "reset":
            self._reset()
            return 0
        if name == "reset-assertions":
            del levels[1:]
            self._return_to(levels[0])
            return 0
        if name == "push":
            levels += [_Level(self.terms.mark(), len(self.assertions), len(self.goals), count)] if count else []
        elif count > self.depth:
            raise Refusal("syntax", "this pops more levels than were pushed", command.place)
        while name == "pop" and count > 0:
            level = levels.pop()
            self._return_to(level)
            count = count - level.repeats
            kept = len(levels)
            levels += [level._replace(repeats=-count)] if count < 0 else []
        return kept

    def _return_to(self, level: _Level) -> None:
        del self.assertions[level.assertions :], self.goals[level.goals :]
        if not self._keeps_declarations:
            self.terms.forget_after(level.mark)

    def state(self, command: Group) -> None:
        name = command.head
        terms = self.terms
        if name in OBJECTIVES:
            self.goals.append(self._goal(command))
            return
        shape = f"({name} {_SHAPES[name]})"
        parts = group(command, shape, len(shape.split()))[1:]
        if name == "assert":
            # A definition that outlives its scope must not hold what that scope equates.
            self.assertions.append(terms.literal(parts[0]) if self._keeps_declarations else asserted(terms, parts[0]))
        elif name == "define-sort":
            terms.sorts.define(parts[0], group(parts[1], "a list of names"), parts[2])
        elif name.startswith("define"):
            pairs = syntax.named_pairs(parts[1], "(NAME SORT)") if name == "define-fun" else {}
            parameters = {parameter: terms.sort(sort) for parameter, sort in pairs.items()}
            terms.define_function(parts[0], parameters, terms.sort(parts[-2]), parts[-1])
        elif name == "declare-fun" and group(parts[1], "a list of sorts"):
            raise unsupported("uninterpreted functions", parts[0].place)
        else:
            self._declare(parts[0], terms.sort(parts[-1]))

    def _declare(self, name: Expression, sort: int) -> None:
        if symbol(name) in self.terms:
            raise Refusal("declared-twice", f"{quoted(symbol(name))} is already declared", name.place)
        self.terms.make_room_for_variables(sort, name.place)
        alias = self.terms.variables.declare(symbol(name), sort)
        self.terms.variables.spellings[alias] = syntax.spelled(name)
        self.terms.define(name, self.terms.variables.value_of(alias, sort))
        self.terms.unread.add(symbol(name))
        if alias != symbol(name):
            self.has_aliases = True
            message = f"{quoted(symbol(name))} is empty or shares a name with a bit, so it is called {quoted(alias)}"
            self._warn("duplicate-name", message, name.place)

    def _goal(self, command: Group) -> Goal:
        if len(command) < 2:
            raise Refusal("syntax", f"expected ({command.head} TERM)", command.place)
        is_soft = command.head == "assert-soft"
        given = dict[str, Expression]()
        for keyword, value in syntax.attributes(command[2:]):
            if value is None or keyword.text not in ((":id", ":weight") if is_soft else (":id",)):
                raise Refusal("syntax", "expected ':id NAME', or for assert-soft ':weight NUMBER'", keyword.place)
            given[keyword.text] = value
        label = syntax.spelled(given[":id"]) if ":id" in given else ""
        circuit = self.terms.builder.circuit
        if is_soft:
            weight = syntax.weight(given.get(":weight", Atom("1", 0)))
            return Goal(label, label, Objective(circuit, [(negate(self.terms.literal(command[1])), weight)]))
        bits = self.terms.value(command[1])
        sign = 1 if command.head == "minimize" else -1
        if not isinstance(bits, list):
            raise Refusal("sort", f"{command.head} takes a bit-vector, not Bool", command[1].place)
        costs = [(bit, Fraction(sign << position)) for position, bit in enumerate(bits)]
        return Goal(len(self.goals), label or syntax.spelled(command[1]), Objective(circuit, costs, sign < 0))

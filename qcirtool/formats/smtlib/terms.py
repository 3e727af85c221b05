"""Blast terms into gates. What `let` or a definition names is built once."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal
from qcirtool.circuit.logic import vectors
from qcirtool.circuit.provenance import Binder, Origin
from qcirtool.errors import quoted
from qcirtool.formats.smtlib import syntax
from qcirtool.formats.smtlib.macros import Forecast, Macro
from qcirtool.formats.smtlib.operators import OPERATORS, WIRES_PER_BIT, Value, sort_of
from qcirtool.formats.smtlib.sorts import BOOL, Sorts, sort_name, unsupported
from qcirtool.formats.smtlib.syntax import Atom, Expression, Group, Refusal, group, numeral, symbol
from qcirtool.formats.smtlib.variables import Variables, names_of
from qcirtool.formats.smtlib.z3_operators import ALL_OPERATORS, DIVISIONS_BY_ZERO
from qcirtool.system.budget import pace
from qcirtool.system.trampoline import Call, run

Locals = dict[str, Value]

_NEVER = 2**62
_FOREIGN = {
    "integers": "+ - * div mod abs < <= > >= bv2nat bv2int int2bv nat2bv ubv_to_int sbv_to_int int_to_bv",
    "real numbers": "/ to_real",
    "arrays": "select store const",
    "functions": "lambda",
    "datatypes": "match",
}
# The size limit counts wires. These say what else costs as much.
_WIRES_PER_EXPANDED_TERM = 30
_WIRES_PER_VARIABLE = 200  # each has a name
_FREE_OF_CHARGE = 50_000  # so many variables, and so many terms in one call, take under a second


class _Open:
    """What `:named` gives a term that reads a bound name. Such a name means nothing outside."""


class Mark(NamedTuple):
    """How many names, sorts, declarations and equations there are."""

    names: int
    sorts: int
    declarations: int
    equations: int


class Terms:
    def __init__(self, max_size: int) -> None:
        self.builder = Builder()
        self.sorts = Sorts()
        self.variables = Variables(self.builder)
        self._globals: dict[str, Value | Macro | _Open] = {"true": TRUE, "false": FALSE}
        self.named: dict[str, tuple[str, Literal]] = {}  # the Boolean terms under `:named`, each with its spelling
        self.unread: set[str] = set()  # the declared constants that no term has had so far
        self.equated: dict[str, Value] = {}  # what stands for a constant, since an equation was asserted
        # It is told of each application and each annotated term, with its arguments and its value.
        self.listener: Callable[[Group, list[Value], Value], None] | None = None
        self._max_size = max_size
        self._steps = 0
        self._binders = 0
        self._binding_depth = 0  # of quantifiers and of functions with parameters
        self._trial: Forecast | None = None  # while a definition is being checked
        self._expanding: list[Macro] = []
        self._hopeless_after = _NEVER  # steps, within a call whose forecast passes the limit

    def __contains__(self, name: str) -> bool:
        return name in self._globals

    def mark(self) -> Mark:
        return Mark(len(self._globals), len(self.sorts), len(self.variables.declarations), len(self.equated))

    def forget_after(self, mark: Mark) -> None:
        while len(self._globals) > mark.names:
            name, _ = self._globals.popitem()
            self.named.pop(name, None)
            self.unread.discard(name)
        while len(self.equated) > mark.equations:
            self.equated.popitem()
        self.sorts.forget_after(mark.sorts)
        self.variables.forget_after(mark.declarations)

    def recover(self, mark: Mark) -> None:
        """After a command that was refused halfway."""
        self._binding_depth = 0
        self._trial = None
        self._expanding = []
        self._hopeless_after = _NEVER
        self._steps = 0
        self.forget_after(mark)
        self.variables.leave_all_binders()

    def make_room(self, wires: int, place: int) -> None:
        """Before they are built. Each term counts too, as definitions can multiply terms that make no gate."""
        self._steps += 1
        pace(self._steps)
        used = max(len(self.builder.circuit.inputs) + len(self.builder.circuit), self._steps)
        if used + wires > self._max_size or self._steps > self._hopeless_after:
            message = f"this would exceed {self._max_size:,} wires; raise the limit with --max-size"
            raise Refusal("too-large", message, place)

    def make_room_for_variables(self, count: int, place: int) -> None:
        named = max(len(self.variables) + count - _FREE_OF_CHARGE, 0)
        self.make_room(WIRES_PER_BIT * count + _WIRES_PER_VARIABLE * named, place)

    def sort(self, expression: Expression) -> int:
        width = self.sorts.of(expression)
        self.make_room(WIRES_PER_BIT * width, expression.place)
        return width

    def define(self, name: Expression, meaning: Value | Macro | _Open) -> None:
        if symbol(name) in self._globals or (isinstance(meaning, Macro) and symbol(name) in OPERATORS):
            raise Refusal("declared-twice", f"{quoted(symbol(name))} is already declared", name.place)
        self._globals[symbol(name)] = meaning

    def define_function(self, name: Expression, parameters: Mapping[str, int], sort: int, body: Expression) -> None:
        """One with parameters is tried on constants, which checks it where it stands."""
        if not parameters:
            self.define(name, _of_sort(run(self._term(body, {})), sort, body))
            return
        self._trial, self._binding_depth, before = Forecast(parameters), 1, self._steps
        _of_sort(run(self._term(body, {p: _zero(width) for p, width in parameters.items()})), sort, body)
        forecast = self._trial.terms + self._steps - before
        self._trial = None
        self._binding_depth = 0
        self.define(name, Macro(parameters, sort, body, forecast, len(self._globals), {}))

    def literal(self, term: Expression) -> Literal:
        return _boolean(run(self._term(term, {})), term)

    def value(self, term: Expression) -> Value:
        return run(self._term(term, {}))

    def equation(self, term: Group, place: int) -> Literal:
        """The constant at that place is the other side from now on, unless that reads it."""
        name = symbol(term[place])
        other = self.value(term[3 - place])
        is_definition = name in self.unread
        own = self.value(term[place])
        literal = _boolean(self._apply("=", [], [own, other] if place == 1 else [other, own], term), term)
        if is_definition:
            self.equated[name] = other
        return literal

    def _term(self, term: Expression, scope: Locals) -> Call[Value]:
        if isinstance(term, Atom):
            return self._atom(term, scope)
        if term.head == "let":
            return (yield from self._let(term, scope))
        if term.head in ("forall", "exists"):
            return (yield from self._quantified(term, scope))
        if term.head == "!" and len(term) > 1:
            return (yield from self._annotated(term, scope))
        if term.head == "as" and len(term) == 3:
            return _of_sort((yield self._term(term[1], scope)), self.sort(term[2]), term)
        if term.head == "_":
            return self._decimal_constant(term)
        name, indices = self._function_of(term, scope)
        arguments = []
        for argument in term[1:]:
            arguments.append(
                self._atom(argument, scope) if isinstance(argument, Atom) else (yield self._term(argument, scope))
            )
        macro = None if indices else self._macro(name)
        value = (
            (yield from self._call(name, macro, arguments, term))
            if macro
            else self._apply(name, indices, arguments, term)
        )
        if self.listener:
            self.listener(term, arguments, value)
        head = term[0]
        return _of_sort(value, self.sort(head[2]), term) if isinstance(head, Group) and head.head == "as" else value

    def _macro(self, name: str) -> Macro | None:
        """Inside a definition, one of z3's functions stays z3's even if the script later takes its name."""
        macro = self._globals.get(name)
        if not isinstance(macro, Macro) or (self._expanding and macro.position >= self._expanding[-1].position):
            return None
        return macro

    def _atom(self, atom: Atom, scope: Locals) -> Value:
        if re.fullmatch("#b[01]+|#x[0-9a-fA-F]+", atom.text):
            bits_per_digit = 1 if atom.text[1] == "b" else 4
            width = bits_per_digit * (len(atom.text) - 2)
            self.make_room(width, atom.place)
            return vectors.constant(int(atom.text[2:], 2**bits_per_digit), width)
        if atom.text[0] in '0123456789"':
            what = "strings" if atom.text[0] == '"' else "real numbers" if "." in atom.text else "integers"
            raise unsupported(what, atom.place)
        name = symbol(atom)
        if name in scope:
            return scope[name]
        self.unread.discard(name)
        meaning = self.equated.get(name, self._globals.get(name))
        if meaning is None and name in ("and", "or"):  # as z3 prints them with no arguments
            return TRUE if name == "and" else FALSE
        if isinstance(meaning, _Open):
            raise Refusal("undefined", f"{quoted(name)} names a term that reads a bound name", atom.place)
        if meaning is None or isinstance(meaning, Macro):
            problem = "needs arguments" if meaning or name in ALL_OPERATORS else "is not declared"
            raise Refusal("undefined", f"{quoted(name)} {problem}", atom.place)
        return meaning

    def _decimal_constant(self, term: Group) -> Value:
        if len(term) != 3 or not re.fullmatch("bv[0-9]+", symbol(term[1])) or not numeral(term[2]):
            raise Refusal("syntax", "expected a constant such as (_ bv5 8)", term.place)
        self.make_room(WIRES_PER_BIT * numeral(term[2]), term.place)
        return vectors.constant(syntax.decimal(symbol(term[1])[2:]), numeral(term[2]))

    def _let(self, term: Group, scope: Locals) -> Call[Value]:
        _, pairs, body = group(term, "(let ((NAME TERM) ...) TERM)", 3)
        values = {}
        for name, value in syntax.named_pairs(pairs, "(NAME TERM)").items():
            values[name] = yield self._term(value, scope)
        with _extended(scope, values):
            result: Value = yield self._term(body, scope)
        return result

    def _quantified(self, term: Group, scope: Locals) -> Call[Value]:
        _, pairs, body = group(term, f"({term.head} ((NAME SORT) ...) TERM)", 3)
        sorts = {name: self.sort(sort) for name, sort in syntax.named_pairs(pairs, "(NAME SORT)").items()}
        self.make_room_for_variables(sum(sorts.values()), term.place)
        self._binders += 1
        gate = f"q{self._binders}"
        universal = term.head == "forall"
        variables = self.variables
        self._binding_depth += 1
        with variables.binding(sorts) as aliases:
            values = {name: variables.value_of(aliases[name], sort) for name, sort in sorts.items()}
            with _extended(scope, values):
                inside = _boolean((yield self._term(body, scope)), body)
        self._binding_depth -= 1
        moved = {
            present: Origin("bound", written, gate)
            for name, alias in aliases.items()
            for present, written in zip(names_of(alias, sorts[name]), names_of(name, sorts[name]), strict=True)
            if alias != name
        }
        bound = [node for name, alias in aliases.items() for node in variables.nodes_of(alias, sorts[name])]
        return self.builder.quantify(universal, bound, inside, Binder(gate, universal, moved))

    def _annotated(self, term: Group, scope: Locals) -> Call[Value]:
        """Only a name has a meaning. The other attributes are hints for a solver."""
        names = []
        for keyword, name in syntax.attributes(term[2:]):
            if keyword.text == ":named":
                if name is None:
                    raise Refusal("syntax", "expected a name after ':named'", keyword.place)
                names.append(name)
        if self._expanding:  # the names were given where the function was defined
            names = []
        is_open = (
            bool(names) and self._binding_depth > 0 and any(atom.name in scope for atom in syntax.atoms_in(term[1]))
        )
        trial, self._trial = self._trial, None if names and not is_open else self._trial  # a name needs the real value
        value: Value = yield self._term(term[1], scope)
        self._trial = trial
        if self.listener:
            self.listener(term, [], value)
        for name in names:
            if not (is_open and symbol(name) in self._globals):
                self.define(name, _Open() if is_open else value)
                if not is_open and isinstance(value, int):
                    self.named[symbol(name)] = (syntax.spelled(name), value)
        return value

    def _function_of(self, term: Group, scope: Locals) -> tuple[str, list[Expression]]:
        """With its indices."""
        if len(term) < 2 and term.head not in ("and", "or"):
            raise Refusal("syntax", "expected a function and its arguments", term.place)
        head = term[0]
        indices = list[Expression]()
        if isinstance(head, Group) and head.head == "as":
            head = group(head, "(as NAME SORT)", 3)[1]
        if isinstance(head, Group) and head.head == "_" and len(head) > 2:
            head, indices = head[1], list(head[2:])
        name = symbol(head)
        if name in ALL_OPERATORS or (self._macro(name) and not indices and name not in scope):
            return name, indices
        if not indices and (name in scope or name in self._globals):
            raise Refusal("sort", f"{quoted(name)} takes no arguments", head.place)
        if name in DIVISIONS_BY_ZERO:
            raise unsupported("uninterpreted functions", head.place, f"; z3 leaves the value of {quoted(name)} open")
        for what in (what for what, names in _FOREIGN.items() if name in names.split()):
            raise unsupported(what, head.place)
        raise Refusal("undefined", f"unknown function {quoted(name)}", head.place)

    def _call(self, name: str, macro: Macro, arguments: list[Value], term: Group) -> Call[Value]:
        if list(map(sort_of, arguments)) != list(macro.parameters.values()):
            raise _misfit(name, " ".join(map(sort_name, macro.parameters.values())), arguments, term)
        self.make_room(0, term.place)
        if self._trial:
            self._trial.count(macro, term)
            return _zero(macro.sort)
        key = tuple(tuple(value) if isinstance(value, list) else value for value in arguments)
        if key not in macro.results:
            # Arguments may coincide, so a call that looks hopeless still gets a short try.
            if not self._expanding and _WIRES_PER_EXPANDED_TERM * macro.forecast > self._max_size:
                self._hopeless_after = self._steps + _FREE_OF_CHARGE
            self._expanding.append(macro)
            macro.results[key] = yield self._term(macro.body, dict(zip(macro.parameters, arguments, strict=True)))
            self._expanding.pop()
            if not self._expanding:
                self._hopeless_after = _NEVER
        return macro.results[key]

    def _apply(self, name: str, written_indices: list[Expression], arguments: list[Value], term: Group) -> Value:
        operator = ALL_OPERATORS[name]
        sorts = list(map(sort_of, arguments))
        count = len(arguments) + 1 if operator.indices is None else operator.indices
        indices = list(map(syntax.integer if operator.indices is None else numeral, written_indices))
        if len(indices) != count:
            raise Refusal("syntax", f"{quoted(name)} takes {count} indices", term.place)
        if not operator.shape.fits(sorts):
            raise _misfit(name, operator.shape.description, arguments, term)
        if (name in ("extract", "bit2bool") and not sorts[0] > indices[0] >= indices[-1]) or (name, indices) == (
            "repeat",
            [0],
        ):
            raise Refusal("sort", f"the indices of {quoted(name)} do not fit {sort_name(sorts[0])}", term.place)
        self.make_room(operator.wires(sorts, *indices), term.place)
        return operator.build(self.builder, arguments, *indices)


@contextmanager
def _extended(scope: Locals, values: Locals) -> Iterator[None]:
    hidden = {name: scope[name] for name in values if name in scope}
    scope.update(values)
    yield
    for name in values:
        del scope[name]
    scope.update(hidden)


def _zero(sort: int) -> Value:
    return [FALSE] * sort if sort else FALSE


def _of_sort(value: Value, sort: int, term: Expression) -> Value:
    if sort_of(value) != sort:
        raise Refusal("sort", f"expected {sort_name(sort)}, not {sort_name(sort_of(value))}", term.place)
    return value


def _boolean(value: Value, term: Expression) -> Literal:
    literal = _of_sort(value, BOOL, term)
    assert isinstance(literal, int)
    return literal


def _misfit(name: str, wanted: str, arguments: list[Value], term: Group) -> Refusal:
    given = " ".join(sort_name(sort_of(value)) for value in arguments[:6]) + " ..." * (len(arguments) > 6)
    return Refusal("sort", f"{quoted(name)} takes {wanted}, not {given or 'nothing'}", term.place)

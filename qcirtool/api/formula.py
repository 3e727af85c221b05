"""The formula that users hold, and the ways to build one in code."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from qcirtool.api.checks import as_bit, require_type
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_under
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports
from qcirtool.errors import Diagnostic, QcirtoolError, quoted
from qcirtool.formats.legend import Document

with deferred_imports():
    from qcirtool.circuit.patterns import matching
    from qcirtool.formats.glance import as_short_text, as_small_picture

_NO_NAMES: frozenset[str] = frozenset()


class Recipe(NamedTuple):
    """An operator that has not been put in a circuit yet. So building needs no shared environment."""

    build: Callable[[Builder, list[Any]], Any]  # given the results of its operands
    operands: Sequence[Recipe | Document] = ()
    name: str | None = None  # of a variable
    binds: tuple[bool, Sequence[str]] | None = None  # of a quantifier
    # Its free variables whose names hold a space or a comma, and so look like several.
    spaced_names: frozenset[str] = _NO_NAMES


class Formula:
    """An immutable quantified Boolean formula. Variables with one name are one variable.

    Get one from `read`, `parse` or `variable`, and combine with `&`, `|`, `^` and `~`.
    """

    # `_content` is all that it means. The other two are made from that when they are first needed.
    __slots__ = ("_compiled", "_content", "_spaced")

    def __init__(self, _content: Document | Recipe) -> None:
        self._content = _content
        self._compiled = _content if isinstance(_content, Document) else None
        self._spaced = _content.spaced_names if isinstance(_content, Recipe) else None

    @property
    def _document(self) -> Document:
        if self._compiled is None:
            self._compiled = Document(_compile(self._content))
        return self._compiled

    @property
    def _qbf(self) -> Qbf:
        return self._document.formula

    @property
    def _spaced_names(self) -> frozenset[str]:
        if self._spaced is None:
            self._spaced = frozenset(name for name in self.free_variables if split_names(name) != [name])
        return self._spaced

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self._content, Recipe) and self._content.name:
            return variable, (self._content.name,)
        return Formula, (self._document,)

    @property
    def free_variables(self) -> tuple[str, ...]:
        return tuple(self._qbf.names_of(self._qbf.free))

    @property
    def prefix(self) -> tuple[tuple[str, tuple[str, ...]], ...]:
        """The blocks, outermost first, each as "exists" or "forall" with its names."""
        qbf = self._qbf
        return tuple(
            ("forall" if universal else "exists", tuple(qbf.names_of(block))) for universal, block in qbf.prefix
        )

    @property
    def matrix(self) -> Formula:
        """What is under the prefix, whose variables are free in it."""
        return Formula(self._document.derived(self._qbf.requantified((), self._qbf.outer_variables)))

    @property
    def is_prenex(self) -> bool:
        return self._qbf.is_prenex

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What the reader warned of, if this formula came from a file."""
        return self._document.legend.source.warnings

    def __and__(self, other: Formula | bool) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Formula | bool) -> Formula:
        return any_of((self, other))

    def __xor__(self, other: Formula | bool) -> Formula:
        return apply(Builder.parity, (self, other))

    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __invert__(self) -> Formula:
        return self ^ True

    def implies(self, other: Formula | bool) -> Formula:
        return ~self | other

    def iff(self, other: Formula | bool) -> Formula:
        return ~(self ^ other)

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        return Comparison(self.iff(other), self is other) if isinstance(other, Formula | bool) else NotImplemented

    def __ne__(self, other: object) -> Formula:  # type: ignore[override]
        return Comparison(self ^ other, self is not other) if isinstance(other, Formula | bool) else NotImplemented

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value in Python: use &, | and ~, or qcirtool.solve")

    def __repr__(self) -> str:
        return as_short_text(self._qbf)

    def _repr_svg_(self) -> str | None:
        return as_small_picture(self._qbf)


class Comparison(Formula):
    """What `==` and `!=` give. To Python it says whether both sides are one object, as keys and `in` need."""

    __slots__ = ("_truth",)

    def __init__(self, meaning: Formula, truth: bool) -> None:
        super().__init__(meaning._content)
        self._truth = truth

    def __bool__(self) -> bool:
        return self._truth

    def __reduce__(self) -> tuple[Any, ...]:
        return Comparison, (Formula(self._document), self._truth)


class Compiler:
    """Puts formulas into one builder, and what they share once."""

    def __init__(self, builder: Builder | None = None) -> None:
        self.builder = Builder() if builder is None else builder
        self.bound: list[Node] = []
        # By identity. Each value holds on to its key's object.
        self._results: dict[int, tuple[object, Any]] = {}
        self._copiers: dict[int, Copier] = {}

    def variables(self, names: Iterable[str]) -> list[Node]:
        return [node_of(self.builder.variable(name)) for name in names]

    def literal_of(self, formula: Formula | bool) -> Literal:
        literal: Literal = self.result_of(as_formula(formula)._content)
        return literal

    def result_of(self, root: Recipe | Document) -> Any:
        results = self._results
        pending = [root]
        while pending:
            item = pending.pop()
            if id(item) in results:
                continue
            if isinstance(item, Document):
                results[id(item)] = (item, self._embed(item.formula))
            elif missing := [operand for operand in item.operands if id(operand) not in results]:
                pending += [item, *reversed(missing)]
            else:
                results[id(item)] = (item, item.build(self.builder, [results[id(o)][1] for o in item.operands]))
                self.bound += self.variables(item.binds[1]) if item.binds else ()
        return results[id(root)][1]

    def _embed(self, formula: Qbf) -> Literal:
        if id(formula.circuit) not in self._copiers:
            self._copiers[id(formula.circuit)] = Copier(self.builder, formula.circuit)
        if id(formula.free) not in self._results:
            self._results[id(formula.free)] = (formula.free, self.variables(formula.names_of(formula.free)))
        self.bound += self.variables(formula.names_of(formula.prefix_variables))
        return self._copiers[id(formula.circuit)].embed(formula)


def _compile(root: Recipe | Document) -> Qbf:
    compiler = Compiler()
    leading = []
    while isinstance(root, Recipe) and root.binds:
        leading.append((root.binds[0], compiler.variables(root.binds[1])))
        root = root.operands[0]
    return finish_under(compiler.builder, leading, compiler.result_of(root), compiler.bound)


Variables = Formula | str | Iterable[Formula | str | Iterable[Formula]]


def as_formula(value: Formula | bool) -> Formula:
    if isinstance(value, bool):
        return constant(value)
    if not isinstance(value, Formula):
        advice = "; qcirtool.parse reads a formula's text, and qcirtool.read a file" if isinstance(value, str) else ""
        advice = "; qcirtool.write_outputs writes several" if isinstance(value, Mapping) else advice
        raise TypeError(f"expected a Formula or a bool, not {type(value).__name__}{advice}")
    return value


def qbf_of(value: Formula | bool) -> Qbf:
    return as_formula(value)._qbf


def document_of(value: Formula | bool) -> Document:
    return as_formula(value)._document


def formula_of(qbf: Qbf) -> Formula:
    """For one that no file stands behind."""
    return Formula(Document(qbf))


def name_of(variable: Formula | str) -> str:
    name: object = variable
    if isinstance(variable, Formula):
        name = variable._content.name if isinstance(variable._content, Recipe) else _lone_variable(variable._qbf)
    if not isinstance(name, str) or not name:
        raise TypeError(
            f"expected a variable, or its name, not {'another formula' if name is None else repr(variable)}"
        )
    return name


def _lone_variable(formula: Qbf) -> str | None:
    is_lone = len(formula.free) == 1 and formula.output == literal_of(formula.free[0]) and not formula.prefix
    return formula.circuit.name_of(formula.free[0]) if is_lone else None


def split_names(names: str) -> list[str]:
    return names.replace(",", " ").split()


def listed(what: str, items: Iterable[Any]) -> list[Any]:
    require_type(what, items, Iterable, "several, in a list or the like")
    return list(items)


def apply(build: Callable[[Builder, list[Literal]], Literal], operands: Iterable[Formula | bool]) -> Formula:
    formulas = list(map(as_formula, listed("the operands", operands)))
    spaced = _NO_NAMES
    for formula in formulas:
        if not formula._spaced_names <= spaced:
            spaced = spaced | formula._spaced_names if spaced else formula._spaced_names
    return Formula(Recipe(build, [formula._content for formula in formulas], spaced_names=spaced))


def constant(value: bool) -> Formula:
    """The formula true or false. `True` and `False` also work as operands."""
    literal = TRUE if as_bit("a constant", value) else FALSE
    return Formula(Recipe(lambda builder, _: literal))


def variable(name: str) -> Formula:
    """The variable of this name."""
    name = name_of(name)
    spaced = _NO_NAMES if split_names(name) == [name] else frozenset([name])
    return Formula(Recipe(lambda builder, _: builder.variable(name), name=name, spaced_names=spaced))


def variables(names: str | Iterable[str]) -> tuple[Formula, ...]:
    """One variable per name. A single string is split at spaces and commas."""
    return tuple(map(variable, split_names(names) if isinstance(names, str) else listed("the names", names)))


def all_of(operands: Iterable[Formula | bool]) -> Formula:
    """The conjunction of any number of formulas."""
    return apply(Builder.and_, operands)


def any_of(operands: Iterable[Formula | bool]) -> Formula:
    """The disjunction of any number of formulas."""
    return apply(Builder.or_, operands)


def truth_table(rows: str | Iterable[bool | int], *arguments: Formula | bool) -> Formula:
    """Any operator, given by its values from all-false to all-true. The first argument changes slowest.

    `truth_table("0110", a, b)` is `a ^ b`. Each argument is built once.
    """
    table = listed("the rows", rows)
    if len(table) != 2 ** len(arguments) or not set(table) <= {0, 1, "0", "1"}:
        raise ValueError(f"an operator of {len(arguments)} arguments needs {2 ** len(arguments)} rows of 0 or 1")

    def build(builder: Builder, inputs: list[Literal]) -> Literal:
        layer = [TRUE if row in (1, "1") else FALSE for row in table]
        for literal in reversed(inputs):
            layer = [builder.ite(literal, high, low) for low, high in zip(layer[::2], layer[1::2], strict=True)]
        return layer[0]

    return apply(build, arguments)


def exists(bound: Variables, body: Formula | bool) -> Formula:
    """The body holds for some values of the bound variables.

    `bound` is a variable, a vector, an array, a name, or several of those. A string is split as `variables` splits it,
    unless the body has a variable of exactly that name. Leading quantifiers become the prefix.
    """
    return _quantify(False, bound, as_formula(body))


def forall(bound: Variables, body: Formula | bool) -> Formula:
    """The body holds for all values of the bound variables. `bound` is as for `exists`."""
    return _quantify(True, bound, as_formula(body))


def names_in(given: Variables, formula: Formula) -> list[str]:
    """A string names several variables, unless the formula has one of exactly that name."""
    if isinstance(given, str) and given and given not in formula._spaced_names:
        return split_names(given)
    items = [given] if isinstance(given, Formula | str) else listed("the variables", given)
    names = []
    pending = items[::-1]
    while pending:
        item = pending.pop()
        if isinstance(item, Iterable) and not isinstance(item, str):
            pending += list(item)[::-1]
        else:
            names.append(name_of(item))
    return names


def chosen_names(given: Variables, among: Sequence[str], formula: Formula, what: str) -> list[str]:
    """`what` describes those that may be chosen."""
    own_names = formula._document.legend.names.own_names
    if isinstance(given, str):
        return matching(given, among, own_names, what)
    names = [own_names.get(name, name) for name in names_in(given, formula)]
    for name in sorted(set(names).difference(among)):
        raise QcirtoolError(f"{quoted(name)} is none of {what}")
    return names


def _quantify(universal: bool, bound: Variables, body: Formula) -> Formula:
    names = names_in(bound, body)

    def build(builder: Builder, inputs: list[Literal]) -> Literal:
        return builder.quantify(universal, [node_of(builder.variable(name)) for name in names], inputs[0])

    spaced = body._spaced_names.difference(names) or _NO_NAMES
    return Formula(Recipe(build, (body._content,), binds=(universal, names), spaced_names=spaced))

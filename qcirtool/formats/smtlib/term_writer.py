"""Write a formula as one term, as it stands, each gate once.

A gate is named by `let` in the body of one quantifier or function, its *home*. Where variables are bound twice, a
gate that several homes read becomes a function of its bound variables.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from qcirtool.circuit.literals import FALSE, Literal, Node, is_constant, negate, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, ITE, VARIABLE, XOR
from qcirtool.errors import too_large
from qcirtool.formats.smtlib.syntax import SIMPLE_SYMBOL
from qcirtool.formats.smtlib.z3_operators import ALL_OPERATORS
from qcirtool.system.budget import pace

_TOP = 0
OPERATORS = {AND: "and", XOR: "xor", ITE: "ite"}
# Bars would do for some of these by the standard, but not for every solver.
_RESERVED = re.compile(r"true|false|Bool|BitVec|let|forall|exists|match|par|as|_|!|bv[0-9a-z_]+|[@.?].*|", re.DOTALL)
_COMMAND = re.compile(r"assert|push|pop|exit|echo|reset|(check|declare|define|get|set|reset)-.*|[A-Z]{6,}")

# Text; a gate, for its meaning; or the names that variables get back at the end of a scope.
Part = str | Node | dict[Node, str]


def spell(name: str) -> str:
    name = "".join(c if c.isprintable() and c not in "|\\" else "_" for c in name)
    return f"_{name}_" if name in ALL_OPERATORS or _RESERVED.fullmatch(name) else name


def written(name: str) -> str:
    is_plain = re.fullmatch(SIMPLE_SYMBOL, name) and not re.match("-[0-9]", name) and not _COMMAND.fullmatch(name)
    return name if is_plain else f"|{name}|"


class TermWriter:
    def __init__(self, formula: Qbf, names: dict[Node, str], max_size: int, stem: str = "?") -> None:
        """The names of its gates begin with `stem`."""
        self._formula = formula
        self._circuit = formula.circuit
        self._stem = stem
        self._names = {variable: written(name) for variable, name in names.items()}
        self._bound: set[Node] = set()  # where the text has come to
        self._members: dict[Node, list[Node]] = defaultdict(list)  # by home
        self._parameters: dict[Node, list[Node]] = {}  # by function
        homes = self._anchors() if formula.is_rectified else self._homes_by_use(max_size)
        for gate in formula.gates:
            if gate not in self._parameters:
                self._members[homes.get(gate, _TOP)].append(gate)

    def _anchors(self) -> dict[Node, Node]:
        """The innermost quantifier gate that binds a variable of each gate."""
        if self._formula.is_prenex:
            return {}
        scopes = self._formula.scopes
        return {
            gate: scopes.class_binders[scopes.sets.least(scopes.free_in[gate])][0]
            for gate in self._formula.gates
            if scopes.free_in[gate]
        }

    def _homes_by_use(self, max_size: int) -> dict[Node, Node]:
        formula = self._formula
        circuit = self._circuit
        homes = {node_of(formula.output): _TOP}
        functions = set[Node]()
        for gate in reversed(formula.gates):
            inside = gate if gate in functions or circuit.kinds[gate] == EXISTS else homes[gate]
            for node in map(node_of, circuit.operands_of(gate)):
                if circuit.kinds[node] > VARIABLE and homes.setdefault(node, inside) != inside:
                    functions.add(node)
        bound = set(formula.prefix_variables).union(formula.scopes.class_of)
        free: dict[Node, frozenset[Node]] = {variable: frozenset([variable]) for variable in bound}
        size = formula.wires
        for gate in formula.gates:
            pace(gate)
            parts = [free.get(node_of(literal), frozenset()) for literal in circuit.operands_of(gate)]
            largest = max(parts, key=len)
            free[gate] = largest if all(part <= largest for part in parts) else largest.union(*parts)
            if circuit.kinds[gate] == EXISTS:
                free[gate] = free[gate].difference(circuit.variables_of(gate))
            size += sum(len(self._parameters.get(node_of(literal), ())) for literal in circuit.operands_of(gate))
            if size > max_size:
                raise too_large("the SMT-LIB text", max_size, "prenex first, or ")
            if gate in functions:
                self._parameters[gate] = sorted(free[gate])
        return homes

    def _term(self, literal: Literal) -> str:
        if is_constant(literal):
            return "false" if literal == FALSE else "true"
        node = node_of(literal)
        text = self._names.get(node) or f"{self._stem}{node}"
        if self._parameters.get(node):
            text = f"({text} {' '.join(self._names[variable] for variable in self._parameters[node])})"
        return f"(not {text})" if sign_of(literal) else text

    def _sorted(self, variables: Iterable[Node]) -> str:
        return f"({' '.join(f'({self._names[variable]} Bool)' for variable in variables)})"

    def _application(self, gate: Node) -> str:
        return f"({OPERATORS[self._circuit.kinds[gate]]} {' '.join(map(self._term, self._circuit.inputs_of(gate)))})"

    def _inside(self, home: Node, result: str) -> list[Part]:
        parts: list[Part] = []
        for gate in self._members[home]:
            parts += [f"(let (({self._stem}{gate} ", gate, "))\n"]
        return [*parts, result, ")" * len(self._members[home])]

    def _meaning(self, gate: Node) -> list[Part]:
        circuit = self._circuit
        if circuit.kinds[gate] != EXISTS:
            return self._inside(gate, self._application(gate)) if gate in self._members else [self._application(gate)]
        body = circuit.body_of(gate)
        variables = circuit.variables_of(gate)
        outside = {variable: self._names[variable] if variable in self._bound else "" for variable in variables}
        # Bitwuzla forgets a bound name once another has shadowed it.
        for variable in self._bound.intersection(variables):
            self._names[variable] = written(f"{self._stem}{gate}.{spell(circuit.name_of(variable))}.{variable}")
        self._bound.update(variables)
        listed = self._sorted(variables)
        if circuit.binders[gate].universal:
            return [f"(not (forall {listed}\n", *self._inside(gate, self._term(negate(body))), "))", outside]
        return [f"(exists {listed}\n", *self._inside(gate, self._term(body)), ")", outside]

    def _text(self, parts: list[Part], bound: Iterable[Node]) -> Iterator[str]:
        self._bound = set(bound)
        pending = parts[::-1]
        while pending:
            part = pending.pop()
            if isinstance(part, str):
                yield part
            elif isinstance(part, dict):
                self._bound.difference_update(variable for variable, name in part.items() if not name)
                self._names.update((variable, name) for variable, name in part.items() if name)
            else:
                pending += reversed(self._meaning(part))

    def definitions(self) -> Iterator[str]:
        """The commands that must come before the term."""
        for gate, parameters in self._parameters.items():
            opening = f"(define-fun {self._stem}{gate} {self._sorted(parameters)} Bool\n"
            yield from self._text([opening, gate, ")\n"], parameters)

    def term(self) -> Iterator[str]:
        formula = self._formula
        for universal, block in formula.prefix:
            yield f"({'forall' if universal else 'exists'} {self._sorted(block)}\n"
        yield from self._text(self._inside(_TOP, self._term(formula.output)), formula.prefix_variables)
        yield ")" * len(formula.prefix)

"""Small circuits of all shapes, for testing a solver.

They are made gate by gate and not with the library, which would fold `and(1, -1)` and merge equal gates. Such gates
are where solvers go wrong. There are so few variables that each gate gets its whole truth table.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_

from qcirtool.formats.verbatim.circuit import Block, Gate, VerbatimCircuit, is_negated, name_in, negated
from qcirtool.generating.clauses import table_of_literal, whole_table
from qcirtool.generating.draws import Draws
from qcirtool.generating.family import Family, Made

_MOST_VARIABLES = 10
_QUANTIFIERS = ("exists", "forall")
_PLAIN = ("and", "or")
_ALL_KINDS = ("and", "or", "and", "or", "xor", "ite")
_WIDTHS = (0, 1, 1, *[2] * 12, *[3] * 6, 4, 5)  # of `and` and `or`
_ODD_INPUT = 8  # one input in so many repeats an earlier one of its gate, perhaps negated
_MOST_CANDIDATES = 12
_CANDIDATE_GATES = 2000  # in all candidates together, so that a large circuit is drawn only once
_MUTANTS = 12


class _Maker:
    def __init__(self, size: int, draws: Draws) -> None:
        self.size = size
        self.draws = draws
        self.variables = [str(number) for number in range(1, 3 + draws.below(min(size, _MOST_VARIABLES - 1)))]
        self.gates: dict[str, Gate] = {}
        self.unused: list[str] = []  # gates that nothing reads yet

    def add(self, gate: Gate) -> str:
        name = str(len(self.variables) + len(self.gates) + 1)
        self.gates[name] = gate
        self.unused.append(name)
        return name

    def signed(self, name: str) -> str:
        return negated(name, self.draws.coin())

    def inputs(self, count: int, readable: Sequence[str], variables: Sequence[str]) -> tuple[str, ...]:
        """Mostly gates that are still unused, so that the output reaches nearly all."""
        draws = self.draws
        names: list[str] = []
        for _ in range(count):
            if names and draws.one_in(_ODD_INPUT):
                names.append(draws.choice(names))
            elif self.unused and draws.below(len(self.unused) + 2) > 1:
                names.append(self.unused.pop(draws.below(len(self.unused))))
            else:
                names.append(draws.choice(readable if draws.one_in(4) else variables))
        return tuple(map(self.signed, names))

    def circuit(self, count: int, kinds: Sequence[str], variables: Sequence[str]) -> str:
        """So many gates over these variables. The last one reads all that are still unused."""
        readable = list(variables)
        holders = set(self.unused)  # of a quantifier gate from before; to keep a tree of them, these are read once
        for _ in range(count - 1):
            kind = self.draws.choice(kinds)
            width = self.draws.choice(_WIDTHS) if kind in _PLAIN else {"xor": 2, "ite": 3}.get(kind, 1)
            bound = self.draws.sample(variables, 1 + self.draws.below(2)) if kind in _QUANTIFIERS else []
            inputs = self.inputs(width, readable, variables)
            name = self.add(Gate(kind, inputs, tuple(bound)))
            if holders.isdisjoint(map(name_in, inputs)):
                readable.append(name)
            else:
                holders.add(name)
        last = self.unused if len(self.unused) > 1 else [*self.unused, self.draws.choice(readable)]
        self.unused = []
        return self.add(Gate(self.draws.choice(_PLAIN), tuple(map(self.signed, last))))

    def blocks(self) -> list[Block]:
        """They alternate, and hold all the variables."""
        level = self.draws.below(2)
        groups: list[list[str]] = []
        for variable in self.draws.sample(self.variables, len(self.variables)):
            if not groups or self.draws.coin():
                groups.append([])
            groups[-1].append(variable)
        return [Block(_QUANTIFIERS[(level + place) % 2], tuple(group)) for place, group in enumerate(groups)]

    def under_prefix(self, kinds: Sequence[str]) -> VerbatimCircuit:
        output = self.signed(self.circuit(self.size, kinds, self.variables))
        return VerbatimCircuit(tuple(self.blocks()), output, self.gates)


def _clauses(maker: _Maker) -> VerbatimCircuit:
    """Random clauses would nearly always be false. So each also gets a literal of one planted assignment."""
    draws = maker.draws
    prefix = maker.blocks()
    existential = [name for block in prefix if block.kind == "exists" for name in block.variables]
    planted = [maker.signed(name) for name in existential or maker.variables]
    clauses = []
    for _ in range(max(maker.size - 1, 1)):
        literals = maker.inputs(1 + draws.below(3), maker.variables, maker.variables)
        is_helped = not draws.one_in(maker.size // 3 + 1)
        clauses.append(maker.add(Gate("or", (*literals, draws.choice(planted)) if is_helped else literals)))
        maker.unused = []
    return VerbatimCircuit(tuple(prefix), maker.add(Gate("and", tuple(clauses))), maker.gates)


def _nest(maker: _Maker) -> VerbatimCircuit:
    """Each block but the first is a quantifier gate, and no variable is bound twice."""
    blocks = maker.blocks()
    kinds = maker.draws.choice([_PLAIN, _ALL_KINDS])
    count = max(maker.size // len(blocks), 1)
    while True:
        body = maker.circuit(count, kinds, [name for block in blocks for name in block.variables])
        if len(blocks) == 1:
            return VerbatimCircuit(tuple(blocks), body, maker.gates)
        maker.unused = []
        quantifier, variables = blocks.pop()
        maker.add(Gate(quantifier, (body,), variables))


_SHAPES = (
    lambda maker: maker.under_prefix(_PLAIN),
    lambda maker: maker.under_prefix(_PLAIN),
    lambda maker: maker.under_prefix(_ALL_KINDS),
    lambda maker: maker.under_prefix(_ALL_KINDS + _QUANTIFIERS),  # shared, and with variables that are bound again
    _clauses,
    _nest,
)


def _value_of(circuit: VerbatimCircuit, variables: Sequence[str]) -> bool:
    width = len(variables)
    whole = whole_table(width)
    positions = {name: position for position, name in enumerate(variables)}
    tables = {name: table_of_literal(position, True, width) for name, position in positions.items()}

    def table_for(literal: str) -> int:
        return tables[name_in(literal)] ^ (whole if is_negated(literal) else 0)

    def quantified(kind: str, names: Sequence[str], table: int) -> int:
        for name in names:
            distance = 1 << positions[name]  # between two assignments that differ only in this variable
            if_false = table & ~tables[name]
            if_true = (table & tables[name]) >> distance
            half = if_false | if_true if kind == "exists" else if_false & if_true
            table = half | half << distance
        return table

    for name, (kind, literals, bound) in circuit.gates.items():
        inputs = list(map(table_for, literals))
        if kind == "and":
            tables[name] = reduce(and_, inputs, whole)
        elif kind == "or":
            tables[name] = reduce(or_, inputs, 0)
        elif kind == "xor":
            tables[name] = inputs[0] ^ inputs[1]
        elif kind == "ite":
            tables[name] = inputs[0] & inputs[1] | ~inputs[0] & inputs[2]
        else:
            tables[name] = quantified(kind, bound, inputs[0])
    table = table_for(circuit.output)
    for kind, bound in reversed(circuit.prefix):
        table = quantified(kind, bound, table)
    return table != 0


def _fragility(circuit: VerbatimCircuit, draws: Draws) -> int:
    """How many of some drawn gates change the answer if they are taken for a constant."""
    variables = circuit.variables
    answer = _value_of(circuit, variables)
    names = list(circuit.gates)
    mistakes = ({draws.choice(names): Gate(draws.choice(_PLAIN), ())} for _ in range(_MUTANTS))
    return sum(_value_of(circuit._replace(gates={**circuit.gates, **each}), variables) != answer for each in mistakes)


def random_circuit(size: int, draws: Draws) -> Made:
    """In most random circuits hardly any gate matters, so a mistake would not show. The most fragile one is taken."""
    shape = draws.choice(_SHAPES)
    circuit, *others = (shape(_Maker(size, draws)) for _ in range(min(_CANDIDATE_GATES // size + 1, _MOST_CANDIDATES)))
    if others:
        circuit = max([circuit, *others], key=lambda each: _fragility(each, draws))
    return Made(circuit, _value_of(circuit, circuit.variables))


RANDOM: Family = Family(
    random_circuit, "Is a random circuit of about SIZE gates true? It tests a solver.", lambda size: size
)

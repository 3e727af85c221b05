"""Substitute a script's equations before its terms become gates. Given a = w, a · h and w · h are then one circuit.

Each equation stays asserted, so the script keeps its models. A constant is replaced only if nothing has read it yet.
So equal terms always get equal gates, and no earlier definition can carry an equation out of its scope.
"""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.circuit.literals import Literal
from qcirtool.formats.smtlib.syntax import Atom, Expression, Group, atoms_in, symbol
from qcirtool.formats.smtlib.terms import Terms
from qcirtool.system import trampoline


def _conjuncts(term: Expression) -> list[Expression]:
    found = []
    waiting = [term]
    while waiting:
        if isinstance(each := waiting.pop(), Group) and each.head == "and":
            waiting += reversed(each[1:])
        else:
            found.append(each)
    return found


def _unread_side(terms: Terms, term: Expression) -> int:
    """Its place in an equation, or 0."""
    sides = enumerate(term) if isinstance(term, Group) and term.head == "=" and len(term) == 3 else ()
    symbols = [(place, side) for place, side in sides if place and isinstance(side, Atom) and side.text[0] != "#"]
    return next((place for place, side in symbols if side.name in terms.unread), 0)


def asserted(terms: Terms, term: Expression) -> Literal:
    """The equations at its top hold for all later terms; not so one under `:named`, which a check may leave out."""
    conjuncts = _conjuncts(term)
    literals = []
    if not any(_unread_side(terms, conjunct) for conjunct in conjuncts):
        return terms.literal(term)
    for conjunct in conjuncts:
        if place := _unread_side(terms, conjunct):
            assert isinstance(conjunct, Group)
            literals.append(terms.equation(conjunct, place))
        else:
            literals.append(terms.literal(conjunct))
    return terms.builder.and_(literals)


def equations_first(terms: Terms, assertions: Sequence[Group]) -> Sequence[Group]:
    """Each equation goes before the commands that read its constant, as far as there is no cycle."""
    places: dict[str, int] = {}  # by constant: its first equation
    for index, command in enumerate(assertions):
        for conjunct in _conjuncts(command[1]):
            if place := _unread_side(terms, conjunct):
                assert isinstance(conjunct, Group)
                places.setdefault(symbol(conjunct[place]), index)
    # A name must be given before it is used.
    if not any(places.values()) or any(atom.text == ":named" for each in assertions for atom in atoms_in(each)):
        return assertions
    ordered, seen = list[Group](), set[int]()

    def visit(index: int) -> trampoline.Call[None]:
        seen.add(index)
        for atom in atoms_in(assertions[index][1]):
            if (earlier := places.get(atom.name, index)) not in seen:
                yield visit(earlier)
        ordered.append(assertions[index])

    for index in range(len(assertions)):
        if index not in seen:
            trampoline.run(visit(index))
    return ordered

"""The methods split, mux and paper.

Each copy's variables must come no earlier than all that its gate reads. Lifted variables must belong to the player
who gains by a true body. A gadget's claimer must move before the opponent's counters, or for `paper` right after
them. A rule can then always be kept, but only by a true claim.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from qcirtool.checking.prenexing import Unproved
from qcirtool.checking.prenexing.contexts import Contexts
from qcirtool.checking.prenexing.hints import NewVariables, Slot
from qcirtool.circuit.analyses.cone import greatest_below, of_kind
from qcirtool.circuit.analyses.digests import Digests
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import MUX, NEGATIVE, NESTED_MUX, PAPER, POSITIVE, Copies, GateCopy
from qcirtool.circuit.literals import FALSE, Literal, Node, is_constant, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import XOR
from qcirtool.errors import quoted


class _Open(NamedTuple):
    """A copy whose body is being built."""

    number: int  # in the trail
    fate: str
    ready: int  # the last level of its variables, and of all that it reads
    wanted_by_forall: bool  # the player who wants the images in its context to be true
    claimer: Slot = Slot(0, False)
    claim: Literal = FALSE
    agree: Literal = FALSE  # for `paper`: the witnesses equal the counters


def lifted(formula: Qbf, hints: Copies, places: Mapping[str, Slot]) -> tuple[Builder, Literal]:
    """The matrix for a prefix that has these places."""
    lifter = _Lifter(formula, hints, places)
    builder = lifter.contexts.builder
    matrix = lifter.contexts.image(formula.output)
    if is_constant(matrix):  # so under any right prefix
        return builder, matrix
    for fault in lifter.misplaced:
        raise Unproved(fault)
    for owner, rules in sorted(lifter.rules.items()):
        matrix = negate_if(builder.and_([*rules, negate_if(matrix, owner.universal)]), owner.universal)
    return builder, matrix


class _Lifter:
    def __init__(self, formula: Qbf, hints: Copies, places: Mapping[str, Slot]) -> None:
        self.contexts = Contexts(formula, True)
        self.rules = defaultdict[Slot, list[Literal]](list)
        self.misplaced = list[str]()
        self.contexts.open_gate, self.contexts.close_gate = self._open_gate, self._close_gate
        self._circuit = formula.circuit
        self._places = places
        self._digests = Digests(formula)
        self._new = NewVariables(formula, self.contexts.builder)
        self._open = [_Open(0, POSITIVE, 0, False)]
        self._opened: dict[tuple[Literal, int], int] = {}
        self._hints = {
            (copy.gate, copy.parent, sign): (number, copy)
            for number, copy in enumerate(hints.copies, 1)
            for sign in {POSITIVE: [0], NEGATIVE: [1]}.get(copy.fate, [0, 1])
        }
        for gate in filter(self.contexts.holds_binder.__getitem__, of_kind(formula.circuit, formula.gates, XOR)):
            second = self._digests.of(node_of(formula.circuit.else_of(gate)))
            self.contexts.is_turned[gate] = hints.conditions.get(self._digests.of(gate)) == second
        self._last_read = IntList(len(formula.circuit))  # by node: the last level of the outer variables below it
        for variable in formula.prefix_variables:
            self._last_read.items[variable] = places.get(formula.circuit.name_of(variable), Slot(0, False)).level
        greatest_below(formula.circuit, formula.gates, self._last_read)

    def _open_gate(self, literal: Literal, context: int) -> int:
        if (literal, context) not in self._opened:
            gate = node_of(literal)
            sign = sign_of(literal)
            around = self._open[context]
            # A gate without a hint gets no variables, which serves if it reads none.
            unlisted = GateCopy("", 0, NEGATIVE if sign else POSITIVE, (), ())
            number, copy = self._hints.get((self._digests.of(gate), around.number, sign), (-1, unlisted))
            around = around._replace(number=number, fate=copy.fate, ready=max(around.ready, self._last_read[gate]))
            is_plain = copy.fate in (POSITIVE, NEGATIVE)
            own, values = self._plain(gate, copy, around) if is_plain else self._gadget(gate, copy, around)
            self._open.append(own._replace(fate=own.fate if values or not is_plain else ""))
            inner = self.contexts.add(gate, context, values, copy.fate in (MUX, PAPER), not is_plain)
            self._opened.update({(each, context): inner for each in [literal, negate(literal)][: 2 - is_plain]})
        return self._opened[literal, context]

    def _last_level(self, names: Iterable[str], universal: bool, least: int, most: int | None = None) -> int:
        """Of these variables, which must be that player's and lie within those levels. One may be gone, if unread."""
        last = least
        for name in filter(self._places.__contains__, names):
            level, kind = self._places[name]
            if kind != universal:
                self.misplaced.append(f"{quoted(name)} has the wrong quantifier")
            elif level < least or level > (level if most is None else most):
                self.misplaced.append(f"{quoted(name)} is in the wrong block")
            last = max(last, level)
        return last

    def _plain(self, gate: Node, copy: GateCopy, around: _Open) -> tuple[_Open, dict[Node, Literal]]:
        universal = around.wanted_by_forall != (copy.fate == NEGATIVE)
        ready = self._last_level(copy.values, universal, around.ready)
        return around._replace(ready=ready), self._new.in_place_of(gate, copy, copy.values)

    def _gadget(self, gate: Node, copy: GateCopy, around: _Open) -> tuple[_Open, dict[Node, Literal]]:
        builder = self.contexts.builder
        claim = self._new.claim(copy)
        witnesses, counters = (self._new.in_place_of(gate, copy, names) for names in (copy.values, copy.counters))
        if copy.fate not in (MUX, NESTED_MUX, PAPER):
            raise Unproved(f"no method gives a gate the fate {quoted(copy.fate)}")
        if copy.claim not in self._places:
            self.misplaced.append(f"the claim {quoted(copy.claim)} is not in the prefix")
        level, universal = claimer = self._places.get(copy.claim, Slot(0, False))
        self._last_level([copy.claim, *copy.values], universal, max(level, around.ready), level)
        own = around._replace(claimer=claimer, claim=claim, ready=level)
        own = own if copy.fate == NESTED_MUX else own._replace(wanted_by_forall=universal)
        if copy.fate == PAPER:
            self._last_level(copy.counters, not universal, max(level - 1, around.ready), level - 1)
            return own._replace(agree=builder.and_(map(builder.iff, witnesses.values(), counters.values()))), witnesses
        ready = self._last_level(copy.counters, not universal, level + 1)
        return own._replace(ready=ready), {v: builder.ite(claim, witnesses[v], counters[v]) for v in witnesses}

    def _close_gate(self, literal: Literal, context: int, inner: int) -> None:
        contexts = self.contexts
        builder = self.contexts.builder
        own = self._open[inner]
        gate = literal_of(node_of(literal))
        body = self._circuit.body_of(node_of(literal))
        if own.fate not in (MUX, NESTED_MUX, PAPER):
            image = contexts.fetch(negate_if(body, sign_of(literal)), inner)
            contexts.put(literal, context, image, contexts.is_exact and not own.fate)
            return
        holds = contexts.fetch(body, inner)
        fails = contexts.fetch(negate(body), inner)
        if own.fate == NESTED_MUX:
            join = builder.and_ if own.claimer.universal == own.wanted_by_forall else builder.or_
            contexts.put(gate, context, join([own.claim, holds]), False)
            contexts.put(negate(gate), context, join([negate(own.claim), fails]), False)
            return
        if own.fate == MUX:
            self.rules[own.claimer].append(builder.ite(own.claim, holds, fails))
        elif contexts.is_exact:
            self.rules[own.claimer].append(
                builder.both(builder.iff(own.claim, holds), builder.either(own.claim, own.agree))
            )
        else:
            raise Unproved("a gadget of the paper has a lifted gate in its body")
        contexts.put(gate, context, own.claim, True)
        contexts.put(negate(gate), context, negate(own.claim), True)

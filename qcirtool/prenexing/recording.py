"""What a trail says of a prenexing. It names variables, and gives gates by their digests."""

from __future__ import annotations

from collections.abc import Iterable

from qcirtool.circuit.analyses.cone import of_kind
from qcirtool.circuit.analyses.digests import Digests
from qcirtool.circuit.derivation import Copies, GateCopy
from qcirtool.circuit.literals import FALSE, Literal, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import XOR
from qcirtool.prenexing.method import Fate, Prenexed


def hints_for_checker(source: Qbf, prenexed: Prenexed, minds_polarities: bool) -> Copies:
    """A method that `minds_polarities` may write an xor as two cases, so the checker must know on which input."""
    digests = Digests(source)
    circuit = prenexed.formula.circuit

    def names_of(literals: Iterable[Literal]) -> list[str]:
        return [circuit.name_of(node_of(literal)) for literal in literals]

    def name_if_any(literal: Literal) -> str:
        return "" if literal == FALSE else circuit.name_of(node_of(literal))

    def stored(fate: Fate) -> GateCopy:
        return GateCopy(
            gate=digests.of(fate.gate),
            parent=fate.parent,
            fate=fate.kind,
            variables=source.names_of(fate.variables),
            values=names_of(fate.values),
            counters=names_of(fate.counters),
            claim=name_if_any(fate.claim),
            claims_negation=bool(sign_of(fate.claim)),
            challenge=name_if_any(fate.challenge),
        )

    xors = list(of_kind(source.circuit, source.scopes.quantified, XOR)) if minds_polarities else []
    conditions = {digests.of(gate): digests.of(node_of(source.circuit.condition_of(gate))) for gate in xors}
    return Copies(list(map(stored, prenexed.fates)), conditions)

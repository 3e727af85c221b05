"""Names for nodes that depend on their structure alone, and not on how a circuit is numbered.

Certificates and trails store them, so this hash must never change. Nothing rests on it: a wrong digest only points to
another node, and the checker examines the node that it finds.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Literal, Node, node_of, sign_of
from qcirtool.circuit.names import encode
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS, ITE, VARIABLE, Circuit
from qcirtool.system.budget import pace

_MASK = 2**31 - 1


def _stirred(first: int, second: int, third: int) -> int:
    """For arguments below 2^31 nothing overflows, so C and Python agree."""
    product = (first ^ third) * 1_597_334_677 + second
    product = ((product ^ product >> 27) & _MASK ^ second) * 1_103_515_245 + third
    return (product ^ product >> 31) & _MASK


class Digests:
    _highs: IntList  # by node
    _lows: IntList

    def __init__(self, formula: Qbf) -> None:
        self._highs = IntList(len(formula.circuit))
        self._lows = IntList(len(formula.circuit))
        self._of_variables(formula.circuit)
        self._of_gates(formula.circuit, formula.gates)

    def _of_variables(self, circuit: Circuit) -> None:
        from hashlib import blake2b  # it loads OpenSSL, which most commands do not need

        for node in range(len(circuit.kinds)):
            if circuit.kinds[node] == VARIABLE:
                pace(node)
                word: int = int.from_bytes(blake2b(encode(circuit.name_of(node)), digest_size=8).digest(), "big") >> 2
                self._highs.items[node], self._lows.items[node] = word >> 31, word & _MASK

    def _of_gates(self, circuit: Circuit, gates: IntList) -> None:
        for index in range(gates.size):
            pace(index)
            gate = gates.items[index]
            kind: int = circuit.kinds[gate]
            high: int = 0
            low: int = 0
            for wire in range(circuit.start(gate), circuit.end(gate)):
                literal = circuit.inputs.items[wire]
                place = wire - circuit.start(gate)
                role = 2 * (place if kind == ITE else min(place, 1) if kind == EXISTS else 0) + sign_of(literal)
                high += _stirred(self._highs.items[node_of(literal)], self._lows.items[node_of(literal)], role)
                low += _stirred(self._lows.items[node_of(literal)], self._highs.items[node_of(literal)], role + 8)
            self._highs.items[gate] = _stirred(high & _MASK, low & _MASK, kind)
            self._lows.items[gate] = _stirred(low & _MASK, high & _MASK, kind + 8)

    def of(self, node: Node) -> str:
        """Node 0 has the empty one."""
        return f"{self._highs.items[node]:08x}{self._lows.items[node]:08x}" if node else ""


def digest_of(formula: Qbf) -> str:
    """Of its matrix and its prefix. The order within a block does not count."""
    from hashlib import blake2b

    digests = Digests(formula)
    output = formula.output
    blocks = [f"{universal} {sorted(map(digests.of, block))}" for universal, block in formula.prefix]
    return blake2b(" ".join([*blocks, _signed(digests, output)]).encode(), digest_size=16).hexdigest()


def _signed(digests: Digests, literal: Literal) -> str:
    return "-" * sign_of(literal) + digests.of(node_of(literal))

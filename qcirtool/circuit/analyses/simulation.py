"""A circuit's values under many patterns at once, with a bit for each in a machine word."""

from __future__ import annotations

from qcirtool.circuit.arrays import IntList, Longs, longs
from qcirtool.circuit.literals import Literal, node_of, sign_of
from qcirtool.circuit.store import AND, VARIABLE, Circuit


def ones_in(word: int) -> int:
    word -= word >> 1 & 0x1555555555555555
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333)
    word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F
    word += word >> 8
    word += word >> 16
    return (word + (word >> 32)) & 0x7F


class Simulation:
    words: Longs  # by node
    all_ones: int
    _circuit: Circuit

    def __init__(self, circuit: Circuit, nodes: int, all_ones: int) -> None:
        self._circuit = circuit
        self.words = longs(nodes)
        self.all_ones = all_ones

    def word_of(self, literal: Literal) -> int:
        return self.words[node_of(literal)] ^ (self.all_ones if sign_of(literal) else 0)

    def run(self, nodes: IntList) -> None:
        """Give the gates among them their words, inputs first."""
        circuit = self._circuit
        for index in range(nodes.size):
            gate = nodes.items[index]
            if circuit.kinds[gate] == AND:
                word = self.all_ones
                for wire in range(circuit.start(gate), circuit.end(gate)):
                    word &= self.word_of(circuit.inputs.items[wire])
                self.words[gate] = word
            elif circuit.kinds[gate] > VARIABLE:
                holds = self.word_of(circuit.condition_of(gate))
                then = self.word_of(circuit.then_of(gate))
                otherwise = self.word_of(circuit.else_of(gate))
                self.words[gate] = holds & then | ~holds & otherwise

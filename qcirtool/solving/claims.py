"""What a solver's answer claims about the formula that we wrote for it. Solvers know its variables by numbers."""

from __future__ import annotations

from collections.abc import Mapping

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import Trail
from qcirtool.circuit.functions import Certificate, Definition, Functions, Outputs
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, is_constant, literal_of, node_of
from qcirtool.circuit.logic.tseitin import Encoding
from qcirtool.circuit.vector_names import Vectors
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, quoted, some_of
from qcirtool.formats.answers import Printed
from qcirtool.options import Settings
from qcirtool.solving.confirming import consistent_values

with deferred_imports():
    from qcirtool.formats.aiger.certificate import winner_by_variables


def wrong_answer(cause: str) -> QcirtoolError:
    return QcirtoolError(f"the answer is wrong, or is for another file: {cause}")


class Claims:
    """`result` is the verdict. `functions` has what the answer says of the winner's variables, as terms."""

    def __init__(self, trail: Trail, printed: Printed, unused_numbers: int, settings: Settings) -> None:
        """A DIMACS header may count so many `unused_numbers` beyond those of the variables and the gates."""
        self.written = trail.result.closed(False)  # solvers take free variables as existential
        self._settings = settings
        self._name_variables(trail, unused_numbers)
        self.result = self._winner_in(printed)
        self.winners = {v for universal, block in self.written.prefix if universal != self.result for v in block}
        self.has_certificate = printed.certificate is not None
        builder = Builder(self.written)
        terms = self._first_values(printed) | self._certified_terms(printed.certificate, builder)
        self.functions = Functions(builder.circuit, [Definition(*pair) for pair in terms.items()])

    def _name_variables(self, trail: Trail, unused_numbers: int) -> None:
        """In AIGER a variable has an index and a symbol, and one's symbol may be another's index."""
        written = self.written
        spelling = trail.spelling
        gates: list[Node] = []
        if spelling.format == "qdimacs" and not is_constant(written.output):
            gates = Encoding(written.circuit, written.output, False).gates.tolist()
        of_gates = {str(number): literal_of(gate) for number, gate in enumerate(gates, spelling.first_gate)}
        names = {name: literal_of(variable) for variable, name in spelling.names.items()}
        numbers = {str(number): literal_of(variable) for variable, number in spelling.numbers.items()}
        self._by_name = of_gates | numbers | names
        self._by_number = of_gates | names | numbers
        # Where there is no gate, the file may have one spare variable.
        self._last_number = spelling.first_gate + max(len(gates) - 1, 0) + unused_numbers if spelling.first_gate else 0

    def _literal(self, name: str, known: Mapping[str, Literal]) -> Literal:
        """A constant for a number that the header counts but that no clause has. CaDiCaL prints those too."""
        if name in known:
            return known[name]
        is_counted = name.isascii() and name.isdigit() and len(name) < 20 and int(name) <= self._last_number
        if is_counted or not self.written.prefix:
            return FALSE
        raise wrong_answer(f"the written formula has no variable {quoted(name)}")

    def _winner_in(self, printed: Printed) -> bool:
        if printed.result is not None:
            return printed.result
        assert isinstance(printed.certificate, Outputs)
        universals = set(self.written.universal_variables)
        is_universal = {name: node_of(literal) in universals for name, literal in self._by_number.items()}
        return winner_by_variables(printed.certificate, is_universal)

    def _first_values(self, printed: Printed) -> dict[Node, Literal]:
        """Values of later blocks mean nothing by themselves. CAQE prints some, and may give one both values."""
        pairs = [(self._literal(number, self._by_number), value) for number, value in printed.numbered]
        vectors = Vectors(self._by_name)
        for name, number in printed.named.items():
            bits = vectors.bits_of(name) or [name]
            pairs += [(self._literal(bit, self._by_name), bool(number >> place & 1)) for place, bit in enumerate(bits)]
        first = self.winners.intersection(self.written.first_block.variables)
        name_of = self.written.circuit.name_of
        values, contradictory = consistent_values(
            (name_of(node_of(literal)), value) for literal, value in pairs if node_of(literal) in first
        )
        if contradictory:
            self._settings.warn(f"the answer gives both values to {some_of(contradictory, 5)}, so neither is used")
        nodes = self.written.nodes_by_name()
        return {nodes[name]: TRUE if value else FALSE for name, value in values.items()}

    def _certified_terms(self, certificate: Certificate | Outputs | None, builder: Builder) -> dict[Node, Literal]:
        if certificate is None:
            return {}
        known = self._by_name if isinstance(certificate, Certificate) else self._by_number
        circuit = certificate.circuit
        copier = Copier(builder, circuit, lambda input_: self._literal(circuit.name_of(input_), known))
        terms = {node_of(self._literal(name, known)): term for name, term in certificate.functions.items()}
        return {v: copier.copy(terms[v]) for v in self.written.prefix_variables if v in terms and v in self.winners}

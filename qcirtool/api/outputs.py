"""Named functions: to look up, to evaluate, and to write as a circuit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import overload

from qcirtool.api.checks import require_type
from qcirtool.api.files import File, path_of, save
from qcirtool.api.formula import Compiler, Formula, as_formula, formula_of, name_of, variables
from qcirtool.api.suffixes import CIRCUIT_SUFFIXES, refuse_foreign_suffix
from qcirtool.api.values import Key, assignment
from qcirtool.api.vectors import Bits, fitted_to, is_signed
from qcirtool.api.witness import Naming, witness_of
from qcirtool.circuit.analyses.cone import gates_below, of_kind
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Certificate, Outputs
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, is_constant
from qcirtool.circuit.provenance import bit_names
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS
from qcirtool.circuit.vector_names import Vectors
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, quoted, require_choice
from qcirtool.formats.table import format_of_path, module_name, suffix_of
from qcirtool.options import CIRCUIT_FORMATS, Listener, warn

with deferred_imports():
    from qcirtool.formats.aiger.writer import render_functions
    from qcirtool.formats.lemma_comment import lemma_lines
    from qcirtool.formats.verilog.writer import render_module


class NamedFunctions(Mapping[str, Formula]):
    """What a strategy and the result of synthesis share."""

    _INPUTS = "the inputs"

    def __init__(self, outputs: Outputs, naming: Naming) -> None:
        self._outputs = outputs
        self._naming = naming
        self._inputs = tuple(outputs.inputs)

    @overload
    def __getitem__(self, variable: Formula | str) -> Formula: ...
    @overload
    def __getitem__(self, variable: Bits) -> Bits: ...
    def __getitem__(self, variable: Formula | Bits | str) -> Formula | Bits:
        if isinstance(variable, str) and (names := Vectors(self._outputs.functions).bits_of(variable)):
            variable = Bits(variables(names))
        if isinstance(variable, Bits):
            return Bits([self[bit] for bit in variable], is_signed(variable))
        return formula_of(Qbf(self._outputs.circuit, self._outputs.functions[name_of(variable)], (), self._inputs))

    def __iter__(self) -> Iterator[str]:
        return iter(self._outputs.functions)

    def __len__(self) -> int:
        return len(self._outputs.functions)

    def reply(self, moves: Mapping[Key, bool | int] | None = None) -> dict[str, bool]:
        """The values that these values of the inputs decide. Like a witness, the result answers to vectors."""
        circuit, builder = self._outputs.circuit, Builder()
        values = assignment("moves", moves, Vectors(map(circuit.name_of, self._inputs)))
        for name in sorted(values.keys() - set(map(circuit.name_of, self._inputs))):
            raise QcirtoolError(f"{quoted(name)} is not one of {self._INPUTS}")

        def image_of(input_: Node) -> Literal:
            name = circuit.name_of(input_)
            return builder.variable(name) if name not in values else TRUE if values[name] else FALSE

        copier = Copier(builder, circuit, image_of)
        images = {name: copier.copy(function) for name, function in self._outputs.functions.items()}
        return witness_of({name: image == TRUE for name, image in images.items() if is_constant(image)}, self._naming)


def circuit_format(target: File, format: str | None, notify: Listener | None) -> str:
    path = path_of(target) or ""
    if format is not None:
        require_choice("format", format, CIRCUIT_FORMATS)
        return format
    refuse_foreign_suffix(path, "a circuit", CIRCUIT_SUFFIXES)
    if suffix_of(path) in (".v", ".sv"):
        return "verilog"
    if suffix_of(path) and format_of_path(path) not in ("aag", "aig"):
        warn(
            f"the suffix {quoted(suffix_of(path))} is neither AIGER's nor Verilog's, so the file is ASCII AIGER", notify
        )
    return "aig" if format_of_path(path) == "aig" else "aag"


def save_outputs(
    outputs: Outputs, target: File, format: str | None, notify: Listener | None, certificate: Certificate | None = None
) -> None:
    """Those of a certificate come with its winner and its lemmas."""
    format = circuit_format(target, format, notify)
    result = certificate.result if certificate else None
    if format == "verilog":
        chunks: Iterable[bytes] = render_module(module_name(path_of(target) or "") or "circuit", outputs, result)
    else:
        verdict = [] if result is None else [("result", TRUE if result else FALSE)]
        named = [*outputs.functions.items(), *verdict]
        chunks = render_functions(outputs.circuit, outputs.inputs, named, format == "aig")
    if certificate and certificate.lemmas:
        opening, mark = ([], "// ") if format == "verilog" else ([b"c\n"], "")
        chunks = chain(chunks, opening, lemma_lines(certificate.lemmas, mark))
    save((target, chunks))


def write_outputs(
    outputs: Mapping[Key, Formula | Bits | bool],
    target: File,
    format: str | None = None,
    *,
    notify: Listener | None = None,
) -> None:
    """Formulas and vectors as one circuit, whose inputs are their free variables.

    The format is "aag", "aig" or "verilog". By default the suffix decides, and else it is ASCII AIGER.
    """
    require_type("outputs", outputs, Mapping, "a mapping from names to formulas or vectors")
    compiler = Compiler()
    functions = dict[str, Literal]()
    for name, formula in _bits_of(outputs):
        if name in functions:
            raise QcirtoolError(f"two outputs are named {quoted(name)}")
        functions[name] = compiler.literal_of(formula)
    circuit = compiler.builder.circuit
    if of_kind(circuit, gates_below(circuit, functions.values()), EXISTS):
        raise QcirtoolError("a circuit has no quantifiers; remove them from the outputs with eliminate")
    inputs = circuit.variables()
    for name in sorted(functions.keys() & set(map(circuit.name_of, inputs))):
        raise QcirtoolError(f"{quoted(name)} names both an output and an input")
    save_outputs(Outputs(circuit, inputs, functions), target, format, notify)


def _bits_of(outputs: Mapping[Key, Formula | Bits | bool]) -> Iterator[tuple[str, Formula]]:
    for key, value in outputs.items():
        if isinstance(key, Bits) and isinstance(value, Bits):
            yield from zip(map(name_of, key), fitted_to(key, value), strict=True)
        elif isinstance(key, Bits):
            raise TypeError(f"a vector's function must be a vector, not {type(value).__name__}")
        elif isinstance(value, Bits):
            yield from zip(bit_names(name_of(key), len(value)), value, strict=True)
        else:
            yield name_of(key), as_formula(value)

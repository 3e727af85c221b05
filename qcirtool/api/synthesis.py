"""Synthesis: outputs as functions of the inputs."""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.api.checks import Passes, check_question, checked_settings, decided_within
from qcirtool.api.exports import export_format, export_question
from qcirtool.api.files import File
from qcirtool.api.formula import Formula, Variables, chosen_names, document_of, qbf_of
from qcirtool.api.outputs import NamedFunctions, save_outputs
from qcirtool.api.witness import Naming, naming_of, witness_of
from qcirtool.checking.specification import Specification
from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Outputs, and_gates
from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Block, Qbf, merge_blocks
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, quoted, too_large
from qcirtool.options import MAX_SIZE, Listener

with deferred_imports():
    from qcirtool.solving import synthesis


class Synthesis(NamedFunctions):
    """For each output, a formula over the inputs. Together they meet the specification wherever any values do."""

    def __init__(self, _outputs: Outputs, _naming: Naming, _hopeless: dict[str, bool] | None) -> None:
        super().__init__(_outputs, _naming)
        self._hopeless = _hopeless

    @property
    def realizable(self) -> bool:
        """Whether the specification can be met for every input."""
        return self._hopeless is None

    @property
    def counterexample(self) -> dict[str, bool] | None:
        """An input for which it cannot be met, if there is one. Like a witness, it answers to vectors."""
        return None if self._hopeless is None else witness_of(self._hopeless, self._naming)

    @property
    def gates(self) -> int:
        """The `and` gates of its AIGER file."""
        return and_gates(self._outputs.circuit, self._outputs.functions.values())

    def __repr__(self) -> str:
        return f"<Synthesis: {len(self)} functions, {'realizable' if self.realizable else 'unrealizable'}>"

    def write(self, target: File, format: str | None = None, *, notify: Listener | None = None) -> None:
        """With all the inputs, in a format of `write_outputs`."""
        save_outputs(self._outputs, target, format, notify)


def synthesize(
    spec: Formula,
    outputs: Variables | None = None,
    *,
    timeout: float | None = None,
    jobs: int | None = None,
    export: File | None = None,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Synthesis:
    """The outputs as functions of the other free variables, already checked. Raises UndecidedError if time runs out.

    In a formula that begins with ∀∃ or ∃, the outputs may be of that ∃ block, and by default are all of it. The ∀ block
    then has inputs. `export` gets the checker's question, which is unsatisfiable exactly if the result is right.
    """
    check_question("auto", "exists", timeout, jobs)
    settings = checked_settings(effort=effort, without=without, max_size=max_size, trace=trace, notify=notify)
    document = document_of(spec)
    with decided_within(timeout, "before the functions were found and checked"):
        names = _output_names(spec, outputs)
        specification = _specification(document.formula, names)
        if export is not None:
            export_format(export, not specification.formula.is_prenex)
        if document.legend.objectives:
            raise QcirtoolError(
                "synthesis cannot honour the file's objectives; state them as assertions, or give --drop-objectives"
            )
        found, hopeless, question = synthesis.synthesize(specification, settings, jobs)
    found = found._replace(functions={name: found.functions[name] for name in names})
    if found.circuit.total_wires(gates_below(found.circuit, found.functions.values())) > settings.max_size:
        raise too_large("the circuit", settings.max_size)
    if export is not None:
        export_question(export, question)
    return Synthesis(found, naming_of(document), hopeless)


def _leading_blocks(formula: Qbf) -> tuple[Sequence[Node], Sequence[Node], Sequence[Block]]:
    """The variables of a first ∀ block and of the next ∃ block, if there are those; and the later blocks."""
    given = formula.first_block.variables if formula.first_block.universal else ()
    block, *rest = formula.prefix[bool(given) :] or [Block(False, ())]
    return given, block.variables, rest


def _output_names(spec: Formula, wanted: Variables | None) -> list[str]:
    formula = qbf_of(spec)
    _, block, _ = _leading_blocks(formula)
    if wanted is None and not block:
        raise QcirtoolError("the formula has no existential block, so name the outputs with --outputs")
    if wanted is None:
        return formula.names_of(block)
    what = "the free variables and the first existential block" if block else "the free variables"
    if names := chosen_names(wanted, formula.names_of([*formula.free, *block]), spec, what):
        return list(dict.fromkeys(names))
    raise QcirtoolError("name at least one output")


def _specification(formula: Qbf, names: Sequence[str]) -> Specification:
    (given, block, rest), chosen = _leading_blocks(formula), set(formula.nodes_named(names))
    inputs = [v for v in formula.free if v not in chosen]
    outputs = [v for v in formula.free if v in chosen]
    if given and chosen.isdisjoint(block):
        prefix = formula.prefix
    elif given and outputs:
        name = quoted(formula.circuit.name_of(outputs[0]))
        raise QcirtoolError(f"{name} is free, so unlike the existential outputs it cannot read the universal block")
    else:
        if not rest and formula.is_prenex:
            chosen.update(block)  # its other variables get functions too, so that the check has no quantifier
        inputs = [*inputs, *given]
        outputs = [*outputs, *(v for v in block if v in chosen)]
        prefix = merge_blocks([(False, [v for v in block if v not in chosen]), *rest])
    if prefix:
        builder = Builder(formula)
        formula = builder.finish(builder.under(prefix, formula.output))
    return Specification(formula.requantified((), [*inputs, *outputs]), tuple(inputs), tuple(outputs))

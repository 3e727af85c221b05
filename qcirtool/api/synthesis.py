"""Synthesis: outputs as functions of the inputs."""

from __future__ import annotations

from qcirtool.api.checks import Passes, check_question, decided_within, settings_from, warn
from qcirtool.api.exports import export_format, export_question
from qcirtool.api.files import File
from qcirtool.api.formula import Formula, Variables, as_formula, chosen_names
from qcirtool.api.outputs import NamedFunctions, save_outputs
from qcirtool.api.values import witness_of
from qcirtool.checking.specification import Specification
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Outputs, and_gates
from qcirtool.circuit.provenance import Legend
from qcirtool.circuit.qbf import Block
from qcirtool.errors import QcirtoolError, quoted
from qcirtool.options import MAX_SIZE, Listener


class Synthesis(NamedFunctions):
    """For each output, a formula over the inputs. Together they meet the specification wherever any values do."""

    def __init__(self, _outputs: Outputs, _legend: Legend, _hopeless: dict[str, bool] | None) -> None:
        super().__init__(_outputs, _legend)
        self._hopeless = _hopeless

    @property
    def realizable(self) -> bool:
        """Whether the specification can be met for every input."""
        return self._hopeless is None

    @property
    def counterexample(self) -> dict[str, bool] | None:
        """An input for which it cannot be met, if there is one. Like a witness, it answers to vectors."""
        return None if self._hopeless is None else witness_of(self._hopeless, self._legend)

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
    from qcirtool.solving import synthesis

    check_question("auto", "exists", timeout, jobs)
    settings, spec = settings_from(locals()), as_formula(spec)
    with decided_within(timeout, "before the functions were found and checked"):
        legend, (specification, names) = spec._qbf.legend, _specification(spec, outputs)
        if export is not None:
            export_format(export, not specification.formula.is_prenex)
        if legend.objectives:
            warn("the functions meet the assertions, but need not be best by the script's objectives", notify)
        found, hopeless, question = synthesis.synthesize(specification, settings, jobs)
        if export is not None:
            export_question(export, question)
    return Synthesis(found._replace(functions={name: found.functions[name] for name in names}), legend, hopeless)


def _specification(spec: Formula, wanted: Variables | None) -> tuple[Specification, list[str]]:
    """And the names of the outputs that the user asked for."""
    qbf = spec._qbf
    given = qbf.first_block.variables if qbf.first_block.universal else ()
    block, *rest = qbf.prefix[bool(given) :] or [Block(False, ())]
    if wanted is None and not block.variables:
        raise QcirtoolError("name the outputs, as the formula has no existential block to take them from")
    choices, what = (
        qbf.names_of([*qbf.free, *block.variables]),
        "the free variables" + " and the first existential block" * bool(block.variables),
    )
    names = (
        qbf.names_of(block.variables)
        if wanted is None
        else list(dict.fromkeys(chosen_names(wanted, choices, spec, what)))
    )
    if not names:
        raise QcirtoolError("name at least one output")
    chosen = set(qbf.nodes_named(names))
    free_outputs, inputs = [v for v in qbf.free if v in chosen], [v for v in qbf.free if v not in chosen]
    if given and chosen.isdisjoint(block.variables):
        outputs, prefix = free_outputs, list(qbf.prefix)
    elif given and free_outputs:
        name = quoted(qbf.circuit.name_of(free_outputs[0]))
        raise QcirtoolError(f"{name} is free, so unlike the existential outputs it cannot read the universal block")
    else:
        # If no quantifier follows, the block's other variables get functions too, and the check then has none.
        own = [v for v in block.variables if v in chosen or (not rest and qbf.is_prenex)]
        inputs, outputs = [*inputs, *given], [*free_outputs, *own]
        prefix = (
            [Block(False, tuple(v for v in block.variables if v not in chosen)), *rest]
            if len(own) < len(block.variables)
            else rest
        )
    if prefix:
        builder = Builder(qbf)
        qbf = builder.finish(builder.under(prefix, qbf.output))
    return Specification(qbf.requantified((), [*inputs, *outputs]), tuple(inputs), tuple(outputs)), names

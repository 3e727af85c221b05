"""Edits of a circuit as it is written. None of them folds or merges any other gate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import groupby, pairwise

from qcirtool.formats.verbatim.circuit import Block, Gate, VerbatimCircuit, is_negated, name_in, negated
from qcirtool.reducing.drafts import Edit

Input = tuple[str, int]  # a gate's name, and a position among its inputs

_ANY_WIDTH = ("and", "or")


def _names_read(circuit: VerbatimCircuit) -> set[str]:
    return {name_in(circuit.output)} | {name_in(each) for gate in circuit.gates.values() for each in gate.inputs}


def _unread_gates(circuit: VerbatimCircuit) -> list[str]:
    read = _names_read(circuit)
    return [name for name in circuit.gates if name not in read]


def _keeping(circuit: VerbatimCircuit, roots: Iterable[str]) -> VerbatimCircuit:
    """Only the gates that the output or these roots reach."""
    reached = set()
    pending = [name_in(circuit.output), *roots]
    while pending:
        name = pending.pop()
        if name in circuit.gates and name not in reached:
            reached.add(name)
            pending += map(name_in, circuit.gates[name].inputs)
    return circuit._replace(gates={name: gate for name, gate in circuit.gates.items() if name in reached})


def _with_gates(circuit: VerbatimCircuit, changed: Mapping[str, Gate]) -> VerbatimCircuit:
    """Gates that lose their last reader go. One that never had a reader stays, as it may be the cause."""
    return _keeping(circuit._replace(gates={**circuit.gates, **changed}), _unread_gates(circuit))


def _with_literals(circuit: VerbatimCircuit, image_of: Callable[[str], str]) -> VerbatimCircuit:
    def image(literal: str) -> str:
        return negated(image_of(name_in(literal)), is_negated(literal))

    gates = {name: gate._replace(inputs=tuple(map(image, gate.inputs))) for name, gate in circuit.gates.items()}
    return circuit._replace(output=image(circuit.output), gates=gates)


def _with_prefix(circuit: VerbatimCircuit, blocks: Iterable[Block]) -> VerbatimCircuit:
    """Empty blocks go, and neighbours of one kind merge."""
    groups = groupby((block for block in blocks if block.variables), lambda block: block.kind)
    prefix = (Block(kind, tuple(name for block in group for name in block.variables)) for kind, group in groups)
    return circuit._replace(prefix=tuple(prefix))


def _gates(circuit: VerbatimCircuit) -> list[str]:
    """The last ones first. They are nearest to the output, so more goes with them."""
    return list(reversed(list(circuit.gates)))


def _without_unread(circuit: VerbatimCircuit, names: Sequence[str]) -> VerbatimCircuit:
    return _keeping(circuit, set(_unread_gates(circuit)).difference(names))


def _with_output(is_negative: bool, circuit: VerbatimCircuit, names: Sequence[str]) -> VerbatimCircuit:
    return _keeping(circuit._replace(output=negated(names[-1], is_negative)), _unread_gates(circuit))


def _made_constant(kind: str, circuit: VerbatimCircuit, names: Sequence[str]) -> VerbatimCircuit:
    return _with_gates(circuit, dict.fromkeys(names, Gate(kind, ())))


def _gates_with_input(position: int, circuit: VerbatimCircuit) -> list[str]:
    return [name for name in _gates(circuit) if position < len(circuit.gates[name].inputs)]


def _bypassed(position: int, circuit: VerbatimCircuit, names: Sequence[str]) -> VerbatimCircuit:
    """Each of these gates gives way to one of its inputs. The variables that it bound join the prefix."""
    images = {name: circuit.gates[name].inputs[position] for name in names}

    def image_of(name: str) -> str:
        path = [name]
        while path[-1] in images:
            path.append(name_in(images[path[-1]]))
        # Each gate on the path now leads straight to its end, so no chain is walked twice.
        for each, following in reversed(list(pairwise(path[:-1]))):
            images[each] = negated(images[following], is_negated(images[each]))
        return images.get(name, name)

    declared = {name for block in circuit.prefix for name in block.variables}
    blocks = list(circuit.prefix)
    for gate in map(circuit.gates.__getitem__, names):
        blocks.append(Block(gate.kind, tuple(name for name in gate.variables if name not in declared)))
        declared.update(gate.variables)
    result = _keeping(_with_literals(circuit, image_of), set(_unread_gates(circuit)).difference(names))
    return _with_prefix(result, blocks)


def _inputs(circuit: VerbatimCircuit, is_wanted: Callable[[Gate, str], bool]) -> list[Input]:
    gates = ((name, circuit.gates[name]) for name in _gates(circuit))
    return [(name, place) for name, gate in gates for place, each in enumerate(gate.inputs) if is_wanted(gate, each)]


def _with_inputs_edited(
    edited: Callable[[str], str | None], circuit: VerbatimCircuit, inputs: Sequence[Input]
) -> VerbatimCircuit:
    """`edited` gives the new literal, or None for an input that goes."""
    chosen = set(inputs)
    changed = {}
    for name in {name for name, _ in inputs}:
        gate = circuit.gates[name]
        literals = (edited(each) if (name, place) in chosen else each for place, each in enumerate(gate.inputs))
        changed[name] = gate._replace(inputs=tuple(filter(None, literals)))
    return _with_gates(circuit, changed)


def _without_variables(circuit: VerbatimCircuit, names: Sequence[str]) -> VerbatimCircuit:
    """They leave the gates that can spare an input, and then their quantifiers, if nothing else reads them."""
    chosen = set(names)
    inputs = _inputs(circuit, lambda gate, literal: gate.kind in _ANY_WIDTH and name_in(literal) in chosen)
    circuit = _with_inputs_edited(lambda _: None, circuit, inputs)
    gone = chosen - _names_read(circuit)

    def kept(variables: Sequence[str]) -> tuple[str, ...]:
        return tuple(name for name in variables if name not in gone)

    gates = {
        name: each._replace(variables=kept(each.variables) or each.variables[:1])
        for name, each in circuit.gates.items()
    }
    return _with_prefix(circuit._replace(gates=gates), (Block(kind, kept(own)) for kind, own in circuit.prefix))


def _merged(circuit: VerbatimCircuit, names: Sequence[str]) -> VerbatimCircuit:
    """Each of these variables becomes the first one of the circuit."""
    first, *_ = circuit.variables
    chosen = set(names)
    return _without_variables(_with_literals(circuit, lambda name: first if name in chosen else name), names)


def _joined(circuit: VerbatimCircuit, places: Sequence[int]) -> VerbatimCircuit:
    """Each of these blocks joins the one before."""
    blocks = list(circuit.prefix)
    for place in places:
        blocks[place] = blocks[place]._replace(kind=blocks[place - 1].kind)
    return _with_prefix(circuit, blocks)


def _later_blocks(circuit: VerbatimCircuit) -> list[int]:
    return [place for place in range(1, len(circuit.prefix)) if circuit.prefix[place - 1].kind != "free"]


def _numbered_names(circuit: VerbatimCircuit) -> list[list[str]]:
    """One site, which is all of them. Other names are the user's, and stay."""
    names = [*circuit.variables, *sorted(_names_read(circuit) - circuit.gates.keys()), *circuit.gates]
    return [[name for name in dict.fromkeys(names) if name.isdecimal()]]


def _renumbered(circuit: VerbatimCircuit, sites: Sequence[list[str]]) -> VerbatimCircuit:
    numbers = {name: str(number) for number, name in enumerate(sites[0], 1)}

    def image_of(name: str) -> str:
        return numbers.get(name, name)

    circuit = _with_literals(circuit, image_of)
    prefix = tuple(Block(kind, tuple(map(image_of, own))) for kind, own in circuit.prefix)
    gates = {
        image_of(name): gate._replace(variables=tuple(map(image_of, gate.variables)))
        for name, gate in circuit.gates.items()
    }
    return VerbatimCircuit(prefix, circuit.output, gates)


# After these, clauses are still clauses.
CLAUSE_EDITS = [
    Edit(
        partial(_inputs, is_wanted=lambda gate, _: gate.kind in _ANY_WIDTH),
        partial(_with_inputs_edited, lambda _: None),
    ),
    Edit(lambda circuit: circuit.variables, _without_variables),
    Edit(lambda circuit: circuit.variables[1:], _merged),
    Edit(_later_blocks, _joined),
    Edit(partial(_inputs, is_wanted=lambda _, literal: is_negated(literal)), partial(_with_inputs_edited, name_in)),
    Edit(_numbered_names, _renumbered),
]
CIRCUIT_EDITS = [
    Edit(_unread_gates, _without_unread),
    *(Edit(_gates, partial(_with_output, is_negative)) for is_negative in (False, True)),
    *(Edit(_gates, partial(_made_constant, kind)) for kind in _ANY_WIDTH),
    *(Edit(partial(_gates_with_input, position), partial(_bypassed, position)) for position in range(3)),
    *CLAUSE_EDITS,
]

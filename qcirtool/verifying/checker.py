"""A strategy wins if it belongs to this game, reads no later move, and makes the matrix true for its player."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from qcirtool.circuit.certificate import Certificate
from qcirtool.circuit.cone import reached
from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.names import respell
from qcirtool.circuit.played import Arena
from qcirtool.errors import quoted, some_of
from qcirtool.formats.aiger.writer import spell
from qcirtool.verifying.order import early_look
from qcirtool.verifying.truth import refutation


class Flaw(NamedTuple):
    reason: str
    play: Mapping[str, bool] = {}  # the opponent's, if it beats the strategy


def find_flaw(arena: Arena, certificate: Certificate) -> Flaw | None:
    variables = {name: v for names in (respell(arena.names, spell), arena.names) for v, name in names.items()}
    opponents, circuit = set(arena.variables_of(certificate.result)), certificate.circuit
    winner = "exists" if certificate.result else "forall"
    # A function for a variable that the game lacks changes nothing.
    functions: dict[Node, Literal] = {
        variables[name]: function for name, function in certificate.functions.items() if name in variables
    }
    for variable in functions:
        if variable in opponents:
            return Flaw(f"it says that {winner} wins, but plays the opponent's {quoted(arena.names[variable])}")
    is_read = reached(circuit, functions.values())
    inputs: dict[Node, Node] = {}
    for input_ in filter(is_read.__getitem__, certificate.inputs):
        name = circuit.name_of(input_)
        if variables.get(name) not in opponents:
            return Flaw(f"it reads {quoted(name)}, which is no played variable of the opponent of {winner}")
        inputs[input_] = variables[name]
    if look := early_look(arena, circuit, inputs, functions):
        reader, read = (quoted(arena.names[variable]) for variable in look)
        return Flaw(f"the function of {reader} reads {read}, which is played later")
    play = refutation(arena, certificate.result, circuit, inputs, functions)
    if play is None:
        return None
    missing = [arena.names[v] for v in arena.variables_of(not certificate.result) if v not in functions]
    lack = f"it has no function for {some_of(missing, 5)}, and " if missing else ""
    return Flaw(f"{lack}{winner} loses this play", {arena.names[v]: value for v, value in play.items()})

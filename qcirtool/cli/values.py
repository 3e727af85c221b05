"""Values as the command line takes and prints them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Mapping
from typing import Any

import qcirtool
from qcirtool.api.values import assignment
from qcirtool.cli.arguments import UsageError
from qcirtool.errors import printable, quoted
from qcirtool.solving.verdict import Witness


def assumed(arguments: Namespace, formula: qcirtool.Formula) -> dict[str, bool]:
    values, legend = dict(arguments.assume), formula._qbf.legend
    for name, value in values.items():
        if value > 1 and name not in legend.vectors:
            raise UsageError(f"--assume: {quoted(name)} is no vector, so its value is 0 or 1")
    try:
        return assignment("--assume", values, legend)
    except ValueError as error:
        raise UsageError(str(error)) from None


def grouped(witness: Mapping[str, bool]) -> Mapping[str, bool | int]:
    return witness.grouped() if isinstance(witness, Witness) else witness


def _aliases(witness: Mapping[str, bool]) -> Mapping[str, str]:
    return witness.legend.aliases if isinstance(witness, Witness) else {}


def witness_lines(witness: Mapping[str, bool]) -> Iterator[str]:
    for name, value in grouped(witness).items():
        for shown in filter(None, (name, _aliases(witness).get(name))):
            yield f"{printable(shown)} = {int(value)}"


def witness_row(witness: Mapping[str, bool]) -> str:
    """As `--assume` takes it."""
    aliases = _aliases(witness)
    return ",".join(f"{printable(aliases.get(name, name))}={int(value)}" for name, value in grouped(witness).items())


def witness_fields(witness: Mapping[str, bool]) -> dict[str, Any]:
    named = {alias: witness[name] for name, alias in _aliases(witness).items() if name in witness}
    return {"witness": grouped(witness), **({"names": named} if named else {})}

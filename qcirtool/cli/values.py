"""Values as the command line takes and prints them."""

from __future__ import annotations

import json
import re
from argparse import Namespace
from collections.abc import Iterator, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any

import qcirtool
from qcirtool.api.commands import checked_assumptions, header_of
from qcirtool.api.witness import Witness
from qcirtool.cli.declaration import UsageError
from qcirtool.errors import printable

if TYPE_CHECKING:
    from fractions import Fraction


def check_assumptions(arguments: Namespace) -> None:
    if len(dict(arguments.assumed)) < len(set(arguments.assumed)):
        raise UsageError("--assume gives one variable both values")


def assumed(arguments: Namespace, formula: qcirtool.Formula) -> dict[str, bool]:
    try:
        return checked_assumptions(formula, dict(arguments.assumed))
    except ValueError as error:
        raise UsageError(str(error)) from None


def grouped(witness: Mapping[str, bool]) -> Mapping[str, bool | int]:
    return witness.grouped() if isinstance(witness, Witness) else witness


def _aliases(witness: Mapping[str, bool]) -> Mapping[str, str]:
    return witness.naming.others.aliases if isinstance(witness, Witness) else {}


def witness_lines(witness: Mapping[str, bool]) -> Iterator[str]:
    for name, value in grouped(witness).items():
        for shown in filter(None, (name, _aliases(witness).get(name))):
            yield f"{printable(shown)} = {int(value)}"


def witness_row(witness: Mapping[str, bool], separator: str = ",") -> str:
    """By default, as `--assume` takes it."""
    aliases = _aliases(witness)
    return separator.join(
        f"{printable(aliases.get(name, name))}={int(value)}" for name, value in grouped(witness).items()
    )


def witness_fields(witness: Mapping[str, bool]) -> dict[str, Any]:
    named = {alias: witness[name] for name, alias in _aliases(witness).items() if name in witness}
    return {"witness": grouped(witness), **({"names": named} if named else {})}


def bounds_field(verdict: qcirtool.Verdict) -> dict[str, Any]:
    """For each objective, if the witness was optimized."""

    def number(exact: Fraction) -> int | float:
        return exact.numerator if exact.denominator == 1 else float(exact)

    bounds = [{"value": number(value), "bound": number(bound)} for value, bound in verdict.bounds]
    return {"bounds": bounds} if bounds else {}


def closing_fields(warnings: list[str]) -> str:
    """The end of a JSON object that is printed piece by piece."""
    return f', "warnings": {json.dumps(warnings)}}}' if warnings else "}"


def qdimacs_lines(result: bool | None, witness: Mapping[str, bool], formula: qcirtool.Formula | None) -> Iterator[str]:
    """The standard's output. Names that are not numbers get the next ones, and a comment that says which."""
    variables = clauses = 0
    numbers: dict[str, str] = {}
    if formula is not None:
        outer = [*formula.free_variables, *(name for _, block in formula.prefix for name in block)]
        names = list(dict.fromkeys([*outer, *witness]))
        numbers = {name: name for name in names if re.fullmatch("[1-9][0-9]{0,17}", name)}
        others = [name for name in names if name not in numbers]
        numbers.update(zip(others, map(str, count(max(map(int, numbers.values()), default=0) + 1)), strict=False))
        variables, clauses = header_of(formula) or (max(map(int, numbers.values()), default=0), 0)
        yield from (f"c VarName {numbers[name]} : {printable(name)}" for name in witness if numbers[name] != name)
    yield f"s cnf {-1 if result is None else int(result)} {variables} {clauses}"
    yield from (f"V {'' if value else '-'}{numbers[name]} 0" for name, value in witness.items())


def decimal_text(number: int | Fraction) -> str:
    """Exact if the decimals end, and else to 30 digits."""
    if number.denominator == 1:
        return str(number.numerator)
    from decimal import MAX_EMAX, MIN_EMIN, Context

    places = number.denominator.bit_length()
    digits = places + number.numerator.bit_length() if 10**places % number.denominator == 0 else 30
    return format(Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(number.numerator, number.denominator), "g")

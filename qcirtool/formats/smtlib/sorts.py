"""A sort is a width, and BOOL is 0."""

from __future__ import annotations

from collections.abc import Mapping

from qcirtool.errors import quoted
from qcirtool.formats.smtlib.syntax import Expression, Group, Refusal, numeral, symbol
from qcirtool.system.trampoline import Call, run

BOOL = 0
_FOREIGN = {
    "integers": "Int",
    "real numbers": "Real",
    "arrays": "Array",
    "strings": "String RegLan Seq",
    "floating-point numbers": "FloatingPoint Float16 Float32 Float64 Float128 RoundingMode",
}


def unsupported(what: str, place: int, advice: str = "") -> Refusal:
    return Refusal("unsupported", f"{what} are not supported; qcirtool reads Booleans and bit-vectors{advice}", place)


def sort_name(sort: int) -> str:
    return f"(_ BitVec {sort})" if sort else "Bool"


class Sorts:
    def __init__(self) -> None:
        # A sort has no parts, so a definition is a fixed sort, or else picks one parameter: ~n for the n-th.
        self._defined: dict[str, tuple[int, int]] = {"Bool": (0, BOOL)}  # each with its arity

    def define(self, name: Expression, parameters: Group, body: Expression) -> None:
        if symbol(name) in self._defined:
            raise Refusal("declared-twice", f"the sort {quoted(symbol(name))} is already defined", name.place)
        picks = {symbol(parameter): ~index for index, parameter in enumerate(parameters)}
        self._defined[symbol(name)] = (len(parameters), run(self._resolve(body, picks)))

    def __len__(self) -> int:
        return len(self._defined)

    def forget_after(self, count: int) -> None:
        while len(self._defined) > count:
            self._defined.popitem()

    def of(self, expression: Expression) -> int:
        return run(self._resolve(expression, {}))

    def _resolve(self, expression: Expression, picks: Mapping[str, int]) -> Call[int]:
        head, *arguments = expression if isinstance(expression, Group) and expression else [expression]
        name = symbol(head)
        if name == "_" and arguments:
            name = symbol(arguments[0])
            if name == "BitVec" and len(arguments) == 2:
                if not numeral(arguments[1]):
                    raise Refusal("sort", "a bit-vector has at least one bit", arguments[1].place)
                return numeral(arguments[1])
        arity, meaning = (0, picks[name]) if name in picks else self._defined.get(name, (None, BOOL))
        if arity is None:
            for what in (what for what, names in _FOREIGN.items() if name in names.split()):
                raise unsupported(what, expression.place)
            raise Refusal("undefined", f"unknown sort {quoted(name)}", expression.place)
        if arity != len(arguments):
            raise Refusal("sort", f"the sort {quoted(name)} takes {arity} arguments", expression.place)
        sorts = []
        for argument in arguments:
            sorts.append((yield self._resolve(argument, picks)))
        return sorts[~meaning] if meaning < 0 and sorts else meaning

"""What `solve` and `equiv` return."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from qcirtool.errors import SolverError


class Witness(dict[str, bool]):
    """Values by name. It also answers to a variable itself, and to a name that the file's comments give."""

    aliases: Mapping[str, str] = {}

    def __missing__(self, key: Any) -> Any:
        if hasattr(key, "_value_in"):
            return key._value_in(self)
        for name, alias in self.aliases.items():
            if alias == key and name in self:
                return self[name]
        raise KeyError(key)


class Verdict(NamedTuple):
    """`result` is None if time ran out. `witness` is empty where there is none to give."""

    result: bool | None
    witness: dict[str, bool]

    def __bool__(self) -> bool:
        if self.result is None:
            raise SolverError(
                "the verdict is undecided, so it is neither true nor false; look at its 'result'"
            )
        return self.result

    def __eq__(self, other: object) -> bool:
        return self.result is other if isinstance(other, bool) else tuple(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

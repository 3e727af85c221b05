"""Arrays of variables, in which a vector may be the index."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qcirtool.api.checks import require_type
from qcirtool.api.formula import Formula, all_of, any_of, listed, name_of, variable
from qcirtool.api.vectors import Bits, bits, is_signed


class Array:
    """Formulas, vectors or arrays, all of one shape. At a vector that is out of range, all bits are false."""

    __slots__ = ("_items",)

    def __init__(self, items: Iterable[Any]) -> None:
        self._items = tuple(listed("the items", items))
        if not self._items:
            raise ValueError("an array needs at least one item")

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __repr__(self) -> str:
        return f"<Array: {len(self)}>"

    def __getitem__(self, position: int | slice | Bits | tuple[int | Bits, ...]) -> Any:
        if isinstance(position, tuple):
            item: Any = self
            for each in position:
                item = item[each]
            return item
        if isinstance(position, Bits):
            reachable = self._items[: 1 << len(position) - is_signed(position)]
            return _chosen([position == place for place in range(len(reachable))], list(reachable))
        return Array(self._items[position]) if isinstance(position, slice) else self._items[position]


def _chosen(conditions: list[Formula], items: list[Any]) -> Any:
    """At most one condition holds. It recurses only on the number of dimensions."""
    first = items[0]
    if not isinstance(first, Array | Bits):
        return any_of(map(all_of, zip(conditions, items, strict=True)))
    parts = [_chosen(conditions, list(column)) for column in zip(*items, strict=True)]
    return Bits(parts, is_signed(first)) if isinstance(first, Bits) else Array(parts)


def array(name: str, *shape: int, width: int | None = None) -> Array:
    """The variables `name[0][0]`, `name[0][1]` and so on. With a `width`, each item is a vector."""
    if not shape:
        raise TypeError("an array needs its length")
    require_type("a length", shape[0], int, "a whole number")
    names = [f"{name_of(name)}[{place}]" for place in range(shape[0])]
    if len(shape) > 1:
        return Array(array(each, *shape[1:], width=width) for each in names)
    return Array(variable(each) if width is None else bits(each, width) for each in names)

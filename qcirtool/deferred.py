"""Imports that happen on first use, so that a command loads only the code that it runs.

    with deferred_imports():
        from qcirtool.engines.cegar.search import CEGAR

To a reader and to mypy this is an ordinary import. At run time the name holds a stand-in, which imports the real
object whenever it is called or asked for an attribute. A stand-in cannot serve as a base class, in `except`, in
`isinstance`, or as a number or a collection. Python 3.15 has the same idea as `lazy from` (PEP 810).

A compiled module imports at once even here, so it puts a deferred import into the function that needs it.
"""

from __future__ import annotations

import builtins
import sys
from _thread import RLock
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

_replacing_import = RLock()


class StandIn:
    """For a module, or for one name in it."""

    __slots__ = ("_module", "_name")

    def __init__(self, module: str, name: str | None) -> None:
        self._module = module
        self._name = name

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return resolved(self)(*arguments, **keywords)

    def __getattr__(self, attribute: str) -> Any:
        return getattr(resolved(self), attribute)

    def __reduce__(self) -> tuple[Any, ...]:
        return StandIn, (self._module, self._name)


def resolved(value: Any) -> Any:
    """The real object."""
    if not isinstance(value, StandIn):
        return value
    if value._name is None:
        return __import__(value._module)
    return getattr(__import__(value._module, fromlist=[value._name]), value._name)


@contextmanager
def deferred_imports() -> Iterator[None]:
    """Only the imports that stand in the block are deferred. Those of other threads go on as usual."""
    importer = sys._getframe(2).f_globals
    with _replacing_import:
        usual = builtins.__import__

        def defer(
            name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] | None = (), level: int = 0
        ) -> Any:
            if globals is not importer:
                return usual(name, globals, locals, fromlist, level)
            if not fromlist:
                return StandIn(name, None)
            return SimpleNamespace(**{each: StandIn(name, each) for each in fromlist})

        builtins.__import__ = defer
        try:
            yield
        finally:
            builtins.__import__ = usual

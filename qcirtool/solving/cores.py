"""Make a set of assumptions that cannot all hold smaller."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Sequence
from contextlib import suppress
from typing import TypeVar

Member = TypeVar("Member", bound=Hashable)


def shrunk_core(
    core: Sequence[Member], refute: Callable[[list[Member]], Collection[Member] | None], limit: type[Exception]
) -> list[Member]:
    """Without a needless member, unless `refute` raises `limit`. It gives those of some that cannot all hold, or None.

    The first members are the first to go. They go in growing runs, so a solver that blames them all needs few calls.
    """
    needed = list[Member]()
    unsure = list(core)
    run = 1
    with suppress(limit):
        while unsure:
            if (blamed := refute([*needed, *unsure[run:]])) is not None:
                unsure = list(filter(set(blamed).__contains__, unsure[run:]))
                run = 2 * run
            elif min(run, len(unsure)) > 1:
                run = min(run, len(unsure)) // 2
            else:
                needed.append(unsure.pop(0))
    return [*needed, *unsure]

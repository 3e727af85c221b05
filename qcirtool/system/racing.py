"""Run rival tasks side by side, and take the first that delivers."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from contextlib import closing
from enum import Enum
from typing import Any, NamedTuple

from qcirtool.errors import SolverError, cause_of
from qcirtool.system.workers import End, Item, Key, Pool, Task


class Promising(Enum):
    """A task may send this before its first item. The first to do so gets most of the time from then on."""

    PROMISING = 0


PROMISING = Promising.PROMISING
_PROMISING_SHARE = 2  # times that of all tasks together


class Successors(NamedTuple):
    """A task may send this and end. These go on from where it has come, and each has a share of its own."""

    tasks: Mapping[Any, Task[Any]]


def race(
    tasks: Mapping[Key, Task[Item]],
    processes: int,
    warn: Callable[[str], None],
    shares: Mapping[Key, float] | None = None,
    log: Callable[[str], None] | None = None,
) -> Generator[tuple[Key, Item | None]]:
    """The first item wins, and the other tasks are killed. A task that ends without one has given up.

    If the winner then fails, None withdraws its items and the others start again.
    """
    left, causes, shares = dict(tasks), [], dict(shares or dict.fromkeys(tasks, 1))
    boost = _PROMISING_SHARE * sum(shares.values())
    while left:
        leader = None
        with Pool(dict(left), processes, shares) as pool:
            try:
                for key, message in pool:
                    if message is PROMISING:
                        shares[key], boost = shares[key] + boost, 0
                        continue
                    if isinstance(message, Successors):
                        left.update(message.tasks)
                        pool.add(message.tasks)
                        continue
                    if not isinstance(message, End):
                        leader = key
                        pool.keep_only(key)
                        yield key, message
                        continue
                    del left[key]
                    if key == leader and not message.error:
                        return
                    causes.append(f"{key}: {cause_of(message.error) if message.error else 'it gave up'}")
                    if message.error and left:
                        warn(f"warning: {key} failed, so the others go on: {cause_of(message.error)}")
                    if key == leader:
                        yield key, None
            finally:
                for key, seconds in pool.seconds.items():
                    if log:
                        log(f"{key} ran for {seconds:.2f} s")
    raise SolverError(f"every route failed; {'; '.join(causes)}")


def first_item(items: Generator[tuple[Key, Item | None]]) -> tuple[Key, Item]:
    """Of a race, which then ends."""
    with closing(items):
        key, item = next(items)
    assert item is not None
    return key, item

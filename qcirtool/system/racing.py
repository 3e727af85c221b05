"""Run rival tasks side by side, and take the first that delivers."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from contextlib import closing

from qcirtool.errors import SolverError, cause_of
from qcirtool.system.workers import End, Item, Key, Pool, Task, once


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
    left, causes = dict(tasks), []
    while left:
        leader = None
        with Pool(dict(left), processes, shares or dict.fromkeys(left, 1)) as pool:
            try:
                for key, message in pool:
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


def first_result(
    calls: Mapping[Key, Callable[[], Item]], processes: int, warn: Callable[[str], None]
) -> tuple[Key, Item]:
    results = race({key: once(call) for key, call in calls.items()}, processes, warn)
    with closing(results):
        key, result = next(results)
    assert result is not None
    return key, result

"""Which tasks of a race run next.

A task may have *slots*: stretches of time at the start of the race that are its own. Once all slots are used up,
the tasks take turns by their *shares*, and those even out with time, so that no task starves.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

Key = TypeVar("Key", bound=Hashable)

_EVENING_SECONDS = 60  # after so much work, half of the time goes by the shares and half goes evenly
_FAVOURED_SHARE = 2  # times that of all tasks together
_HEAD_START = 0.5  # seconds; without slots, the greatest shares get some time before the others take theirs to start


class Slot(NamedTuple):
    place: int  # among the slots of all tasks
    seconds: float


class Allotment(NamedTuple):
    """One task's part of the time."""

    share: float = 1
    slots: Sequence[Slot] = ()  # in the order of their places


def allotments_of(schedule: Iterable[tuple[Key, float]]) -> dict[Key, Allotment]:
    """From a list that says which task runs next, and for how many seconds. A share is the sum of a task's slots."""
    slots: dict[Key, list[Slot]] = {}
    for place, (key, seconds) in enumerate(schedule):
        slots.setdefault(key, []).append(Slot(place, seconds))
    return {key: Allotment(sum(slot.seconds for slot in own), tuple(own)) for key, own in slots.items()}


def joined(allotments: Sequence[Allotment]) -> Allotment:
    """For a task that does some work on behalf of all these."""
    slots = sorted(slot for each in allotments for slot in each.slots)
    return Allotment(sum(each.share for each in allotments), tuple(slots))


def evened(shares: Mapping[Key, float], seconds: float) -> dict[Key, float]:
    """Each task's part of the first so many seconds. Each of n tasks gets at least (seconds − 60) / n of them."""
    evenly = seconds / (seconds + _EVENING_SECONDS)
    total = sum(shares.values())
    return {key: (1 - evenly) * share / total + evenly / len(shares) for key, share in shares.items()}


class Timetable(Generic[Key]):
    def __init__(self, allotments: Mapping[Key, Allotment]) -> None:
        self._allotments = dict(allotments)
        self._has_favourite = False

    def share_of(self, key: Key) -> float:
        return self._allotments[key].share

    def favour(self, key: Key) -> None:
        """The first task for which this is called gets most of the time from now on. No slot is left to the others."""
        if self._has_favourite:
            return
        self._has_favourite = True
        shares = {each: allotment.share for each, allotment in self._allotments.items()}
        shares[key] += _FAVOURED_SHARE * sum(shares.values())
        self._allotments = {each: Allotment(share) for each, share in shares.items()}

    def most_due_first(self, keys: Sequence[Key], used: Mapping[Key, float]) -> list[Key]:
        """`used` has the seconds of all tasks that have started."""
        places = {key: place for key in keys if (place := self._open_place(key, used.get(key, 0))) is not None}
        parts = evened({key: self.share_of(key) for key in keys}, sum(used.values()))
        in_slots = sorted(places, key=places.__getitem__)
        others = [key for key in keys if key not in places]
        return in_slots + sorted(others, key=lambda key: (used.get(key, 0) + _HEAD_START) / parts[key])

    def _open_place(self, key: Key, used: float) -> int | None:
        """Of the task's first slot that is not used up."""
        for place, seconds in self._allotments[key].slots:
            used -= seconds
            if used < 0:
                return place
        return None

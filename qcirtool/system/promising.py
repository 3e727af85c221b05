"""What a task of a race may say before its first result."""

from __future__ import annotations

from enum import Enum


class Promising(Enum):
    """A result is near. The first task to say so gets most of the time from then on."""

    PROMISING = 0


PROMISING = Promising.PROMISING

"""What processes use, and how much memory there is for them."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import suppress

import psutil

from qcirtool.system.cores import control_groups, words_in

_LONGEST_CENSUS_GAP = 1.0  # finding a program's children means reading about every process of the machine
_SAFE_PART = 0.8  # of the memory that is free; other programs may grow too


class Family:
    """A process, with all that it has started."""

    def __init__(self, process: int) -> None:
        self._process = process
        self._members = list[psutil.Process]()
        self._started = self._next_census = time.monotonic()

    def usage(self) -> tuple[float, int]:
        """Processor seconds, and bytes of resident memory."""
        if (now := time.monotonic()) >= self._next_census:
            self._next_census = now + min((now - self._started) / 5, _LONGEST_CENSUS_GAP)
            with suppress(psutil.Error, OSError):
                root = psutil.Process(self._process)
                self._members = [root, *root.children(recursive=True)]
        seconds = 0.0
        memory = 0
        for member in self._members:
            with suppress(psutil.Error, OSError):
                seconds += sum(member.cpu_times()[:4])
                memory += member.memory_info().rss
        return seconds, memory


def own_memory() -> int:
    """0 if no file handle is left to ask with."""
    with suppress(psutil.Error, OSError):
        return int(psutil.Process().memory_info().rss)
    return 0


def safe_memory(root: str = "/") -> int:
    """For this process and its children. Linux describes a container's or a job's limit in files below `root`."""
    own = own_memory()
    spare = [sys.maxsize, *_spare_in_groups(root, own)]
    with suppress(OSError):
        spare.append(psutil.virtual_memory().available)
    return own + int(_SAFE_PART * max(min(spare), 0))


def _spare_in_groups(root: str, own: int) -> Iterator[int]:
    """Under each limit, after all jobs of its group. Cached files do not count, as Linux drops them when it must."""
    for folder in control_groups(root, "memory"):
        words = words_in(folder, "memory.stat")
        figures = dict(zip(words[::2], words[1::2], strict=False))
        cached = sum(int(figures.get(f"total_{key}", figures.get(key, 0))) for key in ("active_file", "inactive_file"))
        used = sum(_numbers_in(folder, "memory.current", "memory.usage_in_bytes")) - cached
        for limit in _numbers_in(folder, "memory.max", "memory.high", "memory.limit_in_bytes"):
            yield limit - max(used, own)


def _numbers_in(folder: str, *names: str) -> list[int]:
    return [int(word) for word in words_in(folder, *names) if word.isdigit()]


def in_units(memory: int) -> str:
    return f"{memory / 2**30:.1f} GiB" if memory >= 2**30 else f"{memory / 2**20:.0f} MiB"

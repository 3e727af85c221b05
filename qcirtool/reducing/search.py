"""Delta debugging, after Zeller and Hildebrandt (Simplifying and isolating failure-inducing input, 2002).

Each edit is tried on all its sites at once, then on each half of them, on each quarter, and so on. The edits take
turns at each of these grains, as a coarse step of one often spares many fine steps of another.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from hashlib import sha256
from math import ceil

from qcirtool.reducing.drafts import Edit, View


class Search:
    def __init__(self, view: View, shows_symptom: Callable[[bytes], bool]) -> None:
        self._view = view
        self._shows_symptom = shows_symptom
        self._draft = view.draft
        self._size = len(view.render(view.draft))
        self._tried: set[bytes] = set()

    def smaller_files(self) -> Iterator[bytes]:
        """Each is smaller than the one before. After the last, no edit at a single site keeps the symptom."""
        parts = 1
        while True:
            size_before = self._size
            for edit in self._view.edits:
                yield from self._by_edit(edit, parts)
            if self._size < size_before:
                parts = max(parts // 2, 1)
            elif all(len(edit.sites(self._draft)) <= parts for edit in self._view.edits):
                return
            else:
                parts *= 2

    def _by_edit(self, edit: Edit, parts: int) -> Iterator[bytes]:
        sites = edit.sites(self._draft)
        length = ceil(len(sites) / parts)
        start = 0
        while start < len(sites):
            draft = edit.apply(self._draft, sites[start : start + length])
            data = self._view.render(draft)
            if self._is_better(data):
                self._draft = draft
                self._size = len(data)
                sites = edit.sites(draft)
                yield data
            else:
                start += length

    def _is_better(self, data: bytes) -> bool:
        digest = sha256(data).digest()
        if len(data) >= self._size or digest in self._tried:
            return False
        self._tried.add(digest)
        return self._shows_symptom(data)

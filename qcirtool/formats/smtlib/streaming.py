"""Cut text into commands as it arrives."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from qcirtool.formats.smtlib.syntax import end_of_command


class Piece(NamedTuple):
    """One command with the comments before it, or whatever stands in a command's place."""

    text: str
    line: int
    column: int

    def position(self, offset: int) -> tuple[int, int]:
        breaks = self.text.count("\n", 0, offset)
        start = self.text.rfind("\n", 0, offset)
        return self.line + breaks, offset - start if breaks else self.column + offset


def pieces(chunks: Iterable[str]) -> Iterator[Piece]:
    """It asks for a chunk only when it has no whole command left."""
    text = ""
    read = 0
    depth = 0
    position = (1, 1)
    for chunk in chunks:
        text = text + chunk
        start = 0
        is_whole = True
        while is_whole:
            read, depth, is_whole = end_of_command(text, read, depth)
            if is_whole:
                piece = Piece(text[start:read], *position)
                start = read
                position = piece.position(len(piece.text))
                yield piece
        text = text[start:]
        read = read - start
    yield Piece(text, *position)

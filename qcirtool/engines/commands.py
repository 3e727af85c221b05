"""A user's own solver or preprocessor, given as `NAME=COMMAND` or `NAME:FORMAT=COMMAND`."""

from __future__ import annotations

import re
import shlex
from typing import NamedTuple

from qcirtool.errors import quoted
from qcirtool.formats.table import FORMATS
from qcirtool.system.process import split_words

INPUT, OUTPUT = "{}", "{out}"


class Command(NamedTuple):
    name: str
    format: str | None  # the one that it reads; None for any
    words: tuple[str, ...]

    @property
    def text(self) -> str:
        """As `parse_command` takes it, but without the format."""
        return f"{self.name}={' '.join(word if word == INPUT else shlex.quote(word) for word in self.words)}"

    def mentions(self, place: str) -> bool:
        return any(place in word for word in self.words)

    def filled(self, source: str, target: str = "") -> list[str]:
        """The input goes last if the command gives it no place."""
        paths = {INPUT: source, OUTPUT: target}
        words = [re.sub(r"\{(out)?\}", lambda place: paths[place[0]], word) for word in self.words]
        return words if self.mentions(INPUT) else [*words, source]


def parse_command(text: str, writes: bool) -> Command:
    """Raises ValueError. No shell runs the command, so a file's name is never taken for code."""
    match = re.fullmatch(r"(\w[\w.+-]{0,39})(?::(\w+))?=(.*\S.*)", text, re.ASCII | re.DOTALL)
    if not match:
        raise ValueError(f"expected NAME=COMMAND or NAME:FORMAT=COMMAND, not {quoted(text)}")
    if match[2] and match[2] not in FORMATS:
        raise ValueError(f"unknown format {quoted(match[2])}; choose from {', '.join(FORMATS)}")
    command = Command(match[1], match[2], tuple(split_words(match[3])))
    if writes and not command.mentions(OUTPUT):
        raise ValueError(f"{command.name} needs {OUTPUT} in its command, for the file that it writes")
    if not writes and command.mentions(OUTPUT):
        raise ValueError(f"{command.name} is a solver, so {OUTPUT} stands for nothing")
    return command

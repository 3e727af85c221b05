"""How a command and an option declare themselves.

Parsing, `--help`, the warnings about idle options and the manual's reference all come from these records.
"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple

# Given all the arguments, it says why an option has no effect, as in "with --no-simplify". Or it gives None.
IdleCause = Callable[[Namespace], str | None]


class UsageError(Exception):
    """Options that do not go together."""


class Section(Enum):
    """In the order of `--help`."""

    ARGUMENTS = "arguments"
    MAIN = "options"
    READING = "options for reading"
    WRITING = "options for writing"
    MESSAGES = "options for messages"
    EXPERTS = "options for experts"


class Option(NamedTuple):
    flags: tuple[str, ...]  # none for a positional argument
    name: str  # of its value; a library function with a parameter of this name gets it from `with_options`
    help: str | Callable[[], str]  # a function, if making the text takes imports
    parsing: Mapping[str, Any]  # what else argparse takes
    section: Section = Section.MAIN
    details: str = ""  # further sentences for the manual, in Markdown
    idle: Sequence[IdleCause] = ()

    @property
    def help_text(self) -> str:
        return self.help if isinstance(self.help, str) else self.help()

    def idle_also(self, cause: IdleCause) -> Option:
        return self._replace(idle=[cause, *self.idle])


class Command(NamedTuple):
    run: Callable[[Namespace], int]  # it returns the exit status
    summary: str
    example: str  # lines for a shell, which a test runs
    options: Sequence[Option]
    exits: str = ""  # its exit statuses, where those are answers


def option(
    flags: str,
    help: str | Callable[[], str],
    section: Section = Section.MAIN,
    *,
    name: str = "",
    details: str = "",
    idle: Sequence[IdleCause] = (),
    **parsing: Any,
) -> Option:
    """The flags are separated by spaces. The last one gives the default name."""
    name = name or flags.split()[-1].removeprefix("--").replace("-", "_")
    return Option(tuple(flags.split()), name, help, parsing, section, details, idle)


def switch(flags: str, help: str, section: Section = Section.MAIN, **others: Any) -> Option:
    return option(flags, help, section, action="store_true", **others)


def choice(flag: str, choices: Sequence[str], help: str, section: Section = Section.MAIN, **others: Any) -> Option:
    """The first choice is the default."""
    return option(flag, f"{help} (default: {choices[0]})", section, choices=choices, default=choices[0], **others)


def argument(name: str, metavar: str, help: str, **parsing: Any) -> Option:
    return Option((), name, help, {"metavar": metavar, **parsing}, Section.ARGUMENTS)

"""Parse a command line by the records of its command."""

from __future__ import annotations

import argparse
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any, NoReturn

from qcirtool.cli.commands.table import COMMANDS, GROUPS
from qcirtool.cli.declaration import Command, Option, Section
from qcirtool.deferred import deferred_imports
from qcirtool.system.build import IS_COMPILED, REMEDY
from qcirtool.version import __version__

with deferred_imports():
    from difflib import get_close_matches

_HELP_WIDTH = 100
_FLAGS_BEFORE_COMMAND = ("-q", "-v", "--quiet", "--verbose")
# What the shared code reads, for the commands that lack the option.
_ABSENT: dict[str, Any] = {
    "target": None,
    "numbered": False,
    "trail": None,
    "report": None,
    "bindings": [],
    "limits": [],
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, program: str, **settings: Any) -> None:
        # To learn the terminal's width, argparse would import three compression libraries.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=_HELP_WIDTH, max_help_position=28)
        # No abbreviations: a new option must not break a script that shortened an old one.
        super().__init__(program, allow_abbrev=False, add_help=False, formatter_class=formatter, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


class _Store(argparse.Action):
    """Also keeps each value that the user wrote, so that none is dropped in silence."""

    def __call__(self, parser: object, namespace: Namespace, values: Any, flag: str | None = None) -> None:
        setattr(namespace, self.dest, values)
        if flag:
            namespace.written.setdefault(self.dest, []).append((flag, values))


def usage_of(name: str, command: Command) -> str:
    words = ["qcirtool", name]
    for option in command.options:
        metavar = option.parsing.get("metavar")
        if not option.flags:
            shapes = {"?": f"[{metavar}]", "*": f"[{metavar}...]", 2: f"{metavar} {metavar}"}
            words.append(shapes.get(option.parsing.get("nargs", 1), str(metavar)))
        elif option.parsing.get("required"):
            words.append(f"{option.flags[0]} {metavar}")
    return " ".join([*words, "[options]"])


def _command_parser(name: str, command: Command, with_help: bool) -> _Parser:
    example = "".join(f"\n  {line}" for line in command.example.splitlines())
    description = f"{command.summary}\n{command.exits}".strip() + f"\n\nexample:{example}"
    parser = _Parser(f"qcirtool {name}", usage=usage_of(name, command), description=description)
    parser.register("action", None, _Store)
    parser.set_defaults(written={}, **_ABSENT)
    groups = {section: parser.add_argument_group(section.value) for section in Section}
    for option in command.options:
        text = option.help_text.replace("%", "%%") if with_help else None
        if option.flags:
            groups[option.section].add_argument(*option.flags, dest=option.name, help=text, **option.parsing)
        else:
            groups[option.section].add_argument(option.name, help=text, **option.parsing)
    groups[Section.MESSAGES].add_argument("-h", "--help", action="help", help="show this help")
    return parser


def _overview() -> str:
    lines = [
        "usage: qcirtool COMMAND [FILE...] [options]",
        "",
        "Prenex, convert and solve quantified Boolean formulas.",
    ]
    for title, commands in GROUPS.items():
        lines += ["", f"{title}:"]
        lines += [f"  {name:12}{command.summary}" for name, command in commands.items()]
    lines += ["", "Try this:", "  echo 'forall x. exists y. x <-> y' | qcirtool solve", ""]
    lines.append("'qcirtool COMMAND --help' shows an example and the options. 'qcirtool --version' shows the version.")
    return "\n".join(lines)


def _leave_without_command(word: str | None) -> NoReturn:
    parser = _Parser("qcirtool")
    if word in ("-h", "--help"):
        print(_overview())
        parser.exit()
    if word == "--version":
        print(f"qcirtool {__version__}" + ("" if IS_COMPILED else f"\n{REMEDY}"))
        parser.exit()
    if word is None:
        parser.exit(2, f"{_overview()}\n")
    nearest = get_close_matches(word, COMMANDS, 1)
    advice = f"did you mean '{nearest[0]}'?" if nearest else "'qcirtool --help' lists the commands"
    parser.error(f"unknown command {word!r}; {advice}")


def _complaint_about(extra: list[str], name: str, command: Command) -> str:
    flag = next((word.partition("=")[0] for word in extra if word.startswith("-") and word != "-"), None)
    if flag is None:
        return f"too many arguments, from {extra[0]!r} on; the usage is '{usage_of(name, command)}'"
    flags = [each for option in command.options for each in option.flags]
    longer = [each for each in flags if each.startswith(flag)]
    nearest = longer or get_close_matches(flag, flags, 1, cutoff=0.7)
    advice = f"did you mean {nearest[0]}?" if nearest else f"'qcirtool {name} --help' lists the options"
    return f"unknown option {flag!r}; {advice}"


def parse_arguments(words: list[str]) -> tuple[Command, Namespace]:
    """Exits for --help, --version and bad usage. Options may stand before, between and after the files."""
    name = next((word for word in words if word not in _FLAGS_BEFORE_COMMAND), None)
    if name is None or name not in COMMANDS:
        _leave_without_command(name)
    words = list(words)
    words.remove(name)
    command = COMMANDS[name]
    parser = _command_parser(name, command, with_help="-h" in words or "--help" in words)
    arguments, extra = parser.parse_known_args(words) if "--" in words else parser.parse_known_intermixed_args(words)
    if extra:
        parser.error(_complaint_about(extra, name, command))
    arguments.command = name
    arguments.words = words
    arguments.row = None  # of the report, while a file is worked on
    return command, arguments


def idle_options(command: Command, arguments: Namespace) -> Iterator[str]:
    """A warning for each option that is overruled, or that can have no effect."""
    for written in arguments.written.values():
        flag, last = written[-1]
        if any(value != last for _, value in written):
            yield f"{flag} is given {len(written)} times, and only the last counts"
    for option in command.options:
        flag = _flag_as_given(option, arguments)
        cause = flag and next(filter(None, (cause(arguments) for cause in option.idle)), None)
        if cause:
            yield f"{flag} has no effect {cause}"


def _flag_as_given(option: Option, arguments: Namespace) -> str | None:
    """None if the user did not give it."""
    value = getattr(arguments, option.name)
    if option.name in arguments.written:
        return str(arguments.written[option.name][-1][0])
    if option.parsing.get("action") is argparse.BooleanOptionalAction and value is False:
        return option.flags[-1].replace("--", "--no-", 1)
    return option.flags[-1] if value and "action" in option.parsing else None

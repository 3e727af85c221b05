"""Write the manual's pages on commands, functions, passes and limits, from the records in the source.

A test fails while those pages are out of date.
"""

import inspect
from argparse import BooleanOptionalAction
from collections import Counter
from functools import cached_property
from pathlib import Path

from pages import table

import qcirtool
from qcirtool.api.tuning import all_limits
from qcirtool.cli.commands.table import COMMANDS, GROUPS
from qcirtool.cli.declaration import Section
from qcirtool.cli.parsing import usage_of
from qcirtool.passes.schedule import all_switches

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
NOTICE = "<!-- scripts/write_reference.py writes this page. Edit the source, and run that script. -->"
SHARED_BY = 6  # an option that so many commands have is explained once


def spelling(option):
    flags = list(option.flags)
    if option.parsing.get("action") is BooleanOptionalAction:
        flags.append(flags[-1].replace("--", "--no-", 1))
    metavar = option.parsing.get("metavar", "CHOICE" if "choices" in option.parsing else "")
    return ", ".join(f"`{flag} {metavar}`".replace(" `", "`") for flag in flags) or f"`{metavar}`"


def meaning(option):
    text = option.help_text[0].upper() + option.help_text[1:] if option.help_text[0].isalpha() else option.help_text
    if text.split()[0].lower().strip(",") in option.parsing.get("choices", ()) or option.name == "solver":
        text = option.help_text
    choices = ", ".join(f"`{choice}`" for choice in option.parsing.get("choices", ()))
    return " ".join(filter(None, [f"{text}.", choices and f"The choices are {choices}.", option.details]))


def option_rows(command):
    ordered = sorted(command.options, key=lambda option: list(Section).index(option.section))
    return [(spelling(option), meaning(option)) for option in ordered]


def commands_page():
    uses = Counter(row for command in COMMANDS.values() for row in option_rows(command))
    shared = [row for row, count in uses.items() if count >= SHARED_BY and row[0].startswith("`-")]
    yield "# Commands"
    yield "`qcirtool COMMAND --help` shows the same. [Running commands](running.md) has what holds for them all."
    for title, commands in GROUPS.items():
        yield f"## {title}"
        for name, command in commands.items():
            rows = option_rows(command)
            yield f"### {name}"
            yield f"`{usage_of(name, command)}`"
            yield f"{command.summary} {command.exits}".strip()
            yield f"```sh\n{command.example}\n```"
            yield table(["Argument", "Meaning"], [row for row in rows if row not in shared])
            common = [row[0].split(", ")[-1] for row in rows if row in shared]
            if common:
                yield f"It also takes these [shared options](#shared-options): {', '.join(common)}."
    yield "## Shared options"
    yield table(["Option", "Meaning"], shared)


def call_of(name, function):
    parameters = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    shown = [each for each in parameters if each.name != "self" and not each.name.startswith("_")]
    return f"{name}{inspect.Signature(shown)}"


def members_of(kind):
    for name in getattr(kind, "_fields", ()):
        yield f"`{name}`", "A field."
    for name, member in vars(kind).items():
        if name.startswith("_"):
            continue
        text = " ".join((member.__doc__ or "").split())
        if isinstance(member, property | cached_property):
            yield f"`{name}`", text
        elif inspect.isfunction(member):
            yield f"`{call_of(name, member)}`", text


def library_page():
    yield "# Functions and classes"
    yield "Import each from `qcirtool` itself. [The library](python.md) explains the operators and the shared keywords."
    for name in sorted(qcirtool.__all__, key=lambda name: (name[0].isupper(), name)):
        value = getattr(qcirtool, name)
        yield f"## `{name}`"
        if inspect.isfunction(value):
            yield f"```text\n{call_of(name, value)}\n```"
        assert value.__doc__ and not value.__doc__.startswith(f"{name}("), f"{name} needs a docstring"
        yield inspect.cleandoc(value.__doc__)
        if inspect.isclass(value) and (members := list(members_of(value))):
            fields = [member for member, text in members if text == "A field."]
            others = [(member, text) for member, text in members if member not in fields]
            if fields:
                yield f"Its fields are {', '.join(fields)}."
            if others:
                yield "\n".join(f"- {member}: {text}" if text else f"- {member}" for member, text in others)


def passes_page():
    yield "# Passes"
    yield "`--without NAME` turns a pass off. [Preprocessing](../internals/preprocessing.md) explains how each works."
    yield table(["Name", "What it does"], [(f"`{name}`", each.summary) for name, each in all_switches().items()])


def limits_page():
    yield "# Limits on work"
    yield (
        "These are for experiments. `--set NAME=VALUE` changes one for a run, and so does `qcirtool.tuned` in Python. "
        "Their names may change with any release. Work is counted and not timed, so that the same input gives the "
        "same result. A unit is about one wire visited, unless the remark names another."
    )
    rows = [(f"`{name}`", f"{limit.default:,}", limit.reason) for name, limit in all_limits().items()]
    yield table(["Name", "Default", "Remark"], rows)


def pages():
    makers = {"commands": commands_page, "library": library_page, "passes": passes_page, "limits": limits_page}
    return {FOLDER / f"{name}.md": "\n\n".join([*make(), NOTICE]) + "\n" for name, make in makers.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")

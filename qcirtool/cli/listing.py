"""`solve --all`: print each move as it is found, and end by saying whether the list is whole."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Mapping
from itertools import islice

import qcirtool
from qcirtool.cli.answering import SOLVE_ENDINGS
from qcirtool.cli.calling import with_options
from qcirtool.cli.single import command_time_limit, console_for_questions, load
from qcirtool.cli.values import assumed, closing_fields, grouped, witness_row
from qcirtool.system.deadline import OutOfTime


class _Listing:
    def __init__(self, as_json: bool, warnings: list[str]) -> None:
        self._as_json = as_json
        self._warnings = warnings
        self.count = 0

    def _begin(self, result: bool | None) -> None:
        head = f'{{"result": {json.dumps(result)}, "witnesses": [' if self._as_json else SOLVE_ENDINGS[result][0]
        print(head, end="" if self._as_json else "\n")

    def add(self, move: Mapping[str, bool], result: bool) -> None:
        if not self.count:
            self._begin(result)
        row = (
            f"{',' if self.count else ''}\n  {json.dumps(grouped(move))}" if self._as_json else witness_row(move) + "\n"
        )
        self.count += 1
        print(row, end="", flush=True)

    def end(self, result: bool | None, cut_by: str) -> None:
        if not self.count:
            self._begin(result)
        solutions = f"{self.count} solution{'' if self.count == 1 else 's'}"
        if self._as_json:
            print(f'], "complete": {json.dumps(not cut_by)}{closing_fields(self._warnings)}')
        else:
            print(f"cut short by {cut_by} after {solutions}" if cut_by else f"{solutions} in all")


def list_all(arguments: Namespace) -> int:
    """A list that time cuts short exits as undecided."""
    listing = _Listing(arguments.json, arguments.warnings)
    try:
        with console_for_questions(arguments, 0) as (console, heartbeat), command_time_limit(arguments.time_limit):
            formula = load(arguments.file, arguments, console)
            solutions = with_options(qcirtool.solutions, arguments, console)
            moves = solutions(formula, assume=assumed(arguments, formula))
            universal = moves.player == "forall"
            for move in islice(moves, min(arguments.limit or 2**62, 2**62)):
                with console.aside():
                    listing.add(move, not universal)
                if arguments.json and sys.stdout.isatty():
                    heartbeat.rest()  # it would overwrite the line, which is still open
    except (OutOfTime, qcirtool.UndecidedError):
        listing.end(None, "--timeout")
        return SOLVE_ENDINGS[None][1]
    except BaseException as error:
        if listing.count and not isinstance(error, OSError):
            listing.end(None, "an error" if isinstance(error, Exception) else "an interruption")
        raise
    result = bool(listing.count) != universal
    listing.end(result, "--limit" if listing.count == arguments.limit else "")
    return SOLVE_ENDINGS[result][1]

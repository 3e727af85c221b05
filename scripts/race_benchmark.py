"""Time `solve` beside the best of its own routes alone. It prints a row of CSV for each file.

Times are processor seconds of whole processes. A route runs only for as long as it could still be the best.
"""

from __future__ import annotations

import argparse
import csv
import sys
from pathlib import Path

from timing import QCIRTOOL, timed_command

from qcirtool.solving.routes import FOR_VERDICT
from qcirtool.system.process import guard_children

RUN_ROUTE = (sys.executable, str(Path(__file__).with_name("run_route.py")))
SLACK = 0.3  # seconds; the race can be faster than any route, as its brief tries differ from them


def best_route(file: Path, limit: float) -> tuple[str, float | None]:
    best: tuple[str, float | None] = ("", None)
    for name, route in FOR_VERDICT.items():
        if not route.engine.program and not route.engine.package:
            status, seconds = timed_command(limit, *RUN_ROUTE, name, file)
            if status in (10, 20):
                best = (name, seconds)
                limit = seconds
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--after-failure", type=float, default=2, help="for each route, if `solve` ran out of time")
    arguments = parser.parse_args()
    guard_children(True)
    rows = csv.writer(sys.stdout, lineterminator="\n")
    rows.writerow(["file", "race_seconds", "best_route", "route_seconds"])
    for file in arguments.files:
        status, seconds = timed_command(arguments.timeout, *QCIRTOOL, "solve", "-q", "--witness=none", "-j1", file)
        is_decided = status in (10, 20)
        route, alone = best_route(file, seconds + SLACK if is_decided else arguments.after_failure)
        cells = [f"{seconds:.2f}" if is_decided else "", route, f"{alone:.2f}" if alone else ""]
        rows.writerow([f"{file.parent.name}/{file.name}", *cells])
        sys.stdout.flush()


if __name__ == "__main__":
    main()

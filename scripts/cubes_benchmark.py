"""Solve each file whole, then split it, and give each cube a quarter of that time.

The cubes run in their order, until one decides the file; or, if all are needed, until one takes too long. Times are
processor seconds. Each outcome goes to standard output, as a row of CSV.
"""

from __future__ import annotations

import argparse
import csv
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from certificate_benchmark import timed

from qcirtool.system.process import guard_children

VERDICTS = {10: "true", 20: "false", None: "undecided"}
SOLVE = ("solve", "-q", "--jobs=1", "--witness=none")


def steps(file: str, timeout: float, count: int) -> Iterator[tuple[str, str, float]]:
    verdict, whole = timed(timeout, *SOLVE, file)
    yield "whole", VERDICTS[verdict], whole
    if verdict is None:
        return
    with tempfile.TemporaryDirectory() as folder:
        yield "splitting", "", timed(whole, "cubes", "-q", file, "-n", count, "-o", folder)[1]
        manifest = json.loads(Path(folder, "manifest.json").read_text())
        one_decides = manifest["deciding_status"] == verdict
        for cube in manifest["cubes"]:
            status, seconds = timed(whole / 4, *SOLVE, Path(folder, cube["file"]))
            yield cube["file"], VERDICTS[status], seconds
            if status == manifest["deciding_status"] or (status is None and not one_decides):
                return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--timeout", type=float, default=180)
    parser.add_argument("--number", type=int, default=16)
    arguments, rows = parser.parse_args(), csv.writer(sys.stdout, lineterminator="\n")
    guard_children(True)
    rows.writerow(["file", "step", "verdict", "seconds"])
    for file in arguments.files:
        for step, verdict, seconds in steps(file, arguments.timeout, arguments.number):
            rows.writerow([file, step, verdict, f"{seconds:.2f}"])
            sys.stdout.flush()


if __name__ == "__main__":
    main()

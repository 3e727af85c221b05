"""Synthesis on ∀∃ QDIMACS files, beside CADET if that is on PATH. It prints a row of CSV for each file and tool."""

from __future__ import annotations

import argparse
import csv
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from timing import QCIRTOOL

from qcirtool.comparing.metering import Meter
from qcirtool.errors import SolverError
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.process import guard_children

# Each takes the file to write, and then the specification. Both check their result by default.
TOOLS = {
    "qcirtool": ([*QCIRTOOL, "synthesize", "-q", "--jobs=1", "-o"], {0}),
    "cadet": (["cadet", "-f"], {10, 20}),
}
MEMORY = 6 * 10**9


def cells_for(tool: str, file: Path, limit: float) -> list[object]:
    """The seconds, and the `and` gates of the functions."""
    command, successes = TOOLS[tool]
    meter = Meter(limit, "cpu", MEMORY)
    with tempfile.TemporaryDirectory() as folder, suppress(OutOfTime, SolverError):
        circuit = Path(folder, "functions.aig")
        if meter.run([*command, str(circuit), str(file)]).status in successes and circuit.exists():
            return [f"{meter.seconds:.2f}", int(circuit.read_bytes().split(maxsplit=6)[5])]
    return ["", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--timeout", type=float, default=10, help="in processor seconds")
    arguments = parser.parse_args()
    guard_children(True)
    present = [tool for tool, (command, _) in TOOLS.items() if shutil.which(command[0])]
    rows = csv.writer(sys.stdout, lineterminator="\n")
    rows.writerow(["file", "tool", "seconds", "gates"])
    for file in arguments.files:
        for tool in present:
            rows.writerow([file.name, tool, *cells_for(tool, file, arguments.timeout)])
            sys.stdout.flush()


if __name__ == "__main__":
    main()

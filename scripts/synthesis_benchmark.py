"""Synthesis on folders of ∀∃ QDIMACS files, beside CADET if that is on PATH.

Runs are kept in the results file, so a second call does only what is missing. Delete a tool's entry to repeat it.
"""

from __future__ import annotations

import argparse
import json
import shutil
import statistics
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from qcirtool.comparing.metering import Meter
from qcirtool.errors import SolverError
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.process import guard_children

# Each takes the file to write, and then the specification. Both check their result by default.
TOOLS = {
    "qcirtool": ([sys.executable, "-m", "qcirtool", "synthesize", "-q", "-o"], {0}),
    "cadet": (["cadet", "-f"], {10, 20}),
}
MEMORY = 6 * 10**9


def measured(tool: str, file: Path, seconds: float) -> dict[str, float] | None:
    (command, successes), meter = TOOLS[tool], Meter(seconds, "cpu", MEMORY)
    with tempfile.TemporaryDirectory() as folder, suppress(OutOfTime, SolverError):
        circuit = Path(folder, "functions.aig")
        if meter.run([*command, str(circuit), str(file)]).status in successes and circuit.exists():
            return {"seconds": round(meter.seconds, 2), "gates": int(circuit.read_bytes().split(maxsplit=6)[5])}
    return None


def row(folder: Path, files: list[Path], results: dict[str, dict[str, dict[str, float] | None]]) -> str:
    ours, theirs = ({f.name: run for f in files if (run := results.get(tool, {}).get(f.name))} for tool in TOOLS)
    counts = [f"{sum(run['seconds'] <= 2 for run in runs.values())} / {len(runs)}" for runs in (ours, theirs)]
    ratios = [max(ours[name]["gates"], 1) / max(theirs[name]["gates"], 1) for name in ours.keys() & theirs.keys()]
    sizes = f"{statistics.median(ratios):.2f} | {sum(ratio > 1 for ratio in ratios)}" if ratios else "– | –"
    return f"| {folder} | {len(files)} | {' | '.join(counts)} | {len(ratios)} | {sizes} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--results", type=Path, default=Path("synthesis.json"))
    parser.add_argument("--timeout", type=float, default=20, help="in processor seconds")
    present = [tool for tool, (command, _) in TOOLS.items() if shutil.which(command[0])]
    parser.add_argument("--tools", nargs="*", choices=present, default=present)
    arguments = parser.parse_args()
    guard_children(True)
    results = json.loads(arguments.results.read_text()) if arguments.results.exists() else {}
    print("| Folder | Files | qcirtool, 2 s / all | CADET | Both | Median ratio of gates | Ours is larger |")
    print("| --- " * 7 + "|")
    for folder in arguments.folders:
        files = sorted(folder.glob("*.qdimacs"))
        for tool in arguments.tools:
            for file in [file for file in files if file.name not in results.setdefault(tool, {})]:
                results[tool][file.name] = measured(tool, file, arguments.timeout)
                arguments.results.write_text(json.dumps(results, indent=1))
        print(row(folder, files, results), flush=True)


if __name__ == "__main__":
    main()

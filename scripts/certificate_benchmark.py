"""Of the files that `solve` decides quickly, count those that get a checked certificate in three times that limit.

Times are processor seconds on one core. Checking is timed by `verify`, and finding is the rest of `solve`.
"""

from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from qcirtool.comparing.metering import Meter
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.process import guard_children

QCIRTOOL = (sys.executable, "-m", "qcirtool")


def timed(limit: float, *words: object) -> tuple[int | None, float]:
    meter = Meter(limit, "cpu", None)
    try:
        return meter.run([*QCIRTOOL, *map(str, words)]).status, meter.seconds
    except OutOfTime:
        return None, limit


def row(folder: Path, limit: float, certificate: Path) -> str:
    files, decided, times = [file for file in sorted(folder.iterdir()) if file.suffix != ".tsv"], 0, []
    for file in files:
        solve = ("solve", "-q", "--jobs=1", "--witness=none", file)
        verdict, _ = timed(limit, *solve)
        if verdict not in (10, 20):
            continue
        decided += 1
        status, whole = timed(3 * limit, *solve, "--certificate", certificate)
        if status is None:
            print(f"no certificate for {file.name}", file=sys.stderr)
            continue
        outcome, check = timed(30 * limit, "verify", "-q", file, certificate)
        if status != verdict or outcome != 0:
            raise SystemExit(f"{file}: solve exits {verdict}, and with a certificate {status}; verify exits {outcome}")
        times.append((max(whole - check, 0), check))
    spreads = [f"{statistics.median(part):.2f} / {max(part):.1f}" for part in zip(*times, strict=True)]
    return f"| {folder.name} | {len(files)} | {decided} | {len(times)} | {' | '.join(spreads)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--timeout", type=float, default=2, help="for the verdict")
    arguments = parser.parse_args()
    guard_children(True)
    print("| Set | Files | Decided | Certified | Finding: median / most | Checking |\n" + "| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for folder in arguments.folders:
            print(row(folder, arguments.timeout, Path(scratch, "certificate.aig")), flush=True)


if __name__ == "__main__":
    main()

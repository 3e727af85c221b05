"""Measure the experiment on the methods of prenexing, and write its rows into docs/internals/results.

FOLDER holds a folder of files for each set. The generated files, and the runs of `compare`, go there too. So the script
goes on where it stopped, and a solver that has not changed is not measured again. `write_experiment.py` makes the page.
"""

from __future__ import annotations

import argparse
import csv
import shlex
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

from pages import RESULTS, rows_in
from timing import QCIRTOOL
from write_experiment import DIRECT, GROWING, METHODS, MOST_WIRES, SETS, SOLVERS, TIMEOUT

import qcirtool

SIZES = {
    "miter": (12, 18, 36),
    "parity": (2, 4, 8),
    "nested-xor": (4, 8, 16),
    "ctl": (3, 6, 12),
    "squaring": (1, 3, 8),
    "counterfactual": (1, 2, 4),
    "updates": (10, 30),
    "skeptical": (14, 100),
    "flips": (8, 12),
    "counter": (2, 4),
    "lights": (3, 4),
    "mutex": (3, 6),
    "nim": (2, 5),
    "noughts": (5, 8),
}
GROWING_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)


def generate(folder: Path) -> None:
    for family, sizes in SIZES.items():
        for size in sizes:
            if not (folder / f"{family}-{size}-0.qcir").exists():
                subprocess.run([*QCIRTOOL, "generate", "-q", family, str(size), "-o", f"{folder}/"], check=True)


def run_rows(folder: Path, share: str | None) -> Iterator[list[object]]:
    """A row's method is `none` if nothing is prenexed."""
    ways = {method: ["--via", "prenex", f"--options=--method {method}", "--solvers", *SOLVERS] for method in METHODS}
    direct = shlex.join([*QCIRTOOL, "solve", "-q", "--witness", "none", "--solver", "nested", "--no-simplify"])
    ways["none"] = ["--via", "plain", "--solver", f"{DIRECT}={direct}"]
    for method, words in ways.items():
        output = folder / "experiment" / method
        limits = ["--clock", "cpu", "--timeout", str(TIMEOUT), "--memory", "6G", *(["--share", share] if share else [])]
        compare = [*QCIRTOOL, "compare", "-q", *SETS, *words, *limits, "--expected", "generated/expected.tsv"]
        subprocess.run([*compare, "-o", output], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        for row in [] if share else rows_in(output / "results.csv"):
            yield [row["file"], method, row["solver"], row["verdict"], row["seconds"]]


def size_row(name: str, formula: qcirtool.Formula) -> list[object]:
    """With the wires of each method's result, and the method that `auto` takes."""
    wires: list[int | None] = []
    for method in METHODS:
        try:
            wires.append(qcirtool.stats(qcirtool.prenex(formula, method, max_size=MOST_WIRES)).wires)
        except qcirtool.LimitError:
            wires.append(None)
    lines: list[str] = []
    qcirtool.prenex(formula, trace=lines.append)
    taken = next((line.split()[2].rstrip(":") for line in lines if line.startswith("auto takes")), METHODS[0])
    stats = qcirtool.stats(formula)
    return [name, stats.quantifier_depth, stats.both_sign_gates, stats.wires, *wires, taken]


def save(name: str, columns: list[str], rows: Iterable[list[object]]) -> None:
    rows = list(rows)
    with open(RESULTS / name, "w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, lineterminator="\n").writerows([columns, *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--share", metavar="I/N", help="do only a part of the runs, and write no rows")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()
    generate(folder / "generated")
    runs = list(run_rows(folder, arguments.share))
    if arguments.share:
        return
    save("experiment-runs.csv", ["file", "method", "solver", "verdict", "seconds"], runs)
    columns = ["file", "depth", "both_sign_gates", "wires", *METHODS, "auto"]
    formulas = (
        (file, qcirtool.read(folder / file, notify=lambda _: None)) for file in dict.fromkeys(row[0] for row in runs)
    )
    save("experiment-sizes.csv", columns, (size_row(file, qcirtool.close(formula)) for file, formula in formulas))
    growing = ((family, qcirtool.generate(family, size).formula) for family in GROWING for size in GROWING_SIZES)
    save("experiment-growth.csv", columns, (size_row(family, formula) for family, formula in growing))


if __name__ == "__main__":
    main()

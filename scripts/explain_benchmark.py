"""Time `solve --explain` on the false files of a folder that `solve` decides quickly. It prints a row for each.

python scripts/explain_benchmark.py FOLDER > docs/internals/results/explanations.csv

FOLDER has an `expected.tsv` with the columns `file` and `expected`.
"""

import argparse
import csv
import json
import resource
import subprocess
import sys
from pathlib import Path


def solve(path, *options):
    """Its JSON, and the processor time of all its processes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    words = [sys.executable, "-m", "qcirtool", "solve", path, "--json", "--jobs=1", *options]
    record = json.loads(subprocess.run(words, capture_output=True).stdout)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return record, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--solve-seconds", default="2")
    parser.add_argument("--explain-seconds", default="20")
    arguments = parser.parse_args()
    with open(arguments.folder / "expected.tsv", newline="", encoding="utf-8") as table:
        names = [row["file"] for row in csv.DictReader(table, delimiter="\t") if row["expected"] == "false"]
    print("file", "solve_seconds", "explain_seconds", "requirements", "losing", "minimal", "complete", sep=",")
    for name in names:
        verdict, solving = solve(arguments.folder / name, "--timeout", arguments.solve_seconds)
        if verdict["result"] is None:
            print(name, "timeout", *[""] * 5, sep=",")
            continue
        found, explaining = solve(arguments.folder / name, "--explain", "--timeout", arguments.explain_seconds)
        assert verdict["result"] is False and found["result"] is not True, name
        sizes = found["requirement_count"], len(found["requirements"])
        print(name, f"{solving:.2f}", f"{explaining:.2f}", *sizes, found["is_minimal"], found["is_complete"], sep=",")


if __name__ == "__main__":
    main()

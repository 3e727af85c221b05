"""Run `qcirtool compare` on the two generated sets and on any folders given, and then count certificates."""

from __future__ import annotations

import argparse
import csv
import shutil
import subprocess
import sys
from pathlib import Path

QCIRTOOL = (sys.executable, "-m", "qcirtool")
GENERATORS = {"own": "families.py", "encodings": "natural_problems.py"}


def compare(folder: Path, results: Path, arguments: argparse.Namespace) -> int:
    ways = ["plain", "prenex", "preprocess", *(["bloqqer"] if shutil.which("bloqqer") else [])]
    known = ["--expected", folder / "expected.tsv"] if (folder / "expected.tsv").exists() else []
    words = ["--via", *ways, "--solvers", *arguments.solvers, "--timeout", str(arguments.timeout), *known]
    return subprocess.run([*QCIRTOOL, "compare", folder, "-o", results, *words]).returncode


def count_certificates(results: Path, limit: float) -> str:
    """Of the files that some route of ours solves within the limit. `solve` writes only what it has checked."""
    with open(results / "results.csv", newline="") as table:
        rows = [row for row in csv.DictReader(table) if row["via"] in ("prenex", "preprocess") and row["verdict"]]
    solved = {row["file"]: row["verdict"] for row in rows if float(row["seconds"]) <= limit}
    certified = 0
    for file, verdict in solved.items():
        words = ["solve", "-q", file, "--certificate", results / "certificate.aig", "--timeout", str(3 * limit)]
        answer = subprocess.run([*QCIRTOOL, *words], stdout=subprocess.PIPE, text=True).stdout.partition("\n")[0]
        if answer in ("true", "false") and answer != verdict:
            raise SystemExit(f"{file}: the certificate says {answer}, and the solvers {verdict}")
        certified += answer == verdict
    return f"{certified} of the {len(solved)} files solved within {limit:g} s get a certificate within {3 * limit:g} s"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--generated", nargs="*", choices=GENERATORS, default=list(GENERATORS))
    parser.add_argument("--solvers", nargs="+", default=["quabs", "qfun", "depqbf", "cegar", "bdd", "z3", "auto"])
    parser.add_argument("--timeout", type=float, default=20)
    parser.add_argument("--output", type=Path, default=Path("results"))
    arguments, failed = parser.parse_args(), False
    for name in arguments.generated:
        arguments.folders.append(arguments.output / "sets" / name)
        subprocess.run([sys.executable, Path(__file__).with_name(GENERATORS[name]), arguments.folders[-1]], check=True)
    for folder in arguments.folders:
        print(f"\n{folder.name}\n", flush=True)
        if compare(folder, arguments.output / folder.name, arguments):
            failed = True
        else:
            print(count_certificates(arguments.output / folder.name, arguments.timeout / 10), flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

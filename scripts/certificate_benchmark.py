"""Time `solve --certificate` and `verify` on the files that `solve` decides quickly. It prints a row of CSV for each.

Times are processor seconds on one core. The certificate gets three times as long as the verdict.
"""

from __future__ import annotations

import argparse
import csv
import sys
import tempfile
from pathlib import Path

from timing import timed

from qcirtool.system.process import guard_children


def cells_for(file: Path, limit: float, certificate: Path) -> list[str]:
    """The seconds for the verdict, for the certificate, and for its check; as far as each is reached."""
    solve = ("solve", "-q", "--jobs=1", "--witness=none", file)
    verdict, deciding = timed(limit, *solve)
    if verdict not in (10, 20):
        return ["", "", ""]
    status, certifying = timed(3 * limit, *solve, "--certificate", certificate)
    if status is None:
        return [f"{deciding:.2f}", "", ""]
    outcome, checking = timed(30 * limit, "verify", "-q", file, certificate)
    if status != verdict or outcome != 0:
        raise SystemExit(f"{file}: solve exits {verdict}, and with a certificate {status}; verify exits {outcome}")
    return [f"{seconds:.2f}" for seconds in (deciding, certifying, checking)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--timeout", type=float, default=2, help="for the verdict")
    arguments = parser.parse_args()
    guard_children(True)
    rows = csv.writer(sys.stdout, lineterminator="\n")
    rows.writerow(["file", "verdict_seconds", "certificate_seconds", "check_seconds"])
    with tempfile.TemporaryDirectory() as scratch:
        for file in arguments.files:
            cells = cells_for(file, arguments.timeout, Path(scratch, "certificate.aig"))
            rows.writerow([f"{file.parent.name}/{file.name}", *cells])
            sys.stdout.flush()


if __name__ == "__main__":
    main()

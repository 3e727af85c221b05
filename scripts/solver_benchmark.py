"""Run every method against every solver on PATH, check that the verdicts agree, and tabulate and plot.

A run's time is that of prenexing and writing plus the solver's. A file that several settings produce is
solved once. z3 gets the formula as it stands. Results are kept in the output folder, so a run can resume.
"""

from __future__ import annotations

import argparse
import hashlib
import io
import json
import multiprocessing
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import families
from solver_report import RIVAL, Run, write_report

import qcirtool
from qcirtool.options import DEFAULT_ENCODING, ENCODINGS, METHODS, STRATEGIES
from qcirtool.solving.external import DIALECTS, adapt

MAX_SIZE = 300_000  # larger results use up much of a short timeout before the solver starts
VERDICTS = {10: True, 20: False}
Z3_PROGRAM = """
import sys, time, qcirtool, z3
from qcirtool.solving import embedded_z3, engine
formula, started = qcirtool.read(sys.argv[1])._qbf, time.perf_counter()
result = embedded_z3.solve(formula, engine.Deadline(float(sys.argv[2]))).result
print(time.perf_counter() - started)
sys.exit(10 if result else 20)
"""


def settings_to_compare(topic: str) -> dict[str, dict[str, Any]]:
    if topic == "strategies":
        return {strategy: {"strategy": strategy} for strategy in STRATEGIES}
    if topic == "encodings":
        return {encoding: {"encoding": encoding} for encoding in ENCODINGS}
    plain = {method: {"method": method, "simplify": False} for method in METHODS if method != "auto"}
    simplified = {f"{method}+simplify": {"method": method} for method in ("split", "mux", "selector")}
    return {"auto": {}, **plain, **simplified}


def prepare(text: str, encoding: str = DEFAULT_ENCODING, **options: Any) -> dict[str, tuple[bytes, float]]:
    """The file in each format, with the time that it took; nothing if the method blows up."""
    started = time.perf_counter()
    try:
        result = qcirtool.prenex(qcirtool.parse(text), max_size=MAX_SIZE, **options)
    except qcirtool.LimitError:
        return {}
    prenexing, files = time.perf_counter() - started, {}
    for format in ("qcir", "qdimacs"):
        started, stream = time.perf_counter(), io.BytesIO()
        qcirtool.write(result, stream, format, encoding=encoding)
        files[format] = (stream.getvalue(), prenexing + time.perf_counter() - started)
    return files


def solve(solver: str, data: bytes, timeout: float, folder: Path) -> tuple[int | None, float]:
    """The exit status, which is None after a timeout, and the seconds."""
    record = folder / "runs" / f"{solver}-{timeout}-{hashlib.sha256(data).hexdigest()[:24]}.json"
    if not record.exists():
        with tempfile.NamedTemporaryFile(suffix=".qcir" if data.startswith(b"#") else ".qdimacs") as file:
            file.write(adapt(solver, data))
            file.flush()
            outcome = _run_z3(file.name, timeout) if solver == "z3" else _run_program(solver, file.name, timeout)
        draft = record.with_suffix(f".{multiprocessing.current_process().pid}")
        draft.write_text(json.dumps(outcome))
        draft.replace(record)
    status, seconds = json.loads(record.read_text())
    return status, seconds


def _run_program(solver: str, path: str, timeout: float) -> tuple[int | None, float]:
    started = time.perf_counter()
    try:
        status = subprocess.run([solver, path], capture_output=True, timeout=timeout).returncode
    except subprocess.TimeoutExpired:
        return None, timeout
    return status, time.perf_counter() - started


def _run_z3(path: str, timeout: float) -> tuple[int | None, float]:
    """Starting Python is not held against it."""
    try:
        finished = subprocess.run(
            [sys.executable, "-c", Z3_PROGRAM, path, str(timeout)], capture_output=True, timeout=timeout + 3
        )
    except subprocess.TimeoutExpired:
        return None, timeout
    return (finished.returncode, float(finished.stdout)) if finished.stdout else (None, timeout)


def run_instance(arguments: argparse.Namespace, instance: tuple[str, int, int, str]) -> list[Run]:
    family, size, seed, text = instance

    def attempt(setting: str, solver: str, file: tuple[bytes, float] | None) -> Run:
        status, seconds = solve(solver, file[0], arguments.timeout, arguments.output) if file else (None, 0.0)
        seconds += file[1] if file else 0.0
        verdict = VERDICTS.get(status) if status and seconds <= arguments.timeout else None
        return Run(family, size, seed, setting, solver, verdict, round(seconds, 3), status)

    runs = [attempt(RIVAL, "z3", (text.encode(), 0.0))] if "z3" in arguments.solvers else []
    for setting, options in settings_to_compare(arguments.compare).items():
        files = prepare(text, **options)
        runs += [attempt(setting, s, files.get(DIALECTS[s].format)) for s in arguments.solvers if s != "z3"]
    return runs


def disagreements(runs: Sequence[Run]) -> Iterator[str]:
    verdicts = defaultdict(lambda: defaultdict(list))
    for run in runs:
        if run.status in VERDICTS:
            verdicts[run.instance][VERDICTS[run.status]].append(f"{run.solver} on {run.setting}")
    return (f"{instance}: {dict(sides)}" for instance, sides in verdicts.items() if len(sides) > 1)


def main() -> int:
    present = [*filter(shutil.which, DIALECTS), *["z3"] * bool(find_spec("z3"))]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compare", choices=("methods", "strategies", "encodings"), default="methods")
    parser.add_argument("--solvers", nargs="+", choices=present, default=present)
    parser.add_argument("--families", nargs="+", choices=families.FAMILIES, default=list(families.FAMILIES))
    parser.add_argument("--seeds", nargs="+", type=int, default=families.REPORTING_SEEDS)
    parser.add_argument("--sizes", type=int, help="only this many of the smallest")
    parser.add_argument("--timeout", type=float, default=2.0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--output", type=Path, default=Path("results"))
    arguments = parser.parse_args()
    (arguments.output / "runs").mkdir(parents=True, exist_ok=True)
    instances = list(families.instances(arguments.families, arguments.seeds, arguments.sizes))
    from tqdm import tqdm

    with multiprocessing.Pool(arguments.jobs) as pool:
        batches = pool.imap(partial(run_instance, arguments), instances)
        runs = [run for batch in tqdm(batches, total=len(instances), disable=None) for run in batch]
    print(write_report(runs, arguments.output / arguments.compare, arguments.timeout))
    conflicts = list(disagreements(runs))
    print("\n".join(["The verdicts DISAGREE:", *conflicts]) if conflicts else "All verdicts agree.")
    return int(bool(conflicts))


if __name__ == "__main__":
    sys.exit(main())

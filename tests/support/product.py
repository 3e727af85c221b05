"""Short ways to run the product, and the files and programs that tests share."""

import csv
import io
import json
import math
import os
import shutil
import signal
import subprocess
import sys
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import pytest

import qcirtool
from qcirtool.api.formula import document_of
from qcirtool.api.tuning import all_limits
from qcirtool.circuit.store import AND, EXISTS, ITE, VARIABLE, XOR
from qcirtool.cli.main import main
from qcirtool.engines.declaration import Problem
from qcirtool.engines.table import engine_named
from qcirtool.options import Settings
from qcirtool.passes.schedule import all_switches
from qcirtool.passes.workbench import Workbench
from qcirtool.system import deadline
from qcirtool.system.deadline import OutOfTime
from tests.support.written import named_table

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"
FAULTS = ROOT / "tests" / "faults"
SAMPLES = ROOT / "samples"
# Other people's files, which are not ours to distribute.
CORPUS = Path(os.environ.get("QCIRTOOL_CORPUS", ROOT.parent / "shared" / "corpus"))
COMMAND = [sys.executable, "-m", "qcirtool"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}
OUTPUTS = [("qcir", "tseitin"), ("qdimacs", "tseitin"), ("qdimacs", "polarity"), ("aag", "tseitin"), ("aig", "tseitin")]


def heed_ctrl_c():
    """For `preexec_fn`. A shell's background job ignores SIGINT, and its children would inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _decoded(finished):
    finished.out = finished.stdout.decode(errors="replace")
    finished.err = finished.stderr.decode(errors="replace")
    assert "Traceback" not in finished.err
    return finished


def run_process(*words, input=b"", env=None, **options):
    """For a test that is about the process: its limits, its signals or its own streams."""
    command = [*COMMAND, *map(str, words)]
    environment = {**ENVIRONMENT, **(env or {})}
    return _decoded(subprocess.run(command, input=input, capture_output=True, env=environment, timeout=120, **options))


def run(*words, input=b"", env=None, cwd=None):
    """The command in this process, which is ten times as quick."""
    streams = {"stdin": io.BytesIO(input), "stdout": io.BytesIO(), "stderr": io.BytesIO()}
    streams["stdin"].name = "<stdin>"
    with pytest.MonkeyPatch.context() as patch:
        texts = {name: io.TextIOWrapper(each, "utf-8", "backslashreplace") for name, each in streams.items()}
        for name, text in texts.items():
            patch.setattr(sys, name, text)
        for name, value in (env or {}).items():
            patch.setenv(name, value)
        patch.chdir(cwd or ".")
        try:
            status = main(list(map(str, words)))
        except SystemExit as ending:
            status = ending.code
        for text in texts.values():
            text.detach()
    return _decoded(
        subprocess.CompletedProcess(words, status, streams["stdout"].getvalue(), streams["stderr"].getvalue())
    )


def depqbf_with_values():
    """Release 6 aborts without a flag that release 5 does not know."""
    require("depqbf")
    flag = "--no-dynamic-nenofex"
    return [
        "depqbf",
        "--qdo",
        *[flag] * (flag in subprocess.run(["depqbf", "-h"], capture_output=True, text=True).stdout),
    ]


def written(formula, format, **options):
    """The file's bytes and its name map."""
    data, name_map = io.BytesIO(), io.BytesIO()
    qcirtool.write(formula, data, format, name_map=name_map, **options)
    return data.getvalue(), json.loads(name_map.getvalue())


def table_of(formula, names):
    assert_well_formed(formula)
    return named_table(qcirtool.to_text(formula, keep_names=True), names)


def require(program):
    if shutil.which(program) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not on PATH")


def expected_rows(folder):
    with open(folder / "expected.tsv", newline="", encoding="utf-8") as table:
        return [
            {**row, "path": folder / row["file"]}
            for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        ]


def assert_well_formed(formula):
    """The store's invariants, which every pass must keep."""
    qbf = formula._qbf
    circuit = qbf.circuit
    shapes = [(circuit.kinds[gate], tuple(circuit.inputs_of(gate))) for gate in qbf.gates]
    assert len(set(shapes)) == len(shapes)
    for gate, (kind, inputs) in zip(qbf.gates, shapes, strict=True):
        assert all(0 < literal >> 1 < gate for literal in inputs)
        if kind == EXISTS:
            assert len(inputs) > 1 and all(circuit.kinds[i >> 1] == VARIABLE and i % 2 == 0 for i in inputs[1:])
            continue
        assert len({literal >> 1 for literal in inputs}) == len(inputs) >= 2
        assert kind == ITE or list(inputs) == sorted(inputs)
        assert kind == AND or (inputs[0] % 2 == inputs[1] % 2 == 0 and len(inputs) == (2 if kind == XOR else 3))
    assert len(set(qbf.names_of(circuit.variables()))) == len(circuit.variables())
    assert len(set(qbf.outer_variables)) == len(qbf.outer_variables)


def after_pass(name, formula, frozen=False, **settings):
    """The result of that pass alone, or None."""
    document = document_of(formula)
    work = Workbench(document.formula, Settings(**settings), document.formula.first_block.variables if frozen else ())
    return qcirtool.Formula(document.derived(work.formula)) if work.apply(all_switches()[name]) else None


def engine_on(formula, name):
    return engine_named(name).start(Problem(formula))


def names_of(passes):
    return [each.name for each in passes]


def all_passes_but(*names):
    return [name for name in all_switches() if name not in names]


def set_limit(monkeypatch, name, value):
    """In this process. Unlike `tuned`, it takes values that no user could give."""
    monkeypatch.setattr(all_limits()[name], "default", value)


@contextmanager
def out_of_time_after(looks, error=OutOfTime):
    """Work in this process stops after so many looks at the clock, however fast the machine is."""
    left = iter(range(looks))

    def seconds_left():
        if deadline._deadline.get() is not deadline.LIFTED and next(left, None) is None:
            raise error
        return math.inf

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("qcirtool.system.deadline.seconds_left", seconds_left)
        yield


def passes_in(lines):
    """How often a trace names each."""
    return Counter(line.partition(":")[0] for line in lines)


def generated_text(family, size, seed=0):
    return qcirtool.to_text(qcirtool.generate(family, size, seed).formula)

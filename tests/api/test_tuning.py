"""Any limit can be set for one run."""

import pytest

import qcirtool
from tests.support.product import SAMPLES, run

GAME = b"?a @x ?y ((y <-> (x & a)) & (y | !x))"


def winner(*options):
    finished = run("solve", "-v", *options, input=GAME)
    assert finished.out == "true\na = 1\n"
    return [line for line in finished.err.splitlines() if "solver: " in line][-1]


def test_a_limit_holds_for_one_run():
    assert "on the cheap form" in winner("--set", "auto.small-formula=0")
    assert "on the prenex form" in winner()


def test_a_limit_holds_within_a_block():
    formula = qcirtool.read(SAMPLES / "ctl.qcir")
    traces = {True: [], False: []}
    with qcirtool.tuned({"auto.small-formula": 0}):
        qcirtool.solve(formula, effort=0, trace=traces[True].append)
    qcirtool.solve(formula, effort=0, trace=traces[False].append)
    assert traces[True][-1].endswith("the cheap form") and traces[False][-1].endswith("the prenex form")


@pytest.mark.parametrize(
    ("setting", "cause"),
    [("auto.smal-formula=1", "'auto.small-formula'"), ("check.nodes=0", "at least 1"), ("auto.horn", "NAME=VALUE")],
)
def test_a_bad_setting_is_named(setting, cause):
    finished = run("solve", "--set", setting, input=GAME)
    assert finished.returncode == 2 and cause in finished.err


def test_a_limit_is_a_whole_number():
    with pytest.raises(TypeError, match="whole number"):
        qcirtool.tuned({"auto.horn": "many"})

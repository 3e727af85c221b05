"""A formula has no hidden state, so a copy behaves as the original does."""

import copy
import pickle

import pytest

import qcirtool
from tests.support.product import FAULTS, SAMPLES, written

COPIERS = [copy.copy, copy.deepcopy, lambda formula: pickle.loads(pickle.dumps(formula))]
MAKERS = [lambda formula: formula, qcirtool.prenex, lambda formula: qcirtool.prenex(formula, target="depqbf")]


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("maker", MAKERS)
@pytest.mark.parametrize("name", ["ctl.qcir", "arbiter.boole", "matches.smt2"])
def test_a_copy_is_written_alike(name, maker, copier):
    formula = maker(qcirtool.close(qcirtool.read(SAMPLES / name)))
    assert written(copier(formula), None) == written(formula, None)


@pytest.mark.parametrize("copier", COPIERS)
def test_z3_gets_the_words_of_a_copy(copier):
    lines = []
    qcirtool.solve(copier(qcirtool.read(SAMPLES / "matches.smt2")), "z3", witness="none", trace=lines.append)
    assert "solver: z3 on the words" in lines


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_keeps_its_weights_and_objectives(copier):
    assert float(qcirtool.count(copier(qcirtool.read(FAULTS / "weights-comment.cnf")))) == 0.72
    assert qcirtool.solve(copier(qcirtool.read(FAULTS / "greatest.smt2"))).bounds[0].value == 15

"""The rules on clauses, alone and together: the frozen block's winning moves, and strategies for the input."""

import io
import re
from collections import Counter

import pytest

import qcirtool
from qcirtool.solving import forms, strategies
from tests.support.clauses import random_clauses, random_qcnf
from tests.support.dags import prenex_table, random_dag, seeded, truth_table
from tests.support.games import Circuit, Game, wins
from tests.support.product import after_pass, all_passes_but, assert_well_formed
from tests.support.written import parse_qcir

RULES = {
    "subsumption": ("subsumed", "strengthened"),
    "equivalences": ("equivalences",),
    "blocked": ("blocked clauses", "blocked literals"),
    "resolution": ("resolved",),
    "expansion": ("expanded",),
}
CHOICES = [(), *((rule,) for rule in RULES), tuple(RULES)]
CASES = [
    *seeded(random_qcnf, 200),
    *seeded(random_clauses, 70),
    *seeded(lambda random: random_dag(random, 5, ("and", "or", "xor", "ite")), 50),
]


def test_the_quick_oracle_follows_the_definition():
    for dag in CASES[::12]:
        names = [*dag.free, *(dag.prefix[0][1] if dag.prefix else ())]
        assert prenex_table(dag, names) == truth_table(dag, names)


def firings(lines):
    """In how many runs each figure was counted."""
    shown = "\n".join(line for line in lines if line.startswith("clauses:"))
    return Counter(re.findall(r"([a-z][a-z ]*) [0-9,]+;", shown))


@pytest.mark.parametrize("keeps_first", [True, False])
@pytest.mark.parametrize("rules", CHOICES, ids=" ".join)
@pytest.mark.slow
def test_the_winning_moves_stay(rules, keeps_first):
    lines, too_wide = [], 0
    for dag in CASES:
        formula = qcirtool.parse(dag.text)
        result = after_pass("clauses", formula, keeps_first, without=RULES.keys() - rules, trace=lines.append)
        if result is not None:
            assert_well_formed(result)
            names = [*dag.free, *(formula.prefix[0][1] if formula.prefix and keeps_first else ())]
            written = parse_qcir(qcirtool.to_text(result, keep_names=True))
            if sum(len(block) for _, block in written.prefix) > 21:
                too_wide += 1
                continue
            assert prenex_table(written, names) == prenex_table(dag, names), dag
    assert too_wide < len(CASES) / 10
    fired = firings(lines)
    for rule, figures in RULES.items():
        assert all((fired[figure] >= 5) == (rule in rules) for figure in figures) or len(rules) > 1, fired
    assert fired["units"] >= 5 and fired["reduced literals"] >= 5


@pytest.mark.parametrize("rules", [rules for rules in CHOICES if rules != ("expansion",)], ids=" ".join)
@pytest.mark.slow
def test_strategies_are_lifted(rules, monkeypatch):
    monkeypatch.setattr(strategies, "form_for", lambda *_: forms.CLAUSES)
    lines, results = [], Counter()
    for index, dag in enumerate(CASES[::2]):
        dag, stream = dag.closed("forall"), io.BytesIO()
        without = all_passes_but("clauses", *rules)
        strategy = qcirtool.winning_strategy(qcirtool.parse(dag.text), "cegar", without=without, trace=lines.append)
        results[strategy.result] += 1
        assert [strategy.result] == prenex_table(dag, [])
        if index % 4 == 0:  # the product has checked them all, and the referee is slow
            strategy.write(stream)
            assert wins(Game(dag, {}), Circuit.of(stream.getvalue().decode())), dag
    fired = firings(lines)
    assert min(results[True], results[False]) >= 20 and not fired["expanded"]
    assert len(rules) != 1 or all(fired[figure] >= 3 for figure in RULES[rules[0]]), fired

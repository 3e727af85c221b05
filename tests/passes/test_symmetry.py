import re
import subprocess
import sys
import threading
from collections import Counter
from functools import partial
from itertools import combinations

import psutil
import pytest

import qcirtool
from qcirtool.api.formula import formula_of
from qcirtool.options import Settings
from qcirtool.passes import schedule
from qcirtool.passes.symmetry.breaking import SYMMETRY
from qcirtool.passes.symmetry.counters import Counters, Threshold
from qcirtool.passes.workbench import Workbench
from qcirtool.solving import forms
from qcirtool.system.budget import Budget
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.workers import within_seconds
from tests.support.dags import Dag, assignments, prenex_table, seeded
from tests.support.product import (
    ENVIRONMENT,
    FAULTS,
    after_pass,
    all_passes_but,
    out_of_time_after,
    passes_in,
    set_limit,
    table_of,
)
from tests.support.symmetric import Gates, random_symmetric, spoiled, triangle_free_graph

with_counters = partial(random_symmetric, with_counters=True)


def nearly(generate):
    return lambda random: spoiled(generate(random), random)


def moves_of(formula, dag):
    """For each choice of the free variables, whether each first move wins."""
    (kind, first), *inner = dag.prefix
    text = qcirtool.to_text(formula, keep_names=True)
    head = [line for line in text.splitlines() if line.startswith(("free(", "exists(", "forall("))]
    declared = f"free({', '.join([*dag.free, *first])})\n" + "".join(f"{k}({', '.join(b)})\n" for k, b in inner)
    opened = qcirtool.parse(text.replace("\n".join(head) + "\n", declared))
    return [value == (kind == "exists") for value in table_of(opened, [*dag.free, *first])]


@pytest.mark.parametrize(
    ("generate", "least"),
    [(random_symmetric, 100), (nearly(random_symmetric), 50), (with_counters, 100), (nearly(with_counters), 50)],
)
@pytest.mark.slow
def test_some_winning_move_stays_and_none_comes(generate, least):
    fired = Counter()
    for dag in seeded(generate, 300):
        if (result := after_pass("symmetry", qcirtool.parse(dag.text))) is None:
            continue
        kind, first = dag.prefix[0]
        before = [value == (kind == "exists") for value in prenex_table(dag, [*dag.free, *first])]
        after, size = moves_of(result, dag), 2 ** len(first)
        assert all(old or not new for old, new in zip(before, after, strict=True)), dag
        assert all(any(before[i : i + size]) == any(after[i : i + size]) for i in range(0, len(before), size)), dag
        fired.update({"at all": 1, kind: before != after})
    assert fired["at all"] > least and min(fired["exists"], fired["forall"]) > least / 10, fired


@pytest.mark.parametrize("generate", [random_symmetric, nearly(random_symmetric)])
def test_a_frozen_variable_keeps_both_values(generate):
    fired = 0
    for dag in seeded(generate, 300):
        qbf, (kind, first) = qcirtool.parse(dag.text)._qbf, dag.prefix[0]
        if (work := Workbench(qbf, Settings(), qbf.nodes_named(first[:1]))).apply(SYMMETRY):
            after, size = moves_of(formula_of(work.formula), dag), 2 ** (len(first) - 1)
            before = [value == (kind == "exists") for value in prenex_table(dag, [*dag.free, first[0]])]
            assert [any(after[i : i + size]) for i in range(0, len(after), size)] == before, dag
            fired += 1
    assert fired > 10


def test_symmetries_that_the_cheap_passes_hide_are_found():
    """Some graph with a triangle has a proper colouring. `one-sided` defines one colour by the others."""
    vertices, paints = range(5), range(3)
    clauses = [" | ".join(f"c{v}_{paint}" for paint in paints) for v in vertices]
    clauses += [f"!e{a}{b} | !c{a}_{paint} | !c{b}_{paint}" for a, b in combinations(vertices, 2) for paint in paints]
    clauses.append(" | ".join(f"e{a}{b} & e{a}{c} & e{b}{c}" for a, b, c in combinations(vertices, 3)))
    formula = qcirtool.close(qcirtool.parse(" & ".join(f"({clause})" for clause in clauses)), "exists")._qbf
    lines = []
    whole = Workbench(formula, Settings(trace=lines.append))
    schedule.apply_cheap_passes(whole)
    assert whole.fork().apply(SYMMETRY) and schedule.break_symmetries(whole)
    found_late, found_in_all = map(int, re.findall("symmetry: .*generators ([0-9]+)", "\n".join(lines)))
    assert found_in_all > found_late
    assert qcirtool.solve(formula_of(whole.formula), "dll", simplify=False).result is True


def test_each_reading_of_a_counter_is_exact():
    readings = 0
    for dag in [*seeded(with_counters, 30), *seeded(nearly(with_counters), 90)]:
        qbf = qcirtool.parse(dag.text)._qbf
        names = qbf.names_of(qbf.outer_variables)

        def table(literal, qbf=qbf, names=names):
            return table_of(formula_of(qbf.with_output(literal).requantified((), qbf.outer_variables)), names)

        def holds(term, table=table):
            if not isinstance(term, Threshold):
                return table(term)
            return [sum(row) >= term.least for row in zip(*map(table, term.literals), strict=True)]

        for gate, terms in list(Counters(qbf, Budget()).terms.items())[-2:] if len(names) < 10 else ():
            assert table(2 * gate + 1) == list(map(any, zip(*map(holds, terms), strict=True))), dag
            readings += 1
    assert readings > 50


@pytest.mark.parametrize("least", [2, 3, 4, 5])
@pytest.mark.parametrize("is_tidied", [False, True])
def test_a_counter_hides_no_symmetry(least, is_tidied):
    gates, names = Gates(), tuple("abcdef")
    output = gates.add("xor", gates.at_least(least, names), gates.at_least(1, names))
    formula = qcirtool.parse(Dag((), (("exists", names),), output, gates).text)
    formula = after_pass("structure", formula) if is_tidied else formula
    assert qcirtool.count(after_pass("symmetry", formula)) == least - 1  # one move for each number of true variables


def test_solve_takes_one_move_and_no_other_question_loses_any(monkeypatch):
    for name in ("auto.first-search", "bdd.short"):
        set_limit(monkeypatch, name, 0)
    options, lines = {"without": all_passes_but("symmetry")}, []
    for dag in seeded(random_symmetric, 80):
        dag = dag._replace(free=(), prefix=((dag.prefix[0][0], dag.free + dag.prefix[0][1]), *dag.prefix[1:]))
        (kind, first), formula = dag.prefix[0], qcirtool.parse(dag.text)
        rows = zip(assignments(first), prenex_table(dag, first), strict=True)
        winning = [move for move, value in rows if value == (kind == "exists")]
        verdict = qcirtool.solve(formula, "cegar", trace=lines.append, **options)
        assert dict(verdict.witness) in (winning or [{}]) and verdict.result == (bool(winning) == (kind == "exists"))
        assert qcirtool.count(formula, "cegar", **options) == len(winning)
        assert qcirtool.count(qcirtool.preprocess(formula, **options), "cegar") == len(winning)
        best = qcirtool.solve(formula, "cegar", maximize=first[:1], **options).witness
        assert best.get(first[0]) == max((move[first[0]] for move in winning), default=None)
    assert passes_in(lines)["symmetry"] > 30


def test_prenex_and_a_trail_do_without_it():
    formula, lines = qcirtool.parse(triangle_free_graph(6, 2).text), []
    options = {"without": ["search", "block-bdds"], "trace": lines.append}
    qcirtool.prenex(formula, target="qfun", **options)
    qcirtool.preprocess(formula, keep="none", keep_trail=True, **options)
    assert "symmetry" not in passes_in(lines)
    qcirtool.preprocess(formula, keep="none", **options)
    assert "symmetry" in passes_in(lines)


def test_the_work_is_counted_and_a_process_gives_the_same_result(monkeypatch):
    formula = qcirtool.parse(triangle_free_graph(6, 2).text)
    here = qcirtool.to_text(after_pass("symmetry", formula))
    monkeypatch.setattr("qcirtool.passes.symmetry.automorphisms.within_seconds", within_seconds)
    assert qcirtool.to_text(after_pass("symmetry", formula)) == here
    set_limit(monkeypatch, "symmetry.work", 100)
    assert after_pass("symmetry", formula) is None


def test_bliss_starts_without_matplotlib_and_leaves_it_importable():
    program = """
import sys
from qcirtool.passes.symmetry.automorphisms import _generators
print(_generators([0, 0], [], {0: 2, 1: 4}), "matplotlib" in sys.modules)
import matplotlib
"""
    finished = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, env=ENVIRONMENT, text=True, check=True
    )
    assert finished.stdout == "[{2: 4, 4: 2}] False\n"


def test_auto_breaks_them_before_it_races():
    lines = []
    assert not qcirtool.solve(qcirtool.parse(triangle_free_graph(9, 3).text), trace=lines.append)
    assert "symmetry" in passes_in(lines) and lines[-1] == f"solver: cegar on {forms.UNSYMMETRIC}"


@pytest.mark.parametrize("vertices", [5, 4])
def test_both_winners_get_a_certificate_with_no_symmetry_broken(vertices, monkeypatch, tmp_path):
    set_limit(monkeypatch, "strategy.small-formula", 0)
    formula = qcirtool.parse(triangle_free_graph(vertices, 2).text)
    strategy = qcirtool.winning_strategy(formula, jobs=1)
    assert strategy.result == (vertices == 5)
    strategy.write(tmp_path / "strategy.aag")
    assert qcirtool.verify(formula, tmp_path / "strategy.aag")


def test_parities_do_not_make_bliss_hang():
    lines = []
    assert not qcirtool.solve(qcirtool.read(FAULTS / "parity-and-pigeons.qdimacs"), trace=lines.append)
    assert any(line.startswith("symmetry: ") for line in lines)


def never_ending(*_):
    threading.Event().wait()


def test_bliss_is_stoppable_by_its_own_limit_and_by_the_callers(monkeypatch):
    formula = qcirtool.close(qcirtool.parse(triangle_free_graph(5, 2).text))
    assert after_pass("symmetry", formula) is not None
    monkeypatch.setattr("qcirtool.passes.symmetry.automorphisms._generators", never_ending)
    with out_of_time_after(50), pytest.raises(OutOfTime):
        after_pass("symmetry", formula)
    set_limit(monkeypatch, "symmetry.seconds", 0)
    assert after_pass("symmetry", formula) is None
    assert not psutil.Process().children()

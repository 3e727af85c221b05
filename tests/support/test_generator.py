"""The other tests are only as good as the circuits that they see."""

from collections import Counter

from hypothesis import given, settings

import qcirtool
from tests.support.dags import dags, evaluate, truth_table
from tests.support.product import CASES, expected_rows
from tests.support.written import named_table, parse_qcir


def shapes_of(dag):
    """Judged after folding, as what folds away tests nothing."""
    formula = qcirtool.parse(dag.text)
    qbf, stats = formula._qbf, qcirtool.stats(formula)
    both = [binder for binder in qbf.binders if qbf.polarities.has_both(binder)]
    return {
        "sharing": stats.shared_gates > 0,
        "shadowing": not qbf.scopes.class_of.keys().isdisjoint(qbf.outer_variables),
        "rebinding": not qbf.scopes.binds_once,
        "copied by rectifying": qcirtool.stats(qcirtool.rectify(formula)).gates > stats.gates,
        "nested both signs": any(qbf.scopes.heights[binder] > 1 for binder in both),
        "dependent nesting": any(qbf.scopes.free_in[binder] for binder in both),
        "shared quantifier": any(
            sum(2 * b in ins or 2 * b + 1 in ins for ins in map(qbf.circuit.inputs_of, qbf.gates)) > 1
            for b in qbf.binders
        ),
        "prefix": bool(dag.prefix),
        "not constant": len(set(truth_table(dag))) == 2,
    }


def test_the_generator_reaches_every_shape():
    seen = Counter()

    @given(dags)
    @settings(max_examples=300)
    def tally(dag):
        seen.update({shape: int(present) for shape, present in shapes_of(dag).items()}, total=1)

    tally()
    assert {shape: count for shape, count in seen.items() if count < seen["total"] / 10} == {}


@given(dags)
def test_the_two_oracles_agree(dag):
    assert named_table(dag.text, dag.free) == truth_table(dag)


def test_the_evaluator_gives_the_known_answers():
    rows = [row for row in expected_rows(CASES) if row["file"].startswith("meaning/")]
    for row in rows:
        lines = [line for line in row["path"].read_text().splitlines() if line and not line.startswith("# ")]
        assert str(evaluate(parse_qcir("\n".join(lines) + "\n").closed("exists"), {})).lower() == row["expected"]
    assert rows

import io
import re
from xml.etree import ElementTree

import large_files
from hypothesis import given

import qcirtool
from tests.support.dags import Dag, Gate, dags, truth_table
from tests.support.product import require


def drawn(formula, format="dot", **options):
    stream = io.BytesIO()
    hidden = qcirtool.draw(formula, stream, format, **options)
    return stream.getvalue().decode(), hidden


@given(dags)
def test_the_picture_read_literally_means_the_formula(dag):
    formula = qcirtool.parse(dag.text)
    text, _ = drawn(formula)
    labels = re.findall(r'^  (n\d+) \[.*label="(.*?)(?:\\n.*)?"\];', text, re.MULTILINE)
    assert len(dict(labels)) == len(labels)
    edges = re.findall(r"(\w+) -> (n\d+) \[(.*)\]", text)

    def inputs(node):
        return [("-" if "odot" in style else "") + target for source, target, style in edges if source == node]

    gates = {}
    for node, label in labels:
        operands = inputs(node)
        if label[0] in "∃∀":
            gates[node] = Gate("exists" if label[0] == "∃" else "forall", operands, tuple(label[2:].split(", ")))
        else:
            gates[node] = (
                Gate(label, operands) if operands else Gate("and", [{"⊤": "true", "⊥": "-true"}.get(label, label)])
            )
    picture = Dag(dag.free, formula.prefix, inputs("output")[0], {**gates, "true": Gate("and", ())})
    assert truth_table(picture) == truth_table(dag)


def test_both_sign_gates_and_scopes_are_marked():
    text, hidden = drawn(qcirtool.parse("(a ^ (?x (x & a))) & (#y (y | a))"))
    assert (text.count("both signs"), text.count("subgraph cluster"), hidden) == (1, 2, 0)


def test_big_circuits_are_cut_and_say_so():
    formula = qcirtool.parse(large_files.shared_tower(200))
    for depth, most_lines in ((None, 700), (2, 25)):
        text, hidden = drawn(formula, depth=depth)
        assert f"the inputs of {hidden:,} gates are not shown" in text and text.count("\n") < most_lines


def test_names_stay_text_through_graphviz():
    require("dot")
    names = ['a"];x[', "\\N\\", "<b>&amp;"]
    text, _ = drawn(qcirtool.all_of(qcirtool.variables(names)), "svg")
    assert set(names) <= {element.text for element in ElementTree.fromstring(text).iter()}

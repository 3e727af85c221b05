import large_files
from hypothesis import assume, given

import qcirtool
from tests.support.dags import dags, quantifier_depth, wires
from tests.support.written import parse_qcir


def unfold(dag, literal, sign=1):
    """Each node of the tree, with its sign; 0 stands for both."""
    name, sign = literal.lstrip("-"), -sign if literal.startswith("-") else sign
    yield name, sign
    kind, inputs, _ = dag.gates.get(name, (None, (), ()))
    for position, operand in enumerate(inputs):
        yield from unfold(dag, operand, 0 if kind == "xor" or (kind, position) == ("ite", 0) else sign)


@given(dags)
def test_the_counts_are_those_of_the_unfolded_tree(dag):
    formula = qcirtool.parse(dag.text)
    stats, dag = qcirtool.stats(formula), parse_qcir(qcirtool.to_text(formula))
    if dag.output == "out":  # the gate that a variable or a constant gets, as the standard wants one
        assume(dag.gates["out"].inputs)
        dag = dag._replace(output=dag.gates["out"].inputs[0], gates={})
    nodes = list(unfold(dag, dag.output))
    binders = {name: gate.bound for name, gate in dag.gates.items() if gate.bound}
    blocks = [block for _, block in dag.prefix] + [binders[name] for name, _ in nodes if name in binders]
    assert stats.tree_blocks == len(blocks)
    assert stats.tree_quantified_variables == sum(map(len, blocks))
    assert stats.tree_size == len(nodes) + len(dag.prefix) + sum(map(len, blocks))
    assert (stats.wires, stats.quantifier_depth) == (wires(dag), quantifier_depth(dag))
    signs = {name: {sign for other, sign in nodes if other == name} for name in binders}
    assert stats.both_sign_gates == sum(found not in ({1}, {-1}) for found in signs.values())


def test_the_papers_examples():
    assert qcirtool.stats(qcirtool.parse("p ↔ q")).tree_size == 3
    assert qcirtool.stats(qcirtool.parse("∃x ∃y (x → p)")).tree_size == 6


def test_huge_trees_are_counted_and_not_unfolded():
    assert qcirtool.stats(qcirtool.parse(large_files.shared_tower(64))).tree_blocks == 2**64
    assert qcirtool.stats(qcirtool.parse(large_files.shared_tower(2000))).tree_size is None


def test_horn():
    assert qcirtool.stats(qcirtool.parse("#x ?y ((x & z -> y) & (!y | !z) & z)")).horn
    assert not qcirtool.stats(qcirtool.parse("#x ?y ((x | y) & z)")).horn
    assert not qcirtool.stats(qcirtool.parse("z & (?y (y | !z))")).horn

import io
from itertools import product

import large_files
import pytest
from hypothesis import given, settings

import qcirtool
from qcirtool.formats.table import FORMATS
from tests.support.dags import dags, prenex_dags, truth_table
from tests.support.product import table_of, written
from tests.support.written import free_ids, parse_qcir, parse_qdimacs, parse_solver_qcir


def through(formula, format, names):
    """The formula after a trip through a file, and what `names` are called in it."""
    data, name_map = written(formula, format)
    result = qcirtool.read(io.BytesIO(data))
    assert not result.warnings
    ids = free_ids(name_map)
    if format in ("aag", "aig"):
        return result, names
    return result, [ids.get(name, f"unused {name}") for name in names]


@pytest.mark.parametrize(("first", "second"), list(product(FORMATS, repeat=2)))
@given(dag=dags)
@settings(max_examples=30)
@pytest.mark.slow
def test_every_pair_of_formats_keeps_the_meaning(first, second, dag):
    formula, names = through(qcirtool.parse(dag.text), first, dag.free)
    formula, names = through(formula, second, names)
    assert table_of(formula, names) == truth_table(dag)


@pytest.mark.parametrize("format", ["qcir", "aag", "aig"])
@given(dag=prenex_dags)
@settings(max_examples=30)
def test_names_and_the_prefix_survive(format, dag):
    formula = qcirtool.parse(dag.text)
    result, _ = through(formula, format, ())
    assert (result.free_variables, result.prefix) == (formula.free_variables, formula.prefix)


@pytest.mark.parametrize("format", FORMATS)
@given(dag=dags)
@settings(max_examples=30)
def test_what_we_write_for_solvers_passes_a_strict_check(format, dag):
    data, _ = written(qcirtool.prenex(qcirtool.parse(dag.text), simplify=False), format)
    assert [found for found in qcirtool.check(io.BytesIO(data)) if found.severity != "note"] == []


def test_convert_keeps_gate_names_and_types():
    text = """#QCIR-G14
free(z)
forall(a)
output(-top)
either = or(-z, a, x)
every = forall(x; either)
choice = ite(z, a, -every)
top = xor(a, choice)
"""
    assert qcirtool.to_text(qcirtool.parse(text)) == text


def test_qdimacs_keeps_its_clauses_and_numbers():
    text = "p cnf 9 5\ne 7 2 0\na 9 0\ne 1 0\n7 -9 1 0\n-2 0\n4 2 9 0\n1 -9 7 0\n2 -2 0\n"
    prefix, clauses = parse_qdimacs(qcirtool.to_text(qcirtool.parse(text), "qdimacs"))
    assert prefix == [("exists", ("7", "2")), ("forall", ("9",)), ("exists", ("1",))]
    assert sorted(map(sorted, clauses)) == [[-9, 1, 7], [-2], [2, 4, 9]]


def test_expanding_qdimacs_keeps_the_numbers_of_its_free_variables():
    formula = qcirtool.parse("p cnf 4 3\na 1 0\ne 2 0\n-1 -4 2 0\n-2 1 0\n-2 3 0\n")
    result = qcirtool.parse(qcirtool.to_text(qcirtool.expand(formula), "qdimacs"))
    assert table_of(result, "34") == table_of(formula, "34") == [True, False, True, True]


def test_a_quantifier_block_may_span_lines():
    assert qcirtool.parse("p cnf 2 1\na 1\n2 0\n1 2 0\n").prefix == (("forall", ("1", "2")),)


def test_only_huge_numbers_are_renumbered():
    data, name_map = written(qcirtool.parse("p cnf 5000000000 1\ne 5000000000 3 0\n3 5000000000 0\n"), "qdimacs")
    assert data.endswith(b"\np cnf 4 1\ne 4 3 0\n4 3 0\n")
    assert name_map["variables"][0] == {"id": 4, "name": "5000000000", "role": "prefix"}


AWKWARD = ["a b", "a_b", "-x", "x-", "(", "3 d", "line\nbreak", "#", '"\\', "größe", "\udcff", "c", "output", "%"]


@pytest.mark.parametrize("format", FORMATS)
def test_names_that_a_format_cannot_spell_are_renamed_and_mapped(format):
    data, name_map = written(qcirtool.all_of(qcirtool.variables(AWKWARD)), format)
    assert [entry["name"] for entry in name_map["variables"]] == AWKWARD
    result = qcirtool.read(io.BytesIO(data))
    assert len(result.free_variables) == len(AWKWARD) and not result.prefix
    assert format == "qdimacs" or {"a_b", "größe", "c", "output"} <= set(result.free_variables)


@pytest.mark.parametrize("text", ["⊤", "⊥", "a", "!a", "#a !a", "a | b", "a ^ b"])
def test_degenerate_formulas_still_suit_solvers(text):
    result = qcirtool.prenex(qcirtool.parse(text))
    assert parse_solver_qcir(qcirtool.to_text(result)).gates
    assert parse_qdimacs(qcirtool.to_text(result, "qdimacs"))[1]


def test_infix_refuses_a_tree_past_the_limit_and_writes_one_within_it():
    with pytest.raises(qcirtool.LimitError, match="infix cannot share"):
        qcirtool.to_text(qcirtool.parse(large_files.shared_tower(64)), "infix")
    formula = qcirtool.parse(large_files.shared_tower(9))
    assert qcirtool.stats(qcirtool.parse(qcirtool.to_text(formula, "infix"))).quantifier_depth >= 9


@pytest.mark.parametrize("format", FORMATS)
def test_depth_is_no_limit(format):
    lines = [f"g{i} = {'or' if i % 2 else 'and'}(g{i + 1}, v{i % 7})" for i in range(5000)]
    text = "\n".join(["free(v0,v1,v2,v3,v4,v5,v6,g5000)", "output(g0)", *lines])
    result, _ = through(qcirtool.parse(text), format, ())
    assert len(parse_qcir(qcirtool.to_text(result)).gates) >= 5000


@pytest.mark.parametrize("kind", ["and", "or"])
def test_a_wide_gate_is_written_in_pieces(kind):
    variables = ", ".join(map(str, range(1, 150_001)))
    text = f"#QCIR-G14 150001\nexists({variables})\noutput(150001)\n150001 = {kind}({variables})\n"
    pieces = []
    stream = io.BytesIO()
    stream.write = pieces.append
    qcirtool.write(qcirtool.parse(text), stream, "qcir", keep_names=False)
    assert b"".join(pieces).decode().replace(f"# written by qcirtool {qcirtool.__version__}\n", "") == text
    assert max(map(len, pieces[1:])) < len(variables) / 2

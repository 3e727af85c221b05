"""`--for`: the format, the dialect, the passes and the encoding that suit one solver."""

import io
import re
import shutil
import subprocess

import pytest

import qcirtool
from qcirtool.options import TARGET_SOLVERS, TARGETS
from tests.support.dags import evaluate, random_dag, seeded, truth_table
from tests.support.product import passes_in, require, run, written
from tests.support.written import written_table

NESTED = "?a #b ?c #d ?e ((a & b | c) & (d ^ e ^ (a | !c)) | b & d)"


@pytest.mark.parametrize("solver", TARGET_SOLVERS)
@pytest.mark.parametrize("step", [qcirtool.prenex, qcirtool.preprocess])
def test_open_formulas_keep_their_meaning(solver, step):
    format = TARGETS[solver].formats[0]
    for dag in seeded(lambda random: random_dag(random, 8), 25):
        result = step(qcirtool.parse(dag.text), target=solver, effort=0.01, without="block-bdds gate-bdds small-gates")
        if dag.free and TARGETS[solver].needs_closing:
            with pytest.raises(qcirtool.QcirtoolError, match="reads no free variables"):
                written(result, None)
            assert qcirtool.equiv(result, qcirtool.parse(dag.text), "bdd")
            continue
        data, name_map = written(result, None)
        assert data.startswith(b"#QCIR") == (format == "qcir")
        assert written_table(data, format, name_map, dag.free) == truth_table(dag)


@pytest.mark.parametrize("solver", [name for name in TARGET_SOLVERS if shutil.which(name)])
def test_the_solver_reads_what_is_written_for_it(solver, tmp_path):
    for index, dag in enumerate(seeded(lambda random: random_dag(random).closed("forall"), 30)):
        step = (qcirtool.prenex, qcirtool.preprocess)[index % 2]
        qcirtool.write(step(qcirtool.parse(dag.text), target=solver, without="search block-bdds"), tmp_path / "f")
        finished = subprocess.run([solver, tmp_path / "f"], capture_output=True, timeout=60)
        assert finished.returncode == (10 if evaluate(dag, {}) else 20), dag


def test_cqesto_gets_its_free_line():
    for solver, has_line in (("cqesto", True), ("qfun", False)):
        text = run("prenex", "--for", solver, "--no-simplify", input=b"#a ?b (a ^ b)").out
        assert ("\nfree()\nforall(" in text) == has_line
        assert qcirtool.solve(qcirtool.parse(text, strict=True)).result


def test_caqe_gets_each_gate_in_its_earliest_block():
    def block_sizes(solver):
        text = run("prenex", "--for", solver, "--no-simplify", input=NESTED.encode()).out
        return [len(line.split()) - 2 for line in re.findall("(?m)^[ae] .*", text)]

    late, early = block_sizes("depqbf"), block_sizes("caqe")
    assert late[:4] == [1, 1, 1, 1] and early[:4] == [1, 1, 4, 1] and sum(late) == sum(early)


def test_a_circuit_goes_to_its_solver_as_it_was_unless_the_passes_change_much():
    formula, lines = qcirtool.parse("?a #b ?c #d ?e ((a & (a | d) ^ b ^ c) | (d ^ e) & b)"), []
    options = {"without": "search block-bdds", "trace": lines.append}
    kept, tidied = (qcirtool.preprocess(formula, target, **options) for target in ("qfun", "circuit"))
    assert qcirtool.to_text(kept) == qcirtool.to_text(qcirtool.prenex(formula)) != qcirtool.to_text(tidied)
    assert passes_in(lines)["structure"]


def test_folders_get_the_suffix_and_other_formats_are_refused(tmp_path):
    (tmp_path / "in.boole").write_text(NESTED)
    assert run("preprocess", "--for", "caqe", tmp_path / "in.boole", "-o", f"{tmp_path}/out/").returncode == 0
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["in.qdimacs"]
    for words in (("--to", "qcir"), ("-o", tmp_path / "x.aag")):
        refused = run("prenex", "--for", "caqe", tmp_path / "in.boole", *words)
        assert refused.returncode == 2 and "caqe does not read" in refused.err
    with pytest.warns(UserWarning, match="prepared for qfun"):
        qcirtool.write(qcirtool.prenex(qcirtool.parse(NESTED), target="qfun"), io.BytesIO(), "qdimacs")


@pytest.mark.parametrize("solver", TARGET_SOLVERS)
@pytest.mark.parametrize("form", ["sat", "valid", "combination"])
def test_each_form_asks_the_solver_its_own_question(solver, form):
    format = TARGETS[solver].formats[0]
    for dag in seeded(lambda random: random_dag(random, 6), 12):
        data, name_map = written(qcirtool.prenex(qcirtool.parse(dag.text), target=solver, form=form), None)
        expected = (all if form == "valid" else any)(truth_table(dag))
        assert written_table(data.replace(b"free()\n", b""), format, name_map, []) == [expected]


@pytest.mark.parametrize("words", [["--for", "depqbf"], ["--to", "qdimacs"]])
def test_depqbf_finds_a_variable_invalid(words):
    require("depqbf")
    question = run("prenex", "--form", "valid", *words, input=b"a").stdout
    assert subprocess.run(["depqbf"], input=question, capture_output=True).returncode == 20


@pytest.mark.parametrize(
    "words",
    [
        "--for quabs --keep-names",
        "--for qfun --free keep",
        "--for cqesto --free keep",
        "--form valid --free keep --to qdimacs",
    ],
)
def test_what_the_solver_cannot_read_is_refused(words):
    finished = run("prenex", *words.split(), input=b"a")
    assert (finished.returncode, finished.out) == (2, "")


@pytest.mark.parametrize(
    ("words", "simplifies", "remark"),
    [
        (["prenex"], False, "prenex"),
        (["convert", "--to", "aag"], False, "prenex"),
        (["prenex", "--simplify", "--placement", "late"], True, "prenex --placement late --simplify"),
        (["prenex", "--effort", "2"], True, "prenex --effort 2.0 --simplify"),
        (
            ["prenex", "--for", "depqbf", "--encoding", "tseitin", "--simplify"],
            True,
            "prenex --for depqbf --encoding tseitin --simplify",
        ),
        (["prenex", "--for", "qfun"], False, "prenex --for qfun"),
        (["prenex", "--effort", "2", "--no-simplify"], False, "prenex --effort 2.0 --no-simplify"),
        (["preprocess", "--keep", "none", "--to", "smt2"], True, "preprocess --keep none"),
    ],
)
def test_only_what_was_asked_for_simplifies_and_the_file_says_so(words, simplifies, remark):
    text = run(*words, input=b"#a (a ^ (?x (x & a)))").out
    assert (qcirtool.stats(qcirtool.parse(text)).prefix_variables <= 2) == simplifies
    assert text.count("written by") == 1 and f"written by qcirtool {qcirtool.__version__} {remark}\n" in text

"""`equiv` with a trail."""

import hashlib
import io
import json
import re
from collections import Counter
from random import Random

import pytest

import qcirtool
from qcirtool.checking.prenexing import proof
from qcirtool.options import METHODS, PLACEMENTS
from qcirtool.prenexing import conversion, levels, mux, paper, selector
from tests.support.copies import random_copies
from tests.support.dags import random_dag, random_forest, seeded, truth_table
from tests.support.product import FAULTS as FILES, OUTPUTS, SAMPLES, run, table_of

DAGS = [*seeded(random_dag, 90), *seeded(random_forest, 50), *seeded(random_copies, 10)]


def converted(formula, method="auto", format="qcir", encoding="polarity", **options):
    """The file and its trail."""
    data, trail, keep_names = io.BytesIO(), io.BytesIO(), options.pop("keep_names", None)
    result = qcirtool.prenex(formula, method, keep_trail=True, **options)
    qcirtool.write(result, data, format, trail=trail, encoding=encoding, keep_names=keep_names)
    return data.getvalue(), trail.getvalue()


def outcome(formula, data, trail):
    messages = []
    written = qcirtool.read(io.BytesIO(data), notify=messages.append)
    return qcirtool.equiv(formula, written, trail=io.BytesIO(trail), notify=messages.append).result, " ".join(messages)


def sealed(records):
    lines = [json.dumps(record, separators=(",", ":")).encode() for record in records]
    return b"\n".join([*lines, json.dumps({"sha256": hashlib.sha256(b"".join(lines)).hexdigest()}).encode()])


def is_equivalent(dag, data):
    written = qcirtool.read(io.BytesIO(data), notify=lambda _: None)
    return set(written.free_variables) <= set(dag.free) and table_of(written, dag.free) == truth_table(dag)


@pytest.fixture(autouse=True)
def nothing_is_solved(monkeypatch, request):
    if "solves" not in request.node.name:
        monkeypatch.setattr("qcirtool.solving.questions.equivalent", pytest.fail)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_each_method_is_proved_in_each_format_gate_by_gate(method, monkeypatch):
    by_sat, is_valid = [], proof._is_valid
    monkeypatch.setattr(proof, "_is_valid", lambda *given: by_sat.append(1) or is_valid(*given))
    for index, dag in enumerate(DAGS):
        formula = qcirtool.parse(dag.text)
        for format, encoding in OUTPUTS:
            given = qcirtool.close(formula, "forall") if index % 3 == 0 else formula
            pair = converted(given, method, format, encoding, placement=PLACEMENTS[index % len(PLACEMENTS)])
            result, messages = outcome(formula, *pair)
            assert result, (dag, format, messages)
    assert len(by_sat) < 8


@pytest.mark.parametrize(("format", "options"), [("infix", {}), ("smt2", {}), ("qcir", {"keep_names": True})])
def test_the_formats_that_keep_names(format, options):
    for dag in seeded(random_dag, 60):
        formula = qcirtool.parse(dag.text)
        assert outcome(formula, *converted(formula, "auto", format, **options))[0]


def test_gates_that_go_early_for_a_solver():
    for dag in seeded(random_forest, 30):
        formula = qcirtool.parse(dag.text)
        assert outcome(formula, *converted(formula, "mux", "qdimacs", target="caqe", simplify=False))[0]


def spoiled(text, random):
    """A gate, a sign, a quantifier, or the order of two blocks."""
    lines, kind = text.splitlines(), random.choice(("gate", "sign", "quantifier", "order"))
    blocks = [index for index, line in enumerate(lines) if re.match(r"(exists|forall)\(|[ae] ", line)]
    others = [index for index, line in enumerate(lines) if re.match(r"\w+ = |-?[0-9]+ ", line)]
    if kind == "order" and len(blocks) > 1:
        index = random.choice(blocks[1:])
        lines[index - 1 : index + 1] = lines[index], lines[index - 1]
    elif kind == "quantifier" and blocks:
        index, other = random.choice(blocks), {"exists": "forall", "forall": "exists", "a": "e", "e": "a"}
        lines[index] = re.sub("[a-z]+", lambda word: other[word[0]], lines[index], count=1)
    elif kind == "gate":
        index = random.choice(others)
        swapped = re.sub(r"and\(|or\(", lambda word: "or(" if word[0] == "and(" else "and(", lines[index])
        lines[index] = swapped if "=" in swapped else lines[random.choice(others)]
    else:
        index = random.choice(others)
        lines[index] = re.sub(r"(\((?!\))|^(?=.* 0$))(-?)", lambda m: m[1] + "-" * (not m[2]), lines[index], count=1)
    return kind, "\n".join([*lines, ""]).encode()


@pytest.mark.parametrize("format", ["qcir", "qdimacs"])
@pytest.mark.slow
def test_a_spoiled_file_is_accepted_only_if_it_is_still_equivalent(format):
    random, rejected = Random(0), Counter()
    for dag in seeded(random_dag, 150):
        dag = numbered(dag)
        formula = qcirtool.parse(dag.text)
        data, trail = converted(formula, random.choice(METHODS), format)
        for _ in range(4):
            kind, changed = spoiled(data.decode(), random)
            result, _ = outcome(formula, changed, trail)
            assert not result or is_equivalent(dag, changed), (dag, changed)
            rejected[kind] += not result
    assert min(rejected.values()) > 30


def numbered(dag):
    """Such names stay in every format."""

    def number(name):
        return re.sub("^(-?)([a-e])$", lambda match: f"{match[1]}{'abcde'.index(match[2]) + 1}", name)

    gates = {
        name: gate._replace(inputs=tuple(map(number, gate.inputs)), bound=tuple(map(number, gate.bound)))
        for name, gate in dag.gates.items()
    }
    prefix = tuple((kind, tuple(map(number, block))) for kind, block in dag.prefix)
    return dag._replace(free=tuple(map(number, dag.free)), prefix=prefix, gates=gates)


FAULTS = {
    "split: too early": (
        "split",
        levels,
        "_start_early",
        lambda copy, _, first: setattr(copy, "start", int(copy.misfit(0, first))),
    ),
    "split: the wrong quantifier": ("split", levels.Lifted, "misfit", lambda *_: False),
    "mux: too early": (
        "mux",
        levels,
        "_start_early",
        lambda copy, _, first: setattr(copy, "start", int(copy.misfit(0, first))),
    ),
    "mux: no rule for false": ("mux", mux, "rule", lambda builder, claim, holds, _: builder.implies(claim, holds)),
    "mux: nested for the wrong player": (
        "mux",
        mux,
        "in_place",
        lambda *given, opposed, right=mux.in_place: right(*given, not opposed),
    ),
    "paper: one round for all": ("paper", paper, "rounds_of", lambda formula, _: [0] * len(formula.circuit)),
    "paper: no counters": ("paper", paper, "tie", lambda builder, fresh, phi: builder.iff(fresh.p, phi)),
    "selector: one stage": ("selector", selector, "defaultdict", lambda _: OneStage()),
    "selector: stages upside down": ("selector", selector, "sorted", lambda stages, reverse: sorted(stages)),
}


class OneStage(dict):
    def __getitem__(self, _):
        return self.setdefault(1, [])


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.slow
def test_a_fault_in_a_method_is_accepted_only_where_it_does_no_harm(fault, monkeypatch):
    method, *patch = FAULTS[fault]
    monkeypatch.setattr(*patch, raising=False)
    harmful = 0
    for dag in DAGS[:140]:
        formula = qcirtool.parse(dag.text)
        data, trail = converted(formula, method, keep_names=True)
        if not is_equivalent(dag, data):
            harmful += 1
            assert not outcome(formula, data, trail)[0], dag
    assert harmful > 2


def test_a_fault_in_rectifying_is_caught():
    """The copies of a variable fall together."""
    harmful = 0
    for dag in seeded(random_copies, 40):
        formula = qcirtool.parse(dag.text)
        data, trail = converted(formula, "split", keep_names=True)
        records = [json.loads(line) for line in trail.splitlines()[:-1]]
        for record in [record for record in records if record.get("step") == "rectify"]:
            for copy in record["changes"][0]["copies"]:
                copy[4] = copy[3]
            harmful += 1
            assert "two uses" in outcome(formula, data, sealed(records))[1]
    assert harmful > 20


def test_no_hint_makes_the_file_of_another_formula_pass():
    """The trail of a near-copy, with the digest of the input put in."""
    random, rejected = Random(0), 0
    for dag in seeded(random_forest, 120):
        name = random.choice(list(dag.gates))
        gate = dag.gates[name]
        flipped = gate._replace(inputs=(f"-{gate.inputs[0]}".removeprefix("--"), *gate.inputs[1:]))
        formula, other = qcirtool.parse(dag.text), qcirtool.parse(dag._replace(gates={**dag.gates, name: flipped}).text)
        method = random.choice(METHODS)
        own, (data, trail) = converted(formula, method)[1], converted(other, method, keep_names=True)
        records = [json.loads(line) for line in trail.splitlines()[:-1]]
        hints = [json.loads(line) for line in own.splitlines()[:-1]]
        steps = [record for record in hints if "step" in record]
        mixed = [hints[0], *(steps if random.random() < 0.5 else []), *records[1:]]
        mixed = [record for record in mixed if "step" not in record or (record in steps) == (steps[0] in mixed)]
        result, _ = outcome(formula, data, sealed(mixed))
        assert not result or is_equivalent(dag, data)
        rejected += not result
    assert rejected > 90


def test_a_cut_edited_later_or_foreign_trail_gets_a_clear_error():
    formula = qcirtool.read(SAMPLES / "ctl.qcir")
    data, trail = converted(formula)
    cases = {
        "cut or edited": [trail[:-30], trail[: len(trail) // 2], trail.replace(b"positive", b"negative")],
        "later release": [trail.replace(b'trail":1', b'trail":2')],
        "no trail": [data],
        "another formula": [converted(qcirtool.read(SAMPLES / "squaring.qcir"))[1]],
    }
    for message, trails in cases.items():
        for each in trails:
            with pytest.raises(qcirtool.InputError, match=message):
                outcome(formula, data, each)
    assert outcome(formula, data, b"\xef\xbb\xbf" + trail.replace(b"\n", b"\r\n"))[0]


def test_it_solves_where_it_does_not_know_a_step():
    for dag in seeded(random_dag, 40):
        formula = qcirtool.parse(dag.text)
        data, trail = converted(formula, simplify=True)
        result, messages = outcome(formula, data, trail)
        reads_nothing = len(formula._qbf.unread_free) == len(dag.free)
        assert result or (result is None and reads_nothing and "the same truth value" in messages)
        assert ("does not know the steps" in messages) == bool(re.search(rb'"step":"(?!rectify|prenex)', trail))


def test_a_claim_that_was_made_free_proves_nothing():
    source, written = (qcirtool.read(FILES / name) for name in ("free-claim-input.qcir", "free-claim.qcir"))
    messages = []
    verdict = qcirtool.equiv(source, written, trail=FILES / "free-claim.trail", notify=messages.append)
    assert (verdict.result, verdict.basis) == (None, None)
    assert "no quantifier binds the new variable 'q_claim'" in messages[-1]


def with_other_prefix(result, random):
    """The first block becomes free, a block goes or changes its quantifier, or a variable moves."""
    blocks = [[universal, list(block)] for universal, block in result.prefix]
    free, block = list(result.free), random.choice(blocks)
    kind = random.choice(("free", "unread free", "flip", "move"))
    if kind == "free":
        free += blocks.pop(0)[1]
    elif kind == "unread free":
        free += [v for _, each in blocks for v in each if not result.polarities.is_read(v)] + blocks.pop(0)[1]
        blocks = [[universal, [v for v in each if v not in free]] for universal, each in blocks]
    elif kind == "flip":
        block[0] = not block[0]
    else:
        random.choice(blocks)[1].append(block[1].pop(random.randrange(len(block[1]))))
    return result.requantified(blocks, dict.fromkeys(free))


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.slow
def test_a_wrong_prefix_in_both_the_file_and_the_trail_is_accepted_only_where_it_does_no_harm(method, monkeypatch):
    """Every other input gets a prefix that nothing reads."""
    random, harmful, right = Random(1), 0, conversion.tidy

    def spoiled(result):
        return right(with_other_prefix(result, random) if result.prefix else result)

    monkeypatch.setattr(conversion, "tidy", spoiled)
    for index, dag in enumerate(DAGS[:140] * 2):
        if index % 2:
            dag = dag._replace(prefix=((random.choice(("exists", "forall")), ("unread",)), *dag.prefix))
        formula = qcirtool.parse(dag.text)
        data, trail = converted(formula, method, keep_names=True)
        written = qcirtool.read(io.BytesIO(data))
        names = [*dag.free, *(name for name in written.free_variables if name not in dag.free)]
        expected = [value for value in truth_table(dag) for _ in range(2 ** min(len(names) - len(dag.free), 9))]
        if len(names) < 9 and table_of(written, names) != expected:
            harmful += 1
            assert not outcome(formula, data, trail)[0], dag
    assert harmful > 30


def test_a_free_variable_cannot_take_the_name_of_one_that_nothing_reads():
    formula = qcirtool.parse("#QCIR-G14\nfree(a, b)\noutput(g)\ng = and(a)\n")
    records = [json.loads(line) for line in converted(qcirtool.parse("a"), keep_names=True)[1].splitlines()[:-1]]
    records[-1]["names"] = ["b"]
    assert "two free variables have the name 'b'" in outcome(formula, b"b", sealed(records))[1]


def test_the_dialect_of_a_solver_can_be_proved_and_an_unrelated_file_cannot(tmp_path):
    source, written, trail = FILES / "closed.qcir", tmp_path / "written.qcir", tmp_path / "trail"
    assert run("prenex", "--for", "qfun", source, "-o", written, "--trail", trail).returncode == 0
    proved = run("equiv", source, written, "--trail", trail, "--json")
    assert (proved.returncode, json.loads(proved.out)["basis"]) == (0, "trail")
    assert run("equiv", source, FILES / "closed-unrelated.qcir", "--trail", trail).returncode == 4


@pytest.mark.parametrize("free", ["", "free(unread)\n"])
def test_it_solves_but_equal_truth_values_are_no_proof(free):
    formula = qcirtool.parse((FILES / "closed.qcir").read_text().replace("exists(a)", f"{free}exists(a)"))
    _, trail = converted(formula, simplify=True)
    result, messages = outcome(formula, (FILES / "closed-unrelated.qcir").read_bytes(), trail)
    assert result is None and "the same truth value" in messages
    assert outcome(formula, "⊥".encode(), trail)[0] is False


def test_the_basis_says_what_it_solves():
    assert qcirtool.equiv(qcirtool.parse("a & (?x x)"), qcirtool.parse("a")).basis == "solving"
    assert qcirtool.equiv(qcirtool.parse("?a a"), qcirtool.parse("#a ?b (a ^ b)")).basis == "truth-values"


def test_without_a_trail_it_says_that_it_solves_closed_formulas():
    notes = []
    assert qcirtool.equiv(qcirtool.parse("?a a"), qcirtool.parse("#a ?b (a ^ b)"), notify=notes.append)
    assert "only their truth values" in notes[0]


def test_a_trail_changes_no_byte_of_the_file():
    for index, dag in enumerate(DAGS):
        formula, method, plain = qcirtool.parse(dag.text), METHODS[index % len(METHODS)], io.BytesIO()
        qcirtool.write(qcirtool.prenex(formula, method, simplify=index % 2), plain, "qcir")
        assert converted(formula, method, simplify=index % 2)[0] == plain.getvalue()


def test_folders(tmp_path):
    out, trails = tmp_path / "out", tmp_path / "trails"
    assert run("prenex", SAMPLES, "-o", out, "--to", "aig", "--compress", "gz", "--trail", trails).returncode == 0
    count = len(list(out.iterdir()))
    finished = run("equiv", "-q", SAMPLES, out, "--trail", trails)
    assert (finished.returncode, finished.out) == (0, f"{count} of {count} files equivalent\n")
    (out / "ctl.aig.gz").write_bytes((out / "squaring.aig.gz").read_bytes())
    finished = run("equiv", SAMPLES, out, "--trail", trails)
    assert finished.returncode == 4 and "ctl.qcir: undecided" in finished.out and "does not prove" in finished.err
    (out / "ctl.aig.gz").unlink()
    finished = run("equiv", SAMPLES, out, "--trail", trails)
    assert finished.returncode == 1 and "has no result" in finished.err

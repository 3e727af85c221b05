import io
import json
import re
from collections import Counter
from random import Random

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import qcirtool
from qcirtool.checking import checker, plays
from qcirtool.circuit.relations import finding
from tests.support.copies import random_copies
from tests.support.dags import evaluate, random_dag, random_forest, seeded
from tests.support.product import run, set_limit

OPENING = "qcirtool lemmas "
# ∃x (a ∧ x) is a, and its near-copy ∃y (¬b ∧ y) is ¬b.
NEAR_COPIES = """#QCIR-G14
forall(a, b)
output(o)
g = and(a, x)
p = exists(x; g)
h = and(-b, y)
q = exists(y; h)
s = xor(p, a)
t = xor(q, b)
o = and(-s, t)
"""


def certificate_of(formula, format="aag"):
    stream = io.BytesIO()
    qcirtool.winning_strategy(formula, "nested").write(stream, format)
    return stream.getvalue()


def split(certificate):
    circuit, _, comment = certificate.decode().partition("\nc\n")
    return circuit, json.loads(comment.replace(OPENING, "").replace("\n", "")) if comment else None


def verified(formula, circuit, lemmas, **options):
    return qcirtool.verify(formula, io.BytesIO(f"{circuit}\nc\n{OPENING}{as_text(lemmas)}\n".encode()), **options)


def as_text(lemmas):
    return json.dumps(lemmas, separators=(",", ":"))


def is_satisfiable(dimacs):
    with Solver(bootstrap_with=CNF(from_string=dimacs.getvalue().decode())) as solver:
        return solver.solve()


@pytest.fixture
def only_sat(monkeypatch):
    monkeypatch.setattr(plays, "_by_an_engine", pytest.fail)
    monkeypatch.setattr(checker, "_is_proved_by_turns", pytest.fail)


@pytest.mark.parametrize("generate", [random_copies, random_dag, random_forest])
@pytest.mark.parametrize("refutations", [1, 8])
@pytest.mark.slow
def test_a_sat_solver_alone_checks_the_certificate(generate, refutations, only_sat, monkeypatch):
    set_limit(monkeypatch, "nested.look-ahead", refutations)
    with_lemmas = Counter()
    for index, dag in enumerate(seeded(generate, 90)):
        formula, exported = qcirtool.parse(dag.text), io.BytesIO()
        certificate = certificate_of(formula, ("aag", "aig", "verilog")[index % 3])
        assert qcirtool.verify(formula, io.BytesIO(certificate), export=exported)
        assert not is_satisfiable(exported)
        with_lemmas[evaluate(dag.closed("exists"), {})] += OPENING.encode() in certificate
    assert with_lemmas[True] > 20 and with_lemmas[False] > 2


def test_a_fault_in_the_matcher_gives_no_wrong_certificate(monkeypatch):
    class Careless(dict):
        def setdefault(self, key, number):
            return super().setdefault(key[1:], number)  # without the body

    start, rejected = finding._Finder.__init__, 0
    monkeypatch.setattr(
        finding._Finder, "__init__", lambda *given: start(*given) or vars(given[0]).update(_numbers=Careless())
    )
    for dag in seeded(random_copies, 80):
        try:
            assert qcirtool.winning_strategy(qcirtool.parse(dag.text), "nested").result == evaluate(
                dag.closed("exists"), {}
            )
        except qcirtool.SolverError as error:
            rejected += "are not one relation" in str(error)
    assert rejected > 20


def test_near_copies_that_are_listed_as_one_relation_are_rejected():
    formula = qcirtool.parse(NEAR_COPIES)
    circuit, lemmas = split(certificate_of(formula))
    assert verified(formula, circuit, lemmas)
    lemmas["relations"][0]["copies"] += lemmas["relations"][1]["copies"]
    assert "are not one relation" in verified(formula, circuit, lemmas).reason


@pytest.mark.parametrize(("value", "field"), [(True, "condition"), (False, "condition"), (True, "move")])
def test_a_wrong_lemma_or_move_is_rejected(value, field):
    formula, exported = qcirtool.parse(NEAR_COPIES), io.BytesIO()
    circuit, lemmas = split(certificate_of(formula))
    (lemma,) = [each for each in lemmas["relations"][0]["lemmas"] if each["value"] == value]
    lemma[field] = [0] if field == "move" else 1
    assert re.fullmatch(
        ".*lemma.* of relation 0 does not follow", verified(formula, circuit, lemmas, export=exported).reason
    )
    assert is_satisfiable(exported)


def test_a_gate_of_both_polarities_cannot_be_merged():
    formula = qcirtool.parse(NEAR_COPIES)
    circuit, lemmas = split(certificate_of(formula))
    *gates, top = lemmas["relations"]
    top["copies"][0]["variables"] += [pair for gate in gates for pair in gate["copies"][0]["variables"]]
    top.update(calls=[], grounds=[], gates=[])
    assert "negative polarity" in verified(formula, circuit, {**lemmas, "relations": [top]}).reason


def test_a_gate_under_two_bindings_cannot_be_merged():
    gates = "g = xor(x, y)|i = exists(y; g)|p = and(i, x, z)|q = and(i, -x, z)|u = exists(x; p)|v = exists(x; q)|"
    gates += "b = and(u, v, a)|w = exists(z; b)|o = xor(w, -a)"
    formula = qcirtool.parse("#QCIR-G14\nforall(a)\noutput(o)\n" + gates.replace("|", "\n"))
    circuit, lemmas = split(certificate_of(formula))
    shared, *others = lemmas["relations"]
    for relation in others:
        relation.update(calls=[], grounds=[], gates=[], lemmas=[])
    for relation in others[:-1]:
        relation["copies"][0]["variables"] += shared["copies"][0]["variables"]
    assert "two bindings" in verified(formula, circuit, {**lemmas, "relations": others}).reason


def numbers_in(stored):
    """The place of each, as its list or object and its key."""
    pending = [stored]
    while pending:
        holder = pending.pop()
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            if isinstance(holder[key], int):
                yield holder, key
            elif not isinstance(holder[key], str):
                pending.append(holder[key])


def test_a_changed_number_is_a_flaw_or_an_error_and_never_a_crash():
    random, reasons = Random(0), Counter()
    for dag in seeded(random_copies, 60):
        formula = qcirtool.parse(dag._replace(free=(), prefix=(("forall", tuple("abcd")),)).text)
        circuit, lemmas = split(certificate_of(formula))
        for _ in range(8 if lemmas else 0):
            changed = json.loads(as_text(lemmas))
            holder, key = random.choice(list(numbers_in(changed["relations"])) or [({0: 0}, 0)])
            holder[key] = (
                not holder[key] if isinstance(holder[key], bool) else random.choice((holder[key] ^ 1, 1, 99, -1))
            )
            try:
                reasons[verified(formula, circuit, changed).reason[-6:]] += 1
            except qcirtool.InputError as error:
                reasons["damaged"] += "damaged" in str(error)
    assert min(reasons["follow"], reasons["damaged"]) > 20


def test_lemmas_of_another_formula_are_set_aside():
    formula, notes = qcirtool.parse(NEAR_COPIES), []
    circuit, lemmas = split(certificate_of(formula))
    assert verified(qcirtool.parse(NEAR_COPIES.replace("y", "z")), circuit, lemmas, notify=notes.append)
    false = qcirtool.parse(NEAR_COPIES.replace("and(-s, t)", "and(-s, t, a)"))
    assert verified(false, circuit, lemmas, notify=notes.append).play["a"] is False
    assert ["another formula" in notes[0], "do not show" in notes[1]] == [True, True]
    assert verified(false, circuit, lemmas, export=io.BytesIO()).result is False


def test_cut_or_later_lemmas_get_a_clear_error():
    formula = qcirtool.parse(NEAR_COPIES)
    whole = certificate_of(formula)
    for text, message in (
        (whole[:-20], "cut or damaged"),
        (whole.replace(b'"version":1', b'"version":2'), "later release"),
    ):
        with pytest.raises(qcirtool.InputError, match=message):
            qcirtool.verify(formula, io.BytesIO(text))
    assert qcirtool.verify(formula, io.BytesIO(whole.replace(b"\n", b"\r\n")), export=io.BytesIO())


def test_the_default_command_writes_them(tmp_path):
    source, certificate, exported = (tmp_path / name for name in ("f.qcir", "f.aag", "check.cnf"))
    source.write_text(NEAR_COPIES)
    assert run("solve", source, "--certificate", certificate).returncode == 10
    assert run("verify", source, certificate, "--export", exported).out == "winning\n"
    assert not is_satisfiable(io.BytesIO(exported.read_bytes()))

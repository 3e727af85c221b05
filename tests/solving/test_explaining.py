"""Explanations, judged by the naive evaluator."""

import json
import pickle
from collections import Counter
from itertools import product

import pytest

import qcirtool
from tests.support.dags import evaluate, random_dag, seeded
from tests.support.product import SAMPLES, out_of_time_after, run, set_limit

OPPONENT = {"exists": "forall", "forall": "exists"}


class Problem:
    """Nested conjunctions, implications and quantifiers, whose leaves are random circuits over the variables in scope.

    A node is ("leaf", name), ("and", nodes), ("if", name, node) or (quantifier, variable, node).
    """

    def __init__(self, random, is_prenex=False):
        self.random, self.tables, self.premises = random, {}, set()
        self.prefix = [(random.choice(["exists", "forall"]), f"v{index}") for index in range(4)]
        self.is_prenex, self.bound = is_prenex, 0
        self.root = self._conjunction([name for _, name in self.prefix], 2)
        for quantifier, name in reversed(self.prefix):
            self.root = (quantifier, name, self.root)

    def _leaf(self, scope):
        """No two are equal or constant, and each is a parity at its top, so it is never split."""
        while True:
            a, b, c = self.random.sample(scope, 3)
            signs = [self.random.random() < 0.5 for _ in range(3)]
            shape = (frozenset([(a, signs[0]), (b, signs[1])]), c)
            if all(shape != table[0] for table in self.tables.values()):
                self.tables[name := f"r{len(self.tables)}"] = (shape, signs[2])
                return name

    def _conjunction(self, scope, depth):
        nodes = []
        for _ in range(self.random.randint(2, 3)):
            way = self.random.choice(["leaf", "leaf", "if", "bind"]) if depth else "leaf"
            if way == "if":
                self.premises.add(premise := self._leaf(scope))
                nodes.append(("if", premise, self._conjunction(scope, depth - 1)))
            elif way == "bind" and not self.is_prenex:
                self.bound += 1
                name, quantifier = f"w{self.bound}", self.random.choice(["exists", "exists", "forall"])
                nodes.append((quantifier, name, self._conjunction([*scope, name], depth - 1)))
            else:
                nodes.append(("leaf", self._leaf(scope)))
        return ("and", nodes)

    @property
    def requirements(self):
        return self.tables.keys() - self.premises

    def holds(self, name, values):
        (pair, last), sign = self.tables[name]
        return all(values[variable] != negated for variable, negated in pair) ^ values[last] ^ sign

    def value(self, kept, node=None, values=None):
        node, values = node or self.root, values or {}
        if node[0] == "leaf":
            return node[1] not in kept or self.holds(node[1], values)
        if node[0] == "and":
            return all(self.value(kept, each, values) for each in node[1])
        if node[0] == "if":
            return not self.holds(node[1], values) or self.value(kept, node[2], values)
        join = any if node[0] == "exists" else all
        return join(self.value(kept, node[2], {**values, node[1]: bit}) for bit in (False, True))

    def script(self, node=None):
        node = node or self.root
        if node[0] == "leaf":
            (pair, last), sign = self.tables[node[1]]
            operands = " ".join(f"(not {name})" if negated else name for name, negated in sorted(pair))
            return f"(! ({'=' if sign else 'xor'} (and {operands}) {last}) :named {node[1]})"
        if node[0] == "and":
            return f"(and {' '.join(map(self.script, node[1]))})"
        if node[0] == "if":
            return f"(=> {self.script(('leaf', node[1]))} {self.script(node[2])})"
        return f"({node[0]} (({node[1]} Bool)) {self.script(node[2])})"


@pytest.mark.parametrize("way", ["false", "true", "switches"])
def test_the_subset_loses_and_is_minimal_and_the_play_breaks_one(way, monkeypatch):
    if way == "switches":
        set_limit(monkeypatch, "explain.few", 0)
    sizes = Counter()
    for problem in seeded(lambda random: Problem(random, way == "switches"), 60):
        if problem.value(problem.requirements):
            continue
        term = f"(not {problem.script()})" if way == "true" else problem.script()
        explanation = qcirtool.explain(qcirtool.parse(f"(assert {term})(check-sat)"))
        kept = {requirement.text for requirement in explanation.requirements}
        assert explanation.is_complete and explanation.is_minimal and explanation.result == (way == "true")
        assert explanation.requirement_count == len(problem.requirements)
        assert not problem.value(kept) and all(problem.value(kept - {name}) for name in kept)
        values = {name: value for turn in explanation.play for name, value in turn.move.items()}
        assert not problem.holds(explanation.failed.text, values)
        if problem.is_prenex:
            values = {name: values.get(name, False) for _, name in problem.prefix}
            matrix = problem.root[2][2][2][2]
            assert not problem.value(kept, matrix, values)
            assert problem.value(kept - {explanation.failed.text}, matrix, values)
        owners = {name: OPPONENT[kind] if way == "true" else kind for kind, name in problem.prefix}
        assert all(owners.get(name, turn.player) == turn.player for turn in explanation.play for name in turn.move)
        sizes[min(len(kept), 3)] += 1
    assert min(sizes[1], sizes[2], sizes[3]) >= 2


@pytest.mark.parametrize("format", ["qcir", "infix", "smt2", "qdimacs", "aag"])
def test_any_circuit_is_explained(format):
    for dag in seeded(random_dag, 40):
        formula = qcirtool.parse(qcirtool.to_text(qcirtool.parse(dag.text), format), format)
        explanation = qcirtool.explain(formula)
        assert explanation.is_complete and explanation.result == evaluate(dag.closed("exists"), {})
        assert explanation.failed in explanation.requirements


def explained(text, *options):
    return run("solve", "--explain", *options, input=text.encode()).out


def test_a_premise_that_is_written_as_a_conjunct():
    text = "exists p. forall s, t.\n  (s xor t)  % valid\n  and (p or s)"
    assert explained(text).splitlines()[:3] == [
        "false",
        "exists cannot meet this one of its 2 requirements:",
        "  line 2: (s xor t)",
    ]
    assert "write 'premise -> goal'" in explained(text)
    assert "premise -> goal" not in explained("exists p. forall s. (p xor s) and (p or s)")


def test_a_premise_that_nothing_satisfies():
    record = json.loads(explained("forall a, b, c. (a & (!a | b) & !b) -> c", "--json"))
    assert record["result"] is True and record["loser"] == "forall"
    assert [[each["text"] for each in premise] for premise in record["impossible_premises"]] == [
        ["(a & (!a | b) & !b)"]
    ]
    assert json.loads(explained("forall a, b. a & b -> a | b", "--json"))["impossible_premises"] == []


def test_clauses_are_known_by_their_lines_even_if_they_cancel():
    lines = explained("c a comment\np cnf 2 3\n1 0\n1 2 0\n\n-1 0\n").splitlines()
    assert lines[2:4] == ["  line 3: 1", "  line 6: !1"] and lines[-1].endswith("closed with exists: 1, 2.")


def test_lines_are_right_after_gaps_repeats_and_copying():
    text = "p cnf 3 7\n1 2 0\n1 2 0\n-1 2 0 3 2 0\nc a gap\n1 -2 0\n-1 -2 0\n3 0\n"
    explanation = qcirtool.explain(pickle.loads(pickle.dumps(qcirtool.parse(text))))
    assert [each.line for each in explanation.requirements] == [2, 4, 6, 7]


def test_an_equation_is_a_requirement_like_any_other():
    script = "(declare-const x (_ BitVec 4))\n(assert (= x #x5))\n(assert (bvugt x #x1))\n(assert (bvugt x #x7))"
    lines = explained(script + "(check-sat)").splitlines()
    assert lines[2:4] == ["  line 2: (= x #x5)", "  line 4: (bvugt x #x7)"] and "  exists plays x=5" in lines


def test_a_play_keeps_a_comma_in_a_name():
    script = "(assert (forall ((|a,b| Bool) (c Bool)) (or |a,b| c)))(check-sat)"
    assert "  forall plays a,b=0, c=0" in explained(script).splitlines()


def test_gates_are_known_by_their_names():
    text = "exists(p)\nforall(s)\noutput(all)\nsame = xor(p, -s)\nrest = or(p, s)\nall = and(same, rest)\n"
    assert "  same, in all" in explained(text).splitlines()


def test_assumptions_and_bindings_apply():
    text = "(a | b) & (a -> c) & (b -> c) & (c | d)"
    assert explained(text).startswith("true")
    assert "these 3 of its 4" in explained(text, "--assume", "c=0")
    assert "forall plays" in explained(text, "--forall", "a,b")
    assert "closed with forall" in explained(text, "--free", "forall")


def test_parts_take_names_in_python():
    p, s, t = qcirtool.variables("p s t")
    valid = ~(s & t) & (s | t)
    formula = qcirtool.forall([s, t], valid & (p | s))
    assert [str(each) for each in qcirtool.explain(formula, names={"valid": valid}).requirements] == ["valid"]
    with pytest.raises(qcirtool.QcirtoolError, match="'other' is no part"):
        qcirtool.explain(formula, names={"other": p ^ t})


def test_it_gives_what_it_has_when_time_runs_out():
    formula, stages = qcirtool.parse("forall x. exists a, b. (a | b) & (a -> x) & (b -> x) & (a ^ b ^ x)"), set()
    for looks in range(1000):
        with out_of_time_after(looks):
            explanation = qcirtool.explain(formula, timeout=600)
        stages.add((explanation.result, bool(explanation.requirements), explanation.is_minimal))
        if explanation.requirements:
            matrix = qcirtool.all_of(each.formula for each in explanation.requirements)
            assert qcirtool.solve(qcirtool.forall("x", qcirtool.exists("a b", matrix))).result is False
        if explanation.is_complete:
            break
    assert stages >= {(None, False, False), (False, True, False), (False, True, True)}


def test_it_goes_with_no_other_wish():
    assert run("solve", "--explain", "--all", SAMPLES / "ctl.qcir").returncode == 2


def test_the_core_of_assumptions_is_minimal():
    cores = 0
    for dag in seeded(random_dag, 200):
        assumed = {name: index % 2 == 0 for index, name in enumerate(dag.free)}
        verdict = qcirtool.solve(qcirtool.parse(dag.text), assume=assumed)

        def is_possible(names, dag=dag, assumed=assumed):
            choices = [[assumed[name]] if name in names else [False, True] for name in dag.free]
            return any(evaluate(dag, dict(zip(dag.free, row, strict=True))) for row in product(*choices))

        core = set(verdict.core)
        assert is_possible(core) == verdict.result and all(is_possible(core - {name}) for name in core)
        assert pickle.loads(pickle.dumps(verdict)).core == verdict.core
        cores += bool(core)
    assert cores >= 10

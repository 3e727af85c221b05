"""Random open circuits, and what they mean. Nothing here imports qcirtool."""

import os
from functools import cache, reduce
from itertools import product
from operator import and_, or_, xor
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st

QUANTIFIERS = ("exists", "forall")


class Gate(NamedTuple):
    kind: str
    inputs: tuple
    bound: tuple = ()


class Dag(NamedTuple):
    free: tuple
    prefix: tuple
    output: str
    gates: dict

    @property
    def text(self):
        lines = ["#QCIR-G14", *[f"free({', '.join(self.free)})"] * bool(self.free)]
        lines += [f"{kind}({', '.join(block)})" for kind, block in self.prefix]
        lines.append(f"output({self.output})")
        for name, (kind, inputs, bound) in self.gates.items():
            lines.append(f"{name} = {kind}({', '.join(bound)}{'; ' * bool(bound)}{', '.join(inputs)})")
        return "\n".join(lines) + "\n"

    def __repr__(self):
        return "\n" + self.text

    def closed(self, kind):
        return self._replace(free=(), prefix=((kind, self.free),) * bool(self.free) + self.prefix)


def assignments(names):
    return [dict(zip(names, values, strict=True)) for values in product((False, True), repeat=len(names))]


def evaluate(dag, assignment):
    """The meaning of the unfolded tree, by the definition. Prefix variables in `assignment` stay fixed."""

    def quantified(kind, names, values, inside):
        cases = (inside(frozenset({**dict(values), **case}.items())) for case in assignments(names))
        return any(cases) if kind == "exists" else all(cases)

    @cache
    def value(literal, values):
        if literal.startswith("-"):
            return not value(literal[1:], values)
        if literal not in dag.gates:
            return dict(values)[literal]
        kind, inputs, bound = dag.gates[literal]
        if kind in QUANTIFIERS:
            return quantified(kind, bound, values, lambda inner: value(inputs[0], inner))
        bits = [value(operand, values) for operand in inputs]
        if kind == "ite":
            return bits[1] if bits[0] else bits[2]
        return {"and": all(bits), "or": any(bits), "xor": sum(bits) % 2 == 1}[kind]

    def under(prefix, values):
        if not prefix:
            return value(dag.output, values)
        names = [name for name in prefix[0][1] if name not in assignment]
        return quantified(prefix[0][0], names, values, lambda inner: under(prefix[1:], inner))

    return under(dag.prefix, frozenset(assignment.items()))


def truth_table(dag, names=None):
    return [evaluate(dag, assignment) for assignment in assignments(dag.free if names is None else names)]


def prenex_table(dag, names):
    """`truth_table` without quantifier gates, on all rows at once. It is quick for up to about 24 variables."""
    inner = [(kind, name) for kind, block in dag.prefix for name in block if name not in names]
    order = [*reversed(names), *(name for _, name in inner)]
    rows, columns = 1, {}
    for name in order:
        columns = {other: column | column << rows for other, column in columns.items()}
        columns[name], rows = ((1 << rows) - 1) << rows, 2 * rows
    full = (1 << rows) - 1

    @cache
    def column(literal):
        if literal.startswith("-"):
            return column(literal[1:]) ^ full
        if literal not in dag.gates:
            return columns[literal]
        kind, inputs = dag.gates[literal].kind, list(map(column, dag.gates[literal].inputs))
        if kind == "ite":
            return inputs[0] & inputs[1] | ~inputs[0] & inputs[2]
        return reduce({"and": and_, "or": or_, "xor": xor}[kind], inputs, full if kind == "and" else 0)

    table = column(dag.output)
    for kind, _ in reversed(inner):
        rows //= 2
        table = (or_ if kind == "exists" else and_)(table >> rows, table & (1 << rows) - 1)
    return [bool(table >> row & 1) for row in range(rows)]


def free_in_gates(gates):
    free = {}
    for name, (_, inputs, bound) in gates.items():
        free[name] = set().union(*[free.get(i.lstrip("-"), {i.lstrip("-")}) for i in inputs]) - set(bound)
    return free


def quantifier_depth(dag):
    heights = {}
    for name, (kind, inputs, _) in dag.gates.items():
        heights[name] = max((heights.get(i.lstrip("-"), 0) for i in inputs), default=0) + (kind in QUANTIFIERS)
    return len(merged(dag.prefix)) + heights.get(dag.output.lstrip("-"), 0)


def merged(prefix):
    blocks = []
    for kind, names in prefix:
        if blocks and blocks[-1][0] == kind:
            blocks[-1] = (kind, (*blocks[-1][1], *names))
        else:
            blocks.append((kind, tuple(names)))
    return blocks


def wires(dag):
    return sum(len(g.inputs) + len(g.bound) for g in dag.gates.values()) + sum(len(b) for _, b in dag.prefix)


def random_dag(random, most_gates=14, kinds=("and", "or", "xor", "xor", "ite", *QUANTIFIERS, "exists")):
    """Few names and recent inputs, so that sharing, shadowing and nesting are the rule."""
    names = list("abcde")
    gates = {}

    def literal(name):
        return random.choice(("", "-")) + name

    for index in range(random.randint(3, most_gates)):
        kind = random.choice(kinds)
        latest = f"g{index - 1}" if index else random.choice(names)
        if kind in QUANTIFIERS:
            read = sorted(free_in_gates(gates).get(latest, ())) or names
            bound = {random.choice(read), *random.sample(names, random.choice((0, 0, 1)))}
            gates[f"g{index}"] = Gate(kind, (literal(latest),), tuple(sorted(bound)))
            continue
        arity = {"xor": 2, "ite": 3}.get(kind) or random.choice((2, 2, 2, 3, 3, 1))
        inputs = [latest, *(random.choice(random.choice((names, list(gates) or names))) for _ in range(arity - 1))]
        binders = [name for name, gate in gates.items() if gate.bound and name != latest]
        if binders and arity > 1 and random.random() < 0.4:
            inputs[1] = random.choice(binders)
        random.shuffle(inputs)
        gates[f"g{index}"] = Gate(kind, tuple(map(literal, inputs)))
    output = f"g{len(gates) - 1}"
    outer = sorted(free_in_gates(gates)[output] | set(random.sample(names, 1)))
    random.shuffle(outer)
    cut = random.randint(min(1, len(outer)), len(outer))
    prefix = tuple((random.choice(QUANTIFIERS), (name,)) for name in outer[cut:])
    return Dag(tuple(outer[:cut]), prefix, literal(output), gates)


def random_forest(random):
    """Both-sign quantifier gates, up to five deep, most of which read the variables of those around them."""
    gates = {}

    def add(kind, *inputs, bound=()):
        name = f"g{len(gates)}"
        gates[name] = Gate(kind, tuple(random.choice(("", "-")) + i for i in inputs), bound)
        return name

    def body(scope, room, finished):
        if not room:
            return add("ite", scope[-1], *random.sample(scope, 2))
        for _ in range(random.choice((1, 1, 2))):
            variable = f"x{len(scope)}_{len(gates)}_{room}"
            independent = random.random() < 0.25
            inner = body([*(scope[:3] if independent else scope), variable], room - 1, [*finished] * (not independent))
            if random.random() < 0.2:
                inner = add("exists", inner, bound=(f"unread{len(gates)}",))
            finished.append(add(random.choice(QUANTIFIERS), inner, bound=(variable,)))
            room -= random.choice((0, 1)) * (room > 1)
        flipped = add("xor", finished[-1], random.choice([*scope, *finished[:-1]]))
        guard = add(random.choice(("and", "or")), scope[-1], random.choice(scope[:-1]))
        return add("ite", guard, flipped, random.choice([*scope[:-1], *finished]))

    output = body(["a", "b", "c"], random.randint(2, 5), [])
    prefix = random.choice(((), (("exists", ("c",)),), (("forall", ("c",)),)))
    return Dag(tuple("abc"[: 3 - len(prefix)]), prefix, output, gates)


def random_horn(random):
    names = [f"v{index}" for index in range(random.randint(3, 7))]
    gates = {}
    for index in range(random.randint(1, 8)):
        members = random.sample(names, random.randint(1, 3))
        head = random.choice(("", "", "", "", "-"))
        gates[f"c{index}"] = Gate("or", (head + members[0], *("-" + name for name in members[1:])))
    gates["all"] = Gate("and", tuple(gates))
    cut = random.randint(0, 2)
    prefix = tuple((random.choice((*QUANTIFIERS, "exists")), (name,)) for name in names[cut:])
    return Dag(tuple(names[:cut]), prefix, "all", gates)


# Hypothesis's own choices shrink well but favour tiny circuits; true randomness reaches the rare shapes.
_randoms = st.randoms(use_true_random=False) | st.randoms(use_true_random=True)
_MONOTONE = ("and", "or", "and", "or", *QUANTIFIERS)  # here only sharing gives a gate both signs
dags = _randoms.map(lambda r: random_dag(r, kinds=_MONOTONE) if r.random() > 0.7 else random_dag(r))
prenex_dags = _randoms.map(lambda random: random_dag(random, kinds=("and", "or", "and", "or", "xor", "ite")))
forests = st.randoms(use_true_random=True).map(random_forest)
horn_dags = _randoms.map(random_horn)


def seeded(generate, count):
    """For a test that counts how often something happens."""
    return [generate(Random(seed)) for seed in range(count * int(os.environ.get("QCIRTOOL_MORE_CASES", 1)))]


def with_leading_gates(dag):
    """Quantifier gates at the output join the prefix, up to one that binds an outer variable again."""
    gate, negated = dag.gates.get(dag.output.lstrip("-")), dag.output.startswith("-")
    outer = {*dag.free, *(name for _, block in dag.prefix for name in block)}
    if not gate or not gate.bound or outer & set(gate.bound):
        return dag
    body = ("-" * negated + gate.inputs[0]).removeprefix("--")
    kind = QUANTIFIERS[(gate.kind == "forall") != negated]
    return with_leading_gates(dag._replace(prefix=(*dag.prefix, (kind, gate.bound)), output=body))

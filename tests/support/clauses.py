"""Random prenex formulas whose clauses hide gates, and things that only look like gates. No import of qcirtool."""

from itertools import product

from tests.support.dags import QUANTIFIERS, Dag, Gate


def _neg(literal):
    return literal[1:] if literal.startswith("-") else "-" + literal


def _definition(random, variable, inputs):
    """Clauses for a conjunction or for any function. Some lack a direction, or one clause."""
    head = random.choice((variable, _neg(variable)))
    inputs = [random.choice((name, _neg(name))) for name in inputs]
    if random.random() < 0.5:
        clauses = [*([_neg(head), literal] for literal in inputs), [head, *map(_neg, inputs)]]
    else:
        rows = product(*([literal, _neg(literal)] for literal in inputs))
        clauses = [[*row, random.choice((head, _neg(head)))] for row in rows]
    if random.random() < 0.35:
        clauses = [clause for clause in clauses if _neg(head) in clause]
    elif random.random() < 0.15:
        clauses.pop(random.randrange(len(clauses)))
    return clauses, head


def random_clauses(random):
    """A definition may be of a universal, may read a later variable, and may close a cycle."""
    names = [f"v{index}" for index in range(random.randint(5, 9))]
    cut = random.choice((0, 0, 1))
    plain = random.randint(2, 4)
    kinds = [random.choice(QUANTIFIERS if index < plain else ("exists",) * 6 + ("forall",)) for index in range(9)]
    clauses, heads = [], []
    for index in range(plain - 1, len(names)):
        others = [name for name in names if name != names[index]]
        pool = names[:index] if random.random() < 0.75 else others
        found, head = _definition(random, names[index], random.sample(pool, min(len(pool), random.randint(1, 3))))
        clauses += found
        heads.append(head)
    for _ in range(random.randint(1, 3)):
        members = [random.choice((name, _neg(name))) for name in random.sample(names, random.randint(0, 2))]
        clauses.append([*members, *random.sample(heads, min(len(heads), random.randint(1, 2)))])
    if random.random() < 0.5:
        random.shuffle(clauses)
    gates = {f"c{index}": Gate("or", tuple(clause)) for index, clause in enumerate(clauses)}
    gates["all"] = Gate("and", tuple(gates))
    prefix = tuple((kind, (name,)) for kind, name in zip(kinds[cut:], names[cut:], strict=False))
    if random.random() < 0.2:  # the dual
        flipped = tuple((QUANTIFIERS[kind == "exists"], block) for kind, block in prefix)
        return Dag(tuple(names[:cut]), flipped, "-all", gates)
    return Dag(tuple(names[:cut]), prefix, "all", gates)


def random_qcnf(random):
    """Short clauses with no structure, under a long prefix. Some say that two literals are equal."""
    names = [f"v{index}" for index in range(random.randint(6, 10))]
    cut = random.choice((0, 0, 1))
    kinds = [random.choice(("exists", "exists", "forall")) for _ in names[:-1]] + ["exists"]
    inner = [name for name, kind in zip(names, kinds, strict=True) if kind == "exists"][-4:]
    clauses = []
    for _ in range(random.randint(4, 3 * len(names))):
        members = dict.fromkeys([*random.sample(names, random.choice((1, 2, 2, 3, 3))), random.choice(inner)])
        clauses.append([random.choice((name, _neg(name))) for name in members])
        if len(members) == 2 and random.random() < 0.3:
            clauses.append(list(map(_neg, clauses[-1])))
    gates = {f"c{index}": Gate("or", tuple(clause)) for index, clause in enumerate(clauses)}
    gates["all"] = Gate("and", tuple(gates))
    prefix = tuple((kind, (name,)) for kind, name in zip(kinds[cut:], names[cut:], strict=True))
    return Dag(tuple(names[:cut]), prefix, "all", gates)


def random_equations(random):
    """A conjunction of xors over variables and gates, some of which can be solved for a variable."""
    names = [f"v{index}" for index in range(random.randint(4, 7))]
    gates, roots = {}, []

    def add(kind, *inputs):
        gates[f"g{len(gates)}"] = Gate(kind, tuple(random.choice((name, _neg(name))) for name in inputs))
        return f"g{len(gates) - 1}"

    for _ in range(random.randint(1, 3)):
        side = add(random.choice(("and", "or", "xor")), *random.sample([*names, *gates][:9], 2))
        roots.append(add("xor", add("xor", random.choice(names[2:]), side), random.choice(names)))
    output = add("and", *roots, add("or", *random.sample(names, 2)))
    cut = random.choice((0, 1))
    prefix = tuple((random.choice(("exists", "exists", "forall")), (name,)) for name in names[cut:])
    if random.random() < 0.3:  # the dual
        prefix, output = tuple((QUANTIFIERS[kind == "exists"], block) for kind, block in prefix), _neg(output)
    return Dag(tuple(names[:cut]), prefix, output, gates)

"""Random SMT-LIB scripts. Few names serve all binders, so that shadowing is the rule."""

_UNARY = ["bvnot", "bvneg", "(_ rotate_left 1)", "(_ rotate_right 5)"]
BINARY = [
    f"bv{name}"
    for name in [
        "and",
        "or",
        "xor",
        "nand",
        "nor",
        "xnor",
        "add",
        "sub",
        "mul",
        "udiv",
        "urem",
        "sdiv",
        "srem",
        "smod",
        "shl",
        "lshr",
        "ashr",
    ]
]
RELATIONS = ["=", "distinct", *(f"bv{kind}{relation}" for kind in "us" for relation in ("lt", "le", "gt", "ge"))]
_NAMES = ["x", "y", "|a b|", "z"]


def _sort(width):
    return {0: "Bool", 2: "(Same Word)"}.get(width, f"(_ BitVec {width})")


def random_script(random):
    functions = {}

    def term(width, scope, depth):
        def below(width, scope=scope):
            return term(width, scope, depth - 1)

        if depth <= 0:
            names = [name for name in scope if scope[name] == width]
            if names and random.random() < 0.9:
                return random.choice(names)
            number = random.randrange(2**width)
            constants = [f"#b{number:0{width}b}", f"(_ bv{number} {width})"] if width else ["true", "false"]
            return random.choice(constants)
        other, names = random.randint(1, 3), random.sample(_NAMES, random.randint(1, 2))
        sorts = {name: random.randint(0, 3) for name in names}
        calls = [name for name, (_, result) in functions.items() if result == width]
        way = random.random()
        if way < 0.12:
            pairs = " ".join(f"({name} {below(sort)})" for name, sort in sorts.items())
            return f"(let ({pairs}) {below(width, {**scope, **sorts})})"
        if way < 0.22:
            return f"(ite {below(0)} {below(width)} {below(width)})"
        if way < 0.35 and calls:
            name = random.choice(calls)
            return f"({name} {' '.join(map(below, functions[name][0]))})"
        if not width and way < 0.6:
            pairs = " ".join(f"({name} {_sort(sort)})" for name, sort in sorts.items())
            return f"({random.choice(('forall', 'exists'))} ({pairs}) (! {below(0, {**scope, **sorts})} :weight 1))"
        if not width and way < 0.8:
            operands = " ".join(below(0) for _ in range(random.randint(2, 3)))
            return f"({random.choice(('and', 'or', 'xor', '=>', '=', 'distinct'))} {operands})"
        if not width:
            return f"(not ({random.choice(RELATIONS)} {below(other)} {below(other)})) ; a comment (\n"
        if way < 0.55 and other < width:
            resizings = [
                "concat " + below(width - other),
                *(f"(_ {k}_extend {width - other})" for k in ("zero", "sign")),
            ]
            return f"({random.choice(resizings)} {below(other)})"
        if way < 0.55:
            low = random.randint(0, other - width)
            return f"((_ extract {low + width - 1} {low}) {below(other)})"
        if way < 0.65:
            repeated = f"((_ repeat {width}) (bvcomp {below(other)} {below(other)}))"
            return random.choice([repeated, f"({random.choice(_UNARY)} {below(width)})"])
        return f"({random.choice(BINARY)} {below(width)} {below(width)})"

    declared = dict(zip(_NAMES, random.sample(range(4), 4), strict=True))
    lines = ["(set-logic BV)", "(define-sort Word () (_ BitVec 2))", "(define-sort Same (T) T)"]
    lines += [f"(declare-fun {name} () {_sort(sort)})" for name, sort in declared.items()]
    for name in ("f", "g"):
        parameters, result = {random.choice(_NAMES): random.randint(0, 3)}, random.choice((0, 0, 1, 2, 3))
        pairs = " ".join(f"({parameter} {_sort(sort)})" for parameter, sort in parameters.items())
        lines.append(f"(define-fun {name} ({pairs}) {_sort(result)} {term(result, {**declared, **parameters}, 2)})")
        functions[name] = (list(parameters.values()), result)
    lines += [f"(assert {term(0, declared, 4)})" for _ in range(random.randint(1, 2))]
    return "\n".join([*lines, "(check-sat)\n"])

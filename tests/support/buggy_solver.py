"""A small solver for prenex QCIR with `and` and `or`, with a planted bug. It stands alone, as a user's would."""

import re
import sys


def value_of(literal, values):
    return values[literal.lstrip("-")] != literal.startswith("-")


def wins(prefix, gates, output, values):
    if prefix:
        (quantifier, name), *rest = prefix
        outcomes = (wins(rest, gates, output, {**values, name: value}) for value in (False, True))
        return any(outcomes) if quantifier == "exists" else all(outcomes)
    for name, kind, inputs in gates:
        # The bug: of two inputs with the same variable only the last one counts, even if their signs differ.
        distinct = {literal.lstrip("-"): literal for literal in inputs}.values()
        values[name] = (all if kind == "and" else any)(value_of(literal, values) for literal in distinct)
    return value_of(output, values)


def main(path):
    prefix, gates = [], []
    with open(path) as stream:
        for name, kind, arguments in re.findall(r"(?m)^(?:(\d+) = )?(\w+)\((.*)\)", stream.read()):
            words = re.findall(r"-?\d+", arguments)
            if name:
                gates.append((name, kind, words))
            elif kind == "output":
                (output,) = words
            else:
                prefix += [(kind, word) for word in words]
    return 10 if wins(prefix, gates, output, {}) else 20


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))

"""A literal is a node with a sign: `2 * node + negated`. Compiled modules inline these functions."""

Node = int
Literal = int

FALSE = 0  # node 0 is the constant false
TRUE = 1


def node_of(literal: Literal) -> Node:
    return literal >> 1


def literal_of(node: Node) -> Literal:
    return 2 * node


def sign_of(literal: Literal) -> int:
    """1 if it is negated, else 0."""
    return literal & 1


def negate(literal: Literal) -> Literal:
    return literal ^ 1


def negate_if(literal: Literal, sign: int) -> Literal:
    return literal ^ sign


def without_sign(literal: Literal) -> Literal:
    return literal & ~1


def is_constant(literal: Literal) -> bool:
    return literal < 2


def key_of(first: int, second: int) -> int:
    """Two numbers below 2^31 as one."""
    return first << 31 | second

"""Prove that a written file is a prenex form of the input, without solving either.

The trail says what became of each quantifier gate. From the input and those hints, this code builds the matrix that
they imply, and checks each condition under which that is right. The matrix must then be the written one. A wrong hint
can only make the proof fail. docs/internals/checkers.md has the conditions.
"""


class Unproved(Exception):
    """Its text says which condition failed."""

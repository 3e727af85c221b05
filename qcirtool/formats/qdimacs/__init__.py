"""QDIMACS and DIMACS."""

# SAT solvers and model counters take no `e` line. After this comment mark, only qcirtool reads it.
HIDDEN_BLOCK = b"c qcirtool "
WEIGHT_LINE = rb"(?m)^[ \t]*w[ \t]"
# Before the header, CADET reads no line of more than 1,000 bytes.
NUMBERS_PER_COMMENT = 60

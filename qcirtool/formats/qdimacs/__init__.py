"""QDIMACS and DIMACS."""

# SAT solvers and model counters take no `e` line. After this comment mark, only qcirtool reads it.
HIDDEN_BLOCK = b"c qcirtool "

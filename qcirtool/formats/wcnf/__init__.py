"""WCNF, the format of MaxSAT solvers. It is read, and not written."""

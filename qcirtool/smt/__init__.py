"""The dialogue of `qcirtool smt`: SMT-LIB commands as they arrive, answered by a session."""

"""From quantifier gates to a prefix. docs/algorithms.md argues for each construction."""

"""Rules that remove or move variables of the prefix, so that solvers finish."""

"""Run solvers on a set of files, with and without preprocessing, and report."""

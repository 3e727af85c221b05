"""Passes on a prenex circuit. Each keeps its value for every choice of the free and the frozen variables."""

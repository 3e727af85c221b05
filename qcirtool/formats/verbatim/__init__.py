"""Circuits exactly as a file has them. The other readers merge and fold gates, which can hide a solver's bug."""

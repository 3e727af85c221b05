"""Quantified Horn formulas: their truth, and their monotone models."""

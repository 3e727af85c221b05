"""Deadlines, processes and atomic files. Nothing here knows of formulas."""

"""Answers to questions: which passes and engines run, and what becomes of their results."""

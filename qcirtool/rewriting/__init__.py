"""Passes that users ask for by name: substitution and expansion."""

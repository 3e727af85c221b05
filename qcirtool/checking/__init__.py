"""Check a strategy against the file that the user wrote.

This code is plain and separate on purpose. It shares the readers, the store and the SAT library with the rest, so a
fault in a pass, an engine or their encoder cannot make it accept a wrong strategy. Only if quantifier gates remain
that are not played does it ask an engine.
"""

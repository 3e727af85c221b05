"""Families of problems with known answers. They are written with the public library, so they are examples of it too.

No answer comes from a solver. It follows from how the problem was made, or from a plain search of the problem itself.
A seed must give the same problem in every release, so never change what a family draws. Add a new family instead.
"""

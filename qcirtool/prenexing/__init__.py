"""From quantifier gates to a prefix. This is the main job of qcirtool.

There is one file for each method: `paper`, `split`, `mux` and `selector`. `conversion` is the way in. It has `choice`
pick a method, and `rectify` rename variables if that method needs it.
docs/internals/algorithms.md argues for each construction.
"""

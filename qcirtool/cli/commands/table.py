"""All commands, grouped as `--help` and the manual show them. Only the one that runs is imported."""

from __future__ import annotations

from qcirtool.deferred import deferred_imports

with deferred_imports():
    from qcirtool.cli.commands.check import CHECK
    from qcirtool.cli.commands.compare import COMPARE
    from qcirtool.cli.commands.count import COUNT
    from qcirtool.cli.commands.cubes import CUBES, GATHER
    from qcirtool.cli.commands.draw import DRAW
    from qcirtool.cli.commands.equiv import EQUIV
    from qcirtool.cli.commands.generate import GENERATE
    from qcirtool.cli.commands.lift import LIFT
    from qcirtool.cli.commands.model import MODEL
    from qcirtool.cli.commands.prenex import CONVERT, PRENEX, PREPROCESS
    from qcirtool.cli.commands.rules import ELIMINATE, EXPAND, MINISCOPE, RECTIFY
    from qcirtool.cli.commands.shrink import SHRINK
    from qcirtool.cli.commands.smt import SMT
    from qcirtool.cli.commands.solve import SOLVE
    from qcirtool.cli.commands.stats import STATS
    from qcirtool.cli.commands.synthesize import SYNTHESIZE
    from qcirtool.cli.commands.verify import VERIFY

GROUPS = {
    "The main commands": {"prenex": PRENEX, "solve": SOLVE, "preprocess": PREPROCESS},
    "Look at a file, or convert it": {"convert": CONVERT, "check": CHECK, "stats": STATS, "draw": DRAW},
    "Ask other questions": {"count": COUNT, "equiv": EQUIV, "synthesize": SYNTHESIZE, "verify": VERIFY, "smt": SMT},
    "Work with other solvers": {"lift": LIFT, "cubes": CUBES, "gather": GATHER},
    "Test and measure solvers": {"generate": GENERATE, "compare": COMPARE, "shrink": SHRINK},
    "Apply a textbook rule": {
        "rectify": RECTIFY,
        "miniscope": MINISCOPE,
        "expand": EXPAND,
        "eliminate": ELIMINATE,
        "model": MODEL,
    },
}
COMMANDS = {name: command for commands in GROUPS.values() for name, command in commands.items()}

"""What ran, in few words: for the status line, and for the note after a timeout or Ctrl-C."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

PREPARING = "the work"  # how a race names a task that only prepares a form


def seconds_by_solver(steps: Mapping[str, float | None]) -> dict[str, float]:
    """Steps are named as in "cegar on the input". One that was not timed counts as 0. The longest comes first."""
    totals: dict[str, float] = {}
    for step, seconds in steps.items():
        solver = step.partition(" on ")[0]
        solver = "preprocessing" if solver == PREPARING else solver
        totals[solver] = totals.get(solver, 0) + (seconds or 0)
    return dict(sorted(totals.items(), key=lambda pair: -pair[1]))


def what_ran(steps: Mapping[str, float | None], missing: Sequence[str]) -> str:
    """The rest of a note's first line, a table, and what to try next. `missing` has helpers that are not installed."""
    totals = seconds_by_solver(steps)
    if not totals:
        return "before any solver had started"
    width = max(map(len, totals))
    lines = ["while these solvers ran:"]
    for solver, seconds in totals.items():
        lines.append(f"  {solver:{width}}  {seconds:6.1f} s" if seconds else f"  {solver}")
    if missing:
        lines.append(f"  Next, install {', '.join(missing)}. The default solver, auto, then uses them too.")
    else:
        lines.append("  Next, give it more time, or split the formula with 'qcirtool cubes'.")
    lines.append("  The manual's page 'It is too slow' has more to try.")
    return "\n".join(lines)

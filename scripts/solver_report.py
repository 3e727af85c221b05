"""The solver benchmark's runs as CSV, as Markdown tables and as a cactus plot."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

RIVAL = "untransformed"


class Run(NamedTuple):
    family: str
    size: int
    seed: int
    setting: str
    solver: str
    verdict: bool | None  # None unless solved in time
    seconds: float
    status: int | None

    @property
    def instance(self) -> str:
        return f"{self.family}-{self.size}-seed{self.seed}"


def markdown(rows: Sequence[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])


def _solved(runs: Iterable[Run], solver: str, settings: Sequence[str]) -> int:
    return len({r.instance for r in runs if r.verdict is not None and r.solver == solver and r.setting in settings})


def _tables(runs: Sequence[Run], solvers: Sequence[str], settings: Sequence[str], timeout: float) -> str:
    rows = {setting: [setting] for setting in settings}
    if "auto" in settings:
        rows["best unsimplified method for each instance"] = [s for s in settings if s != "auto" and "+" not in s]
        rows["best of all fixed methods for each instance"] = [s for s in settings if s != "auto"]
    overall = [["Setting", *solvers]]
    overall += [[label, *(_solved(runs, solver, group) for solver in solvers)] for label, group in rows.items()]
    columns = [(solver, settings[0]) for solver in solvers] + [("z3", RIVAL)] * any(r.solver == "z3" for r in runs)
    by_family: list[Sequence[object]] = [["Family", *(f"{solver}, {setting}" for solver, setting in columns)]]
    for family in [*dict.fromkeys(run.family for run in runs), "all"]:
        members = [run for run in runs if family in (run.family, "all")]
        by_family.append([family, *(_solved(members, solver, [setting]) for solver, setting in columns)])
    crashes = Counter(run.solver for run in runs if run.status not in (None, 10, 20))
    heading = f"Solved within {timeout:g} s, of {len({run.instance for run in runs})} instances:"
    return "\n\n".join([heading, markdown(overall), markdown(by_family), f"Crashes: {dict(crashes) or 'none'}."])


def _plot(runs: Sequence[Run], solvers: Sequence[str], settings: Sequence[str], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(max(2.6 * len(solvers), 7), 3.6), layout="constrained")
    panels = figure.subplots(1, len(solvers), sharex=True, sharey=True, squeeze=False)[0]
    colours = {base: f"C{i}" for i, base in enumerate(dict.fromkeys(s.partition("+")[0] for s in settings[1:]))}
    for panel, solver in zip(panels, solvers, strict=True):
        for setting in [*settings, RIVAL]:
            source = "z3" if setting == RIVAL else solver
            times = sorted(
                r.seconds for r in runs if (r.solver, r.setting) == (source, setting) and r.verdict is not None
            )
            panel.plot(
                range(1, len(times) + 1),
                times,
                label=f"z3, {RIVAL}" if setting == RIVAL else setting,
                color=colours.get(setting.partition("+")[0], "black"),
                linestyle=":" if setting == RIVAL else "--" if "+" in setting else "-",
                linewidth=2.2 if setting == settings[0] else 1.1,
            )
        panel.set(title=solver, xlabel="instances solved", yscale="log")
    panels[0].set_ylabel("seconds for each")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(path, dpi=110)


def write_report(runs: Sequence[Run], stem: Path, timeout: float) -> str:
    """Writes `stem` with the suffixes .csv, .md and, if matplotlib is there, .png. Returns the tables."""
    solvers = list(dict.fromkeys(run.solver for run in runs if run.setting != RIVAL))
    settings = list(dict.fromkeys(run.setting for run in runs if run.setting != RIVAL))
    with open(stem.with_suffix(".csv"), "w", newline="") as table:
        csv.writer(table).writerows([Run._fields, *runs])
    tables = _tables(runs, solvers, settings, timeout)
    stem.with_suffix(".md").write_text(tables + "\n")
    if solvers and find_spec("matplotlib"):
        _plot(runs, solvers, settings, stem.with_suffix(".png"))
    return tables

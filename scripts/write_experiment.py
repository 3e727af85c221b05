"""Make the tables and plots of the experiment's page from the rows that `run_experiment.py` has written."""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path
from statistics import median

from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter
from pages import INTERNALS, RESULTS, Row, filled, rows_in, table

from qcirtool.comparing.plots import COLOURS, PLAIN_NUMBERS, as_svg, draw_cactus

METHODS = ("split", "paper", "mux", "selector")
SOLVERS = {"quabs": "QuAbS", "qfun": "qfun", "cqesto": "cqesto", "depqbf": "DepQBF"}
DIRECT = "as-it-stands"  # the name of the solver in the runs that prenex nothing
SETS = {
    "generated": "generated",
    "memory-models": "memory models",
    "access-policies": "access policies",
    "past-ltl-games": "past-LTL games",
}
GROWING = ("nested-xor", "ctl", "squaring")
TIMEOUT = 3
MOST_WIRES = 10_000_000

Times = dict[tuple[str, str], dict[str, float]]  # by method and solver, and then by the files that they solve


def solved_times(sizes: list[Row]) -> Times:
    """`auto` has the times of the method that it takes."""
    taken = {row["file"]: row["auto"] for row in sizes}
    times: Times = defaultdict(dict)
    for row in rows_in(RESULTS / "experiment-runs.csv"):
        if row["verdict"]:
            for method in {row["method"], "auto"} if row["method"] == taken[row["file"]] else {row["method"]}:
                times[method, row["solver"]][row["file"]] = float(row["seconds"])
    return times


def by_any_solver(times: Times, method: str) -> set[str]:
    return {file for solver in SOLVERS for file in times[method, solver]}


def solvers_table(times: Times, sizes: list[Row]) -> str:
    rows = [
        [f"`{method}`", *(len(times[method, solver]) for solver in SOLVERS), len(by_any_solver(times, method))]
        for method in (*METHODS, "auto")
    ]
    best = [len({file for method in METHODS for file in times[method, solver]}) for solver in SOLVERS]
    rows.append(["Any method", *best, len({file for method in METHODS for file in by_any_solver(times, method)})])
    return table([f"Of {len(sizes)} files", *SOLVERS.values(), "Any solver"], rows)


def groups_of(sizes: list[Row]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in sizes:
        name = SETS[row["file"].partition("/")[0]]
        if name == "generated":
            name += ", both polarities" if int(row["both_sign_gates"]) else ", one polarity"
        groups[name].append(row)
    return dict(sorted(groups.items()))


def sets_table(times: Times, sizes: list[Row]) -> str:
    solved = [by_any_solver(times, method) for method in (*METHODS, "auto")]
    solved.append(set(times["none", DIRECT]))
    rows = [
        [name, len(own), *(sum(row["file"] in each for row in own) for each in solved)]
        for name, own in groups_of(sizes).items()
    ]
    return table(["Set", "Files", *(f"`{method}`" for method in (*METHODS, "auto")), "Not prenexed"], rows)


def sizes_table(sizes: list[Row]) -> str:
    def cell(rows: list[Row], method: str) -> str:
        ratios = [int(row[method]) / int(row["wires"]) for row in rows if row[method]]
        refused = f", and {len(rows) - len(ratios)} too large" if len(ratios) < len(rows) else ""
        return f"{median(ratios):.1f} / {max(ratios):,.1f}{refused}"

    rows = [[name, *(cell(own, method) for method in METHODS)] for name, own in groups_of(sizes).items()]
    return table(["Set", *(f"`{method}`" for method in METHODS)], rows)


def duels_table(times: Times) -> str:
    def only(one: str, other: str) -> int:
        return sum(len(times[one, solver].keys() - times[other, solver].keys()) for solver in SOLVERS)

    rows = [[f"`{other}`", only("paper", other), only(other, "paper")] for other in METHODS if other != "paper"]
    return table(["Beside", "Runs that only `paper` solves", "Runs that only the other solves"], rows)


def growth_plot() -> bytes:
    rows = rows_in(RESULTS / "experiment-growth.csv")
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    panels = figure.subplots(ncols=len(GROWING), sharey=True)
    for axes, family in zip(panels, GROWING, strict=True):
        for column, colour, marker in zip((*METHODS, "wires"), (*COLOURS[:4], "grey"), "os^D.", strict=True):
            points = [(int(row["depth"]), int(row[column])) for row in rows if row["file"] == family and row[column]]
            label = "the input" if column == "wires" else column
            axes.plot(*zip(*points, strict=True), color=colour, marker=marker, markersize=3, label=label)
        axes.set(title=family, xlabel="nesting depth", yscale="log")
        axes.yaxis.set_major_formatter(StrMethodFormatter(PLAIN_NUMBERS))
        axes.grid(alpha=0.3)
    panels[0].set(ylabel="wires")
    panels[0].legend()
    return as_svg(figure)


def solved_plot(times: Times) -> bytes:
    figure = Figure(figsize=(9, 6.5), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    direct = {"not prenexed": times["none", DIRECT]}
    for axes, (solver, title) in zip(panels.flat, SOLVERS.items(), strict=True):
        draw_cactus(axes, {method: times[method, solver] for method in METHODS} | direct, TIMEOUT)
        axes.set(title=title)
        axes.label_outer()
    return as_svg(figure)


def pages() -> dict[Path, str]:
    sizes = rows_in(RESULTS / "experiment-sizes.csv")
    times = solved_times(sizes)
    tables = {
        "sizes": sizes_table(sizes),
        "solvers": solvers_table(times, sizes),
        "sets": sets_table(times, sizes),
        "duels": duels_table(times),
    }
    return {INTERNALS / "experiment.md": filled(INTERNALS / "experiment.md", tables)}


def main() -> None:
    for path, text in pages().items():
        path.write_text(text, "utf-8")
    (INTERNALS / "growth.svg").write_bytes(growth_plot())
    (INTERNALS / "solved.svg").write_bytes(solved_plot(solved_times(rows_in(RESULTS / "experiment-sizes.csv"))))


if __name__ == "__main__":
    main()

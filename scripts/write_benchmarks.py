"""Make the tables of the benchmarks' page and of the README from the rows in docs/internals/results."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from math import inf
from pathlib import Path
from statistics import median, quantiles

import plan_races
from pages import INTERNALS, RESULTS, ROOT, Row, filled, rows_in, table

SOON = 2  # seconds
LIMIT = 10
LIMIT_FOR_EASY = 6
SHORTEST_ROUTE = 0.2  # below that, the start of Python hides what the race costs

SETS = {
    "memory-models": "memory models",
    "memory-models-prenex": "memory models, prenexed by their authors",
    "access-policies": "access policies",
    "past-ltl-games": "past-LTL games",
    "nested-vectors": "nested vectors",
    "encodings": "encodings",
    "track": "track",
    "circuits": "circuits",
    "games": "games",
    "gallery": "gallery",
}
HEADLINE_SETS = {
    "past-ltl-games": "nested games in past LTL",
    "access-policies": "nested access policies",
    "nested-vectors": "nested bit-vector problems",
    "memory-models-prenex": "prenex circuits for memory models",
    "track": "prenex circuits like those of the QBF Gallery",
    "gallery": "clause files of QBF Gallery 2023",
}
SETS_FOR_PREPROCESS = ("track", "access-policies", "past-ltl-games", "easy")
CIRCUIT_SOLVERS = {"quabs": "QuAbS", "qfun": "qfun", "cqesto": "cqesto"}
OURS = ("plain", "solve")
RIVALS = {
    **{("plain", solver): name for solver, name in CIRCUIT_SOLVERS.items()},
    ("bloqqer", "caqe"): "bloqqer + CAQE",
    ("plain", "z3"): "z3",
    ("plain", "bitwuzla"): "Bitwuzla",
}

Times = Mapping[str, float]  # by file; a file that was not solved has an infinite time
Runs = Mapping[str, Mapping[tuple[str, str], Times]]  # by set, and then by the preparation and the solver


def set_of(row: Row) -> str:
    return row["file"].partition("/")[0]


def seconds_in(cell: str) -> float:
    return float(cell) if cell else inf


def measured_runs() -> Runs:
    runs: dict[str, dict[tuple[str, str], dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    for row in rows_in(RESULTS / "solving.csv"):
        runs[set_of(row)][row["via"], row["solver"]][row["file"]] = seconds_in(row["seconds"])
    return {name: dict(own) for name, own in runs.items()}


def solved(seconds: Collection[float], limit: float = LIMIT) -> int:
    return sum(each <= limit for each in seconds)


def counts(seconds: Collection[float]) -> str:
    return f"{solved(seconds, SOON)} / {solved(seconds)}"


def rivals_on(runs: Runs, name: str) -> list[tuple[str, Collection[float]]]:
    """The strongest first."""
    found = [(title, runs[name][way].values()) for way, title in RIVALS.items() if way in runs[name]]
    return sorted(found, key=lambda rival: (-solved(rival[1]), -solved(rival[1], SOON)))


def solving_table(runs: Runs) -> str:
    rows = []
    for name, title in SETS.items():
        ours = runs[name][OURS].values()
        rivals = ", ".join(f"{rival} {counts(seconds)}" for rival, seconds in rivals_on(runs, name))
        rows.append([title, len(ours), f"**{counts(ours)}**", rivals or "none was run"])
    return table(["Set", "Files", "`solve`", "Rivals"], rows)


def race_table() -> str:
    ratios = [
        min(seconds_in(row["race_seconds"]), LIMIT) / float(row["route_seconds"])
        for row in rows_in(RESULTS / "race.csv")
        if SHORTEST_ROUTE <= seconds_in(row["route_seconds"]) <= LIMIT
    ]
    figures = (median(ratios), quantiles(ratios, n=10, method="inclusive")[-1], max(ratios))
    head = ["Files", "`solve` over its best route, at the median", "For nine files in ten", "At most"]
    return table(head, [[len(ratios), *(f"{each:.1f}" for each in figures)]])


def programs_table(runs: Runs) -> str:
    installs = {"no other solver": OURS, "qfun and DepQBF": ("plain", "solve-with-programs")}
    rows = [[title, counts(runs["track"][way].values())] for title, way in installs.items()]
    return table(["On PATH", "Solved on the track"], rows)


def held_out_table() -> str:
    goal, *_ = plan_races.GOALS
    files = plan_races.raced_files(goal)
    own = [name for name, route in goal.routes.items() if not route.engine.program]
    alone = {name: [plan_races.seconds_for(file, [(name, LIMIT)]) for file in files] for name in own}
    strongest = max(own, key=lambda name: solved(alone[name]))
    ways = {
        f"The strongest single route, `{strongest}`": alone[strongest],
        "The schedule from the other families": list(plan_races.held_out_seconds(files, goal, False).values()),
        "The best route for each file": [min(seconds) for seconds in zip(*alone.values(), strict=True)],
    }
    return table([f"Of {len(files)} files", "Solved"], [[title, counts(seconds)] for title, seconds in ways.items()])


def preprocess_rows(runs: Runs) -> Iterator[list[object]]:
    for name in SETS_FOR_PREPROCESS:
        limit = LIMIT_FOR_EASY if name == "easy" else LIMIT
        for solver, title in CIRCUIT_SOLVERS.items():
            alone = runs[name]["plain", solver]
            after = runs[name]["preprocess", solver]
            own = [file for file, seconds in alone.items() if seconds <= limit]
            lost = sum(after[file] > limit for file in own)
            time_alone = sum(alone[file] for file in own)
            time_after = sum(min(after[file], limit) for file in own)
            both = (f"{time_alone:.1f}", f"{time_after:.1f}")
            yield [SETS.get(name, name), title, len(own), f"**{solved(after.values(), limit)}**", lost, *both]


def preprocess_table(runs: Runs) -> str:
    head = ["Set", "Solver", "Solved alone", "After `preprocess`", "Lost", "Seconds alone", "Seconds after"]
    return table(head, preprocess_rows(runs))


def explanations_table() -> str:
    rows = rows_in(RESULTS / "explanations.csv")
    decided = [row for row in rows if row["explain_seconds"]]
    explained = [row for row in decided if row["minimal"] == row["complete"] == "True"]
    seconds = median(float(row["explain_seconds"]) for row in explained)
    ratio = median(float(row["explain_seconds"]) / float(row["solve_seconds"]) for row in explained)
    head = ["False files", "Decided", "Explained", "Seconds, at the median", "Times the verdict"]
    return table(head, [[len(rows), len(decided), len(explained), f"{seconds:.1f}", f"{ratio:.1f}"]])


def certificates_table() -> str:
    def spread(rows: list[Row], column: str) -> str:
        seconds = [float(row[column]) for row in rows]
        return f"{median(seconds):.2f} / {max(seconds):.1f}" if seconds else "–"

    decided = defaultdict(list)
    for row in rows_in(RESULTS / "certificates.csv"):
        if row["verdict_seconds"]:
            decided[set_of(row)].append(row)
    lines = []
    for name, rows in decided.items():
        certified = [row for row in rows if row["certificate_seconds"]]
        times = (spread(certified, column) for column in ("certificate_seconds", "check_seconds"))
        lines.append([SETS[name], len(rows), len(certified), *times])
    return table(["Set", "Decided", "Certified", "Seconds, median / most", "Of that, the check"], lines)


def synthesis_runs() -> tuple[dict[str, Row], dict[str, Row]]:
    """Ours and CADET's, by file."""
    rows = rows_in(RESULTS / "synthesis.csv")
    ours, cadet = ({row["file"]: row for row in rows if row["tool"] == tool} for tool in ("qcirtool", "cadet"))
    return ours, cadet


def synthesis_seconds(runs: Mapping[str, Row]) -> list[float]:
    return [seconds_in(row["seconds"]) for row in runs.values()]


def synthesis_table() -> str:
    ours, cadet = synthesis_runs()
    both = [file for file in ours if ours[file]["gates"] and cadet[file]["gates"]]
    ratios = [max(int(ours[file]["gates"]), 1) / max(int(cadet[file]["gates"]), 1) for file in both]
    head = ["Files", "`synthesize`", "CADET", "Both", "Our gates over CADET's, at the median", "Ours is larger"]
    solved_by = (f"**{counts(synthesis_seconds(ours))}**", counts(synthesis_seconds(cadet)))
    return table(head, [[len(ours), *solved_by, len(both), f"{median(ratios):.2f}", sum(each > 1 for each in ratios)]])


def covers_table() -> str:
    seconds: dict[tuple[str, str], list[float]] = defaultdict(list)
    misses = Counter[tuple[str, str]]()
    for row in rows_in(RESULTS / "covers.csv"):
        seconds[row["way"], row["problem"]].append(float(row["seconds"]))
        misses[row["way"], row["problem"]] += not row["answer"]

    def cell(key: tuple[str, str]) -> str:
        return f"{sum(seconds[key]):.1f}" + (f", with {misses[key]} not finished" if misses[key] else "")

    ways = dict.fromkeys(way for way, _ in seconds)
    rows = [[way, cell((way, "vertex_cover")), cell((way, "set_cover"))] for way in ways]
    return table(["Way", "Five vertex covers", "Five set covers"], rows)


def growth_table() -> str:
    titles = {
        "growing_checks": "Checks, each after a new assertion",
        "chained_values": "Chained definitions, with a `get-value` for each",
        "weighted_path": "Variables on a path, for a weighted count",
        "wide_objective": "Bits of a vector to minimize",
    }
    rows = rows_in(RESULTS / "growth.csv")
    lines = [
        [titles[small["problem"]], small["size"], *(f"{float(row['seconds']):.2f}" for row in (small, large))]
        for small, large in zip(rows[::2], rows[1::2], strict=True)
    ]
    return table(["What grows", "Size", "Seconds", "At ten times the size"], lines)


def converting_table() -> str:
    """The first of those that `speed_benchmark.py` prints."""
    return (RESULTS / "converting.md").read_text("utf-8").partition("\n\n")[0]


def headline_table(runs: Runs) -> str:
    rows = []
    for name, title in HEADLINE_SETS.items():
        ours = runs[name][OURS].values()
        (rival, seconds), *_ = rivals_on(runs, name)
        rows.append([f"{len(ours)} {title}", f"`solve`: **{solved(ours)}**", f"{rival}: {solved(seconds)}"])
    ours, cadet = map(synthesis_seconds, synthesis_runs())
    solved_by = (f"`synthesize`: **{solved(ours)}**", f"CADET: {solved(cadet)}")
    rows.append([f"{len(ours)} problems of functional synthesis", *solved_by])
    return table(["Set", "qcirtool", "The strongest rival that we ran"], rows)


def pages() -> dict[Path, str]:
    runs = measured_runs()
    tables = {
        "solving": solving_table(runs),
        "race": race_table(),
        "programs": programs_table(runs),
        "held-out": held_out_table(),
        "preprocess": preprocess_table(runs),
        "explanations": explanations_table(),
        "certificates": certificates_table(),
        "synthesis": synthesis_table(),
        "covers": covers_table(),
        "growth": growth_table(),
        "converting": converting_table(),
    }
    contents = {INTERNALS / "benchmarks.md": tables, ROOT / "README.md": {"figures": headline_table(runs)}}
    return {page: filled(page, own) for page, own in contents.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")

"""A comparison's results as a table and as rows of CSV."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from qcirtool.comparing.records import Result, Run
from qcirtool.system.spreadsheet import path_cell, text_cell

Results = Mapping[Run, Result]
Doubts = Mapping[Run, str]


def doubts(results: Results, expected: Mapping[str, bool]) -> dict[Run, str]:
    """The runs whose verdicts earn no credit.

    A verdict is "wrong" if it contradicts the expected answer. Without one, all verdicts on a file that disagree are
    "disputed".
    """
    verdicts = {run: result.verdict for run, result in results.items() if result.verdict is not None}
    said = {(run.file, verdict) for run, verdict in verdicts.items()}
    found = {}
    for run, verdict in verdicts.items():
        if run.file in expected and verdict != expected[run.file]:
            found[run] = "wrong"
        elif run.file not in expected and (run.file, not verdict) in said:
            found[run] = "disputed"
    return found


def _credited(results: Results, doubted: Doubts) -> dict[Run, float]:
    """The runs that solved their files, with their times."""
    return {run: result.seconds for run, result in results.items() if result.verdict is not None and run not in doubted}


def times_of(results: Results, doubted: Doubts) -> dict[str, dict[str, float]]:
    """By route, and then by the files that it solved."""
    times: dict[str, dict[str, float]] = {run.label: {} for run in results}
    for run, seconds in _credited(results, doubted).items():
        times[run.label][run.file] = seconds
    return times


def two_best(times: Mapping[str, Mapping[str, float]]) -> list[str]:
    """The routes that solve the most, in the order of the table."""
    best = sorted(times, key=lambda route: (-len(times[route]), sum(times[route].values())))[:2]
    return [route for route in times if route in best]


def table(results: Results, doubted: Doubts, timeout: float) -> str:
    """Markdown. `alone` counts the files that no other route solves. PAR-2 counts a miss as twice the limit."""
    solved: dict[str, dict[str, float]] = {run.file: {} for run in results}
    for run, seconds in _credited(results, doubted).items():
        solved[run.file][run.label] = seconds

    def row(label: str, times: list[float], counts: Mapping[str, int]) -> dict[str, str]:
        penalty = 2 * timeout * (len(solved) - len(times))
        return {
            f"Of {len(solved)} files": label,
            f"within {timeout / 10:g} s": str(sum(time <= timeout / 10 for time in times)),
            f"within {timeout:g} s": str(len(times)),
            **{column: str(counts.get(column, "")) for column in ("alone", "failed")},
            "PAR-2": f"{(sum(times) + penalty) / len(solved):.2f}",
            **{column: str(counts.get(column, "")) for column in ("wrong", "disputed")},
        }

    rows = []
    for label, times in times_of(results, doubted).items():
        own = [run for run in results if run.label == label]
        counts = {doubt: sum(doubted.get(run) == doubt for run in own) for doubt in ("wrong", "disputed")}
        counts["alone"] = sum(routes.keys() == {label} for routes in solved.values())
        counts["failed"] = sum(bool(results[run].failure) for run in own)
        rows.append(row(label, list(times.values()), counts))
    rows.append(row("the best for each file", [min(routes.values()) for routes in solved.values() if routes], {}))
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(list(each.values()) for each in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join(f"| {' | '.join(map(str.ljust, cells, widths))} |\n" for cells in lines)


def csv_rows(results: Results, doubted: Doubts) -> Iterator[list[object]]:
    yield ["file", "solver", "via", *Result._fields, "doubt"]
    for run, (verdict, seconds, failure, *usage) in results.items():
        word = "" if verdict is None else str(verdict).lower()
        yield [
            path_cell(run.file),
            run.solver,
            run.via,
            word,
            seconds,
            text_cell(failure),
            *usage,
            doubted.get(run, ""),
        ]


def disagreements(results: Results, expected: Mapping[str, bool]) -> Iterator[str]:
    """`expected` is by file."""
    sides = {file: {verdict: ["the expected answer"]} for file, verdict in expected.items()}
    for run, result in results.items():
        if result.verdict is not None:
            sides.setdefault(run.file, {}).setdefault(result.verdict, []).append(run.label)
    for file, said in sides.items():
        if len(said) > 1:
            yield f"{file}: true by {', '.join(said[True])}; false by {', '.join(said[False])}"


def broken_routes(results: Results) -> dict[str, str]:
    """Those that failed on every file, each with one of its failures."""
    working = {run.label for run, result in results.items() if not result.failure}
    return {run.label: result.failure for run, result in results.items() if run.label not in working}

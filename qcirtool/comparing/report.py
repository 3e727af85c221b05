"""A comparison's results as a table, a CSV file and a cactus plot."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator, Mapping
from html import escape

from qcirtool.comparing.records import Result, Run

Results = Mapping[Run, Result]
Doubts = Mapping[Run, str]

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
_DASHES = {"plain": "2 3", "bloqqer": "7 3", "prenex": "9 2 2 2", "preprocess": "none"}
_LEFT, _TOP, _WIDTH, _HEIGHT, _LEGEND = 60, 15, 480, 320, 190
_FASTEST = 0.01  # seconds; the plot's time axis is logarithmic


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


def _times(results: Results, doubted: Doubts) -> dict[str, list[float]]:
    """By route, the times of its solved files, fastest first."""
    times: dict[str, list[float]] = {run.label: [] for run in results}
    for run, seconds in _credited(results, doubted).items():
        times[run.label].append(seconds)
    return {label: sorted(seconds) for label, seconds in times.items()}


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
    for label, times in _times(results, doubted).items():
        own = [run for run in results if run.label == label]
        counts = {doubt: sum(doubted.get(run) == doubt for run in own) for doubt in ("wrong", "disputed")}
        counts["alone"] = sum(routes.keys() == {label} for routes in solved.values())
        counts["failed"] = sum(bool(results[run].failure) for run in own)
        rows.append(row(label, times, counts))
    rows.append(row("the best for each file", [min(routes.values()) for routes in solved.values() if routes], {}))
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(list(each.values()) for each in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join(f"| {' | '.join(map(str.ljust, cells, widths))} |\n" for cells in lines)


def as_csv(results: Results, doubted: Doubts) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["file", "solver", "via", *Result._fields, "doubt"])
    for run, (verdict, *figures) in results.items():
        word = "" if verdict is None else str(verdict).lower()
        writer.writerow([run.file, run.solver, run.via, word, *figures, doubted.get(run, "")])
    return text.getvalue()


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


def cactus(results: Results, doubted: Doubts, timeout: float) -> str:
    """SVG: for each route, the time in which it solves its n easiest files."""
    times = _times(results, doubted)
    routes = {run.label: run for run in results}
    solvers = list(dict.fromkeys(run.solver for run in results))
    vias = list(dict.fromkeys(run.via for run in results if run.via not in _DASHES))
    most = max([1, *map(len, times.values())])
    least = min(_FASTEST, timeout / 10)

    def x(count: int) -> float:
        return round(_LEFT + _WIDTH * count / most, 1)

    def y(seconds: float) -> float:
        return round(_TOP + _HEIGHT * math.log(timeout / max(seconds, least)) / math.log(timeout / least), 1)

    def text(left: float, top: float, words: str, anchor: str = "start") -> str:
        return f'<text x="{left}" y="{top}" text-anchor="{anchor}">{escape(words)}</text>'

    height = max(_TOP + _HEIGHT + 45, _TOP + 18 * len(times) + 10)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_LEFT + _WIDTH + _LEGEND}" height="{height}" '
        'font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>',
        f'<rect x="{_LEFT}" y="{_TOP}" width="{_WIDTH}" height="{_HEIGHT}" fill="none" stroke="#888"/>',
        text(_LEFT + _WIDTH / 2, _TOP + _HEIGHT + 36, "files solved", "middle"),
    ]
    for exponent in range(math.ceil(math.log10(least)), math.floor(math.log10(timeout)) + 1):
        parts.append(f'<path d="M{_LEFT} {y(10**exponent)}h{_WIDTH}" stroke="#ddd"/>')
        parts.append(text(_LEFT - 6, y(10**exponent) + 4, f"{10**exponent:g} s", "end"))
    parts += [text(x(count), _TOP + _HEIGHT + 16, str(count), "middle") for count in range(0, most + 1, -(-most // 10))]
    for row, (label, seconds) in enumerate(times.items()):
        colour = _COLOURS[solvers.index(routes[label].solver) % len(_COLOURS)]
        dashes = _DASHES.get(routes[label].via) or f"{4 + 5 * vias.index(routes[label].via)} 2 1 2 1 2"
        style = f'fill="none" stroke="{colour}" stroke-width="1.8" stroke-dasharray="{dashes}"'
        points = " ".join(f"{x(count)},{y(time)}" for count, time in enumerate([*seconds[:1], *seconds]))
        parts.append(
            f'<polyline points="{points}" {style}/><path d="M{_LEFT + _WIDTH + 10} {_TOP + 8 + 18 * row}h28" {style}/>'
        )
        parts.append(text(_LEFT + _WIDTH + 44, _TOP + 12 + 18 * row, label))
    return "\n".join([*parts, "</svg>\n"])

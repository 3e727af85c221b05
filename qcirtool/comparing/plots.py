"""Plots of the times of several routes. Each route has the seconds for the files that it solved."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping
from itertools import cycle, product
from typing import TYPE_CHECKING

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Times = Mapping[str, Mapping[str, float]]  # by route, and then by file

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")  # of Okabe and Ito
PLAIN_NUMBERS = "{x:,.10g}"
_FASTEST = 0.01  # seconds; the time axes are logarithmic
_UNSOLVED = 1.6  # times the limit; such a file is drawn there


def as_svg(figure: Figure) -> bytes:
    """With text as text, and the same bytes each time."""
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "qcirtool"}):
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return stream.getvalue()


def draw_cactus(axes: Axes, times: Times, timeout: float) -> None:
    """For each route, how many files it solves within each time."""
    least = min(_FASTEST, timeout / 10)
    lines = []
    for own, (style, colour) in zip(times.values(), cycle(product(("-", "--", ":"), COLOURS))):
        seconds = sorted(max(each, least) for each in own.values())
        counts = [*range(len(seconds) + 1), len(seconds)]
        lines += axes.step([least, *seconds, timeout], counts, where="post", color=colour, linestyle=style)
    axes.set(xscale="log", xlim=(least, timeout), xlabel="seconds", ylim=(0, None), ylabel="files solved")
    axes.xaxis.set_major_formatter(StrMethodFormatter(PLAIN_NUMBERS))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(lines, list(times), loc="upper left")


def cactus(times: Times, timeout: float) -> bytes:
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    draw_cactus(figure.subplots(), times, timeout)
    return as_svg(figure)


def scatter(times: Times, files: Iterable[str], timeout: float) -> bytes:
    """Of two routes, with a point for each file. Below the diagonal, the second route is the faster."""
    least = min(_FASTEST, timeout / 10)
    unsolved = _UNSOLVED * timeout
    files = list(files)
    across, up = ([max(own.get(file, unsolved), least) for file in files] for own in times.values())
    figure = Figure(figsize=(5, 5), layout="constrained")
    axes = figure.subplots()
    axes.scatter(across, up, color=COLOURS[0], alpha=0.6, gid="files")
    axes.plot([least, timeout], [least, timeout], color="grey", linewidth=1)
    axes.plot([least, timeout, timeout], [timeout, timeout, least], color="grey", linewidth=1, linestyle="--")
    limits = (least / 1.3, 1.3 * unsolved)
    across_label, up_label = (f"seconds for {route}" for route in times)
    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, xlabel=across_label, ylabel=up_label)
    axes.set_title("A file beyond a dashed line was not solved", fontsize="medium")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter(PLAIN_NUMBERS))
    return as_svg(figure)

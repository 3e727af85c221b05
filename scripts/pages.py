"""For the scripts that put tables into the manual. A table stands between `<!-- NAME -->` and `<!-- end -->`."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INTERNALS = ROOT / "docs" / "internals"
RESULTS = INTERNALS / "results"

Row = dict[str, str]


def rows_in(path: Path) -> list[Row]:
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def table(head: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "&#124;") for cell in line) + " |" for line in lines)


def filled(page: Path, tables: Mapping[str, str]) -> str:
    text = page.read_text("utf-8")
    for name, content in tables.items():
        before, marker, rest = text.partition(f"<!-- {name} -->\n")
        if not marker:
            raise SystemExit(f"{page} has no place for the table {name}")
        text = f"{before}{marker}\n{content}\n\n{rest[rest.index('<!-- end -->') :]}"
    return text

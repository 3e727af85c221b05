"""CSV in which a spreadsheet takes no name or message for a formula, a number or a date."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterable, Sequence

from qcirtool.system.files import open_output

_FORMULA = re.compile(r"\s*[-=+@]")


def path_cell(path: str) -> str:
    """With `./` before it, a path is still that path. Without a suffix, `1e5` or `mar1` could be a value."""
    could_be_value = re.search("[0-9]|^(true|false)$", path, re.IGNORECASE) and not re.search(r"\.[A-Za-z]{2}", path)
    return os.path.join(os.curdir, path) if _FORMULA.match(path) or could_be_value else path


def text_cell(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def write_csv(path: str, rows: Iterable[Sequence[object]]) -> None:
    text = io.StringIO()
    for row in rows:
        # The writer knows only its own line end, and would leave a carriage return bare.
        has_return = any("\r" in str(cell) for cell in row)
        csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL if has_return else csv.QUOTE_MINIMAL).writerow(row)
    with open_output(path) as stream:
        stream.write(text.getvalue().encode(errors="surrogateescape"))

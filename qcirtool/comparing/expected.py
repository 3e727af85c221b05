"""A table of known answers."""

from __future__ import annotations

import csv
import os
from collections.abc import Collection

from qcirtool.errors import QcirtoolError, printable, quoted

_ANSWERS = {
    **dict.fromkeys(("true", "sat", "satisfiable", "yes", "1", "10"), True),
    **dict.fromkeys(("false", "unsat", "unsatisfiable", "no", "0", "20"), False),
    **dict.fromkeys(("unknown", "undecided", "?", "-", ""), None),
}


def expected_answers(path: str, files: Collection[str]) -> dict[str, bool]:
    """Of those files whose answers it knows."""
    wanted = {os.path.abspath(file): file for file in files}
    listed = False
    answers = dict[str, bool]()
    with open(path, newline="", encoding="utf-8-sig", errors="surrogateescape") as stream:
        rows = csv.DictReader((line.replace("\0", "") for line in stream), delimiter="\t", quoting=csv.QUOTE_NONE)
        if not {"file", "expected"} <= set(rows.fieldnames or ()):
            raise QcirtoolError(f"{printable(path)} needs the columns 'file' and 'expected', separated by tabs")
        for row in rows:
            place = f"{printable(path)}, line {rows.line_num}"
            if row["file"] is None or row["expected"] is None:
                raise QcirtoolError(f"{place}: the row is too short; it needs 'file' and 'expected', separated by tabs")
            file = wanted.get(os.path.abspath(os.path.join(os.path.dirname(path), row["file"].strip())))
            if file is None:
                continue
            listed = True
            word = row["expected"].strip()
            if word.lower() not in _ANSWERS:
                raise QcirtoolError(f"{place}: expected true, false, sat, unsat or unknown, not {quoted(word)}")
            answer = _ANSWERS[word.lower()]
            if answer is not None and answers.setdefault(file, answer) != answer:
                raise QcirtoolError(f"{place}: an earlier row gives this file the other answer")
    if not listed:
        raise QcirtoolError(f"{printable(path)} lists none of the files; its paths start from its own folder")
    return answers

"""A table of known answers."""

from __future__ import annotations

import csv
import os
from collections.abc import Collection, Iterable
from contextlib import suppress

from qcirtool.errors import QcirtoolError, printable, quoted
from qcirtool.system.files import open_output

_ANSWERS = {
    **dict.fromkeys(("true", "sat", "satisfiable", "yes", "1", "10"), True),
    **dict.fromkeys(("false", "unsat", "unsatisfiable", "no", "0", "20"), False),
    **dict.fromkeys(("unknown", "undecided", "?", "-", ""), None),
}


def answer_word(answer: bool | None) -> str:
    return "unknown" if answer is None else str(answer).lower()


def _columns_of(path: str, heading: Iterable[str]) -> list[str]:
    columns = [cell.strip().lower() for cell in heading]
    if not {"file", "expected"} <= set(columns):
        raise QcirtoolError(f"{printable(path)} needs the columns 'file' and 'expected', separated by tabs")
    return columns


class AnswerTable:
    """A table that gets more rows. The rows and columns that it has stay."""

    def __init__(self, path: str) -> None:
        self.path = path
        lines = ["file\texpected"]
        with suppress(FileNotFoundError), open(path, encoding="utf-8-sig", errors="surrogateescape") as stream:
            lines = stream.read().rstrip("\n").split("\n")
        self._rows = [line.split("\t") for line in lines]
        self._columns = _columns_of(path, self._rows[0])
        self._by_file = {dict(zip(self._columns, row, strict=False)).get("file"): row for row in self._rows[1:]}

    def put(self, file: str, answer: bool | None) -> None:
        if file not in self._by_file:
            self._by_file[file] = []
            self._rows.append(self._by_file[file])
        row = self._by_file[file]
        row += [""] * (len(self._columns) - len(row))
        row[self._columns.index("file")] = file
        row[self._columns.index("expected")] = answer_word(answer)

    def save(self) -> None:
        with open_output(self.path) as stream:
            stream.write("".join("\t".join(row) + "\n" for row in self._rows).encode(errors="surrogateescape"))


def expected_answers(path: str, files: Collection[str]) -> dict[str, bool]:
    """Of those files whose answers it knows."""
    wanted = {os.path.abspath(file): file for file in files}
    listed = False
    answers = dict[str, bool]()
    with open(path, newline="", encoding="utf-8-sig", errors="surrogateescape") as stream:
        lines = (line.replace("\0", "") if line.strip() else "" for line in stream)
        rows = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
        rows.fieldnames = _columns_of(path, rows.fieldnames or ())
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

"""Which files a batch reads, and where each result goes."""

from __future__ import annotations

import codecs
import os
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from qcirtool.cli.declaration import UsageError
from qcirtool.errors import QcirtoolError, printable
from qcirtool.formats.detection import format_by_signature
from qcirtool.formats.table import has_formula_suffix, stem_of
from qcirtool.system.files import compression_of

TRAIL_SUFFIX = ".trail"
_SNIFFED_BYTES = 1 << 16
_PROSE_SUFFIXES = (".md", ".rst", ".py", ".sh", ".json", ".tsv", ".csv", ".log")


class Job(NamedTuple):
    source: str
    target: str | None = None
    name_map: str | None = None
    trail: str | None = None

    @property
    def outputs(self) -> list[str]:
        return [path for path in (self.target, self.name_map, self.trail) if path]


class Inputs(NamedTuple):
    files: list[str]
    root: str  # results keep their place below this folder
    skipped: list[str]


def names_a_folder(output: str | None) -> bool:
    return output is not None and (os.path.isdir(output) or output.endswith(("/", os.sep)))


def gather(paths: Sequence[str], output_folder: str | None = None) -> Inputs:
    """Named files always count. In a folder, hidden files and those that look like no formula do not."""
    if "-" in paths:
        raise UsageError("standard input cannot be one of several inputs")
    files: list[str] = []
    skipped: list[str] = []
    for path in paths:
        if not os.path.isdir(path):
            files.append(path)
            continue
        for folder, subfolders, names in os.walk(path, onerror=lambda error: files.append(error.filename)):
            subfolders[:] = sorted(
                name
                for name in subfolders
                if name[0] != "." and not same_file(os.path.join(folder, name), output_folder)
            )
            for found in (os.path.join(folder, name) for name in sorted(names) if name[0] != "."):
                (files if _looks_like_formula(found) else skipped).append(found)
    if not files:
        raise QcirtoolError(f"found no formula in {printable(', '.join(paths))}")
    folders = [os.path.abspath(path if os.path.isdir(path) else os.path.dirname(path) or ".") for path in paths]
    distinct = {os.path.abspath(file): file for file in files}
    return Inputs(list(distinct.values()), os.path.commonpath(folders), skipped)


def _looks_like_formula(path: str) -> bool:
    if os.path.exists(path) and not os.path.isfile(path):
        return False
    if stem_of(path).endswith(TRAIL_SUFFIX):
        return False
    if (
        has_formula_suffix(path)
        or path.endswith(".in")
        or (compression_of(path) and not stem_of(path).endswith(".tar"))
    ):
        return True
    if path.lower().endswith(_PROSE_SUFFIXES):
        return False
    try:
        with open(path, "rb") as stream:
            head = stream.read(_SNIFFED_BYTES)
    except OSError:
        return True  # so that it is reported
    return format_by_signature(head.removeprefix(codecs.BOM_UTF8)) is not None


def identity(path: str) -> object:
    """Equal for two paths to one file, through links too."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


def same_file(path: str | None, other: str | None) -> bool:
    return path is not None and other is not None and identity(path) == identity(other)


def plan(inputs: Inputs, folder: str, suffix: str, map_folder: str | None, trail_folder: str | None) -> list[Job]:
    """`a.qcir.gz` gives `a` plus the suffix, or its whole name plus the suffix if `a` is ambiguous."""
    names = [os.path.relpath(file, inputs.root) for file in inputs.files]
    stems = [stem_of(name) for name in names]
    uses = Counter(word for pair in zip(stems, names, strict=True) for word in {*map(str.casefold, pair)})
    stems = [stem if uses[stem.casefold()] == 1 else name for stem, name in zip(stems, names, strict=True)]
    return [
        Job(
            file,
            os.path.join(folder, stem + suffix),
            map_folder and os.path.join(map_folder, stem + ".json"),
            trail_folder and os.path.join(trail_folder, stem + TRAIL_SUFFIX + compression_of(suffix)),
        )
        for file, stem in zip(inputs.files, stems, strict=True)
    ]


def clashes(jobs: Sequence[Job]) -> dict[Job, str]:
    """The jobs that would overwrite an input or an earlier job's result, each with the reason."""
    owners = {identity(job.source): f"the input {job.source}" for job in jobs if os.path.isfile(job.source)}
    if any(job.source == "-" for job in jobs):
        with suppress(OSError):
            status = os.fstat(0)
            owners[status.st_dev, status.st_ino] = "the file on standard input"
    refused = {}
    for job in jobs:
        for path in job.outputs:
            if os.path.exists(path) and not os.path.isfile(path):
                continue
            if identity(path) in owners:
                refused[job] = printable(f"writing {path} would overwrite {owners[identity(path)]}")
            owners.setdefault(identity(path), f"the result of {job.source}")
    return refused

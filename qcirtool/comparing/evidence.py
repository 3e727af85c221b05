"""What is kept of a wrong or failed run: the last program's input and output, in a folder of its own."""

from __future__ import annotations

import os
import shlex
import shutil
from typing import NamedTuple

from qcirtool.engines.commands import OUTPUT, Command
from qcirtool.formats.table import suffix_of
from qcirtool.system.files import compression_of
from qcirtool.system.process import Finished

_COMMAND = "command.txt"  # it is written last, so a folder that has it is whole


class Evidence(NamedTuple):
    program: Command
    input: str  # a path
    finished: Finished | None  # None if it was stopped


def folder_for(record_path: str) -> str:
    runs, name = os.path.split(record_path)
    return os.path.join(os.path.dirname(runs), "failures", name.removesuffix(".json"))


def keep(evidence: Evidence, folder: str) -> None:
    program, source, finished = evidence
    os.makedirs(folder, exist_ok=True)
    shutil.copyfile(source, os.path.join(folder, f"input{suffix_of(source)}{compression_of(source)}"))
    texts = {"stdout.txt": finished.output, "stderr.txt": finished.errors} if finished else {}
    texts[_COMMAND] = f"{program.text}\n"
    for name, text in texts.items():
        with open(os.path.join(folder, name), "w", encoding="utf-8", errors="surrogateescape", newline="") as stream:
            stream.write(text)


def is_kept(folder: str) -> bool:
    return os.path.exists(os.path.join(folder, _COMMAND))


def shrink_command(folder: str) -> str | None:
    """None unless a solver ran to its end."""
    names = sorted(os.listdir(folder))
    with open(os.path.join(folder, _COMMAND), encoding="utf-8", errors="surrogateescape") as stream:
        solver = stream.read().removesuffix("\n")
    source = next((name for name in names if name.startswith("input")), None)
    if source is None or OUTPUT in solver or "stdout.txt" not in names:
        return None
    small = os.path.join(folder, f"small{suffix_of(source)}")
    return shlex.join(["qcirtool", "shrink", os.path.join(folder, source), "-o", small, "--solver", solver])

"""Print a digest of what qcirtool makes of each file, to compare two builds: digest_outputs.py FOLDER..."""

from __future__ import annotations

import hashlib
import io
import sys
from functools import partial
from pathlib import Path

import qcirtool
from qcirtool.formats.table import FORMATS
from qcirtool.options import METHODS


def digest(path: Path) -> str:
    stream = io.BytesIO()
    steps = [
        qcirtool.prenex,
        qcirtool.preprocess,
        *(partial(qcirtool.prenex, method=m, simplify=False) for m in METHODS),
    ]
    try:
        for result in [step(qcirtool.read(path)) for step in steps]:
            for format in FORMATS:
                qcirtool.write(result, stream, format, name_map=stream, max_size=100_000)
    except qcirtool.QcirtoolError as error:
        stream.write(ascii(str(error)).encode())
    return hashlib.sha256(stream.getvalue()).hexdigest()


if __name__ == "__main__":
    for path in sorted(path for folder in sys.argv[1:] for path in Path(folder).rglob("*.*")):
        print(digest(path), path)

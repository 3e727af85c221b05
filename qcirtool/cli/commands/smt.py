"""`smt`: answer SMT-LIB commands as they arrive."""

from __future__ import annotations

import codecs
import sys
from argparse import Namespace

from qcirtool.api.commands import smt_dialogue
from qcirtool.api.files import opened
from qcirtool.cli import option_types as types, options
from qcirtool.cli.calling import with_options
from qcirtool.cli.declaration import Command, option
from qcirtool.cli.single import console_for_questions, source_of

_CHUNK = 1 << 16


def _run(arguments: Namespace) -> int:
    with console_for_questions(arguments, 0) as (console, heartbeat), opened(source_of(arguments.file)) as stream:
        dialogue = with_options(smt_dialogue, arguments, console)()

        def next_chunk() -> bytes:
            heartbeat.rest()
            chunk: bytes = getattr(stream, "read1", stream.read)(_CHUNK)  # it does not wait for more than has come
            heartbeat.restart()
            return chunk

        for reply in dialogue.replies(codecs.iterdecode(iter(next_chunk, b""), "utf-8-sig", "surrogateescape")):
            with console.aside():
                heartbeat.restart()
                sys.stdout.buffer.write(reply.encode(errors="surrogateescape") + b"\n")
                sys.stdout.flush()
    return int(dialogue.errors > 0)


SMT = Command(
    _run,
    "Answer SMT-LIB commands as they arrive.",
    "qcirtool smt samples/factors.smt2",
    [
        options.FILE._replace(help="the script; - or none reads standard input"),
        option("--timeout", "answer a check with 'unknown' after S seconds", type=types.seconds, metavar="S"),
        options.CORES,
        options.QUIET,
        options.VERBOSE,
        options.EFFORT,
        options.WITHOUT,
        options.MAX_SIZE,
        options.SET,
    ],
    "It exits 1 if any command was refused.",
)

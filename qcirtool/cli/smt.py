"""The command that talks SMT-LIB."""

from __future__ import annotations

import codecs
import sys
from argparse import Namespace
from functools import partial

from qcirtool.api.commands import smt_dialogue
from qcirtool.api.files import opened
from qcirtool.cli.arguments import given
from qcirtool.cli.console import Console
from qcirtool.cli.single import source_of

_CHUNK = 1 << 16


def talk(arguments: Namespace) -> int:
    console = Console(arguments.quiet, arguments.verbose)
    options = {**given(arguments, "effort without max_size"), "trace": console.trace, "notify": console.say}
    dialogue = smt_dialogue(options, arguments.timeout, arguments.jobs)
    with opened(source_of(arguments.file)) as stream:
        # `read1` does not wait for more than has come.
        chunks = iter(partial(getattr(stream, "read1", stream.read), _CHUNK), b"")
        for reply in dialogue.replies(codecs.iterdecode(chunks, "utf-8-sig", "surrogateescape")):
            sys.stdout.buffer.write(reply.encode(errors="surrogateescape") + b"\n")
            sys.stdout.flush()
    return int(dialogue.errors > 0)

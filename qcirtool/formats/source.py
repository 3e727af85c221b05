"""From a stream to UTF-8: decompression, the size limit, encodings and line ends."""

from __future__ import annotations

import io
import json
import re
from typing import IO

from qcirtool.circuit.names import decode, encode
from qcirtool.errors import LimitError, printable
from qcirtool.formats.report import Report
from qcirtool.system.deadline import check_time

_CHUNK = 1 << 22
_LOOK_AHEAD_FROM = 1 << 27
_FARTHEST_SEEK = 1 << 40
_UNSUPPORTED = {b"\x28\xb5\x2f\xfd": "Zstandard", b"PK\x03\x04": "zip"}


def load(stream: IO[bytes], report: Report, max_input: int) -> bytes:
    """All of a stream, decompressed if its first bytes say so."""
    data = _read_within(stream, report, max_input)
    if data[:4] in _UNSUPPORTED:
        raise report.fatal("compression", f"{_UNSUPPORTED[data[:4]]} is not supported; use gzip, bzip2 or xz")
    is_bzip2 = data[:3] == b"BZh" and data[4:10] in (b"1AY&SY", b"\x17rE8P\x90")
    if not (is_bzip2 or data.startswith((b"\x1f\x8b", b"\xfd7zXZ"))):
        return data

    import bz2
    import gzip
    import lzma
    import zlib

    packed = io.BytesIO(data)
    unpacked: io.BufferedIOBase
    if is_bzip2:
        kind = "bzip2"
        unpacked = bz2.BZ2File(packed)
    elif data[0] == 0x1F:
        kind = "gzip"
        unpacked = gzip.GzipFile(fileobj=packed)
    else:
        kind, unpacked = "xz", lzma.LZMAFile(packed)  # noqa: SIM115
    try:
        with unpacked:
            return _read_within(unpacked, report, max_input)
    except EOFError:
        raise report.fatal("compression", f"the {kind} stream is cut short") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise report.fatal("compression", f"the {kind} stream is damaged: {error}") from None


def _read_within(stream: IO[bytes] | io.BufferedIOBase, report: Report, max_input: int) -> bytes:
    gathered = io.BytesIO()
    looked_ahead = max_input > _FARTHEST_SEEK or not stream.seekable()
    while chunk := stream.read(_CHUNK):
        check_time()
        gathered.write(chunk)
        exceeds = gathered.tell() > max_input
        if not (exceeds or looked_ahead) and gathered.tell() >= _LOOK_AHEAD_FROM:
            # Skipping costs no memory, so a bomb is refused before it fills any more.
            position = stream.tell()
            looked_ahead = True
            stream.seek(position + max_input - gathered.tell())
            exceeds = bool(stream.read(1))
            if not exceeds:
                stream.seek(position)
        if exceeds:
            message = f"{printable(report.file)} holds more than {max_input:,} bytes"
            raise LimitError(f"{message}; raise the limit with --max-input")
    return gathered.getvalue()


def as_utf8(data: bytes, report: Report) -> bytes:
    """With no byte order mark and `\\n` line ends. Bytes that are not UTF-8 survive."""
    encoding = json.detect_encoding(data)
    if encoding != "utf-8":
        try:
            data = encode(data.decode(encoding, "surrogateescape"))
        except UnicodeDecodeError as error:
            raise report.fatal("encoding", f"the file is not valid {encoding.upper()}: {error.reason}") from None
    first_return = data.find(b"\r")
    report.data = data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if first_return >= 0 else data
    if encoding in ("utf-8-sig", "utf-16", "utf-32"):
        report.departure("byte-order-mark", "the file starts with a byte order mark", 0)
    if first_return >= 0:
        report.departure("line-ends", "lines end in CR or CRLF", first_return)
    if data and not data.endswith(b"\n"):
        report.departure("final-newline", "the last line has no newline", len(data))
    return data


def with_plain_spaces(data: bytes) -> bytes:
    """Text that was pasted from a page may hold spaces of other kinds. Each keeps its column."""
    return data if data.isascii() else encode(re.sub(r"[^\S\x00-\x7f]", " ", decode(data)))

"""Files that appear whole or not at all."""

from __future__ import annotations

import errno
import io
import os
import re
import stat
from binascii import crc32
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")


def compression_of(path: str) -> str:
    """The suffix that asks for compression, or nothing."""
    suffix = os.path.splitext(path)[1].lower()
    return suffix if suffix in COMPRESSION_SUFFIXES else ""


def temporary_path(path: str, process: int) -> str:
    """Where a process drafts `path`. Whoever outlives a killed process can tidy up after it."""
    folder, name = os.path.split(os.path.realpath(path))
    return os.path.join(folder, f".{name[:50]}.{process}.{crc32(os.fsencode(name)):x}.tmp")


def is_stream(path: str) -> bool:
    """Whether `path` is a pipe, a device or one of this process's descriptors, and so no file to rename."""
    with suppress(FileNotFoundError):
        if not stat.S_ISREG(os.stat(path).st_mode):
            return True
    path = os.path.abspath(path)
    while not re.match(r"/dev/(stdin|stdout|stderr|fd/)|/proc/[^/]+/fd/", path):
        if not os.path.islink(path):
            return False
        path = os.path.normpath(os.path.join(os.path.realpath(os.path.dirname(path)), os.readlink(path)))
    return True


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    if is_stream(path):
        with open(path, "ab") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    draft = temporary_path(path, os.getpid())
    exists = os.path.exists(target)
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
    with suppress(FileNotFoundError):
        os.unlink(draft)
    try:
        with open(draft, "xb") as stream:
            if exists:
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _compressing(stream: IO[bytes], suffix: str) -> io.BufferedIOBase:
    if suffix == ".gz":
        import gzip

        # No name and no time, so that the bytes repeat.
        return gzip.GzipFile(filename="", mode="wb", fileobj=stream, mtime=0, compresslevel=6)
    if suffix == ".bz2":
        import bz2

        return bz2.BZ2File(stream, "wb")
    import lzma

    return lzma.LZMAFile(stream, "wb")


@contextmanager
def open_output(path: str) -> Iterator[IO[bytes] | io.BufferedIOBase]:
    """A stream that replaces `path` once the block ends well. The suffix picks the compression."""
    compression = compression_of(path)
    try:
        with _replacing(path) as stream:
            if compression:
                with _compressing(stream, compression) as packed:
                    yield packed
            else:
                yield stream
    except OSError as error:
        if error.filename is None or error.filename == temporary_path(path, os.getpid()):
            error.filename = path
        raise


def _version_of(path: str) -> tuple[int, int] | None:
    with suppress(OSError):
        status = os.stat(path)
        return None if is_stream(path) else (status.st_ino, status.st_mtime_ns)
    return None


@contextmanager
def removed_unless_written(path: str | None) -> Iterator[None]:
    """For a file that would mislead if it were left from an earlier run."""
    before = _version_of(path) if path else None
    try:
        yield
    finally:
        if path and before and _version_of(path) == before and os.access(path, os.W_OK):
            os.unlink(os.path.realpath(path))

"""Fuzz one reader with atheris: fuzz_readers.py FORMAT|certificate [libFuzzer's options and seed folders]"""

from __future__ import annotations

import io
import sys
from contextlib import suppress


def examine(data: bytes, format: str | None) -> bool:
    """Whether the bytes hold a formula. Raises if `read` and `check` disagree, or if either goes wrong."""
    import qcirtool

    try:
        findings = qcirtool.check(io.BytesIO(data), format, max_input=10**6, max_size=10**5)
    except qcirtool.LimitError:
        return False
    errors = [found for found in findings if found.severity == "error"]
    assert all(found.line >= 1 and found.column >= 1 and str(found) for found in findings)
    try:
        formula = qcirtool.read(io.BytesIO(data), format, max_size=10**5)
    except qcirtool.InputError as error:
        assert error.diagnostics[0] in errors
        return False
    assert not errors
    written = io.BytesIO()
    qcirtool.write(formula, written, notify=lambda _: None)
    before, after = qcirtool.stats(formula), qcirtool.stats(qcirtool.read(io.BytesIO(written.getvalue()), strict=True))
    assert after.free_variables >= before.free_variables  # those that only a header declared
    assert after._replace(free_variables=0) == before._replace(free_variables=0)
    return True


def examine_certificate(data: bytes) -> None:
    """Raises unless it is judged or refused."""
    import qcirtool

    with suppress(qcirtool.QcirtoolError):
        qcirtool.verify(qcirtool.parse("#a ?b #c ?d ((a ^ b) & (d <-> a & c))"), io.BytesIO(data))


def main() -> None:
    import atheris

    format = sys.argv.pop(1)
    with atheris.instrument_imports(include=["qcirtool"]):
        for name in ("qcir", "qdimacs", "aag", "infix", "smt2"):
            examine(b"x", name)  # the readers load on first use
        examine_certificate(b"x")
    atheris.Setup(sys.argv, examine_certificate if format == "certificate" else lambda data: examine(data, format))
    atheris.Fuzz()


if __name__ == "__main__":
    main()

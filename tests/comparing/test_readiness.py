"""Which QCIR files `compare` hands to a solver unchanged."""

import pytest

from qcirtool.comparing.readiness import is_plain_qcir

PLAIN = "#QCIR-G14\n# a comment\nexists(1, 2)\noutput(3)\n3 = and(1, -1, 2)\n"


@pytest.mark.parametrize(
    ("old", "new", "is_plain"),
    [
        ("", "", True),
        ("output(3)\n", "output(3)\n\n", False),
        ("-1, 2)\n", "-1, 2)\n \n", False),
        ("\n", "\r\n", False),
        ("#QCIR-G14\n", "", False),
        ("and(1, -1, 2)", "xor(1, 2)", False),
        ("exists(1, 2)", "exists(1)", False),
        ("2", "b", False),
        ("2", "123456789", False),
    ],
)
def test_only_a_file_that_no_solver_may_refuse_is_plain(old, new, is_plain, tmp_path):
    (tmp_path / "a.qcir").write_bytes(PLAIN.replace(old, new).encode())
    assert is_plain_qcir(str(tmp_path / "a.qcir")) == is_plain

"""What the build hands to Cython, and what it refuses."""

import ast
from pathlib import Path

import pytest

from compiling.staging import Stager

INLINED = "LAST = -1\n\ndef twice(x: int) -> int:\n    'Doubles.'\n    return 2 * x\n"


@pytest.fixture
def stage(tmp_path, monkeypatch):
    def stage(source, inlined=INLINED):
        Path("p").mkdir()
        Path("p/small.py").write_text(inlined)
        Path("p/hot.py").write_text(source)
        Stager([Path("p/hot.py")], Path("p/small.py"), Path("out")).stage()
        return [Path("out/p", name).read_text() for name in ("hot.py", "hot.pxd", "small.pxd")]

    monkeypatch.chdir(tmp_path)
    return stage


def test_constants_become_values_and_no_line_moves(stage):
    source = "from p.small import (\n    LAST,\n    twice,\n)\n"
    source += "N = 1 << 2\ndef f(x: int) -> int:\n    return twice(x) + N * LAST\n"
    staged, declarations, inlined = stage(source)
    assert staged.splitlines()[6] == "    return twice(x) + (4) * (-1)" and ast.parse(staged)
    assert "from p.small cimport twice" in declarations and "cpdef int64_t f(int64_t x) except? -1" in declarations
    assert inlined.endswith("cdef inline int64_t twice(int64_t x) noexcept:\n    return 2 * x\n")


def test_classes_get_their_attributes_and_generators_stay_python(stage):
    source = "class A:\n    size: int\n    _flag: bool\n    def _f(self, n: int = 0) -> bool:\n        return True\n"
    declarations = stage(source + "    def each(self):\n        yield 1\n")[1]
    assert "cdef public int64_t size" in declarations and "cdef bint _flag" in declarations
    assert "cdef bint _f(self, int64_t n=*)" in declarations and "each" not in declarations


@pytest.mark.parametrize(
    ("source", "line", "words"),
    [
        ("N = 3\ndef f(N):\n    return N\n", 2, "cannot be bound again"),
        ("N = 3\ndef f():\n    N = 4\n    return N\n", 3, "cannot be bound again"),
        ("N = 3\nN += 1\n", 2, "cannot be bound again"),
        ("N = 3\nM = [N for N in range(2)]\n", 2, "cannot be bound again"),
        ("N = 3\nfrom os import sep as N\n", 2, "cannot be bound again"),
        ("from p.small import LAST\nf = lambda LAST: LAST\n", 2, "cannot be bound again"),
        ("from p.small import twice as double\n", 1, "imported as they are"),
        ("from p.small import twice\nf = map(twice, [])\n", 2, "can only be called"),
        ("N = 2**64\n", 1, "does not fit"),
        ("def f(a):\n    return a[-1]\n", 2, "negative indices"),
        ("def f(a):\n    return a[1:-1]\n", 2, "negative indices"),
        ("from p.small import LAST\ndef f(a):\n    return a[LAST]\n", 3, "negative indices"),
        ("N = 3\ntext = f'{N=}'\n", 2, "f-string"),
        ("def f(a, **more):\n    return a\n", 1, "plain parameters"),
        ("def f(a):\n    x: int = 1\n    x: bool = True\n", 1, "two types"),
    ],
)
def test_what_would_change_its_meaning_is_refused(source, line, words, stage):
    with pytest.raises(SyntaxError, match=f"hot.py:{line}: .*{words}"):
        stage(source)


@pytest.mark.parametrize(
    "function",
    [
        "def f(x: int) -> int:\n    if x < 0:\n        return 0\n    return x\n",
        "def f(x: int = 1) -> int:\n    return x\n",
        "def f(x: int) -> int:\n    return x + OTHER\n",
    ],
)
def test_only_a_single_expression_is_inlined(function, stage):
    with pytest.raises(SyntaxError, match=r"small\.py:1: an inlined function"):
        stage("", function)

"""Any bytes give a formula or a located error."""

import bz2
import gzip
import io
import lzma
from random import Random

import pytest
from fuzz_readers import examine

import qcirtool
from qcirtool.formats.table import FORMATS
from tests.support.dags import seeded
from tests.support.product import CASES, written
from tests.support.scripts import random_script

SPLINTERS = [
    *(bytes([byte]) for byte in b"()-,;=#%\n\r 0\0\xff!&?"),
    b"exists",
    b"9" * 5000,
    b"g1",
    b"\xc2\x85",
    b"\xc2\xb2",
]


def mutate(random, data):
    for _ in range(random.randint(1, 4)):
        start, other = random.randint(0, len(data)), random.randint(0, len(data))
        insert = random.choice([b"", random.choice(SPLINTERS), random.randbytes(1), data[other : other + 20]])
        data = data[:start] + insert + data[start + random.choice((0, 0, 1, 1, 3, 10, len(data))) :]
    return data


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.slow
def test_mutated_files(format):
    random = Random(format)
    paths = sorted([*CASES.glob("meaning/*"), *CASES.glob("dialect/*")])
    seeds = [path.read_bytes() for path in paths] * (format == "qcir")
    seeds += [written(qcirtool.read(path), format)[0] for path in paths]
    seeds += [text.encode() for text in seeded(random_script, 40)] * (format == "smt2")
    outcomes = [examine(mutate(random, random.choice(seeds)), random.choice((format, None))) for _ in range(1500)]
    assert 30 < sum(outcomes) < 1470


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_mutated_compressed_files(module):
    random, packed = Random(0), module.compress(b"forall(a)\noutput(a)\n")
    assert examine(packed, None)
    assert not all([examine(mutate(random, packed), None) for _ in range(300)])  # noqa: C419


@pytest.mark.parametrize("format", [None, "qcir", "qdimacs", "aag", "infix", "smt2"])
@pytest.mark.parametrize("unit", ["a", " ", "(", "a=", "a(", "-", "a-", "\n", "#", "1 ", "g = and(", "a ", "exists\n"])
def test_long_runs_of_one_fragment_end(unit, format):
    """Quadratic matching would take minutes on these."""
    repeats = 5_000 if format in (None, "infix") and unit not in "a \n" else 300_000
    with pytest.raises(qcirtool.InputError):
        qcirtool.read(io.BytesIO((unit * repeats + "=)=").encode()), format)

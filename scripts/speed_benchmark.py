"""Measure size, speed and memory as ratios within one run, and set each beside its target.

Each time is the best of several runs of a whole process. QuAbS's converters take part if they are on PATH.
"""

from __future__ import annotations

import argparse
import io
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import large_files

import qcirtool

QCIRTOOL = (sys.executable, "-m", "qcirtool")
BASELINE = (sys.executable, "-c", "import sys; [l.split() for l in open(sys.argv[1])]")
SUBSTITUTE = (
    sys.executable,
    "-c",
    "import itertools, operator, sys, qcirtool as q; xs, ys = (q.bits(s, int(open(sys.argv[1]).read())) for s in 'xy');"
    "q.substitute(q.any_of(xs), dict(zip(xs, itertools.accumulate(ys, operator.xor))))",
)
# A child's peak memory starts from its parent's, so a small process stands in between.
STOPWATCH = """
import os, resource, subprocess, sys, time
if sys.argv[2].startswith("qcir2"):  # these recurse on depth
    resource.setrlimit(resource.RLIMIT_STACK, (resource.getrlimit(resource.RLIMIT_STACK)[1],) * 2)
started = time.perf_counter()
child = subprocess.Popen(sys.argv[2:], stdout=open(sys.argv[1], "wb"))
_, status, usage = os.wait4(child.pid, 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - started, usage.ru_maxrss)
"""
NESTED_FAMILIES = ("miter", "parity", "nested-xor", "ctl", "counterfactual", "squaring")
Table = Iterator[list[object]]
Case = tuple[str, Callable[[int], str | bytes], int, str]  # a name, its generator, the smaller size, and a command


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Bench:
    def __init__(self, folder: Path, repeats: int, gates: int) -> None:
        self.folder, self.repeats, self.gates = folder, repeats, gates
        self.missed, self.real_files = 0, list[Path]()

    def file(self, name: str, text: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return path

    def race(self, *commands: tuple[object, ...], repeats: int | None = None) -> list[Cost]:
        """The commands take turns, so that a slow spell of the machine hits them alike."""
        rounds = [list(map(self._once, commands)) for _ in range(repeats or self.repeats)]
        return [min(costs) for costs in zip(*rounds, strict=True)]

    def _once(self, command: tuple[object, ...]) -> Cost:
        output = self.folder / "output"
        output.unlink(missing_ok=True)
        words = [sys.executable, "-S", "-c", STOPWATCH, output, *map(str, command)]
        status, seconds, peak = subprocess.check_output(words).split()
        if int(status) not in (0, 10, 20):
            raise SystemExit(f"{command} exited with {int(status)}")
        return Cost(float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10))

    def at_most(self, value: float, target: float, digits: int = 1) -> str:
        self.missed += value > target
        return f"{value:.{digits}f} ({'≤' if value <= target else 'MISSED:'} {target:g})"


def _converted(text: str, format: str) -> bytes:
    stream = io.BytesIO()
    qcirtool.write(qcirtool.parse(text), stream, format)
    return stream.getvalue()


def throughput(bench: Bench) -> Table:
    """Each row races the baseline on the numbered file. A format with more wires gets that much more time."""
    yield ["A million gates", "To", "Seconds", "Times the baseline", "MB"]
    chain, nested = partial(large_files.numbered_chain, bench.gates), partial(large_files.symbolic_chain, bench.gates)
    text = chain()
    numbered, all_three = bench.file("numbered.qcir", text), ("qdimacs", "aag", "qcir")
    rows: list[tuple[str, Callable[[], str | bytes], tuple[str, ...], float, int]] = [
        ("numbered", lambda: text, all_three, 1.2, 250),
        ("named", partial(chain, stem="gate_"), all_three, 1.2, 250),
        ("in reverse order", partial(chain, reverse=True), all_three, 1.2, 250),
        ("with xor and ite", partial(chain, choices=True), all_three, 1.2, 250),
        ("from binary AIGER, 4M wires", partial(_converted, text, "aig"), ("qdimacs",), 1.2 * 4 / 3, 400),
        ("from QDIMACS, 13M wires", partial(_converted, text, "qdimacs"), ("qcir",), 1.2 * 13 / 3, 400),
        ("under 1,000 quantifier gates", nested, ("qdimacs",), 3, 250),
        ("the same, rebinding", partial(nested, rebinding=True), ("qdimacs",), 3, 250),
    ]
    for name, generate, formats, most_time, most_memory in rows:
        path = bench.file("input", generate())
        commands = {format: (*QCIRTOOL, "prenex", "-q", "--to", format, path) for format in formats}
        if name == "numbered":
            commands |= {peer: (peer, path) for peer in ("qcir2qdimacs", "qcir2qaiger") if shutil.which(peer)}
        baseline, *costs = bench.race((*BASELINE, numbered), *commands.values())
        for target, (seconds, megabytes) in zip(commands, costs, strict=True):
            ratio = seconds / baseline.seconds
            judged = [bench.at_most(ratio, round(most_time, 1)), bench.at_most(megabytes, most_memory, 0)]
            yield [
                name,
                target,
                f"{seconds:.2f}",
                *(judged if target in formats else [f"{ratio:.1f}", round(megabytes)]),
            ]


def trails(bench: Bench) -> Table:
    yield ["A million gates", "To", "Time with --trail", "Memory with --trail", "equiv, times the conversion"]
    nested = partial(large_files.symbolic_chain, bench.gates)
    inputs = {"prenex": partial(large_files.numbered_chain, bench.gates), "nested": nested}
    for name, generate in {**inputs, "nested, rebinding": partial(nested, rebinding=True)}.items():
        path, trail = bench.file("input", generate()), bench.folder / "trail"
        for format in ("qcir", "qdimacs", "aig"):
            result = bench.folder / f"result.{format}"
            convert, check = (*QCIRTOOL, "prenex", "-q", path, "-o", result), (*QCIRTOOL, "equiv", "-q", path, result)
            plain, recorded, checked = bench.race(convert, (*convert, "--trail", trail), (*check, "--trail", trail))
            added = (bench.at_most(more / less, 1.5, 2) for more, less in zip(recorded, plain, strict=True))
            yield [name, format, *added, bench.at_most(checked.seconds / plain.seconds, 5)]


def real(bench: Bench) -> Table:
    yield ["File", "MB", "qcir2qdimacs, seconds", "Ours beyond our start, times that"]
    tiny = bench.file("tiny.qcir", large_files.numbered_chain(3))
    for path in bench.real_files if shutil.which("qcir2qdimacs") else ():
        words = (*QCIRTOOL, "prenex", "-q", "--to", "qdimacs")
        peer, start, ours = bench.race(
            ("qcir2qdimacs", path), (*words, tiny), (*words, path), repeats=3 * bench.repeats
        )
        ratio = bench.at_most((ours.seconds - start.seconds) / peer.seconds, 1.5)
        yield [path.name, f"{path.stat().st_size / 1e6:.1f}", f"{peer.seconds:.3f}", ratio]


def futile(bench: Bench) -> Table:
    yield ["A million gates where nothing helps", "Seconds", "Times prenex --effort 0", "MB"]
    for name, generate in (("prenex", large_files.numbered_chain), ("nested", large_files.symbolic_chain)):
        path = bench.file("input", generate(bench.gates))
        commands = (("prenex", "--effort", "0"), ("prenex", "--simplify"), ("preprocess",))
        plain, *costs = bench.race(*[(*QCIRTOOL, *words, "-q", path) for words in commands])
        for words, cost, target in zip(commands[1:], costs, (1.2, 6), strict=True):
            ratio = bench.at_most(cost.seconds / plain.seconds, target)
            yield [
                f"{' '.join(words)}, on {name} input",
                f"{cost.seconds:.2f}",
                ratio,
                bench.at_most(cost.megabytes, 1000, 0),
            ]


def size(bench: Bench) -> Table:
    yield ["Family", "Input wires", "auto, share of the bound", "selector, share of the bound"]
    texts = {f"{name} 64": getattr(large_files, name)(64) for name in ("doubling", "shared_tower")}
    texts |= {f"{name} 5000": getattr(large_files, name)(5000) for name in ("xor_nest", "wide")}
    texts |= {f"{name} 64": qcirtool.to_text(qcirtool.generate(name, 64).formula) for name in NESTED_FAMILIES}
    for name, text in texts.items():
        formula = qcirtool.parse(text)
        wires = qcirtool.stats(formula).wires
        results = (qcirtool.to_text(qcirtool.prenex(formula, method)) for method in ("auto", "selector"))
        shares = (qcirtool.stats(qcirtool.parse(result)).wires / (16 * wires + 10_000) for result in results)
        yield [name, f"{wires:,}", *(bench.at_most(share, 1, 2) for share in shares)]


def _chain_as(format: str, gates: int) -> str | bytes:
    if format == "infix":
        return " &\n".join(f"(v{index} | !v{index // 2} | w{index % 97})" for index in range(gates))
    return _converted(large_files.numbered_chain(gates), format)


def relations(bench: Bench) -> Table:
    """`stats` finds the relations."""
    flat = {
        "copies": (partial(large_files.flattened_copies, clauses=200), 300),
        "gates in each copy": (partial(large_files.flattened_copies, 20), 3000),
        "blocks": (large_files.flattened_nest, 5000),
    }
    cases: list[Case] = [(name, generate, small, "miniscope") for name, (generate, small) in flat.items()]
    cases += [(name, partial(_moved_inward, generate), small, "stats") for name, (generate, small) in flat.items()]
    return _tenfold(bench, cases)


def _moved_inward(generate: Callable[[int], str], size: int) -> str:
    return qcirtool.to_text(qcirtool.miniscope(qcirtool.parse(generate(size))))


def scaling(bench: Bench) -> Table:
    cases: list[Case] = [
        ("numbered gates", large_files.numbered_chain, bench.gates // 10, "prenex"),
        ("numbered gates", large_files.numbered_chain, bench.gates // 10, "preprocess"),
        ("symbolic gates", large_files.symbolic_chain, bench.gates // 50, "prenex --simplify"),
        ("independent quantifiers", large_files.wide, 5000, "prenex --no-simplify"),
        *(("nesting", large_files.xor_nest, 500, f"prenex --method {m}") for m in ("auto", "selector", "mux", "paper")),
        ("nesting", large_files.xor_nest, 10_000, "stats"),
        ("nesting of neighbours", large_files.neighbour_nest, 2000, "prenex --simplify"),
        ("rebinding", large_files.doubling, 500, "prenex --simplify"),
        ("a Horn ring", large_files.horn_ring, 3000, "model"),
        ("blocks", large_files.many_blocks, 3000, "expand"),
        ("SMT-LIB terms", large_files.smt_chain, 1000, "convert --to smt2"),
        *(
            (f"{format} gates", partial(_chain_as, format), bench.gates // 100, f"convert --to {format}")
            for format in ("qdimacs", "aag", "aig", "infix")
        ),
        ("values that share", str, 1000, "substitute"),
    ]
    return _tenfold(bench, cases)


def _tenfold(bench: Bench, cases: list[Case]) -> Table:
    yield ["Ten times the input", "Seconds", "Time ratio", "Memory ratio"]
    for name, generate, small, words in cases:
        paths = [bench.file(str(size), generate(size)) for size in (small, 10 * small)]
        command = SUBSTITUTE if words == "substitute" else (*QCIRTOOL, *words.split(), "-q")
        few, many = bench.race(*[(*command, path) for path in paths])
        ratios = (bench.at_most(large / small, 12) for small, large in zip(few, many, strict=True))
        yield [f"{words}: {name}, from {small:,}", f"{few.seconds:.2f} → {many.seconds:.2f}", *ratios]


def _clean_python(home: Path) -> Path:
    """With qcirtool and nothing else. The hook of an editable install would double the start of bare Python."""
    venv.create(home, symlinks=True)
    packages = sysconfig.get_path("purelib", "posix_prefix", {"base": home})
    Path(packages, "qcirtool").symlink_to(Path(qcirtool.__file__).parent)
    return home / "bin" / "python"


def other(bench: Bench) -> Table:
    yield ["Measure", "Value"]
    tiny = bench.file("tiny.qcir", large_files.xor_nest(2))
    python = _clean_python(bench.folder / "clean")
    bare, ours = bench.race(
        (python, "-c", "pass"), (python, "-m", "qcirtool", "prenex", tiny), repeats=10 * bench.repeats
    )
    yield ["A ten-line file, over starting Python", bench.at_most(ours.seconds / bare.seconds, 3)]

    paths = [bench.file(f"{clauses}.qdimacs", large_files.horn(200, clauses)) for clauses in (20_000, 200_000)]
    few, many = bench.race(*[(*QCIRTOOL, "solve", "--solver", "horn", path) for path in paths])
    yield ["Horn, 200 universals and 20,000 clauses, seconds", bench.at_most(few.seconds, 10, 2)]
    yield ["Horn, ten times the clauses, time ratio", bench.at_most(many.seconds / few.seconds, 12)]

    for seed in range(200):
        bench.file(f"set/{seed}.qcir", large_files.symbolic_chain(3000, seed))
    words = (*QCIRTOOL, "prenex", "-q", bench.folder / "set", "-o", bench.folder / "converted", "--jobs")
    one, two = bench.race((*words, 1), (*words, 2))
    yield [
        "200 files of 3,000 gates, time of --jobs 2 over --jobs 1",
        bench.at_most(two.seconds / one.seconds, 1 / 1.6, 2),
    ]


def main() -> int:
    parts = {part.__name__: part for part in (throughput, trails, real, futile, size, scaling, relations, other)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--gates", type=int, default=1_000_000)
    parser.add_argument("--files", nargs="+", type=Path, default=[], help="other people's numbered prenex QCIR")
    arguments = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package starts from bytecode
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.repeats, arguments.gates)
        bench.real_files = arguments.files
        for name in arguments.only:
            for index, row in enumerate(parts[name](bench)):
                for cells in [row] if index else [row, ["---"] * len(row)]:
                    print(f"| {' | '.join(map(str, cells))} |", flush=True)
            print()
    return int(bench.missed > 0)


if __name__ == "__main__":
    sys.exit(main())

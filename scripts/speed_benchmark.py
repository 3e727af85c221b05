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
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import families
import large_files
from solver_report import markdown

import qcirtool

QCIRTOOL = (sys.executable, "-m", "qcirtool")
BASELINE = (sys.executable, "-c", "import sys; [l.split() for l in open(sys.argv[1])]")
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
Table = Iterator[list[object]]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Bench:
    def __init__(self, folder: Path, repeats: int, gates: int) -> None:
        self.folder, self.repeats, self.gates = folder, repeats, gates
        self.missed = 0

    def file(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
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
        if int(status) not in (0, 10):
            raise SystemExit(f"{command} exited with {int(status)}")
        return Cost(float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10))

    def at_most(self, value: float, target: float, digits: int = 1) -> str:
        self.missed += value > target
        return f"{value:.{digits}f} ({'≤' if value <= target else 'MISSED:'} {target:g})"


def throughput(bench: Bench) -> Table:
    yield ["Input", "Program", "Seconds", "Times the baseline", "MB"]
    numbered = bench.file("numbered.qcir", large_files.numbered_chain(bench.gates))
    symbolic = bench.file("symbolic.qcir", large_files.symbolic_chain(bench.gates))
    rebinding = bench.file("rebinding.qcir", large_files.symbolic_chain(bench.gates, rebinding=True))
    targets = {
        numbered: {"qdimacs": (2.5, 350), "aag": (2.5, 520), "qcir": (None, None)},
        symbolic: {"qdimacs": (10, None), "qcir": (10, None)},
        rebinding: {"qdimacs": (None, None)},
    }
    for path, formats in targets.items():
        entries = {"baseline": (BASELINE, (None, None))}
        for format, limits in formats.items():
            entries[f"qcirtool prenex --to {format}"] = ((*QCIRTOOL, "prenex", "--to", format), limits)
        for peer in filter(shutil.which, ("qcir2qdimacs", "qcir2qaiger") if path == numbered else ()):
            entries[peer] = ((peer,), (None, None))
        costs = bench.race(*[(*command, path) for command, _ in entries.values()])
        for (name, (_, (most_time, most_memory))), cost in zip(entries.items(), costs, strict=True):
            ratio = cost.seconds / costs[0].seconds
            time = bench.at_most(ratio, most_time) if most_time else f"{ratio:.1f}"
            memory = bench.at_most(cost.megabytes, most_memory, 0) if most_memory else f"{cost.megabytes:.0f}"
            yield [path.stem, name, f"{cost.seconds:.2f}", time, memory]


def size(bench: Bench) -> Table:
    yield ["Family", "Input wires", "auto, share of the bound", "selector, share of the bound"]
    texts = {f"{name} 64": getattr(large_files, name)(64) for name in ("doubling", "shared_tower")}
    texts |= {f"{name} 5000": getattr(large_files, name)(5000) for name in ("xor_nest", "wide")}
    texts |= {f"{name} 64": generate(64, 11) for name, (generate, _) in families.FAMILIES.items()}
    for name, text in texts.items():
        formula = qcirtool.parse(text)
        wires = qcirtool.stats(formula).wires
        results = (qcirtool.to_text(qcirtool.prenex(formula, method)) for method in ("auto", "selector"))
        shares = (qcirtool.stats(qcirtool.parse(result)).wires / (16 * wires + 10_000) for result in results)
        yield [name, f"{wires:,}", *(bench.at_most(share, 1, 2) for share in shares)]


def _converted(gates: int, format: str) -> bytes:
    if format == "infix":
        return " &\n".join(f"(v{index} | !v{index // 2} | w{index % 97})" for index in range(gates)).encode()
    stream = io.BytesIO()
    qcirtool.write(qcirtool.parse(large_files.numbered_chain(gates)), stream, format)
    return stream.getvalue()


def scaling(bench: Bench) -> Table:
    yield ["Ten times the input", "Seconds", "Time ratio", "Memory ratio"]
    cases: list[tuple[str, Callable[[int], str | bytes], int, tuple[str, ...]]] = [
        ("numbered gates", large_files.numbered_chain, bench.gates // 10, ("prenex",)),
        ("symbolic gates", large_files.symbolic_chain, bench.gates // 50, ("prenex",)),
        ("independent quantifiers", large_files.wide, 5000, ("prenex", "--no-simplify")),
    ]
    for method in ("auto", "selector", "mux", "paper"):
        cases.append((f"nesting, {method}", large_files.xor_nest, 500, ("prenex", "--method", method)))
    cases.append(("rebinding, auto", large_files.doubling, 500, ("prenex",)))
    for format in ("qdimacs", "aag", "aig", "infix"):
        words = ("convert", "--to", format)
        cases.append((f"{format} in and out", lambda n, f=format: _converted(n, f), bench.gates // 100, words))
    for name, generate, small, words in cases:
        paths = [bench.folder / "small", bench.folder / "large"]
        for path, content in zip(paths, map(generate, (small, 10 * small)), strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        few, many = bench.race(*[(*QCIRTOOL, *words, "-q", path) for path in paths])
        ratios = (bench.at_most(large / small, 15) for small, large in zip(few, many, strict=True))
        yield [f"{name}, from {small:,}", f"{few.seconds:.2f} → {many.seconds:.2f}", *ratios]


def other(bench: Bench) -> Table:
    yield ["Measure", "Value"]
    tiny = bench.file("tiny.qcir", large_files.xor_nest(2))
    bare, ours = bench.race((sys.executable, "-c", "pass"), (*QCIRTOOL, "prenex", tiny), repeats=10 * bench.repeats)
    yield ["A ten-line file, seconds beyond starting Python", bench.at_most(ours.seconds - bare.seconds, 0.1, 3)]

    paths = [bench.file(f"{clauses}.qdimacs", large_files.horn(200, clauses)) for clauses in (20_000, 200_000)]
    few, many = bench.race(*[(*QCIRTOOL, "solve", "--solver", "horn", path) for path in paths])
    yield ["Horn, 200 universals and 20,000 clauses, seconds", bench.at_most(few.seconds, 10, 2)]
    yield ["Horn, ten times the clauses, time ratio", bench.at_most(many.seconds / few.seconds, 15)]

    for seed in range(200):
        bench.file(f"set/{seed}.qcir", large_files.symbolic_chain(3000, seed))
    words = (*QCIRTOOL, "prenex", "-q", bench.folder / "set", "-o", bench.folder / "converted", "--jobs")
    one, two = bench.race((*words, 1), (*words, 2))
    yield [
        "200 files of 3,000 gates, time of --jobs 2 over --jobs 1",
        bench.at_most(two.seconds / one.seconds, 1 / 1.6, 2),
    ]


def main() -> int:
    parts = {part.__name__: part for part in (throughput, size, scaling, other)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--gates", type=int, default=1_000_000)
    arguments = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package starts from bytecode
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.repeats, arguments.gates)
        for name in arguments.only:
            print(markdown(list(parts[name](bench))), end="\n\n", flush=True)
    return int(bench.missed > 0)


if __name__ == "__main__":
    sys.exit(main())

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

from qcirtool.tuning import LIMITS, PASSES
from tests.support.product import ENVIRONMENT, ROOT, SAMPLES

ROOMS = [
    *("errors", "options", "tuning", "system", "circuit", "verdict", "formats", "engines", "checking", "passes"),
    *("solving", "comparing", "api", "cli"),
]


def imports_of(path):
    """Those inside functions too, but not those for the type checker."""
    tree = ast.parse(path.read_text("utf-8"))
    tree.body = [
        node for node in tree.body if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")
    ]
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))


def test_no_import_cycle():
    paths = {".".join(p.relative_to(ROOT).with_suffix("").parts): p for p in (ROOT / "qcirtool").rglob("*.py")}
    graph = {module: paths.keys() & set(imports_of(path)) for module, path in paths.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(paths)


def test_each_room_imports_only_those_below_it():
    for path in (ROOT / "qcirtool").rglob("*.py"):
        room = path.relative_to(ROOT / "qcirtool").parts[0].removesuffix(".py")
        imported = {name.split(".")[1] for name in imports_of(path) if name.startswith("qcirtool.")} & set(ROOMS)
        if room not in ("__init__", "__main__"):
            assert imported <= set(ROOMS[: ROOMS.index(room) + 1]), path
        if room == "cli":
            assert imported.isdisjoint({"circuit", "formats", "engines", "checking", "passes", "solving"}), path
            assert "._qbf" not in path.read_text("utf-8")


def test_every_limit_is_used():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "qcirtool").rglob("*.py") if path.stem != "tuning")
    assert [name for name in LIMITS if f'"{name}"' not in source and name.removesuffix(".work") not in PASSES] == []


def test_a_small_file_loads_no_heavy_package():
    words = [sys.executable, "-X", "importtime", "-m", "qcirtool", "prenex", SAMPLES / "ctl.qcir"]
    lines = subprocess.run(words, capture_output=True, env=ENVIRONMENT, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "argparse" in loaded
    assert loaded.isdisjoint({"oxidd", "pysat", "networkx", "pyparsing", "aiger", "z3", "tqdm", "numpy"})

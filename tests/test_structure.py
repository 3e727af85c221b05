import ast
import subprocess
import sys
from graphlib import TopologicalSorter

from tests.support.product import ENVIRONMENT, ROOT, SAMPLES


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
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("qcirtool.circuit.store") < order.index("qcirtool.pipeline") < order.index("qcirtool.api.files")


def test_a_small_file_loads_no_heavy_package():
    words = [sys.executable, "-X", "importtime", "-m", "qcirtool", "prenex", SAMPLES / "ctl.qcir"]
    lines = subprocess.run(words, capture_output=True, env=ENVIRONMENT, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "argparse" in loaded
    assert loaded.isdisjoint({"oxidd", "pysat", "networkx", "pyparsing", "aiger", "z3", "tqdm", "numpy"})

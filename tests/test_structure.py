"""The rooms, their order, and what a command loads."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

import qcirtool
from qcirtool.api.tuning import all_limits
from tests.support.product import ENVIRONMENT, ROOT, SAMPLES

# From the lowest to the highest.
ROOMS = [
    *("version", "deferred", "limits", "errors", "options", "system", "circuit", "verdict", "formats", "engines"),
    *("checking", "prenexing", "passes", "solving", "smt", "comparing", "api", "generating", "reducing", "cli"),
]
# Below the library, the command line may only look at the tables from which its choices come.
TABLES = ("formats.table", "formats.detection", "engines.table", "engines.declaration", "engines.commands")
SOURCES = {".".join(p.relative_to(ROOT).with_suffix("").parts): p for p in sorted((ROOT / "qcirtool").rglob("*.py"))}


@pytest.fixture(scope="module")
def trees():
    return {module: ast.parse(path.read_text("utf-8")) for module, path in SOURCES.items()}


def imports_of(tree):
    """Deferred ones too, and those that are only for the type checker."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))


def test_no_import_cycle(trees):
    graph = {module: SOURCES.keys() & set(imports_of(tree)) for module, tree in trees.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(SOURCES)


def test_each_room_imports_only_those_below_it(trees):
    for module, tree in trees.items():
        room = module.split(".")[1]
        if room in ("__init__", "__main__"):
            continue
        imported = {name.removeprefix("qcirtool.") for name in imports_of(tree) if name.startswith("qcirtool.")}
        if room in ("generating", "reducing"):
            imported -= set(qcirtool.__all__)  # they are users of the library
        assert {name.split(".")[0] for name in imported} <= set(ROOMS[: ROOMS.index(room) + 1]), module
        if room == "cli":
            inner = [
                name
                for name in imported
                if name.split(".")[0] in ROOMS[ROOMS.index("circuit") : ROOMS.index("comparing")]
            ]
            assert all(name.startswith((*TABLES, "passes.schedule")) for name in inner), module


def test_no_module_reads_a_private_attribute_of_another(trees):
    of_named_tuples = {"_replace", "_asdict", "_fields", "_make"}
    of_python = {"_getframe", "_exit"}
    for module, tree in trees.items():
        nodes = list(ast.walk(tree))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr)]
        own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        own |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        foreign = {node.attr for node in attributes if ast.unparse(node.value) != "self"}
        assert foreign - own - of_named_tuples - of_python == set(), module


def test_nothing_is_imported_by_a_string():
    for module, path in SOURCES.items():
        assert module == "qcirtool.deferred" or not re.search("import_module|__import__", path.read_text("utf-8"))


def test_every_limit_can_be_set_and_is_used():
    source = "".join(path.read_text("utf-8") for path in SOURCES.values())
    declared = re.findall(r'^(\w+) = Limit\(\s*"(.*?)"', source, re.MULTILINE)
    assert sorted(name for _, name in declared) == list(all_limits())
    for path in SOURCES.values():
        text = path.read_text("utf-8")
        for constant in re.findall(r"^(\w+) = Limit\(", text, re.MULTILINE):
            assert len(re.findall(rf"\b{constant}\b", text if constant[0] == "_" else source)) > 1, constant


def test_a_plain_prenex_loads_no_heavy_package_and_nothing_of_solving():
    words = [sys.executable, "-X", "importtime", "-m", "qcirtool", "prenex", SAMPLES / "ctl.qcir"]
    lines = subprocess.run(words, capture_output=True, env=ENVIRONMENT, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert {"argparse", "qcirtool.prenexing"} <= loaded
    assert loaded.isdisjoint({"oxidd", "pysat", "networkx", "pyparsing", "aiger", "z3", "tqdm", "numpy"})
    assert loaded.isdisjoint({"qcirtool.passes", "qcirtool.solving", "qcirtool.engines", "qcirtool.checking"})

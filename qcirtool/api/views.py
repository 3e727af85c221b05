"""Other views of a formula: figures, pictures, and the objects of networkx and py-aiger."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qcirtool.api.checks import require_type
from qcirtool.api.files import File, parse, path_of, save
from qcirtool.api.formula import Formula, formula_of, qbf_of
from qcirtool.api.suffixes import refuse_foreign_suffix
from qcirtool.api.writing import forced_prenex, without_objectives
from qcirtool.circuit.analyses.metrics import Stats, measure
from qcirtool.circuit.names import encode
from qcirtool.deferred import deferred_imports
from qcirtool.errors import quoted, require_choice
from qcirtool.formats.dot import Picture, lay_out
from qcirtool.formats.table import suffix_of
from qcirtool.options import MAX_SIZE, PICTURE_FORMATS, Listener, warn

if TYPE_CHECKING:
    import networkx

with deferred_imports():
    from qcirtool.formats.graph import from_graph, to_graph
    from qcirtool.formats.py_aiger import to_circuit


def stats(formula: Formula) -> Stats:
    """The formula's sizes, depths and sharing, as `qcirtool stats --json` gives them."""
    return measure(qbf_of(formula))


def draw(
    formula: Formula,
    target: File,
    format: str | None = None,
    *,
    depth: int | None = None,
    notify: Listener | None = None,
) -> int:
    """Write DOT, or through Graphviz SVG, PNG or PDF. Returns how many gates have their inputs cut off.

    The suffix decides the format unless one is given. With no depth, about 150 nodes are drawn.
    """
    suffix = suffix_of(path_of(target) or "")[1:]
    if not format:
        refuse_foreign_suffix(path_of(target), "a picture", [f".{each}" for each in (*PICTURE_FORMATS, "gv")])
    if suffix and not format and suffix not in (*PICTURE_FORMATS, "gv"):
        warn(f"the suffix {quoted('.' + suffix)} names no picture that qcirtool draws, so the file is DOT", notify)
    format = format or (suffix if suffix in PICTURE_FORMATS else "dot")
    require_choice("picture format", format, PICTURE_FORMATS)
    require_type("depth", depth, int | None, "a whole number")
    picture = Picture(qbf_of(formula), depth)
    source = encode("".join(picture.lines()))
    save((target, [source if format == "dot" else lay_out(source, format)]))
    return picture.hidden


def to_networkx(formula: Formula) -> networkx.DiGraph[int]:
    """The DAG, with an edge from each gate to each of its inputs."""
    return to_graph(without_objectives(formula, "a graph").formula)


def from_networkx(graph: networkx.DiGraph[Any]) -> Formula:
    """The formula of a graph such as `to_networkx` gives."""
    import networkx

    require_type("graph", graph, networkx.Graph, "a graph of networkx")
    return formula_of(from_graph(graph))


def to_aiger(formula: Formula) -> Any:
    """A py-aiger circuit, prenexed if need be. Quantified inputs are named `LEVEL name`, as in QAIGER."""
    return to_circuit(forced_prenex(without_objectives(formula, "AIGER"), MAX_SIZE).formula)


def from_aiger(circuit: Any) -> Formula:
    """From a py-aiger circuit or expression with one output and no latches."""
    if not hasattr(circuit, "aig"):
        raise TypeError(f"expected a circuit or an expression of py-aiger, not {type(circuit).__name__}")
    return parse(str(circuit.aig), "aag")

"""Picture the DAG as Graphviz DOT: each node once, with scopes and negations."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence

from qcirtool.circuit.analyses.polarity import BOTH, NEGATIVE
from qcirtool.circuit.arrays import ABSENT
from qcirtool.circuit.literals import TRUE, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, ITE, VARIABLE, XOR
from qcirtool.errors import QcirtoolError, printable, some_of

_MOST_NODES = 150  # without a depth, stop at the last layer that keeps the picture readable
_MOST_NAMES = 8
_SYMBOLS = {AND: ("and", "or"), XOR: ("xor", "xor"), ITE: ("ite", "ite"), EXISTS: ("∃", "∀")}


def _quote(*lines: str) -> str:
    """Graphviz reads backslashes, quotes and entities inside strings; a name must stay text."""
    escapes = {ord("\\"): "\\\\", ord('"'): '\\"', ord("&"): "&amp;"}
    shortened = (line if len(line) <= 120 else line[:117] + "..." for line in lines if line)
    return '"' + "\\n".join(printable(line).translate(escapes) for line in shortened) + '"'


class Picture:
    """`hidden` counts the gates that lie deeper than `depth`."""

    def __init__(self, formula: Qbf, depth: int | None) -> None:
        self._formula = formula
        self._circuit = formula.circuit
        self._polarities = formula.polarities.by_node()
        self._opened: set[int] = set()  # the gates whose inputs are drawn
        self._shown = {node_of(formula.output)}
        self.depth = 0
        layer = set(self._shown)
        while self.depth != depth:
            below = {node_of(i) for node in layer for i in self._circuit.operands_of(node)} - self._shown
            if not layer or (depth is None and len(self._shown) + len(below) > _MOST_NODES):
                break
            self._opened |= layer
            self._shown |= below
            layer = below
            self.depth += 1
        self.hidden = sum(gate not in self._opened for gate in formula.gates)

    def lines(self) -> Iterator[str]:
        yield "digraph circuit {\n"
        yield '  graph [fontname="Helvetica", fontsize=11, ranksep=0.35];\n'
        yield '  node [fontname="Helvetica", fontsize=11, style=filled, fillcolor=white, height=0.3];\n'
        yield '  edge [fontname="Helvetica", fontsize=9, arrowsize=0.7];\n'
        if self.hidden:
            notice = f"cut at depth {self.depth}: the inputs of {self.hidden:,} gates are not shown"
            yield f"  label={_quote(notice)};\n"
        yield from self._prefix_and_output()
        yield from self._nodes_in_scopes()
        for gate in sorted(self._opened):
            yield from self._edges(gate)
        yield "}\n"

    def _listed(self, variables: Sequence[int]) -> str:
        return some_of(self._formula.names_of(variables), _MOST_NAMES, str)

    def _is_dual(self, node: int) -> bool:
        """Whether the node is drawn as its negation: as `or` or `∀`, say."""
        if self._circuit.kinds[node] <= VARIABLE:
            return node == 0 and self._formula.output == TRUE
        if self._circuit.named_literal(node) != ABSENT:
            return bool(sign_of(self._circuit.named_literal(node)))
        if self._polarities[node] == BOTH:
            return all(sign_of(literal) for literal in self._circuit.operands_of(node))
        return self._polarities[node] == NEGATIVE

    def _prefix_and_output(self) -> Iterator[str]:
        formula = self._formula
        lines = [f"free {self._listed(formula.free)}"] if formula.free else []
        lines += [f"{'∃∀'[kind]} {self._listed(block)}" for kind, block in formula.prefix[:12]]
        lines += [f"and {len(formula.prefix) - 12:,} more blocks"] * (len(formula.prefix) > 12)
        yield f'  output [shape=box, fillcolor="#eeeeee", label={_quote(*lines or ["output"])}];\n'
        yield self._edge("output", formula.output, "")

    def _edge(self, source: str, literal: int, label: str) -> str:
        attributes = [f"label={_quote(label)}"] if label else []
        if sign_of(literal) != self._is_dual(node_of(literal)):
            attributes.append("style=dashed, arrowhead=odot, arrowsize=1")
        return f"  {source} -> n{node_of(literal)} [{', '.join(attributes)}];\n"

    def _edges(self, gate: int) -> Iterator[str]:
        kind = self._circuit.kinds[gate]
        dual = self._is_dual(gate)
        operands = list(self._circuit.operands_of(gate))
        if kind == XOR:  # the sign may sit on either input, so at most one edge need show it
            shift = self._is_dual(node_of(operands[0]))
            operands = [operands[0] ^ shift, operands[1] ^ shift ^ dual]
        else:
            operands = [i ^ (dual and (kind != ITE or position > 0)) for position, i in enumerate(operands)]
        labels = ("if", "then", "else") if kind == ITE else [""] * len(operands)
        for literal, label in zip(operands, labels, strict=True):
            yield self._edge(f"n{gate}", literal, label)

    def _node(self, node: int) -> str:
        circuit = self._circuit
        dual = self._is_dual(node)
        kind = circuit.kinds[node]
        if kind <= VARIABLE:
            label = _quote(circuit.name_of(node) if node else "⊥⊤"[dual])
            return f"  n{node} [shape=plaintext, style=solid, width=0.3, margin=0.03, label={label}];\n"
        symbol = _SYMBOLS[kind][dual]
        name = "" if circuit.named_literal(node) == ABSENT else circuit.name_of(node)
        style = "shape=ellipse, margin=0.03"
        remark = ""
        if kind == EXISTS:
            symbol += " " + self._listed(circuit.variables_of(node))
            style = 'shape=box, fillcolor="#cfe3f7"'
            if self._polarities[node] == BOTH:
                style, remark = 'shape=box, peripheries=2, fillcolor="#ffd59e"', "both signs"
        return f"  n{node} [{style}, label={_quote(symbol, name, remark, '…' * (node not in self._opened))}];\n"

    def _nodes_in_scopes(self) -> Iterator[str]:
        """A box around each quantifier gate holds the nodes that are drawn only below it."""
        circuit = self._circuit
        top = len(circuit)
        scope = {node_of(self._formula.output): top}
        members: dict[int, list[int]] = {top: []}
        for node in sorted(self._shown, reverse=True):
            members[scope[node]].append(node)
            if circuit.kinds[node] == EXISTS:
                members[node] = []
            for literal in circuit.operands_of(node) if node in self._opened else ():
                one = node if node in members else scope[node]
                other = scope.get(node_of(literal), one)
                while one != other:  # outer scopes have greater numbers
                    one, other = scope[min(one, other)], max(one, other)
                scope[node_of(literal)] = one
        pending: list[int | None] = [*members[top]]
        while pending:
            member = pending.pop()
            if member is None:
                yield "  }\n"
                continue
            if member in members:
                yield f'  subgraph cluster_{member} {{ label=""; style=rounded; color="#6699cc";\n'
                pending += [None, *members[member]]
            yield self._node(member)


def lay_out(source: bytes, format: str) -> bytes:
    import subprocess

    # Without a fixed date, each PDF would differ.
    environment = {"SOURCE_DATE_EPOCH": "0", **os.environ}
    try:
        finished = subprocess.run(["dot", f"-T{format}"], input=source, capture_output=True, env=environment)
    except FileNotFoundError:
        raise QcirtoolError(f"{format} needs Graphviz's 'dot' on PATH; install it, or write DOT") from None
    if finished.returncode:
        raise QcirtoolError(f"Graphviz failed: {printable(finished.stderr.decode(errors='replace').strip()[:200])}")
    return finished.stdout

"""The JSON file that ties a written formula's variables to the user's names."""

from __future__ import annotations

import json
from collections.abc import Mapping

from qcirtool.circuit.literals import Node
from qcirtool.circuit.provenance import Origin
from qcirtool.formats.legend import Document


def render_name_map(document: Document, ids: Mapping[Node, int | str]) -> bytes:
    formula = document.formula
    circuit = formula.circuit
    aliases = document.legend.names.aliases
    origins = {
        variable: circuit.origin_of(binder, variable)
        for binder in reversed(formula.binders)
        for variable in circuit.variables_of(binder)
    }
    origins.update((v, formula.origins.get(v, Origin("prefix"))) for v in formula.prefix_variables)
    origins.update((v, formula.origins.get(v, Origin("free"))) for v in formula.free)
    lines = []
    for variable, identifier in ids.items():
        origin = origins[variable]
        if origin.role == "gate":
            continue
        name = origin.name or circuit.name_of(variable)
        entry = {"id": identifier, "name": name, "role": origin.role, "gate": origin.gate, "alias": aliases.get(name)}
        lines.append("\n  " + json.dumps({key: value for key, value in entry.items() if value is not None}))
    return f'{{"variables": [{",".join(lines)}\n]}}\n'.encode()

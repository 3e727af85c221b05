"""The values that an answer gives, under the user's own names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from qcirtool.api.formula import Formula
from qcirtool.circuit.provenance import as_number, bit_name, bit_names
from qcirtool.circuit.vector_names import Vectors
from qcirtool.deferred import deferred_imports
from qcirtool.formats.legend import Document, OtherNames

with deferred_imports():
    from qcirtool.api import arrays, terms, vectors


class Naming(NamedTuple):
    """What a witness must know of its formula."""

    others: OtherNames = OtherNames()
    vectors: Mapping[str, int] = {}  # by name, their widths


def naming_of(document: Document) -> Naming:
    """Whatever the format, variables named `x[0]`, `x[1]` and so on are the vector `x`."""
    formula, legend = document
    widths = Vectors(formula.variable_names.values(), legend.names.own_names).widths()
    return Naming(legend.names, {**widths, **formula.grouping.vectors})


class Witness(dict[str, bool]):
    """Values by name. It also answers to any formula, vector or array, and to the other names that a file gives."""

    naming = Naming()

    def __missing__(self, key: Any) -> Any:
        if not isinstance(key, str) and isinstance(key, Formula | vectors.Bits | arrays.Array):
            return terms.value_of(key, self)
        if key in self.naming.vectors:
            return as_number(self[name] for name in bit_names(key, self.naming.vectors[key]))
        if (name := self.naming.others.own_names.get(key, key)) in self:
            return self[name]
        raise KeyError(key)

    def grouped(self) -> dict[str, bool | int]:
        """With each vector whose bits are all here as one number."""
        whole: dict[str, str] = {}
        for vector, width in self.naming.vectors.items():
            if bit_name(vector, 0) in self and all(name in self for name in bit_names(vector, width)):
                whole.update(dict.fromkeys(bit_names(vector, width), vector))
        return {name: self[name] for name in dict.fromkeys(whole.get(name, name) for name in self)}


def witness_of(values: Mapping[str, bool], naming: Naming) -> Witness:
    witness = Witness(values)
    witness.naming = naming
    return witness

"""A strategy as AIGER: the loser's variables are inputs, and the winner's are outputs before one named `result`.

That is what QuAbS writes. QAIGER has no `result`; there each symbol is `LEVEL name`, and the levels show who wins.
QBFcert's form has neither. Its symbols are numbers, or there are none and a variable's index is its number. Only
the formula then shows who wins.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Certificate, Outputs
from qcirtool.circuit.literals import TRUE, Literal, is_constant, node_of, sign_of
from qcirtool.errors import QcirtoolError, quoted
from qcirtool.formats.aiger.gates import AndGates
from qcirtool.formats.aiger.parser import Sections, Wire
from qcirtool.formats.aiger.reader import input_variables
from qcirtool.formats.aiger.symbols import Input, Key, is_universal, split_level
from qcirtool.formats.lemma_comment import read_lemmas
from qcirtool.formats.report import Report

_KINDS = {"i": "input", "o": "output"}


def read_certificate(report: Report) -> Certificate | Outputs:
    """The functions alone, if the file does not name the winner."""
    sections, builder = Sections(report), Builder()
    if sections.latches or sections.wires["b"] or sections.wires["c"]:
        raise report.fatal("header", "a certificate has no latches, bad states or constraints")
    variables = input_variables(sections)
    moves = list(sections.wires["o"])
    places = {**dict.fromkeys(variables, 0), **{("o", index): wire.place for index, wire in enumerate(moves)}}
    if sections.symbols:
        symbols = {key: _symbol(sections, report, key, place) for key, place in places.items()}
    else:
        symbols = _symbols_by_index(variables, moves, report)
    last = ("o", len(moves) - 1)
    verdict = moves.pop() if moves and symbols[last] == Input("result") else None
    gates = AndGates(sections, builder, report)
    inputs = dict[str, Literal]()
    functions = dict[str, Literal]()

    def enter(key: Key, literal: Literal, known: dict[str, Literal]) -> Literal:
        if symbols[key].name in known:
            message = f"two {_KINDS[key[0]]}s are named {quoted(symbols[key].name)}"
            raise report.fatal("symbol", message, sections.symbols[key].place if sections.symbols else places[key])
        return known.setdefault(symbols[key].name, literal)

    for key, variable in variables.items():
        gates.leaves.put(variable, enter(key, builder.variable(symbols[key].name), inputs))
    gates.build()
    for index, wire in enumerate(moves):
        enter(("o", index), gates.value(*wire), functions)
    if verdict and not is_constant(gates.value(*verdict)):
        raise report.fatal("result", "the output 'result' must be constant", verdict.place)
    if not verdict and symbols and all(each.level is None and each.name.isdigit() for each in symbols.values()):
        return Outputs(builder.circuit, list(map(node_of, inputs.values())), functions)
    result = gates.value(*verdict) == TRUE if verdict else _result_by_levels(sections, report, symbols)
    lemmas = read_lemmas(report, len(report.data) - len(sections.comment))
    return Certificate(result, builder.circuit, list(map(node_of, inputs.values())), functions, lemmas)


def winner_by_variables(strategy: Outputs, is_universal: Mapping[str, bool]) -> bool:
    """True for ∃. The outputs are the winner's variables, and the inputs the loser's. The checker sees to the rest."""
    for name in strategy.functions:
        if name in is_universal:
            return not is_universal[name]
    for name in map(strategy.circuit.name_of, strategy.inputs):
        if name in is_universal:
            return is_universal[name]
    raise QcirtoolError("the certificate has no output 'result' and no variable of the formula, so it names no winner")


def _symbols_by_index(inputs: Mapping[Key, int], outputs: Sequence[Wire], report: Report) -> dict[Key, Input]:
    symbols = {key: Input(str(variable)) for key, variable in inputs.items()}
    for index, (literal, place) in enumerate(outputs):
        if is_constant(literal) or sign_of(literal):
            message = f"output {index} has no symbol and is negated or constant, so it names no variable"
            raise report.fatal("symbol", message, place)
        symbols["o", index] = Input(str(node_of(literal)))
    return symbols


def _symbol(sections: Sections, report: Report, key: Key, place: int) -> Input:
    symbol = split_level(sections.symbols[key].text.strip()) if key in sections.symbols else Input("")
    if not symbol.name:
        raise report.fatal("symbol", f"{_KINDS[key[0]]} {key[1]} has no symbol, so it names no variable", place)
    return symbol


def _result_by_levels(sections: Sections, report: Report, symbols: Mapping[Key, Input]) -> bool:
    results = set()
    for key, (_, level, _) in reversed(list(symbols.items())):
        place = sections.symbols[key].place
        if level is None:
            message = "the last output must be named 'result', unless every symbol is a number or begins with a level"
            raise report.fatal("symbol", message, place)
        results.add(is_universal(level) == (key[0] == "i"))
        if len(results) > 1:
            raise report.fatal("symbol", "the outputs must be one player's, and the inputs the other's", place)
    if not results:
        raise report.fatal("header", "the certificate has no input or output, so it names no winner")
    return results.pop()

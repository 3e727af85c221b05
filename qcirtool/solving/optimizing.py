"""The winning move that costs least."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from qcirtool.circuit.counting import exceeds, sorted_bits, weighted_sum
from qcirtool.circuit.literals import Literal, literal_of, negate, negate_if
from qcirtool.options import Settings
from qcirtool.solving.moves import searcher
from qcirtool.solving.routes import Question
from qcirtool.solving.verdict import Verdict


def best_move(question: Question, solver: str, settings: Settings, costs: Mapping[str, int]) -> Iterator[Verdict]:
    """Ever better moves. Each is undecided, until the last comes again with the result.

    `costs` has what each variable costs if it is true, which may be negative.
    """
    search, variables = searcher(question, solver, settings)
    terms = [(negate_if(literal_of(variables[name]), cost < 0), abs(cost)) for name, cost in costs.items() if cost]
    is_unweighted = all(weight == 1 for _, weight in terms)
    move, best, least = search.winning_move(), None, 0
    bits: list[Literal] = []
    while move is not None:
        best = {name: move[variable] for name, variable in variables.items()}
        most = sum(abs(cost) for name, cost in costs.items() if best[name] == (cost > 0))
        settings.log(f"found a move that is at most {most - least} from the best")
        yield Verdict(None, best)
        move = None
        while move is None and least < most:
            # A count falls quickly step by step. With weights there are too many steps, so the gap is halved.
            if is_unweighted:
                bound, bits = most - 1, bits or sorted_bits(search.builder, [literal for literal, _ in terms], most)
                too_costly = bits[bound]
            else:
                bound, bits = (least + most) // 2, bits or weighted_sum(search.builder, terms)[0]
                too_costly = exceeds(search.builder, bits, bound)
            if bound == most - 1:
                search.require(negate(too_costly))
            move = search.winning_move(assumed=[] if bound == most - 1 else [negate(too_costly)])
            least = bound + 1 if move is None else least
    yield Verdict((best is None) == question.universal, best or {})

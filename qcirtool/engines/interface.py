"""What every engine offers. It gets a closed formula, and answers for the player of the first block."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Functions
from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.system.budget import Budget


class Player(Protocol):
    """It may be asked again and again. Literals come from its `builder`, and read only the first block."""

    @property
    def builder(self) -> Builder: ...

    def add(self, literal: Literal) -> None:
        """From now on the first player's move must make it true."""

    def solve(self, assumptions: Sequence[Literal] = (), budget: Budget | None = None) -> bool:
        """Whether the first player has a winning move that makes these true. May raise OverBudget."""

    def move(self, variables: Sequence[Node]) -> dict[Node, bool]:
        """After a win: the values of some of the first block."""

    def core(self) -> list[Literal]:
        """After a loss: assumptions that suffice for it."""


class Engine(Player, Protocol):
    """A class that derives from this one gets defaults for all but `functions`, which only some engines have."""

    @property
    def losing_conditions(self) -> Sequence[Literal]:
        """What it has learned about the first block: a move that meets one of these loses."""
        return ()

    @property
    def lessons(self) -> object:
        """What it has learned, for `resume` in another process. None if there is nothing to hand on."""
        return None

    def resume(self, lessons: Any) -> None:
        """Go on where an undecided search of the same formula stopped."""
        return None

    def expect_many_calls(self) -> None:
        """Most of them easy, as in listing and optimizing. It forgets its last answer."""
        return None

    def functions(self, wanted: Collection[int]) -> Functions:
        """The winner's strategy, at least for the variables with these identities."""
        raise NotImplementedError


class Answer(NamedTuple):
    """From a solver that starts afresh each time. `restarting` makes an engine of one."""

    is_true: bool  # of the formula, whoever moves first
    values: Mapping[Node, bool]  # they may be partial or wrong, unless the engine is declared as exact
    functions: Callable[[Collection[int]], Functions] | None = None


OneShot = Callable[[Qbf, Budget], Answer]

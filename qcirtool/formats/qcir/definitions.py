"""Which statement a gate's name refers to, in files that may define a gate more than once."""

from __future__ import annotations

from bisect import bisect_left

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import node_of
from qcirtool.errors import quoted
from qcirtool.formats.qcir.scanner import UNKNOWN_WORD, Statements
from qcirtool.system.budget import pace


class Definitions:
    """A use means the latest definition above it, or else the file's last."""

    last: IntList  # by name
    declarations: IntList  # the statements that define no gate
    repeats: IntList  # those that say nothing new
    redefined: bytearray  # by name
    _versions: dict[int, list[int]]
    _statements: Statements

    def __init__(self, statements: Statements) -> None:
        self._statements = statements
        self._versions = {}
        self.last = IntList(len(statements.names), ABSENT)
        self.redefined = bytearray(len(statements.names))
        self.declarations = IntList()
        self.repeats = IntList()
        self._sort_out()

    def _sort_out(self) -> None:
        statements = self._statements
        for index in range(statements.gate_names.size):
            pace(index)
            name = statements.gate_names.items[index]
            if name == ABSENT:
                self.declarations.push(index)
            elif self.last.items[name] == ABSENT:
                self.last.items[name] = index
            else:
                self._define_again(name, index)

    def _define_again(self, name: int, index: int) -> None:
        report = self._statements.report
        earlier = self.last.items[name]
        is_repeat = self._repeats(index, earlier)
        if is_repeat:
            self.repeats.push(index)
            if not report.thorough:
                return
        shown = quoted(self._statements.names.text(name))
        place = self._statements.start(index)
        if is_repeat:
            report.departure("repeated-gate", f"gate {shown} is repeated", place)
            return
        self._versions.setdefault(name, [earlier]).append(index)
        self.last.items[name] = index
        self.redefined[name] = 1
        report.warning(
            "redefined-gate", f"gate {shown} is redefined; each use means the latest definition above it", place
        )

    def _repeats(self, index: int, earlier: int) -> bool:
        statements = self._statements
        starts = self._statements.starts
        if statements.keywords[index] != statements.keywords[earlier]:
            return False
        if statements.keywords[index] == UNKNOWN_WORD and statements.keyword_text(index) != statements.keyword_text(
            earlier
        ):
            return False
        shift: int = starts.items[index] - starts.items[earlier]
        if starts.items[index + 1] - starts.items[earlier + 1] != shift:
            return False
        if statements.first_input(index) - statements.first_input(earlier) != shift:
            return False
        for mention in range(starts.items[index], starts.items[index + 1]):
            name = node_of(statements.mentions.items[mention])
            if statements.mentions.items[mention] != statements.mentions.items[mention - shift]:
                return False
            if self.redefined[name] and self.last.items[name] >= earlier:
                return False
        return True

    def seen_from(self, name: int, index: int) -> int:
        """The statement that `name` means in statement `index`; ABSENT if it is no gate."""
        if not self.redefined[name]:
            return self.last.items[name]
        versions = self._versions[name]
        return versions[(bisect_left(versions, index) or len(versions)) - 1]

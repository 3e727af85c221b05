"""Make each form of a question's formula once, when a step first wants it."""

from __future__ import annotations

from contextlib import suppress
from copy import copy
from itertools import takewhile
from typing import NamedTuple

from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.declaration import Problem
from qcirtool.engines.interface import Engine
from qcirtool.errors import LimitError
from qcirtool.options import Settings
from qcirtool.passes.workbench import Workbench
from qcirtool.solving.forms import INPUT, WORDS, Form, Useless
from qcirtool.solving.plans import Attempt
from qcirtool.solving.question import Question


class Prepared(NamedTuple):
    question: Question  # about this form
    work: Workbench  # on which the form was made


class Forms:
    def __init__(self, question: Question, settings: Settings) -> None:
        self._question = question
        frozen = question.formula.nodes_named(question.names)
        self._made = {INPUT: Workbench(question.formula, settings, frozen, needs_one_move=question.needs_one_move)}
        self._useless: set[Form] = set()
        self._too_large: dict[Form, LimitError] = {}

    def prepare(self, form: Form, target: str = "circuit") -> Prepared | None:
        """None if the form is useless. The passes that make it now suit the target."""
        with suppress(Useless):
            work = self._workbench(form, target)
            return Prepared(self._question._replace(formula=work.formula), work)
        return None

    def _workbench(self, form: Form, target: str) -> Workbench:
        if form in self._useless:
            raise Useless
        if form in self._too_large:
            raise self._too_large[form]
        if form not in self._made:
            assert form.follows
            work = self._workbench(form.follows, target).fork()
            work.settings = work.settings._replace(target=target)
            try:
                form.make(work)
            except Useless:
                self._useless.add(form)
                raise
            except LimitError as error:
                self._too_large[form] = error
                raise
            self._made[form] = work
        return self._made[form]

    def if_made(self, form: Form) -> Qbf | None:
        return self._made[form].formula if form in self._made else None

    def is_useless(self, form: Form) -> bool:
        """As far as is known."""
        return form in self._useless

    def shared_work(self, form: Form) -> list[Form]:
        missing = takewhile(lambda each: each not in self._made, form.lineage())
        return [each for each in missing if each.is_shared][::-1]

    def for_another_process(self, form: Form) -> Forms:
        """With only what is needed to make that form."""
        nearest = next(each for each in form.lineage() if each in self._made)
        work = self._made[nearest].for_another_process()
        other = copy(self)
        other._question = self._question._replace(formula=work.formula)
        if form != WORDS:
            other._question = other._question._replace(script=None)
        other._made = {nearest: work}
        other._too_large = {}
        return other


def start_engine(attempt: Attempt[Prepared], with_functions: bool = False) -> Engine:
    """The step's engine, on the step's form."""
    work = attempt.prepared.work
    return attempt.start(Problem(work.formula, with_functions, work.relations))

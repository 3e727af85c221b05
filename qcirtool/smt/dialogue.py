"""An SMT-LIB 2.6 solver: a reply to each command."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import partial

from qcirtool.circuit.objectives import Costs
from qcirtool.errors import QcirtoolError, cause_of, quoted
from qcirtool.formats.smtlib import syntax
from qcirtool.formats.smtlib.script import FOREIGN, OBJECTIVES, SCOPING, STATEMENTS, Script
from qcirtool.formats.smtlib.sorts import unsupported
from qcirtool.formats.smtlib.streaming import Piece, pieces
from qcirtool.formats.smtlib.syntax import Atom, Group, Refusal, group, spelled
from qcirtool.options import Settings
from qcirtool.smt.answers import Interpretation, listed
from qcirtool.smt.assertions import Assertions
from qcirtool.smt.options import Options
from qcirtool.solving.cores import shrunk_core
from qcirtool.solving.incremental.player import Optimum
from qcirtool.solving.incremental.searcher import Reply
from qcirtool.system.deadline import OutOfTime, check_time, time_limit
from qcirtool.system.memory import plain_memory_errors
from qcirtool.version import __version__

_UNSUPPORTED = ("get-assertions", "get-proof")
_ABOUT_MODEL = ("get-value", "get-model", "get-assignment", "get-objectives", "eval")
# Any other command that is refused may have been meant as an assertion or an objective.
_STATES_NOTHING = re.compile(r"(get|set|check|declare|define|reset)(-.*)?|push|pop|echo|eval|exit|simplify|help|apply")


def _string(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class Dialogue:
    def __init__(self, settings: Settings, timeout: float | None, jobs: int | None) -> None:
        self._settings = settings
        self._timeout = timeout
        self._jobs = jobs
        self._script = Script(settings.max_size, self._warn)
        self._assertions = Assertions(self._script, settings, jobs)
        self._options = Options()
        self._piece = Piece("", 1, 1)
        self.errors = 0
        self._refused_at: int | None = None  # the least depth of a scope that lacks what a refused command said
        self._reason_unknown = "timeout"
        # Of the last check, for as long as it stands:
        self._reply: Reply | None = None
        self._model: Interpretation | None = None
        self._own_optima: dict[Hashable, Optimum] = {}  # by objective, if each is to be best by itself

    def replies(self, chunks: Iterable[str]) -> Iterator[str]:
        for self._piece in pieces(chunks):
            mark = self._script.terms.mark()
            is_over = False
            head = None
            try:
                with plain_memory_errors():
                    for command in syntax.commands(self._piece.text):
                        head = command.head
                        is_over = head == "exit"
                        reply = self._perform(command)
                        if reply is not None or self._options.is_on(":print-success"):
                            yield "success" if reply is None else reply
            except (Refusal, QcirtoolError, MemoryError) as error:
                self._script.terms.recover(mark)
                self.errors += 1
                if head is not None and not _STATES_NOTHING.fullmatch(head) and self._refused_at is None:
                    self._refused_at = self._script.depth
                    self._forget_check()
                cause = self._placed(error.message, error.place) if isinstance(error, Refusal) else cause_of(error)
                yield f"(error {_string(cause)})"
            if is_over:
                return

    def _placed(self, message: str, offset: int) -> str:
        line, column = self._piece.position(offset)
        return f"line {line} column {column}: {message}"

    def _warn(self, code: str, message: str, offset: int) -> None:
        if code != "duplicate-name":  # our own names are never shown here
            self._settings.tell(f"warning: {self._placed(message, offset)}")

    def _perform(self, command: Group) -> str | None:
        name = command.head
        handlers: dict[str, Callable[[Group], str | None]] = {
            **dict.fromkeys(STATEMENTS, self._state),
            **dict.fromkeys(SCOPING, self._change_scope),
            **dict.fromkeys(("check-sat", "check-sat-assuming", "check-sat-using"), self._check),
            **dict.fromkeys(_ABOUT_MODEL, self._about_model),
            **dict.fromkeys(("get-unsat-core", "get-unsat-assumptions"), self._about_core),
            **dict.fromkeys(("set-logic", "set-info", "exit"), lambda _: None),
            **dict.fromkeys(_UNSUPPORTED, lambda _: "unsupported"),
            "set-option": self._set_option,
            "get-option": lambda _: self._options.get(self._keyword(command)),
            "get-info": self._info,
            "echo": self._echo,
        }
        if name in FOREIGN:
            raise unsupported(FOREIGN[name], command.place)
        if name not in handlers:
            raise Refusal("syntax", f"unknown command {quoted(name)}" if name else "expected a command", command.place)
        return handlers[name](command)

    def _state(self, command: Group) -> None:
        script = self._script
        assertions = self._assertions
        script.state(command)
        if command.head in OBJECTIVES:
            assertions.session.wish(script.goals[-1].key, script.goals[-1].objective)
        else:
            assertions.transcript.levels[-1].append(command)
            if command.head != "assert":
                return  # the model stands, as in z3
            name = _name_of(command[1]) if self._options.is_on(":produce-unsat-cores") else None
            assertions.add(script.assertions[-1], name)
        self._forget_check()

    def _forget_check(self) -> None:
        self._assertions.assume()
        self._reply = None
        self._model = None
        self._own_optima = {}

    def _change_scope(self, command: Group) -> None:
        kept = self._script.change_scope(command)
        if not kept or self._script.depth < (self._refused_at or 0):
            self._refused_at = None
        self._forget_check()
        if not kept:
            self._assertions = Assertions(self._script, self._settings, self._jobs)
        self._assertions.follow_levels(max(kept, 1))
        if command.head == "reset":  # a client that waits for `success` would otherwise hang
            self._options = Options(self._options.is_on(":print-success"))

    def _seconds(self) -> float | None:
        limits = [limit for limit in (self._timeout, int(self._options.get(":timeout")) / 1000) if limit]
        return min(limits, default=None)

    def _check(self, command: Group) -> str:
        assertions = self._assertions
        literal_of = self._script.terms.literal
        terms = [(literal_of(term), spelled(term)) for term in syntax.assumptions_in(command)]
        self._forget_check()
        assertions.assume(terms)
        objectives = assertions.session.objectives()
        priority = self._options.get(":opt.priority")
        is_whole = self._refused_at is None and (len(objectives) < 2 or priority in ("lex", "box"))
        self._reason_unknown = "timeout" if is_whole else "incomplete"
        with suppress(OutOfTime), time_limit(self._seconds()):
            check_time()
            if is_whole and objectives:
                self._optimize(objectives, priority == "box")
            else:
                reply = assertions.check()
                self._reply = reply if is_whole or reply.model is None else None
            return "unknown" if self._reply is None else "unsat" if self._reply.model is None else "sat"
        return "unknown"

    def _optimize(self, objectives: Mapping[Hashable, Costs], each_alone: bool) -> None:
        """As in z3, the model is one that is best for the first."""
        assertions = self._assertions
        groups = {key: [wish] for key, wish in objectives.items()} if each_alone else {None: list(objectives.values())}
        try:
            for key, wishes in groups.items():
                self._own_optima[key] = optimum = Optimum()
                optimum.find(assertions.session, wishes, assertions.switches, [assertions.assumptions])
                if optimum.reply.model is None:
                    break
        except OutOfTime:
            self._own_optima = {key: each for key, each in self._own_optima.items() if each.reply.model}
            if bounds := [str(bound) for each in self._own_optima.values() for bound in each.bounds]:
                self._settings.tell(f"note: time ran out; the objectives are at {', '.join(bounds)}")
            raise
        finally:
            self._reply = next((each.reply for each in self._own_optima.values()), None)

    def _about_model(self, command: Group) -> str:
        shape = {"get-value": " (TERMS)", "eval": " TERM"}.get(command.head, "")
        length = max(len(command), 2) if command.head == "eval" else 1 + bool(shape)
        group(command, f"({command.head}{shape})", length)
        list(syntax.attributes(command[2:]))  # z3's `:completion` changes nothing, as our models are whole
        if self._reply is None or self._reply.model is None:
            raise Refusal("state", "there is no model; the last check must have found one", command.place)
        model = self._model = self._model or Interpretation(self._script, self._reply.model, self._settings)
        if command.head == "get-value":
            return model.values(group(command[1], "a list of terms"))
        if command.head == "eval":
            return model.value_of(command[1])
        if command.head == "get-objectives":
            return listed(self._objective_values(model), "objectives")
        return model.definitions() if command.head == "get-model" else model.assignment()

    def _objective_values(self, model: Interpretation) -> Iterator[str]:
        for key, goal in self._script.objectives().items():
            best = self._own_optima[key].reply.model if key in self._own_optima else None
            yield (Interpretation(self._script, best, self._settings) if best else model).objective(goal)

    def _about_core(self, command: Group) -> str:
        group(command, f"({command.head})", 1)
        if self._reply is None or self._reply.model is not None:
            raise Refusal("state", "there is no core; the last check must have said unsat", command.place)
        assertions = self._assertions
        shown = assertions.assumed
        given = dict.fromkeys(assertions.named, True)
        if command.head == "get-unsat-core":
            if not self._options.is_on(":produce-unsat-cores"):
                raise Refusal("state", "set :produce-unsat-cores to true before the assertions", command.place)
            shown = {**assertions.named, **assertions.assumed}
            given = {}
        with time_limit(self._seconds()):
            blamed = [name for name in self._reply.core if name in shown]
            core = shrunk_core(blamed, partial(assertions.refute, given), OutOfTime)
        return f"({' '.join(shown[name] for name in core)})"

    def _keyword(self, command: Group, length: int = 2) -> str:
        keyword = group(command, f"({command.head} :KEYWORD{' VALUE' * (length - 2)})", length)[1]
        if not isinstance(keyword, Atom) or keyword.text[0] != ":":
            raise Refusal("syntax", "expected a keyword", keyword.place)
        return keyword.text

    def _set_option(self, command: Group) -> str | None:
        options = deepcopy(self._options)  # so that a refusal changes nothing
        is_supported = options.set(self._keyword(command, 3), command[2])
        self._script.keep_declarations(options.is_on(":global-declarations"), command.place)
        self._options = options
        return None if is_supported else "unsupported"

    def _info(self, command: Group) -> str:
        keyword = self._keyword(command)
        facts = {
            ":name": '"qcirtool"',
            ":version": _string(__version__),
            ":authors": '"The qcirtool project"',
            ":error-behavior": "continued-execution",
            ":reason-unknown": self._reason_unknown,
            ":assertion-stack-levels": str(self._script.depth),
        }
        return f"({keyword} {facts[keyword]})" if keyword in facts else "unsupported"

    def _echo(self, command: Group) -> str:
        text = spelled(group(command, "(echo STRING)", 2)[1])
        if not text.startswith('"'):
            raise Refusal("syntax", "expected (echo STRING)", command.place)
        return text


def _name_of(term: Atom | Group) -> str | None:
    attributes = syntax.attributes(term[2:]) if isinstance(term, Group) and term.head == "!" else ()
    return next((spelled(name) for keyword, name in attributes if keyword.text == ":named" and name), None)

"""An SMT-LIB 2.6 solver: a reply to each command."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from qcirtool import __version__
from qcirtool.errors import QcirtoolError, cause_of, quoted
from qcirtool.formats.smtlib import syntax
from qcirtool.formats.smtlib.script import FOREIGN, SCOPING, STATEMENTS, Script
from qcirtool.formats.smtlib.sorts import unsupported
from qcirtool.formats.smtlib.streaming import Piece, pieces
from qcirtool.formats.smtlib.syntax import Atom, Group, Refusal, group, spelled
from qcirtool.options import Settings
from qcirtool.solving.incremental import queries
from qcirtool.solving.incremental.scopes import Scope
from qcirtool.solving.incremental.searcher import Reply
from qcirtool.solving.incremental.session import Session
from qcirtool.solving.incremental.smt_answers import Model
from qcirtool.system.deadline import OutOfTime, check_time, time_limit
from qcirtool.system.memory import plain_memory_errors

_SWITCHES = ":print-success :global-declarations :produce-models :produce-unsat-cores :produce-unsat-assumptions"
_OPTIONS = {
    **dict.fromkeys(_SWITCHES.split(), "false"),
    ":timeout": "0",  # milliseconds, as in z3
    ":regular-output-channel": '"stdout"',
    ":diagnostic-output-channel": '"stderr"',
    ":opt.priority": "lex",
}
_UNSUPPORTED = ("get-assertions", "get-assignment", "get-proof")


def _string(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


class Dialogue:
    def __init__(self, settings: Settings, timeout: float | None, jobs: int | None) -> None:
        self._settings, self._timeout, self._jobs = settings, timeout, jobs
        self._script, self._session = Script(settings.max_size, self._warn), Session(settings, jobs)
        self._options, self._piece, self.errors = dict(_OPTIONS), Piece("", 1, 1), 0
        self._named: list[dict[str, str]] = [{}]  # by scope: each named assertion's stand-in, and its name
        # Of the last check, for as long as it stands:
        self._reply: Reply | None = None
        self._assumed: dict[str, str] = {}
        self._assumptions = Scope()

    def replies(self, chunks: Iterable[str]) -> Iterator[str]:
        for self._piece in pieces(chunks):
            mark, is_over = self._script.terms.mark(), False
            try:
                with plain_memory_errors():
                    for command in syntax.commands(self._piece.text):
                        is_over, reply = command.head == "exit", self._perform(command)
                        if reply is not None or self._options[":print-success"] == "true":
                            yield "success" if reply is None else reply
            except (Refusal, QcirtoolError, MemoryError) as error:
                self._script.terms.recover(mark)
                self.errors += 1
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
            **dict.fromkeys(("get-value", "get-model", "get-objectives"), self._about_model),
            **dict.fromkeys(("get-unsat-core", "get-unsat-assumptions"), self._about_core),
            **dict.fromkeys(("set-logic", "set-info", "exit"), lambda _: None),
            **dict.fromkeys(_UNSUPPORTED, lambda _: "unsupported"),
            "set-option": self._set_option,
            "get-option": lambda _: self._options.get(self._keyword(command), "unsupported"),
            "get-info": self._info,
            "echo": self._echo,
        }
        if name in FOREIGN:
            raise unsupported(FOREIGN[name], command.place)
        if name not in handlers:
            raise Refusal("syntax", f"unknown command {quoted(name)}" if name else "expected a command", command.place)
        return handlers[name](command)

    def _state(self, command: Group) -> None:
        script, session = self._script, self._session
        script.state(command)
        if command.head == "assert":
            formula, name = script.formula_of(script.assertions[-1]), _name_of(command[1])
            if name and self._options[":produce-unsat-cores"] == "true":
                self._named[-1][session.stand_in(formula, session.scopes[-1], both_ways=False)] = name
            else:
                session.scopes[-1].add(formula)
        elif command.head.startswith(("declare", "define")):
            return  # the model stands, as in z3
        else:
            key, _, costs = script.goals[-1]
            queries.add_costs(session, key, [(script.formula_of(term), Fraction(cost)) for term, cost in costs])
        self._forget_check()

    def _forget_check(self) -> None:
        self._assumptions.is_closed = True
        self._reply, self._assumed, self._assumptions = None, {}, Scope()

    def _change_scope(self, command: Group) -> str | None:
        kept = self._script.change_scope(command)
        self._forget_check()
        if not kept:
            self._session, self._named = Session(self._settings, self._jobs), [{}]
        while len(self._named) > max(kept, 1):
            self._session.pop()
            self._named.pop()
        while len(self._named) < len(self._script.levels):
            self._session.push()
            self._named.append({})
        is_awaited = self._options[":print-success"] == "true"
        if command.head == "reset":
            self._options = dict(_OPTIONS)
        return "success" if is_awaited else None

    def _seconds(self) -> float | None:
        limits = [limit for limit in (self._timeout, int(self._options[":timeout"]) / 1000) if limit]
        return min(limits, default=None)

    def _check(self, command: Group) -> str:
        script = self._script
        terms = [(script.formula_of(script.terms.literal(t)), spelled(t)) for t in syntax.assumptions_in(command)]
        self._forget_check()
        self._assumed = {self._session.stand_in(term, self._assumptions, False): shown for term, shown in terms}
        assumed = dict.fromkeys([*self._names(), *self._assumed], True)
        with suppress(OutOfTime), time_limit(self._seconds()):
            check_time()
            for reply in queries.ever_better(self._session, assumed, [self._assumptions]):
                self._reply = reply
            return "unsat" if reply.model is None else "sat"
        return "unknown"

    def _names(self) -> dict[str, str]:
        return {stand_in: name for named in self._named for stand_in, name in named.items()}

    def _about_model(self, command: Group) -> str:
        is_for_terms = command.head == "get-value"
        group(command, f"({command.head}{' (TERMS)' * is_for_terms})", 1 + is_for_terms)
        if self._reply is None or self._reply.model is None:
            raise Refusal("state", "there is no model; the last check must have found one", command.place)
        model = Model(self._script, self._reply.model, self._settings)
        if is_for_terms:
            return model.values(group(command[1], "a list of terms"))
        return model.definitions() if command.head == "get-model" else model.objectives()

    def _about_core(self, command: Group) -> str:
        group(command, f"({command.head})", 1)
        if self._reply is None or self._reply.model is not None:
            raise Refusal("state", "there is no core; the last check must have said unsat", command.place)
        shown, given = self._assumed, dict.fromkeys(self._names(), True)
        if command.head == "get-unsat-core":
            if self._options[":produce-unsat-cores"] != "true":
                raise Refusal("state", "set :produce-unsat-cores to true before the assertions", command.place)
            shown, given = {**self._names(), **self._assumed}, {}

        def check(names: Sequence[str]) -> Reply:
            return self._session.check({**given, **dict.fromkeys(names, True)}, [self._assumptions])

        with time_limit(self._seconds()):
            core = queries.minimal_core([name for name in self._reply.core if name in shown], check)
        return f"({' '.join(shown[name] for name in core)})"

    def _keyword(self, command: Group, length: int = 2) -> str:
        keyword = group(command, f"({command.head} :KEYWORD{' VALUE' * (length - 2)})", length)[1]
        if not isinstance(keyword, Atom) or keyword.text[0] != ":":
            raise Refusal("syntax", "expected a keyword", keyword.place)
        return keyword.text

    def _set_option(self, command: Group) -> str | None:
        option, value = self._keyword(command, 3).replace("-decls", "-declarations"), spelled(command[2])
        if option == ":timeout":
            syntax.numeral(command[2])
        elif option in _SWITCHES.split():
            if value not in ("true", "false"):
                raise Refusal("syntax", "expected true or false", command[2].place)
        elif option == ":diagnostic-output-channel" and value == '"stdout"':
            return None  # clients ask for this to keep standard error quiet, and would trip over a warning
        elif _OPTIONS.get(option) != value:
            return "unsupported"
        self._options[option] = value
        self._script.keeps_declarations = self._options[":global-declarations"] == "true"
        return None

    def _info(self, command: Group) -> str:
        keyword = self._keyword(command)
        facts = {
            ":name": '"qcirtool"',
            ":version": _string(__version__),
            ":authors": '"The qcirtool project"',
            ":error-behavior": "continued-execution",
            ":reason-unknown": "timeout",
            ":assertion-stack-levels": str(self._script.depth),
        }
        return f"({keyword} {facts[keyword]})" if keyword in facts else "unsupported"

    def _echo(self, command: Group) -> str:
        """A doubled quote parts a string into two atoms."""
        texts = [spelled(part) for part in command[1:]]
        if not texts or not all(text.startswith('"') for text in texts):
            raise Refusal("syntax", "expected (echo STRING)", command.place)
        return "".join(texts)


def _name_of(term: Atom | Group) -> str | None:
    attributes = syntax.attributes(term[2:]) if isinstance(term, Group) and term.head == "!" else ()
    return next((spelled(name) for keyword, name in attributes if keyword.text == ":named" and name), None)

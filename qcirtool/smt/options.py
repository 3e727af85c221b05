"""The options of an SMT-LIB dialogue."""

from __future__ import annotations

from qcirtool.formats.smtlib import syntax
from qcirtool.formats.smtlib.script import changes_meaning
from qcirtool.formats.smtlib.syntax import Expression, Refusal, spelled

_SWITCHES = (
    *(":print-success", ":global-declarations", ":produce-models", ":produce-assignments"),
    *(":produce-unsat-cores", ":produce-unsat-assumptions"),
)
_DEFAULTS = {
    **dict.fromkeys((*_SWITCHES, ":produce-proofs", ":produce-assertions", ":interactive-mode"), "false"),
    ":timeout": "0",  # milliseconds, as in z3
    ":regular-output-channel": '"stdout"',
    ":diagnostic-output-channel": '"stderr"',
    ":opt.priority": "lex",
}
# These steer z3's search or its layout, so no answer depends on them. Clients set them, and stop unless that succeeds.
_HINTS = (
    *(":random-seed", ":verbosity", ":auto-config", ":smtlib2-compliant", ":incremental", ":rlimit", ":model"),
    *(":model-validate", ":type-check", ":well-sorted-check", ":unsat-core", ":reproducible-resource-limit"),
)
_HINT_MODULES = ("smt", "sat", "pp", "model", "opt", "tactic", "rewriter", "parallel", "combined-solver", "nlsat")


class Options:
    def __init__(self, prints_success: bool = False) -> None:
        self._values = {**_DEFAULTS, ":print-success": str(prints_success).lower()}

    def get(self, option: str) -> str:
        return self._values.get(_standard(option), "unsupported")

    def is_on(self, switch: str) -> bool:
        return self._values[switch] == "true"

    def set(self, option: str, given: Expression) -> bool:
        """False if it is not supported."""
        option = _standard(option)
        value = spelled(given)
        if option == ":timeout":
            syntax.numeral(given)
        elif option in _SWITCHES:
            if value not in ("true", "false"):
                raise Refusal("syntax", "expected true or false", given.place)
        elif option == ":diagnostic-output-channel" and value == '"stdout"':
            return True  # clients ask for this to keep standard error quiet, and would trip over a warning
        elif option == ":opt.priority":
            self._values[option] = value  # even one that we lack, so that no check ranks by another
            return value in ("lex", "box")
        elif self._values.get(option) != value and not _is_hint(option, value):
            return False
        self._values[option] = value
        return True


def _standard(option: str) -> str:
    """z3 takes an underscore for a hyphen."""
    return option.replace("_", "-").replace("-decls", "-declarations")


def _is_hint(option: str, value: str) -> bool:
    module, dot, _ = option[1:].partition(".")
    return (option in _HINTS or (bool(dot) and module in _HINT_MODULES)) and not changes_meaning(option, value)

"""Give a script's own terms to z3 or Bitwuzla, which reason about bit-vectors as words."""

from __future__ import annotations

from collections.abc import Iterator

from qcirtool.engines.declaration import EngineKind
from qcirtool.errors import SolverError
from qcirtool.formats.smtlib.words import statements_of
from qcirtool.options import Settings
from qcirtool.solving.plans import Attempt
from qcirtool.solving.preparing import Prepared
from qcirtool.system.activity import ACTIVITY
from qcirtool.verdict import Verdict


def models_by_words(engine: EngineKind, text: bytes, settings: Settings) -> Iterator[tuple[dict[str, bool] | None]]:
    """A model, or None if there is none. It gives nothing if the solver gives up."""
    assert engine.model_of_script
    try:
        if (statements := statements_of(text)) is not None:
            ACTIVITY.begin(engine.name, is_solver=True)
            yield (engine.model_of_script(statements),)
    except SolverError as error:
        settings.log(f"{engine.name} on the words: {error}")


def ask_on_words(attempt: Attempt[Prepared]) -> Iterator[Verdict]:
    """It gives up where the solver does, and where the witness needs more than the script's constants."""
    question = attempt.prepared.question
    assert question.script
    text, constants = question.script
    for (model,) in models_by_words(attempt.kind, text, attempt.settings):
        result = model is not None
        if result == question.universal:
            yield Verdict(result, {})
        elif constants.keys() >= set(question.names):
            yield Verdict(result, {name: (model or {}).get(constants[name], False) for name in question.names})

"""Decide a file by one route of `auto`'s race alone: run_route.py ROUTE FILE

It exits 10 or 20, as `solve` does, or 0 if the route gives up or does not apply.
"""

import gc
import sys

import qcirtool
from qcirtool.api.answers import words_of
from qcirtool.api.formula import document_of
from qcirtool.options import Settings
from qcirtool.solving.plans import Step
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import question_of
from qcirtool.solving.routes import routes_for_verdict
from qcirtool.solving.runner import last_result
from qcirtool.solving.verdicts import racing_step
from qcirtool.system.timetable import Allotment


def status_of(name: str, file: str) -> int:
    settings = Settings()
    document = document_of(qcirtool.read(file))
    question = question_of(document.formula.closed(False), wants_witness=False, script=words_of(document))
    question = question._replace(needs_one_move=True)
    forms = Forms(question, settings)
    route = routes_for_verdict(question, forms, settings).get(name)
    if route is None:
        return 0
    in_this_process = Step(route.engine, route.form, racing_step(route, Allotment()).ask)
    verdict = last_result([in_this_process], forms, settings)
    if verdict is None:
        return 0
    return 10 if verdict.result else 20


if __name__ == "__main__":
    gc.disable()  # as the command line does
    sys.exit(status_of(*sys.argv[1:]))

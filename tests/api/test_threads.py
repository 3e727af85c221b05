"""Inside a program that has signal handlers and threads of its own."""

import subprocess
import sys

from tests.support.product import ENVIRONMENT

INTERRUPTED = """
import os, signal, subprocess, threading, qcirtool
from qcirtool.system.sat_solvers import Cadical
threading.Thread(target=threading.Event().wait, daemon=True).start()
holes = [qcirtool.variables([f"p{pigeon}h{hole}" for hole in range(15)]) for pigeon in range(16)]
crowded = [a & b for column in zip(*holes) for i, a in enumerate(column) for b in column[:i]]
formula = qcirtool.all_of(map(qcirtool.any_of, holes)) & ~qcirtool.any_of(crowded)
signal.signal(signal.SIGINT, signal.default_int_handler)
search = Cadical._slice
def ring_and_search(solver):
    if solver.conflicts > 1000 and not ringers:
        ringers.append(subprocess.Popen(["sh", "-c", f"kill -INT {os.getpid()}"]))
    return search(solver)
Cadical._slice = ring_and_search
for _ in range(3):
    ringers = []
    try:
        qcirtool.solve(formula, "cegar", simplify=False)
    except KeyboardInterrupt:
        print("interrupted", signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, []))
"""
SMALL_STACK = """
import threading, qcirtool
x = qcirtool.bits("x", 2500)
threading.stack_size(256 * 1024)
def ask():
    print(qcirtool.count(qcirtool.any_of(x) & ~qcirtool.all_of(x), "bdd") == 2**2500 - 2)
    print(qcirtool.solve(qcirtool.any_of(x[:50]), "z3").result)
threading.Thread(target=ask).start()
"""


def printed_by(script):
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, env=ENVIRONMENT, text=True, timeout=100
    ).stdout


def test_ctrl_c_works_every_time():
    assert printed_by(INTERRUPTED) == "interrupted False\n" * 3


def test_a_small_stack_will_do():
    assert printed_by(SMALL_STACK) == "True\nTrue\n"

"""Inside a program that has signal handlers and threads of its own."""

import subprocess
import sys

from tests.support.product import ENVIRONMENT

INTERRUPTED = """
import os, signal, subprocess, sys, threading, time, qcirtool
threading.Thread(target=time.sleep, args=(1000,), daemon=True).start()
holes = [qcirtool.variables([f"p{pigeon}h{hole}" for hole in range(15)]) for pigeon in range(16)]
crowded = [a & b for column in zip(*holes) for i, a in enumerate(column) for b in column[:i]]
formula = qcirtool.all_of(map(qcirtool.any_of, holes)) & ~qcirtool.any_of(crowded)
signal.signal(signal.SIGINT, signal.default_int_handler)
def ring_soon(line):
    if line == "solver: cegar":
        subprocess.Popen(["sh", "-c", f"sleep 0.5; kill -INT {os.getpid()}"])
for _ in range(3):
    try:
        qcirtool.solve(formula, "cegar", simplify=False, trace=ring_soon)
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

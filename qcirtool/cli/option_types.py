"""From the text of an option to its value."""

from __future__ import annotations

import math
import re
from argparse import ArgumentTypeError

from qcirtool.deferred import deferred_imports
from qcirtool.options import MOST_EFFORT

with deferred_imports():
    from qcirtool.api.tuning import tuned
    from qcirtool.engines.table import engine_named, engine_names
    from qcirtool.passes.schedule import all_switches

_FACTORS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9}


def count(text: str) -> int:
    match = re.fullmatch(r"([0-9][0-9_]{0,30})([kmg]?)", text.lower())
    if not match:
        raise ArgumentTypeError(f"expected a whole number such as 5000 or 20M, not {text!r}")
    return int(match[1].replace("_", "")) * _FACTORS[match[2]]


def positive(text: str) -> int:
    if not count(text):
        raise ArgumentTypeError("expected at least 1")
    return count(text)


def share(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise ArgumentTypeError(f"expected a share from 1/N to N/N, such as 7/1000, not {text!r}")
    return int(match[1]), int(match[2])


def seconds(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < 1e8:
        raise ArgumentTypeError(f"expected a positive number of seconds, not {text!r}")
    return number


def effort(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+", text) or float(text) > MOST_EFFORT:
        raise ArgumentTypeError(f"expected a number from 0 to {MOST_EFFORT}, not {text!r}")
    return float(text)


def assumptions(text: str) -> list[tuple[str, int]]:
    pairs = []
    for item in filter(str.strip, text.split(",")):
        name, _, value = (part.strip() for part in item.rpartition("="))
        digits = {"false": "0", "true": "1"}.get(value.lower(), value.lower())
        if not name or not re.fullmatch("0|[1-9][0-9]{0,3999}|0x[0-9a-f]+|0b[01]+", digits):
            raise ArgumentTypeError(f"expected NAME=0, NAME=1 or a vector's value, not {item!r}")
        pairs.append((name, int(digits, 0)))
    return pairs


def passes(text: str) -> list[str]:
    known = all_switches()
    for name in text.split(","):
        if name not in known:
            raise ArgumentTypeError(f"unknown pass {name!r}; choose from {', '.join(known)}")
    return text.split(",")


def solver_choices() -> list[str]:
    return ["auto", *engine_names()]


def known_solver(text: str) -> str:
    if text not in solver_choices():
        raise ArgumentTypeError(f"invalid choice: {text!r}; choose from {', '.join(solver_choices())}")
    return text


def solver(text: str) -> str:
    """Or the user's own program."""
    try:
        if text != "auto":
            engine_named(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    return text


def limit(text: str) -> tuple[str, int]:
    name, is_split, value = text.partition("=")
    if not is_split:
        raise ArgumentTypeError(f"expected NAME=VALUE, such as search.work=10M, not {text!r}")
    try:
        tuned({name: count(value)})
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
    return name, count(value)


def tagged(tag: str, value: str) -> tuple[str, str]:
    """For options that share one list, so that their order among each other is kept."""
    return tag, value

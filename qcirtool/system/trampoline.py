"""Recursion without the call stack."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeVar

Result = TypeVar("Result")

# A call yields the calls that it would make, and is sent each one's result.
Call = Generator["Call[Any]", Any, Result]


def run(call: Call[Result]) -> Result:
    stack: list[Call[Any]] = [call]
    value: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(value))
            value = None
        except StopIteration as finished:
            stack.pop()
            value = finished.value
    result: Result = value
    return result

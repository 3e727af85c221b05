"""Hand the options to a function of the library."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

from qcirtool.cli.console import Console

Function = TypeVar("Function", bound=Callable[..., Any])


def with_options(function: Function, arguments: Namespace, console: Console) -> Function:
    """Each optional parameter gets the value of the option of its name, if that has one. The console listens."""
    trace = arguments.row.listening(arguments, console.trace) if arguments.row else console.trace
    values = {**vars(arguments), "trace": trace, "notify": console.say}
    given = {name: values[name] for name in optional_parameters(function) if values.get(name) is not None}
    return cast(Function, partial(function, **given))


def optional_parameters(function: Callable[..., Any]) -> list[str]:
    """`inspect` would tell, but importing it takes longer than a small command does."""
    code = function.__code__
    required = code.co_argcount - len(function.__defaults__ or ())
    return list(code.co_varnames[required : code.co_argcount + code.co_kwonlyargcount])

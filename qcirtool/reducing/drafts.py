"""What the search needs of a file: its bytes, and ways to make it smaller."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Edit(NamedTuple):
    """One way to make a draft smaller. A *site* is a place where it applies, such as one input of one gate."""

    sites: Callable[[Any], Sequence[Any]]  # of a draft
    apply: Callable[[Any, Sequence[Any]], Any]  # to a draft at some of its sites, which gives a new draft


class View(NamedTuple):
    """A file as a *draft* that can be edited."""

    draft: Any
    edits: Sequence[Edit]
    render: Callable[[Any], bytes]

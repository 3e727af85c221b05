"""Progress bars, on a terminal only."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from qcirtool.cli.console import print_error

if TYPE_CHECKING:
    from tqdm import tqdm

_STEPS_FORMAT = "{desc}: |{bar:20}| step {n_fmt} of {total_fmt} [{elapsed}]"
_TICK = 0.25


class Progress:
    """The bar appears after `delay` seconds, so that a quick command neither shows nor imports it.

    While `news` gives a line, that stands in the bar's place. With a `total` of 0 nothing else is shown.
    """

    def __init__(
        self, total: int, quiet: bool, *, of_files: bool, delay: float = 0.0, news: Callable[[], str] = str
    ) -> None:
        self._news = news
        self._style: dict[str, Any] = {"unit": "file"} if of_files else {"bar_format": _STEPS_FORMAT}
        self._total = total
        self._delay = delay
        self._done = 0
        self._label = ""
        self._bar: tqdm[Any] | None = None
        self._lock = threading.Lock()
        self._over = threading.Event()
        self._enabled = not quiet and sys.stderr.isatty()

    def __enter__(self) -> Progress:
        if self._enabled:
            if not self._delay:
                self._show()
            threading.Thread(target=self._keep_showing, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            self._over.set()
            if self._bar is not None:
                self._bar.close()
                self._bar = None

    def advance(self, label: str = "") -> None:
        self._done = self._done + 1
        self._label = label

    @contextmanager
    def aside(self) -> Iterator[None]:
        """To print without tearing the bar."""
        with self._lock:
            if self._bar is not None:
                self._bar.clear()
            yield

    def write(self, line: str) -> None:
        with self.aside():
            print_error(line)

    def _keep_showing(self) -> None:
        pause = self._delay or _TICK
        while not self._over.wait(pause):
            self._show()
            pause = _TICK

    def _show(self) -> None:
        from tqdm import tqdm

        news = self._news()
        with self._lock:
            if self._over.is_set() or not (self._total or news):
                return
            if self._bar is None:
                self._bar = tqdm(total=self._total, initial=self._done, desc=self._label, leave=False, **self._style)
            self._bar.n = self._done
            self._bar.bar_format = "{desc}" if news else self._style.get("bar_format")
            self._bar.set_description_str(news[: self._bar.ncols or None] or self._label)

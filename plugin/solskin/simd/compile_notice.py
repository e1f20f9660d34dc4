"""Tells a waiting user that numba is compiling, rather than loading its cache."""

from collections.abc import Callable
from typing import Any

from numba.core import event


class _FirstStart(event.Listener):
    def __init__(self, action: Callable[[], None]) -> None:
        self.pending = [action]

    def on_start(self, _: Any) -> None:
        if self.pending:
            self.pending.pop()()

    def on_end(self, _: Any) -> None:
        pass


def on_compile(action: Callable[[], None]) -> Any:
    """A context in which `action` is called once, if anything is compiled."""
    return event.install_listener("numba:compile", _FirstStart(action))

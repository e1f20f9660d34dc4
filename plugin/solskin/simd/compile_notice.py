"""Tells a waiting user that numba is compiling, rather than loading its cache."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from numba.core import event


class _FirstCompileListener(event.Listener):
    def __init__(self, action: Callable[[], None]) -> None:
        self.pending = [action]

    def on_start(self, _: event.Event) -> None:
        if self.pending:
            self.pending.pop()()

    def on_end(self, _: event.Event) -> None:
        pass


def on_compile(action: Callable[[], None]) -> AbstractContextManager[object]:
    """Give a context in which `action` is called once, if anything is compiled."""
    return event.install_listener("numba:compile", _FirstCompileListener(action))

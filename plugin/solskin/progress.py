"""The callback through which long work reports how far it has got."""

from collections.abc import Callable

Progress = Callable[[str, float], None]  # a label, and the share that is done

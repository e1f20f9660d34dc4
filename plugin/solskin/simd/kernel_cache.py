"""numba's cache of machine code, made so that a fault in it costs time and never a result."""

from collections.abc import Callable
from contextlib import suppress

from numba.core.caching import FunctionCache, NullCache

uncached: list[str] = []  # the kernels for which no folder could be written to


class _ForgivingCache(FunctionCache):
    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle raises all kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            super().save_overload(signature, compiled)


def cache_for(function: Callable[..., object]) -> FunctionCache | NullCache:
    """numba tries NUMBA_CACHE_DIR, the package's folder and the user's cache folder, in that order."""
    try:
        return _ForgivingCache(function)
    except RuntimeError:
        uncached.append(function.__name__)
        return NullCache()

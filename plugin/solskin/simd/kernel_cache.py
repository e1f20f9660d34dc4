"""numba's cache of machine code, made so that a fault in it costs time and never a result."""

import hashlib
import pickle
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, NullCache
from numba.core.serialize import dumps

uncached: list[str] = []  # the kernels for which no folder could be written to


class _ChecksummedFiles:
    """numba's index and data files, with a checksum on the machine code, which numba would run as it finds it."""

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: object, compiled: object) -> None:
        content = dumps((key, compiled))
        self._files.save(key, (content, hashlib.sha256(content).digest()))

    def load(self, key: object) -> object:
        if (saved := self._files.load(key)) is None:
            return None
        content, checksum = saved
        if hashlib.sha256(content).digest() != checksum:
            raise ValueError("the checksum differs")
        saved_key, compiled = pickle.loads(content)
        return compiled if saved_key == key else None  # two processes can give their signatures one file


class _FaultTolerantCache(FunctionCache):
    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        self._cache_file: Any = _ChecksummedFiles(self._cache_file)

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle raises all kinds
            warnings.warn(f"Compiled physics in {self.cache_path} was damaged, and is compiled again.", stacklevel=1)
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            super().save_overload(signature, compiled)
            self._remove_stale_files()

    def _remove_stale_files(self) -> None:
        """Remove what earlier code compiled for this kernel."""
        name, current = self._impl.filename_base.partition("-")[0].rsplit("_", 1)
        for path in Path(self.cache_path).iterdir():
            if re.match(rf"{re.escape(name)}_(?!{current})[0-9a-f]{{12}}-.*\.nb[ic]$", path.name):
                path.unlink()


def cache_for(function: Callable[..., object]) -> FunctionCache | NullCache:
    """numba tries NUMBA_CACHE_DIR, the package's folder and the user's cache folder, in that order."""
    try:
        return _FaultTolerantCache(function)
    except RuntimeError:
        uncached.append(function.__name__)
        return NullCache()

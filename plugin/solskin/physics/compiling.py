"""How the physics is compiled, and how its cached machine code is kept fresh."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def source_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in [*sorted(folder.glob("*.py")), folder.parent / "constants.py"]:
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


DIGEST = source_digest(Path(__file__).parent)


def inlined(function: Function) -> Function:
    """Compile into whichever kernel calls it. Called from Python, it stays plain Python."""
    return cast(Function, register_jitable(forceinline=True, error_model="numpy")(function))


def kernel(function: Function) -> Function:
    """Compile an entry point, and cache it on disk.

    numba notices changes only in the file that defines the entry point. It names its cache files
    after the function, so a digest of all the physics in that name retires stale code.
    """
    function.__qualname__ += "_" + DIGEST
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))

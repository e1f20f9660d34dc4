"""The options that all three studies take, as functions and as commands. Nothing here takes long to import."""

import inspect
import os
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from solskin.progress import Progress

DEFAULT_CONFIRM = 3  # of a screened study's best variants, by default


class StudyOptions(NamedTuple):
    """How and where a study runs. `api/studies.py` describes each option."""

    workers: int | None = None
    scheduler: str | None = None
    out: str | os.PathLike[str] | None = None
    progress: Progress | None = None
    screen: bool = False
    confirm: int = DEFAULT_CONFIRM
    notice: Callable[[str], None] = warnings.warn  # for what cannot wait until the study ends


def expand_signature(function: Any, record: type, but: str = "") -> None:
    """Show a record's fields as keywords in place of a function's last parameter, to `help()` and to typer."""
    signature = inspect.signature(function)
    *kept, _ = signature.parameters.values()
    shared = [field.replace(kind=field.KEYWORD_ONLY) for field in inspect.signature(record).parameters.values()]
    function.__signature__ = signature.replace(parameters=kept + [field for field in shared if field.name != but])

"""Decides when two inputs are the same, by their content. Every cache, journal and grouping of variants asks here."""

import hashlib
import marshal
import pickle
import secrets
import stat
import sys
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

import cachetools
import numpy as np

from solskin import limits
from solskin.errors import InputError
from solskin.files.companions import companion_files

_PLAIN = frozenset((type(None), bool, int, float, str, bytes))


class _Job(NamedTuple):
    """A stretch of work during which the inputs are taken not to change."""

    token: str  # which all the chunks of one study share
    known: dict[int, tuple[object, str]]  # fingerprints by the object's address, with the object to keep that in use


_job: ContextVar[_Job | None] = ContextVar("job", default=None)


def fingerprint(value: object) -> str:
    """Give a hash of all that a value holds.

    It may be a number, a text, an array, a pandas object, a table of a case, or any nesting of those in lists,
    dictionaries and dataclasses. A `Path` stands for its name, its bytes, and those of the files that belong to it.
    """
    job = _job.get()
    if job and (known := job.known.get(id(value))):
        return known[1]
    digest = hashlib.sha256(marshal.dumps(_plain_content(value), 2)).hexdigest()[
        :32
    ]  # version 2 ignores shared objects
    if job and _is_large_input(value):
        job.known[id(value)] = value, digest
    return digest


@contextmanager
def inputs_held(token: str | None = None) -> Iterator[None]:
    """Fingerprint each table and DataFrame only once within this block, and each file once for each `token`."""
    before = _job.set(_job.get() or _Job(token or new_job_token(), {}))
    try:
        yield
    finally:
        _job.reset(before)


def new_job_token() -> str:
    return secrets.token_hex(8)


def cached(size: int, key: Callable[..., Hashable] = lambda *arguments: fingerprint(arguments)) -> Any:
    """Decorate a function to keep its last `size` results, by the fingerprint of its arguments or by another `key`."""
    return cachetools.cached(cachetools.LRUCache(size), key, Lock())


def file_size_and_times(path: Path) -> tuple[int, ...] | None:
    """Give a file's size and times of change. A new stamp is a reason to read it again, and the old one no proof."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mode, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def sha256(path: Path) -> str:
    """Give the SHA-256 of a file's bytes."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _is_large_input(value: object) -> bool:
    """Tell whether a value is one of the user's large objects, which no job changes."""
    return hasattr(type(value), "__fingerprint__") or _is_pandas(value)


def _is_pandas(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series | pandas.Index)


def _fingerprint_or_content(value: object) -> object:
    return fingerprint(value) if _is_large_input(value) else _plain_content(value)


def _plain_content(value: Any) -> Any:
    """Spell a value out in Python's plain types. A list stands for any sequence, and a tuple starts with a kind."""
    kind = type(value)
    if kind in _PLAIN:
        return value
    if isinstance(value, list | tuple):
        return [item if type(item) in _PLAIN else _fingerprint_or_content(item) for item in value]
    if isinstance(value, dict | Mapping):
        return "mapping", _plain_content(list(value)), _plain_content(list(value.values()))
    if hasattr(kind, "__fingerprint__"):
        return kind.__name__, _plain_content(value.__fingerprint__())
    if isinstance(value, Path):
        job = _job.get()
        return _file_content(value, file_size_and_times(value), job.token if job else new_job_token())
    if isinstance(value, np.ndarray | np.generic):
        items = _plain_content(value.tolist()) if value.dtype.hasobject else value.tobytes()
        return "array", value.dtype.descr, value.shape, items
    if _is_pandas(value):
        return _pandas_content(value)
    if is_dataclass(value):
        return kind.__name__, _plain_content([getattr(value, field.name) for field in fields(value)])
    if isinstance(value, set | frozenset):
        return "set", sorted(map(fingerprint, value))
    try:
        return "object", pickle.dumps(value)
    except Exception:  # pickle raises many kinds
        raise InputError(f"a {kind.__name__} is no value that a key can take.") from None


def _pandas_content(value: Any) -> object:
    """Spell out a DataFrame, Series or Index: its names, its types with any time zone, its index and its values."""
    if hasattr(value, "columns"):
        return "frame", _plain_content(
            [value.columns, value.index, [np.asarray(column) for _, column in value.items()]]
        )
    if hasattr(value, "index"):
        return "series", _plain_content([value.name, value.index, np.asarray(value)])
    labels = value.asi8 if value.dtype.kind == "M" else np.asarray(value)
    return "index", _plain_content([list(value.names), str(value.dtype), labels])


@lru_cache(maxsize=1024)
def _file_content(path: Path, stamp: tuple[int, ...] | None, token: str) -> object:
    """Spell out a file. One that is missing, a pipe or too large to read is the same only within a job."""
    if stamp is None or not stat.S_ISREG(stamp[0]) or stamp[1] > limits.FILE_BYTES:
        return "file", str(path), token
    try:
        return "file", str(path), [(str(part), sha256(part)) for part in (path, *companion_files(path))]
    except OSError:  # its reader will say why
        return "file", str(path), token

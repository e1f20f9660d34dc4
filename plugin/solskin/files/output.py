"""Writes a folder of results whole or not at all, with one writer at a time, and never over a file that is not ours."""

import json
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Self

import filelock

from solskin.errors import InputError
from solskin.files.fingerprint import sha256

MANIFEST = ".solskin.json"
FORMAT = 1
_LOCK = ".solskin.lock"  # the system releases it when its process ends, however that happens
_HANDOVER_S = 0.5  # in which the workers of a killed study let go of it
_claims: ContextVar[tuple[Path, ...]] = ContextVar("claims", default=())


def _unchanged_file_digests(folder: Path) -> dict[str, list[str]]:
    """Give the digest of each file that an earlier run wrote and that nobody has changed since."""
    try:
        listed = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["files"]
        inside = {name: folder / name for name in listed if (folder / name).resolve().is_relative_to(folder.resolve())}
        digests = {name: sha256(path) for name, path in inside.items() if path.is_file()}
        return {name: [digest] for name, digest in digests.items() if digest in listed[name]}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def _nearest_existing_path(folder: Path) -> Path:
    places = (folder, *folder.absolute().parents)
    return next((path for path in places if os.path.exists(path)), places[-1])


def _scratch_folder(parent: Path) -> Path:
    """Make a folder with its parent's permissions. One from `tempfile` is its owner's alone, as is all made in it."""
    folder = parent / f".solskin-{secrets.token_hex(4)}"
    folder.mkdir()
    return folder


def _check_replaceable(folder: Path, names: Iterable[str]) -> dict[str, list[str]]:
    """Refuse a folder in which these names would replace somebody's file. Give the earlier results in it."""
    if _nearest_existing_path(folder).is_file():
        raise InputError(f"{folder} is, or lies under, a file. Give a folder for the results.")
    ours = _unchanged_file_digests(folder)
    for name in names:
        if os.path.lexists(folder / name) and name not in ours:
            raise InputError(
                f"{folder / name} was not written by solskin, or has been changed since, and would be replaced. "
                "Move it, or give another folder."
            )
    return ours


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder that could not take these files, before the work of making them."""
    earlier = _check_replaceable(folder, names)
    try:
        _scratch_folder(_nearest_existing_path(folder)).rmdir()
    except OSError as error:
        raise InputError(f"{folder} cannot be written to ({error.strerror}). Give another folder.") from None
    for name in earlier if os.name == "nt" else ():
        try:
            os.replace(folder / name, folder / name)
        except PermissionError:
            raise InputError(f"{folder / name} is open in another program. Close it, or give another folder.") from None


@contextmanager
def claimed(folder: Path | None, names: Iterable[str] = ()) -> Iterator[None]:
    """Be a folder's only writer within this block, or be refused. With no folder, do nothing.

    The folder is checked for these files first. If it had to be made and stays empty, it is removed again.
    """
    if folder is None or (lock_file := folder.resolve() / _LOCK) in _claims.get():
        yield
        return
    check_folder(folder, names)
    new_folders = [path for path in lock_file.parents if not os.path.exists(path)]
    lock_file.parent.mkdir(parents=True, exist_ok=True)
    try:
        lock = filelock.FileLock(lock_file).acquire(timeout=_HANDOVER_S)
    except filelock.Timeout:
        raise InputError(
            f"{folder} is in use by another run of solskin. Wait for it, or give another folder."
        ) from None
    before = _claims.set((*_claims.get(), lock_file))
    try:
        with lock:
            try:
                yield
            finally:
                with suppress(OSError):  # on Windows it can go only once it is released
                    lock_file.unlink()
    finally:
        _claims.reset(before)
        with suppress(OSError):
            if os.name == "nt":
                lock_file.unlink(missing_ok=True)
            for path in new_folders:
                path.rmdir()


def write_folder(folder: Path, files: Mapping[str, str | bytes | Path]) -> None:
    """Replace a folder's earlier results with `files`, which maps names to their content or to a file to copy."""
    with claimed(folder):
        _replace_results(folder, files)


def _replace_results(folder: Path, files: Mapping[str, str | bytes | Path]) -> None:
    earlier = _check_replaceable(folder, files)
    staging = None
    try:
        staging = _scratch_folder(folder)
        for name, content in files.items():
            path = staging / "new" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, Path):
                shutil.copyfile(content, path)
            else:
                path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8", errors="replace"))
        written = {name: [sha256(staging / "new" / name)] for name in files}
        both = {name: earlier.get(name, []) + written.get(name, []) for name in earlier | written}
        for name, listed in (("both", both), ("written", written)):
            (staging / name).write_text(json.dumps({"format": FORMAT, "files": listed}, indent=1), encoding="utf-8")
        # From here on, only renames. The first manifest keeps both sets ours, should the process be killed.
        os.replace(staging / "both", folder / MANIFEST)
        moves = [(folder / name, staging / "old" / name) for name in earlier]
        _move_all_or_undo(moves + [(staging / "new" / name, folder / name) for name in files])
        os.replace(staging / "written", folder / MANIFEST)
    except OSError as error:
        raise OSError(f"the results could not be written to {folder}: {error}. Earlier results are intact.") from None
    finally:
        if staging:
            shutil.rmtree(staging, ignore_errors=True)


def _move_all_or_undo(moves: list[tuple[Path, Path]]) -> None:
    """Rename every source to its target, or on a failure undo the renames made so far."""
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            os.replace(source, target)
    except BaseException:
        for source, target in reversed(begun):
            with suppress(FileNotFoundError):
                os.replace(target, source)
        raise


class NoOverwriteWriter:
    """A context for writing files that replace none. After an error, they and their new folders are removed."""

    def __init__(self) -> None:
        self._made: list[Path] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        for path in reversed(self._made) if failure else ():
            with suppress(OSError):
                path.rmdir() if path.is_dir() else path.unlink()

    def write(self, path: Path, content: bytes) -> bool:
        """Write a file unless its name is taken. Give False if what has the name differs from `content`."""
        self._made += [folder for folder in reversed(path.parents) if not os.path.exists(folder)]
        path.parent.mkdir(parents=True, exist_ok=True)
        if os.path.lexists(path):
            return path.is_file() and path.read_bytes() == content
        with path.open("xb") as stream:
            self._made.append(path)
            stream.write(content)
        return True


def json_text(value: object) -> str:
    return json.dumps(value, indent=2, allow_nan=False) + "\n"

"""Writes a folder of results whole or not at all, and never over a file that is not ours."""

import hashlib
import io
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from solskin.errors import InputError

MANIFEST = ".solskin.json"
FORMAT = 1
_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" \n").startswith(_FORMULA) else cell


def csv_text(table: pd.DataFrame, index: bool = True) -> str:
    safe = table.copy(deep=False)
    for name in safe.columns:
        if safe[name].dtype.kind not in "fiub":
            safe[name] = safe[name].map(as_text)
    written = io.BytesIO()  # a buffer of text would take four times the memory
    safe.rename(columns=as_text).to_csv(written, index=index, lineterminator="\n", errors="replace")
    return str(written.getbuffer(), "utf-8")


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _ours(folder: Path) -> dict[str, list[str]]:
    """The files that an earlier run wrote and that nobody has changed since."""
    try:
        listed = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))["files"]
        inside = {name: folder / name for name in listed if (folder / name).resolve().is_relative_to(folder.resolve())}
        found = {name: _digest(path) for name, path in inside.items() if path.is_file()}
        return {name: [digest] for name, digest in found.items() if digest in listed[name]}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def check_folder(folder: Path, names: Iterable[str]) -> dict[str, list[str]]:
    """Refuse a folder in which these names would replace somebody's file."""
    if not next(path for path in (folder, *folder.absolute().parents) if path.exists()).is_dir():
        raise InputError(f"{folder} is, or lies under, a file. Give a folder for the results.")
    ours = _ours(folder)
    for name in names:
        if os.path.lexists(folder / name) and name not in ours:
            raise InputError(
                f"{folder / name} was not written by solskin, or has been changed since, and would be replaced. "
                "Move it, or give another folder."
            )
    return ours


def write_folder(folder: Path, files: Mapping[str, str | Path]) -> None:
    """`files` maps names to their text, or to a file to copy. It replaces the results that were there."""
    earlier = check_folder(folder, files)
    staging = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".solskin-", dir=folder))
        for name, content in files.items():
            path = staging / "new" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, Path):
                shutil.copyfile(content, path)
            else:
                path.write_bytes(content.encode("utf-8", errors="replace"))
        written = {name: [_digest(staging / "new" / name)] for name in files}
        both = {name: earlier.get(name, []) + written.get(name, []) for name in earlier | written}
        for name, listed in (("both", both), ("written", written)):
            (staging / name).write_text(json.dumps({"format": FORMAT, "files": listed}, indent=1), encoding="utf-8")
        # From here on, only renames. The first manifest keeps both sets ours, should the process be killed.
        os.replace(staging / "both", folder / MANIFEST)
        moves = [(folder / name, staging / "old" / name) for name in earlier]
        _move_all(moves + [(staging / "new" / name, folder / name) for name in files])
        os.replace(staging / "written", folder / MANIFEST)
    except OSError as error:
        raise OSError(f"the results could not be written to {folder}: {error}. Earlier results are intact.") from None
    finally:
        if staging:
            shutil.rmtree(staging, ignore_errors=True)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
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


def json_text(value: object) -> str:
    return json.dumps(value, indent=2, allow_nan=False) + "\n"


def stamped_csv(hourly: pd.DataFrame) -> str:
    zone = hourly.index[0].isoformat()[19:]
    stamps = np.char.add(np.datetime_as_string(hourly.index.tz_localize(None).to_numpy(), unit="s"), zone)
    return csv_text(hourly.round(5).set_axis(pd.Index(stamps, name="time")))

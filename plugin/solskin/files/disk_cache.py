"""Keeps folders of results between runs. An entry is written whole or not at all, and is checked when it is read."""

import json
import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import platformdirs

from solskin.files.fingerprint import new_job_token, sha256

_CHECKSUMS = "checksums.json"


def cache_folder() -> Path:
    """Give the cache's folder. Without a home folder it cannot be written to, and nothing is cached."""
    home = platformdirs.user_cache_dir("solskin") if os.path.expanduser("~") != "~" else os.devnull
    return Path(os.environ.get("SOLSKIN_CACHE") or home)


class CacheEntry:
    """The entry of one `kind` under a fingerprint. Of each kind, the `most` that were used last are kept."""

    def __init__(self, kind: str, key: str, most: int) -> None:
        self._folder, self._most = cache_folder() / kind / key, most
        self.was_damaged = False

    def copy_to_folder(self, target: Path) -> bool:
        """Copy the entry's files into a folder, if all are there and intact. A damaged entry is removed."""
        if not os.path.exists(self._folder):
            return False
        copies: list[Path] = []
        with suppress(OSError, ValueError, LookupError, TypeError):
            listed = json.loads((self._folder / _CHECKSUMS).read_text(encoding="utf-8"))[self._folder.name]
            for source in self._folder.iterdir():
                if source.name in listed:
                    copies.append(target / source.name)
                    shutil.copyfile(source, copies[-1])
            if copies and {copy.name: sha256(copy) for copy in copies} == listed:
                with suppress(OSError):  # a cache that is read-only still serves
                    os.utime(self._folder)
                return True
        for copy in copies:
            copy.unlink(missing_ok=True)
        self.was_damaged = os.path.exists(self._folder)  # or else another process has just dropped it
        _remove_entry(self._folder)
        return False

    def save(self, files: Iterable[Path]) -> None:
        """Make the entry of these files, and drop the oldest. A cache that cannot be written costs only time."""
        staging = self._folder.with_name(f"new-{new_job_token()}")
        with suppress(OSError):
            staging.mkdir(parents=True)
            listed = {}
            for source in files:
                shutil.copyfile(source, staging / source.name)
                listed[source.name] = sha256(source)
            (staging / _CHECKSUMS).write_text(json.dumps({self._folder.name: listed}), encoding="utf-8")
            os.rename(staging, self._folder)
            for old in sorted(self._folder.parent.iterdir(), key=os.path.getmtime)[: -self._most]:
                _remove_entry(old)
        shutil.rmtree(staging, ignore_errors=True)


def _remove_entry(entry: Path) -> None:
    """Remove an entry under another name, so that no reader sees it half gone."""
    with suppress(OSError):
        gone = entry.rename(entry.with_name(f"old-{new_job_token()}"))
        shutil.rmtree(gone) if gone.is_dir() else gone.unlink()

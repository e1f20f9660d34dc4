"""Fingerprints solskin's own code, so that nothing is reused that other code has made."""

import os
import re
from functools import cache
from pathlib import Path

from solskin.files.fingerprint import fingerprint

PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r'^(?:from |import |import_module\(")solskin([\w.]*)(?: import (\([^)]*|.*))?', re.MULTILINE)


@cache
def _cached_source_text(path: Path) -> str:
    """Give a file's text as it was when first asked for, with plain line ends on any system."""
    return path.read_text(encoding="utf-8")


@cache
def _imported_files(path: Path) -> list[Path]:
    """List the package's files that a module imports at its top level."""
    files = []
    for module, names in _IMPORT.findall(_cached_source_text(path)):
        base = PACKAGE.joinpath(*module.split("."))
        places = [base, *(base / name for name in re.findall(r"\w+", names))]
        files += [file for place in places for file in (place.with_suffix(".py"), place / "__init__.py")]
    return [file for file in files if os.path.isfile(file)]


def _fingerprint_of(files: set[Path]) -> str:
    return fingerprint(sorted(map(_cached_source_text, files)))


@cache
def module_fingerprint(path: Path) -> str:
    """Fingerprint a module with all of the package that it imports, however indirectly. That is all it can inline."""
    files, waiting = set[Path](), [path]
    while waiting:
        if (file := waiting.pop()) not in files:
            files.add(file)
            waiting += _imported_files(file)
    return _fingerprint_of(files)


@cache
def package_fingerprint() -> str:
    """Fingerprint all of the package's code."""
    return _fingerprint_of({path for path in PACKAGE.rglob("*.py") if ".ipynb_checkpoints" not in path.parts})

"""Passes a model through one of EnergyPlus's own programs."""

import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from solskin.errors import InputError


def run_program(name: str, run: Sequence[str | Path], given: Mapping[str, str | Path], made: str) -> str:
    """Run a program on the `given` files, in a folder of their own, and return the text of the file `made`."""
    with tempfile.TemporaryDirectory(prefix="solskin-") as temporary:
        folder = Path(temporary)
        for file, content in given.items():
            (folder / file).write_bytes(content.read_bytes() if isinstance(content, Path) else content.encode())
        try:
            done = subprocess.run(run, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL)
        except OSError as error:
            raise InputError(f"the model needs {name}, which cannot be run: {error}.") from None
        if (folder / made).is_file() and not done.returncode:
            return (folder / made).read_text(encoding="utf-8", errors="replace")
        logs = b" ".join([done.stdout, done.stderr, *(log.read_bytes() for log in folder.glob("*.err"))])
        raise InputError(f"{name} rejects the model: {' '.join(logs.decode(errors='replace').split())[:600]}")

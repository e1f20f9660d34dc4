"""Passes a model through one of EnergyPlus's own programs."""

import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from solskin.errors import InputError


def run_program(name: str, command: Sequence[str | Path], inputs: Mapping[str, str | Path], output: str) -> str:
    """Run a program on the `inputs` files, in a folder of their own, and give the text of the file `output`."""
    with tempfile.TemporaryDirectory(prefix="solskin-") as temporary:
        folder = Path(temporary)
        for file, content in inputs.items():
            (folder / file).write_bytes(content.read_bytes() if isinstance(content, Path) else content.encode())
        try:
            process = subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL)
        except OSError as error:
            raise InputError(f"the model needs {name}, which cannot be run: {error}.") from None
        if (folder / output).is_file() and not process.returncode:
            return (folder / output).read_text(encoding="utf-8", errors="replace")
        logs = b" ".join([process.stdout, process.stderr, *(log.read_bytes() for log in folder.glob("*.err"))])
        raise InputError(f"{name} rejects the model: {' '.join(logs.decode(errors='replace').split())[:600]}")

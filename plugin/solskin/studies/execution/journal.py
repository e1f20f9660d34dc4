"""Finished chunks, saved as they come, so that an interrupted study resumes."""

import json
import zlib
from pathlib import Path
from typing import Any

from solskin.studies.execution.evaluation import ChunkResult

FILE_NAME = ".solskin-progress.jsonl"
_OUTDATED = "The case, one of its files or the software has changed since the study stopped, so it began anew."
_DAMAGED = "The saved progress of the interrupted study was damaged, so the variants that it had lost were run again."


def _encode_line(content: object) -> bytes:
    """Write a line of the journal: a checksum, then JSON."""
    text = json.dumps(content).encode()
    return b"%08x %s\n" % (zlib.crc32(text), text)


def _decode_line(line: bytes) -> Any:
    """Read a line of the journal, or give None if it is damaged."""
    checksum, _, text = line.removesuffix(b"\n").partition(b" ")
    return json.loads(text) if text and line.endswith(b"\n") and checksum == b"%08x" % zlib.crc32(text) else None


class Journal:
    """A file with a line that identifies the study, then one for each finished chunk."""

    def __init__(self, folder: Path, study: str) -> None:
        self.path, self._study = folder / FILE_NAME, study
        self._offsets: dict[str, int] = {}
        self._end = 0  # of the last sound line
        self.notes: list[str] = []
        if self.path.is_file():
            self._index_lines()

    def _index_lines(self) -> None:
        """Find where each saved chunk's line starts. A last line that is cut short is what a killed study leaves."""
        with self.path.open("rb") as stream:
            if (study := _decode_line(stream.readline())) != self._study:
                self.notes.append(_DAMAGED if study is None else _OUTDATED)
                return
            start = self._end = stream.tell()
            while line := stream.readline():
                if content := _decode_line(line):
                    self._offsets[content[0]], self._end = start, stream.tell()
                elif line.endswith(b"\n"):
                    self.notes = [_DAMAGED]
                start = stream.tell()

    def __contains__(self, key: str) -> bool:
        return key in self._offsets

    def get(self, key: str) -> ChunkResult | None:
        """Read the saved result of a task, or give None if there is none."""
        if key not in self._offsets:
            return None
        with self.path.open("rb") as stream:
            stream.seek(self._offsets[key])
            return ChunkResult(**_decode_line(stream.readline())[1])

    def add(self, key: str, result: ChunkResult) -> None:
        """Save a task's result after the last sound line."""
        self._end = self._end if self.path.is_file() else 0
        with self.path.open("r+b" if self._end else "wb") as stream:
            stream.seek(self._end)
            stream.write(
                (b"" if self._end else _encode_line(self._study))
                + _encode_line([key, vars(result) | {"cache_notes": []}])
            )
            self._end = stream.truncate()

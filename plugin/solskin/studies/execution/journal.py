"""Finished chunks, saved as they come, so that an interrupted study resumes."""

import json
from collections.abc import Iterator
from pathlib import Path

from solskin.studies.execution.evaluation import ChunkResult

FILE_NAME = ".solskin-progress.jsonl"


class Journal:
    """A file with a line that identifies the study, then one for each finished chunk. A line cut short is ignored."""

    def __init__(self, folder: Path, study: str) -> None:
        self.path = folder / FILE_NAME
        self._header = json.dumps({"study": study}).encode() + b"\n"
        self._offsets: dict[str, int] = {}
        self._end = 0
        self.outdated = False
        for key, start, end in self._scan():
            self._offsets[key], self._end = start, end

    def _scan(self) -> Iterator[tuple[str, int, int]]:
        """Yield each saved chunk's key, and the byte offsets at which its line starts and ends."""
        if not self.path.is_file():
            return
        with self.path.open("rb") as stream:
            if stream.readline() != self._header:
                self.outdated = True
                return
            start = stream.tell()
            while (line := stream.readline()).endswith(b"\n"):
                try:
                    yield json.loads(line)[0], start, stream.tell()
                except (ValueError, LookupError, TypeError):
                    return
                start = stream.tell()

    def __contains__(self, key: str) -> bool:
        return key in self._offsets

    def get(self, key: str) -> ChunkResult | None:
        """Read the saved result of a task, or give None if there is none."""
        if key not in self._offsets:
            return None
        with self.path.open("rb") as stream:
            stream.seek(self._offsets[key])
            return ChunkResult(**json.loads(stream.readline())[1])

    def add(self, key: str, result: ChunkResult) -> None:
        """Save a task's result after the last whole line."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("r+b" if self._end else "wb") as stream:
            stream.seek(self._end)
            stream.write((b"" if self._end else self._header) + json.dumps([key, vars(result)]).encode() + b"\n")
            self._end = stream.truncate()

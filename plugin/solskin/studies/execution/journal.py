"""Finished chunks, saved as they come, so that an interrupted study resumes."""

import json
from collections.abc import Iterator
from pathlib import Path

from solskin.studies.execution.evaluation import ChunkResult

NAME = ".solskin-progress.jsonl"


class Journal:
    """A line that identifies the study, then a line for each chunk. A line cut short is ignored."""

    def __init__(self, folder: Path, study: str) -> None:
        self.path = folder / NAME
        self._header = json.dumps({"study": study}).encode() + b"\n"
        self._places: dict[str, int] = {}
        self._end = 0
        self.outdated = False
        for key, start, end in self._scan():
            self._places[key], self._end = start, end

    def _scan(self) -> Iterator[tuple[str, int, int]]:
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
        return key in self._places

    def get(self, key: str) -> ChunkResult | None:
        if key not in self._places:
            return None
        with self.path.open("rb") as stream:
            stream.seek(self._places[key])
            return ChunkResult(**json.loads(stream.readline())[1])

    def add(self, key: str, rows: ChunkResult) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("r+b" if self._end else "wb") as stream:
            stream.seek(self._end)
            stream.write((b"" if self._end else self._header) + json.dumps([key, vars(rows)]).encode() + b"\n")
            self._end = stream.truncate()

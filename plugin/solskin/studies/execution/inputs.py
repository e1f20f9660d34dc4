"""The files that a study reads, and what identifies it."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from solskin import __version__
from solskin.case.declaration import PathKind
from solskin.case.dotted_keys import declaration_of, input_files, is_path
from solskin.case.schema import Case
from solskin.case.tables.building import IdfBuilding
from solskin.files.text import locate_or_sample
from solskin.simd.compiling import SOURCE_DIGEST
from solskin.studies.execution.chunks import Inputs
from solskin.weather.records import Weather


def resolve_value(key: str, value: object, folder: Path) -> object:
    """Give a key's value with plain Python numbers, and with its paths made absolute from `folder`."""
    if isinstance(value, dict):
        return {name: resolve_value(f"{key}.{name}", item, folder) for name, item in value.items()}
    if is_path(key) and isinstance(value, str | os.PathLike):
        return locate_or_sample(os.fspath(value), folder)
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _file_paths(key: str, value: object) -> Iterator[str]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _file_paths(f"{key}.{name}", item)
    elif declaration_of(key).path is PathKind.FILE and isinstance(value, str):
        yield value


def varied_files(inputs: Inputs) -> Iterator[str]:
    """Yield the files that the varied keys name."""
    for key, values in inputs.items():
        if is_path(key) or isinstance(values[0], dict) or isinstance(values[-1], dict):
            yield from (name for value in values for name in _file_paths(key, value))


def study_files(case: Case, inputs: Inputs) -> list[tuple[str, str]]:
    """List each file that the study reads, with the file beside which it must lie."""
    names = [*input_files(case), *varied_files(inputs)]
    files = [(name, name) for name in dict.fromkeys(names) if os.path.isfile(name)]
    if isinstance(case.building, IdfBuilding):
        from solskin.engines.energyplus.model.idf_model import Model
        from solskin.engines.energyplus.model.reading import read_source

        for name in dict.fromkeys([case.building.idf, *inputs.get("building.idf", ())]):
            model = Model(read_source(case.building.model_copy(update={"idf": name})))
            files += [(str(path), str(name)) for path in model.files.values()]
    return files


def study_hash(case: Case, hashes: dict[str, str]) -> str:
    """Give a hash that changes with anything that would change a row of the study."""
    data = case.weather.data if case.weather else None
    frame = data.data if isinstance(data, Weather) else data
    weather = None if frame is None else int(pd.util.hash_pandas_object(frame).sum())
    model = getattr(getattr(case.building, "idf", ""), "text", "")
    parts = [__version__, SOURCE_DIGEST, repr(case), hashes, repr(data), model, weather]
    return hashlib.sha256(repr(parts).encode()).hexdigest()

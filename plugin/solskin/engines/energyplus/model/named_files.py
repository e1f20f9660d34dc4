"""Finds the files that a model names, such as those of its schedules."""

from collections.abc import Iterator
from pathlib import Path

from solskin.engines.energyplus.model import idd
from solskin.engines.energyplus.model.idf_text import Fields, split_objects
from solskin.engines.energyplus.model.source import Source
from solskin.errors import InputError
from solskin.files.text import SHIPPED_FILES, locate_file


def _find_file(source: Source, name: str, kind: str) -> Path:
    """Find a file as EnergyPlus would: from the model's folder, beside the model, or in the engine's own folder."""
    if shipped := SHIPPED_FILES.get().get((source.folder, name)):
        return shipped
    path = locate_file(name, source.folder)
    for place in (path, source.folder / path.name, locate_file(name, source.engine.folder)):
        if place.is_file():
            return place
    raise InputError(f"{source.label}: {kind} names {name!r}, but there is no file {path}.")


def file_fields(source: Source, objects: list[Fields]) -> Iterator[tuple[Fields, int, Path]]:
    """Yield each of a model's objects that names a file, with the position of that field and the file's path."""
    classes = idd.read_engine_idd(source.engine.library)
    positions = {
        name: [index for index, field in enumerate(classes[name].fixed, 1) if field.is_file_name]
        for name in {fields[0].lower() for fields in objects} & set(classes)
    }
    for fields in objects:
        for position in positions.get(fields[0].lower(), ()):
            if position < len(fields) and fields[position]:
                yield fields, position, _find_file(source, fields[position], fields[0])


def referenced_file_paths(source: Source) -> dict[str, Path]:
    """Give the path of each file that a model names, by its name as the model has it."""
    return {fields[position]: path for fields, position, path in file_fields(source, split_objects(source.text))}

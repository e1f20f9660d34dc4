"""Reading a case, changing its keys, and writing it out."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import BaseModel

from solskin import limits
from solskin.case.fields import FOLDER
from solskin.case.schema import Case
from solskin.errors import InputError, suggest
from solskin.files.text import locate, read_text

_WINDOWS_PATH = re.compile(r"""(\b(?:weather|file|idf|energyplus)\s*=\s*)"([^"'\n]*\\[^"'\n]*)\"""")


def load_case(
    source: str | os.PathLike[str] | Mapping[str, Any] | Case, overrides: Mapping[str, Any] | None = None
) -> Case:
    """Read a TOML file, or take a dictionary or a case, and apply `overrides`.

    An override's key is a dotted path, such as `skin.facade.gap_m` or `building.wall.0.thickness_m`.
    A dictionary replaces the whole table, and None removes the key. Raises InputError.
    """
    origin: str | None = None
    notes: tuple[str, ...] = ()
    if isinstance(source, Case):
        keys, origin, notes = _opened(source), source._source, source._notes
    elif isinstance(source, Mapping):
        keys = dict(source)
    else:
        path = locate(os.fspath(source), Path())
        text, found = read_text(path, limits.CASE_BYTES)
        keys, origin, notes = _parse(text, path), str(path), tuple(found)
    token = FOLDER.set(Path(origin).parent if origin else Path())
    try:
        with blaming(origin):
            case = Case(**changed_keys(keys, overrides or {}))
    finally:
        FOLDER.reset(token)
    case._source, case._notes = origin, notes
    return case


@contextmanager
def blaming(origin: str | None) -> Iterator[None]:
    """Put the case file's name in front of an error that does not name it yet."""
    try:
        yield
    except InputError as error:
        if origin is None or str(error).startswith(origin):
            raise
        raise InputError(f"{origin}: {error}") from None


def _parse(text: str, path: Path) -> dict[str, Any]:
    if path.suffix.lower() in (".idf", ".epjson"):
        raise InputError(f"{path}: this is an EnergyPlus model, not a case. `solskin attach` writes a case for it.")

    def literal(match: re.Match[str]) -> str:
        escaped = re.search(r"\\\\|\\u[0-9a-fA-F]{4}", match[2])
        return match[0] if escaped else f"{match[1]}'{match[2]}'"

    try:
        return tomllib.loads(_WINDOWS_PATH.sub(literal, text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        at = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(at[1]) - 1].strip()[:100] if at else ""
        advice = "Put text in straight quotes, and write decimals with a point."
        raise InputError(f"{path}: this is not valid TOML: {error}{f': {line!r}' if line else ''}. {advice}") from None


def _opened(table: Any) -> Any:
    """A copy that can be changed, one level deep. Tables within it stay validated."""
    if isinstance(table, BaseModel):
        return {key: value for key, value in table.__dict__.items() if key in table.model_fields_set}
    return list(table) if isinstance(table, list | tuple) else dict(table)


def changed_keys(keys: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    before = keys.get("skin")
    for key, value in overrides.items():
        keys = _with(keys, key.split("."), value, key)
    if isinstance(before, dict) and before and "skin" not in overrides:
        for name, skin in keys["skin"].items():
            if name not in before and isinstance(skin, dict) and "kind" not in skin:
                raise InputError(f"skin.{name}: the case has no such skin. {suggest(name, before)}")
    return keys


def _with(table: Any, path: list[str], value: Any, key: str) -> Any:
    step, *rest = (part.strip() for part in path)
    opened = _opened(table)
    if isinstance(opened, list):
        if not step.isdecimal() or int(step) >= len(opened):
            raise InputError(f"{key}: {step!r} is not in the list. Give an index from 0 to {len(opened) - 1}.")
        opened[int(step)] = _with(opened[int(step)], rest, value, key) if rest else value
        return opened
    if not rest:
        opened[step] = value
        return {name: item for name, item in opened.items() if item is not None}
    inner = opened.get(step)
    if inner is None and isinstance(table, BaseModel) and isinstance(getattr(table, step, None), tuple):
        inner = getattr(table, step)  # a default list, one of whose entries is to change
    if step == "weather" and isinstance(inner, str | os.PathLike):
        inner = {"file": inner}
    if step == "window_to_wall" and isinstance(inner, int | float):
        inner = dict.fromkeys(("north", "east", "south", "west"), inner)
    if inner is None and rest[0].isdecimal():
        raise InputError(f"{key}: the case has no list {step!r}. Give the whole list.")
    opened[step] = _with(inner if isinstance(inner, BaseModel | dict | list | tuple) else {}, rest, value, key)
    return opened


def parse_value(text: str) -> Any:
    """A TOML value, or else the text itself."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def with_weather(case: Case | Mapping[str, Any], file: str) -> dict[str, Any]:
    """The `weather` table for another file. What described only the old file is dropped."""
    site = case.weather if isinstance(case, Case) else case.get("weather")
    old = _opened(site) if isinstance(site, BaseModel | dict) else {}
    kept = {key: old[key] for key in ("albedo", "horizon_deg") if key in old}
    return {"file": file, **kept, **({"time_shift_min": "auto"} if old.get("time_shift_min") == "auto" else {})}


def read_keys(path: str) -> dict[str, Any]:
    """A case file's keys as written, unchecked."""
    found = locate(path, Path())
    return _parse(read_text(found, limits.CASE_BYTES)[0], found)


def input_files(table: Any) -> Iterator[str]:
    """Every file that a case names."""
    if isinstance(table, BaseModel):
        for key, value in table.__dict__.items():
            if key in ("file", "idf") and isinstance(value, str):
                yield value
            elif isinstance(value, BaseModel | dict):
                yield from input_files(value)
    elif isinstance(table, dict):
        for value in table.values():
            yield from input_files(value)


def dump_case(keys: Mapping[str, Any]) -> str:
    def pruned(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: pruned(item) for key, item in value.items() if item is not None and item != ()}
        return [pruned(item) for item in value] if isinstance(value, list | tuple) else value

    return tomli_w.dumps(pruned(dict(keys)))

"""Dotted keys, such as `skin.facade.gap_m`: what the schema declares for one, and what a case holds there."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple, get_args, get_origin

from solskin.case.declaration import Declaration, PathKind, RerunLevel
from solskin.case.fields import FileSeries, Table, declarations
from solskin.case.schema import Case


class _Inside(NamedTuple):
    """A table that a key may hold."""

    table: type[Table]
    many: bool  # by name or by index


def _tables_in(annotation: object, many: bool = False) -> Iterator[_Inside]:
    origin = get_origin(annotation)
    if origin is None and isinstance(annotation, type) and issubclass(annotation, Table):
        yield _Inside(annotation, many)
    for argument in get_args(annotation):
        yield from _tables_in(argument, many or origin in (dict, tuple))


@cache
def _inside(table: type[Table], name: str) -> list[_Inside]:
    if declarations(table)[name].hourly:
        return [_Inside(FileSeries, False)]
    return list(_tables_in(table.model_fields[name].annotation))


def all_tables(table: type[Table] = Case) -> list[type[Table]]:
    """This table, and every kind of table within it."""
    inner = [found for name in declarations(table) for kind in _inside(table, name) for found in all_tables(kind.table)]
    return list(dict.fromkeys([table, *inner]))


def _find(table: type[Table], steps: list[str], work: RerunLevel) -> Declaration | None:
    name, *rest = steps
    if (about := declarations(table).get(name)) is None:
        return None
    work = about.work or work
    inside = _inside(table, name)
    if inside and inside[0].many:
        rest = rest[1:]
    if not (rest and inside):
        return replace(about, work=work)
    return next(filter(None, (_find(kind.table, rest, work) for kind in inside)), None)


@lru_cache(maxsize=4096)
def declaration_of(key: str) -> Declaration:
    """With `work` filled in. A key that the schema does not have counts as the costliest."""
    return _find(Case, split_key(key), RerunLevel.REFERENCE) or Declaration(work=RerunLevel.REFERENCE)


def rerun_level_of(key: str) -> RerunLevel:
    return declaration_of(key).work or RerunLevel.REFERENCE


def is_path(key: str) -> bool:
    return declaration_of(key).path is not None


@cache
def path_key_names() -> list[str]:
    """The last step of every key that holds a path."""
    return sorted({name for table in all_tables() for name, about in declarations(table).items() if about.path})


def split_key(key: str) -> list[str]:
    """As the case holds them: carriers are named in lower case."""
    return [step.strip() for step in (key.lower() if key.startswith("carrier") else key).split(".")]


def child(holder: object, step: str) -> Any:
    if isinstance(holder, tuple):
        return holder[int(step)] if step.isdecimal() and int(step) < len(holder) else None
    return holder.get(step) if isinstance(holder, dict) else getattr(holder, step, None)


def value_of(case: Case, key: str) -> object:
    value: object = case
    for step in split_key(key):
        value = child(value, step)
    return value


def tables_under(table: Table, name: str) -> Iterator[tuple[str, Table]]:
    """The tables under one key, each with what goes before its own keys: `skin.facade.`, for instance."""
    value = table.__dict__[name]
    if isinstance(value, Table):
        yield f"{name}.", value
    elif isinstance(value, dict | tuple) and any(inside.many for inside in _inside(type(table), name)):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(item, Table):
                yield f"{name}.{step}.", item


def _with_files(table: Table) -> Iterator[Table]:
    """A table, and those within it that may lead to a file."""
    yield table
    for name in _holders(type(table)):
        for _, inner in tables_under(table, name):
            yield from _with_files(inner)


@cache
def _holders(table: type[Table]) -> list[str]:
    within = {name: [inside.table for inside in _inside(table, name)] for name in declarations(table)}
    return [name for name, kinds in within.items() if any(_file_keys(kind) or _holders(kind) for kind in kinds)]


@cache
def _file_keys(table: type[Table]) -> list[str]:
    return [name for name, about in declarations(table).items() if about.path is PathKind.FILE]


def input_files(table: Table) -> list[str]:
    """Every file that a case, or one of its tables, names."""
    values = (inner.__dict__[name] for inner in _with_files(table) for name in _file_keys(type(inner)))
    return [value for value in values if isinstance(value, str)]

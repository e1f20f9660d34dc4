"""Converts an epJSON model to an IDF of the same version."""

import json
from collections.abc import Iterator
from typing import Any

from solskin.engines.energyplus.model.idd import IddClass, IddClasses, IddField
from solskin.engines.energyplus.model.idf_text import Fields, join_objects
from solskin.errors import InputError, suggest

# An epJSON name may hold what ends a field in an IDF. These wide forms match the narrow ones in a skin's `on`.
_TO_FULL_WIDTH = str.maketrans(",;!\n\r", "\uff0c\uff1b\uff01  ")
_IGNORED_KEYS = ("idf_order", "idf_max_fields", "idf_max_extensible_fields")  # that EnergyPlus's converter adds


def is_epjson(text: str) -> bool:
    return text.lstrip().startswith("{")


def stated_version(text: str) -> str:
    """Read the version identifier of an epJSON model."""
    try:
        return str(next(iter(json.loads(text)["Version"].values()))["version_identifier"])
    except (ValueError, LookupError, AttributeError, StopIteration, TypeError) as error:
        raise InputError(f"this is not a whole epJSON model with a Version ({error!r})") from None


def _field_values(layout: list[IddField], given: dict[str, Any], owner: str) -> Iterator[str]:
    """Yield an object's values in the IDF's order, and refuse a key that this version lacks."""
    keys = [field.key for field in layout]
    for key in given.keys() - {*keys, *_IGNORED_KEYS}:
        raise InputError(f"{owner} has the key {key!r}, which this version lacks. {suggest(key, keys).rstrip('.')}")
    for key in keys:
        yield "" if given.get(key) is None else str(given[key]).translate(_TO_FULL_WIDTH)


def _object_fields(kind: IddClass, name: str, body: dict[str, Any]) -> Fields:
    owner, groups = f"{kind.name} {name!r}", body.pop(kind.group_key, ())
    fields = [
        kind.name,
        *_field_values(kind.fixed, body | {"name": name} if kind.field_position("name") else body, owner),
    ]
    while not groups and len(fields) > 2 and not fields[-1]:
        fields.pop()
    return fields + [value for group in groups for value in _field_values(kind.group, group, owner)]


def as_idf(text: str, classes: IddClasses) -> str:
    """Convert an epJSON model's text to an IDF's, by the classes of its own version."""
    objects = []
    for name, instances in json.loads(text).items():
        if (kind := classes.get(name.lower())) is None:
            raise InputError(f"it has the class {name!r}, which this version lacks")
        try:
            objects += [_object_fields(kind, *instance) for instance in instances.items()]
        except (AttributeError, TypeError):
            raise InputError(f"its {name} is not laid out as in epJSON, with objects by their names") from None
    return join_objects(objects)

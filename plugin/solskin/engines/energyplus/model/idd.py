"""The classes and fields that an engine knows, from the schema that is compiled into its library.

Some builds come without `Energy+.idd`. This gives eppy and ExpandObjects one of the engine's own version. The schemas
of other versions come from idfkit.
"""

import io
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from solskin.engines.energyplus.installation import INSTALL_HINT, Version
from solskin.errors import InputError

_SCHEMA_START = b"\x67$schema"  # the first key of the schema's map, in CBOR
_EXTENSIBLE_GROUPS = 120  # groups written out. eppy adds more as a model needs them


class IddField(NamedTuple):
    """One field of a class in EnergyPlus's input data dictionary (IDD)."""

    key: str  # as in epJSON
    name: str  # as in the IDD
    is_number: bool
    default: object
    lists: tuple[str, ...]  # the IDD's object lists, whose names it may hold
    choices: Sequence[str]  # empty where it takes any text, or a number
    is_required: bool

    @property
    def is_file_name(self) -> bool:
        return self.key == "file_name" or self.key.endswith("_file_name")


class IddClass(NamedTuple):
    """One class of the IDD: its fixed fields, and its extensible group."""

    name: str
    fixed: list[IddField]
    group: list[IddField]  # the extensible fields, which may repeat after the fixed ones
    min_fields: int  # an object has at least this many, filled up with their defaults
    group_key: str  # of the list that holds the groups in epJSON

    def field_at(self, position: int) -> IddField | None:
        """Give the field at a position, counted from 1 after the class's name. None beyond the last."""
        if position <= len(self.fixed):
            return self.fixed[position - 1]
        return self.group[(position - len(self.fixed) - 1) % len(self.group)] if self.group else None

    def excess_fields_message(self, fields: Sequence[str]) -> str | None:
        """Give a message if an object of this class has more fields than it may, or else None."""
        if self.group or len(fields) <= len(self.fixed) + 1:
            return None
        return f"{self.name} {fields[1]!r} has {len(fields) - 1} fields, and this class takes {len(self.fixed)}"

    def field_position(self, key: str) -> int | None:
        """Give the position, from 1, of the fixed field with this epJSON key. None where there is none."""
        return next((index for index, field in enumerate(self.fixed, 1) if field.key == key), None)


IddClasses = dict[str, IddClass]  # by their names in lower case


def _read_class(name: str, schema: dict[str, Any]) -> IddClass:
    layout = schema["legacy_idd"]
    body = next(iter(schema["patternProperties"].values()))
    properties, required = dict(body.get("properties", {})), body.get("required", ())
    properties |= properties.get(layout.get("extension"), {}).get("items", {}).get("properties", {})

    def field(key: str) -> IddField:
        about, info = properties.get(key, {}), layout["field_info"][key]
        is_number, lists = info["field_type"] == "n", tuple(about.get("object_list", ()))
        default, choices = about.get("default"), about.get("enum", ())
        return IddField(key, info["field_name"], is_number, default, lists, choices, key in required)

    fixed, group = (list(map(field, layout.get(part, ()))) for part in ("fields", "extensibles"))
    return IddClass(name, fixed, group, int(schema.get("min_fields", 0)), layout.get("extension", ""))


@cache
def read_engine_idd(library: Path) -> IddClasses:
    """Read the IDD classes from the schema in an engine's shared library."""
    try:
        import cbor2
    except ImportError:
        raise InputError(f"an EnergyPlus model needs cbor2 and eppy, which are not installed. {INSTALL_HINT}") from None
    content = library.read_bytes()
    if (start := content.find(_SCHEMA_START)) < 0:
        raise InputError(f"{library} holds no schema of EnergyPlus's input. Use an engine of version 9.6 or later.")
    stream = io.BytesIO(content)
    stream.seek(start - 1)
    return {name.lower(): _read_class(name, schema) for name, schema in cbor2.load(stream)["properties"].items()}


@cache
def published_idd(version: Version) -> IddClasses | None:
    """Give a version's IDD classes from idfkit, or None where it lacks that version's schema."""
    try:
        import idfkit
    except ImportError:
        raise InputError(f"a model of another version needs idfkit, which is not installed. {INSTALL_HINT}") from None
    for release in idfkit.ENERGYPLUS_VERSIONS:
        if release[:2] == version:
            schema = idfkit.get_schema(release)
            names = schema.object_types
            return {name.lower(): _read_class(name, schema.get_object_schema(name) or {}) for name in names}
    return None


def _idd_lines(kind: IddClass) -> Iterator[str]:
    fields = list(kind.fixed)
    for number in range(1, _EXTENSIBLE_GROUPS + 1):
        fields += [field._replace(name=field.name.replace(" ", f" {number} ", 1)) for field in kind.group]
    yield f"{kind.name}{',' if fields else ';'}"
    if kind.min_fields:
        yield f"  \\min-fields {kind.min_fields}"
    if kind.group:
        yield f"  \\extensible:{len(kind.group)}"
    counts = {"A": 0, "N": 0}
    for index, field in enumerate(fields):
        letter = "N" if field.is_number else "A"
        counts[letter] += 1
        yield f"  {letter}{counts[letter]}{';' if index == len(fields) - 1 else ','} \\field {field.name}"
        if index == len(kind.fixed):
            yield "    \\begin-extensible"
        if field.default is not None:
            yield f"    \\default {field.default}"


def idd_text(kinds: Iterable[IddClass], build: str, group: str = "All") -> str:
    """Write these classes as the text of an `Energy+.idd`."""
    lines = [f"!IDD_Version {build.partition('-')[0]}", f"\\group {group}"]
    return "\n".join([*lines, *(line for kind in kinds for line in ("", *_idd_lines(kind))), ""])

"""An IDF whose fields go by their names, so that it can be read by one version's schema and written by another's."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import count

from solskin.engines.energyplus.model.idd import IddClass, IddClasses
from solskin.engines.energyplus.model.idf_text import Fields, Span, objects_with_spans
from solskin.errors import InputError


@dataclass(eq=False)
class IdfObject:
    """One object, with its fields by their epJSON keys. An extensible field has a number: `outlet_node_name#2`."""

    kind: str
    fields: dict[str, str]

    def __getitem__(self, key: str) -> str:
        return self.fields.get(key, "")

    def __str__(self) -> str:
        return f"{self.kind} {self['name']!r}" if self["name"] else self.kind

    def field_equals(self, key: str, value: str) -> bool:
        """Tell whether a field has this value, in any letter case."""
        return self[key].upper() == value.upper()

    def field_number(self, key: str, default: float) -> float:
        """Read a field as a number, or give the default where it is blank."""
        try:
            return float(self[key] or default)
        except ValueError:
            raise InputError(f"in {self}, {key} is {self[key]!r}, which is not a number") from None

    def extensible_keys(self, key: str) -> list[str]:
        """List the numbered keys that this object has for a field of its extensible group."""
        return [numbered for numbered in self.fields if numbered.startswith(f"{key}#")]


def numbered_keys(key: str, values: list[str]) -> dict[str, str]:
    """Key the values of an extensible field as `key#1`, `key#2` and so on."""
    return {f"{key}#{number}": value for number, value in enumerate(values, 1)}


def field_keys(kind: IddClass) -> Iterator[str]:
    """Give a class's keys in the order of its fields: without end, if it has an extensible group."""
    yield from (field.key for field in kind.fixed)
    for number in count(1) if kind.group else ():
        yield from (f"{field.key}#{number}" for field in kind.group)


def _ordered_fields(item: IdfObject, classes: IddClasses) -> Fields:
    """Put an object's values where this version has them. One that has no place there is refused."""
    if (kind := classes.get(item.kind.lower())) is None:
        raise InputError(f"{item} is of a class that no longer exists")
    known = {field.key for field in kind.fixed} | {f"{field.key}#" for field in kind.group}
    unplaced = {key: value for key, value in item.fields.items() if key[: key.find("#") + 1 or None] in known}
    for key in item.fields.keys() - unplaced.keys():
        if item[key]:
            raise InputError(f"{item} has {item[key]!r} as its {key}, for which there is no longer a field")
    keys, values = field_keys(kind), []
    while unplaced:
        values.append(unplaced.pop(next(keys), ""))
    return [kind.name, *values]


def _require_valid(item: IdfObject, kind: IddClass, fields: Fields) -> None:
    """Refuse what the engine would: a required field that is blank, or a word that is no choice."""
    for position, value in enumerate([*fields[1:], *[""] * (len(kind.fixed) + 1 - len(fields))], 1):
        field = kind.field_at(position)
        if field and field.is_required and not value:
            raise InputError(f"{item} has no {field.name}, which it now needs")
        if field and field.choices and value and value.lower() not in (str(word).lower() for word in field.choices):
            choices = ", ".join(filter(None, map(str, field.choices[:12])))
            raise InputError(f"{item} has {value!r} as its {field.name}, which is no longer a choice ({choices})")


def _object_text(kind: IddClass, fields: Fields) -> str:
    """Write an object with one field to a line, and each field's name as a comment."""
    lines = [f"{fields[0]},"]
    for position, value in enumerate(fields[1:] or [""], 1):
        field = kind.field_at(position)
        lines.append(f"    {value + (',' if position < len(fields) - 1 else ';'):<25} !- {field.name if field else ''}")
    return "\n".join(lines)


class Document:
    """A model's objects, open for editing by field name, with the text that they were read from."""

    def __init__(self, text: str, classes: IddClasses) -> None:
        self._text = text
        self._originals: dict[IdfObject, tuple[Fields, Span]] = {}
        self._by_class: dict[str, list[IdfObject]] = defaultdict(list)
        for fields, span in objects_with_spans(text):
            if (kind := classes.get(fields[0].lower())) is None:
                raise InputError(f"it has an object of the class {fields[0]!r}, which its version lacks")
            while kind.excess_fields_message(fields) and not fields[-1]:
                fields.pop()
            if fault := kind.excess_fields_message(fields):
                raise InputError(f"{fault} in its version. Is its Version right?")
            self._originals[self.add(kind.name, dict(zip(field_keys(kind), fields[1:], strict=False)))] = fields, span

    def of(self, classes: str) -> list[IdfObject]:
        """List the objects of some classes, given as patterns with spaces between them."""
        patterns = classes.lower().split()
        kinds = [kind for kind in self._by_class if any(fnmatchcase(kind, pattern) for pattern in patterns)]
        return [item for kind in kinds for item in self._by_class[kind]]

    def find(self, kind: str, name: str) -> IdfObject | None:
        """Find an object by its class and its name, in any letter case."""
        return next((item for item in self._by_class.get(kind.lower(), ()) if item.field_equals("name", name)), None)

    def add(self, kind: str, fields: dict[str, str]) -> IdfObject:
        self._by_class[kind.lower()].append(item := IdfObject(kind, fields))
        return item

    def remove(self, item: IdfObject) -> None:
        self._by_class[item.kind.lower()].remove(item)

    def change_class(self, item: IdfObject, kind: str) -> None:
        """Move an object to another class, with its fields as they are."""
        self.remove(item)
        item.kind = kind
        self._by_class[kind.lower()].append(item)

    def changed_objects(self, classes: IddClasses) -> dict[IdfObject, Fields]:
        """Give the ordered fields of each object that is new, or that this version would not read as it stands."""
        changed = {}
        for item in self.of("*"):
            fields = _ordered_fields(item, classes)
            before = self._originals[item][0] if item in self._originals else [""]
            old_values, new_values = (",".join(each[1:]).rstrip(",") for each in (before, fields))
            if before[0].lower() != fields[0].lower() or old_values != new_values:
                changed[item] = fields
            if not item.kind.startswith("HVACTemplate:"):  # which the engine never sees
                _require_valid(item, classes[item.kind.lower()], fields)
        return changed

    def to_idf_text(self, classes: IddClasses) -> str:
        """Write the model for this version. An unchanged object keeps its text, and any object the user's comments."""
        changed = self.changed_objects(classes)
        texts = {item: _object_text(classes[item.kind.lower()], fields) for item, fields in changed.items()}
        kept, parts, end = set(self.of("*")), [], 0
        for item, (_, span) in self._originals.items():
            if item in texts or item not in kept:
                remarks = re.findall(r"^[^!\n]*(!(?!-).*)", self._text[slice(*span)], re.MULTILINE)
                new = texts.pop(item, f"! {item.kind} was merged into another object.")
                parts += [self._text[end : span[0]], *(f"{remark}\n" for remark in remarks), new, "\n"]
                end = span[1] + self._text.startswith("\n", span[1])
        added = ["\n! Objects that the upgrade added", *texts.values()] if texts else []
        return "".join([*parts, self._text[end:], *(f"\n{text}\n" for text in added)])

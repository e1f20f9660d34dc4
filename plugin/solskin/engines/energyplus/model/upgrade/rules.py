"""The kinds of rule that the tables in `steps.py` are made of.

`classes` and `keys` are lists with spaces between them, in which `*` stands for anything. A rule changes one object at
a time, and says what it did. Fields are laid out by name afterwards, so no rule needs to know a position.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from solskin.engines.energyplus.model.upgrade.document import Document, IdfObject
from solskin.errors import InputError

_WIDE_LIMIT = "100"  # of a curve's inputs, which are ratios near 1
_CUSTOM_OUTPUTS = "Meter:Custom* EnergyManagementSystem:*OutputVariable PythonPlugin:OutputVariable"
# A meter's resource comes first, as in Gas:Facility, or after its end use, as in Cooking:InteriorEquipment:Gas.
_METER_NAME = re.compile(
    r"(?P<first>[^:]+(?=:(?:Facility|Building|HVAC|Plant|Zone|SpaceType)\b)|[^:]+Emissions):.*"
    r"|(?:[^:]+:){1,2}?(?P<last>[^:]+)(?::(?:Zone|SpaceType):.*)?",
    re.IGNORECASE,
)


class Edit(NamedTuple):
    """What a rule did to one object, in words, and whether that may move the model's results."""

    what: str
    may_move: bool = False


@cache
def key_matches(key: str, keys: str) -> bool:
    """Tell whether a key, whatever its number in a group, is among these."""
    return any(fnmatchcase(key.partition("#")[0], pattern) for pattern in keys.split())


def _key_in_words(key: str) -> str:
    return re.sub(r"[_*]+", " ", key.partition("#")[0]).strip()


@dataclass(frozen=True)
class Rule:
    """One change between two versions, to the objects of `classes`."""

    classes: str

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        """Change one object in place, and yield what was done."""
        return iter(())


@dataclass(frozen=True)
class RenamedFields(Rule):
    """Fields have other names, which an IDF does not show. `names` maps regular expressions to what replaces them."""

    names: Mapping[str, str]

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        for old, new in self.names.items():
            for match in filter(None, map(re.compile(old).fullmatch, list(item.fields))):
                item.fields[match.expand(new)] = item.fields.pop(match[0])
        return iter(())


@dataclass(frozen=True)
class AddedFields(Rule):
    """Fields are new, and left blank they mean what the model meant."""

    keys: str

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        yield Edit(f"made room for {', '.join(map(_key_in_words, self.keys.split()))}")


@dataclass(frozen=True)
class NewDefault(Rule):
    """The schema's default has changed, as a rule to what the engine did before. A blank field stays blank."""

    keys: str
    may_move: bool = False

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        if self.may_move and not item[self.keys]:
            yield Edit(f"{_key_in_words(self.keys)} is blank, and has a new default", may_move=True)


@dataclass(frozen=True)
class FilledBlanks(Rule):
    """A blank field gets the value that keeps the model's meaning. A function may derive it from the object."""

    keys: str
    value: str | Callable[[IdfObject], str]

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        if not item[self.keys] and (value := self.value if isinstance(self.value, str) else self.value(item)):
            item.fields[self.keys] = value
            yield Edit(f"{_key_in_words(self.keys)} is now stated as {value}")


@dataclass(frozen=True)
class NewMinimum(Rule):
    """A field has a new lower limit, close to zero."""

    keys: str
    limit: float

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        if item.field_number(self.keys, self.limit) < self.limit:
            item.fields[self.keys] = f"{self.limit:g}"
            yield Edit(f"{_key_in_words(self.keys)} was raised to its new limit of {self.limit:g}", may_move=True)


@dataclass(frozen=True)
class RemovedFields(Rule):
    """Fields are gone. The engine ignored them, unless `now` gives the one choice that it still offers."""

    keys: str
    now: str = ""

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        for key in [key for key in item.fields if key_matches(key, self.keys)]:
            if (value := item.fields.pop(key)) and self.now and value.upper() != self.now.upper():
                yield Edit(f"{_key_in_words(key)} was {value}, and is now always {self.now}", may_move=True)
            else:
                yield Edit(f"lost the field {_key_in_words(key)}")


@dataclass(frozen=True)
class Respelt(Rule):
    """Parts of a text are spelt anew. `spellings` maps regular expressions to what replaces them, in order."""

    keys: str
    spellings: Mapping[str, str]

    def reword(self, text: str, document: Document) -> str:
        """Give a field's text as the new version spells it."""
        for old, new in self.spellings.items():
            text = re.sub(old, new, text, flags=re.IGNORECASE)
        return text

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        for key, value in item.fields.items():
            if value and key_matches(key, self.keys) and (new := self.reword(value, document)).upper() != value.upper():
                item.fields[key] = new
                yield Edit(f"{value} became {new}")


class RenamedChoices(Respelt):
    """Choices have new names. The first expression that matches all of the text gives it."""

    def reword(self, text: str, document: Document) -> str:
        return next((new for old, new in self.spellings.items() if re.fullmatch(old, text, re.IGNORECASE)), text)


def _is_custom_output(output: str, document: Document) -> bool:
    """Tell whether the model itself defines a meter or an output variable of this name."""
    return any(item.field_equals("name", output) for item in document.of(_CUSTOM_OUTPUTS))


class RenamedVariables(Respelt):
    """Output variables have new names. Meters, and outputs that the model defines itself, keep theirs."""

    def reword(self, text: str, document: Document) -> str:
        new = text if ":" in text else super().reword(text, document)
        return text if new != text and _is_custom_output(text, document) else new


class RenamedMeters(RenamedChoices):
    """Resources have new names within those of meters, whose other parts may be the user's words."""

    def reword(self, text: str, document: Document) -> str:
        if not (meter := _METER_NAME.fullmatch(text)):
            return text
        start, end = meter.span("first" if meter["first"] else "last")
        new = text[:start] + super().reword(text[start:end], document) + text[end:]
        return text if new != text and _is_custom_output(text, document) else new


@dataclass(frozen=True)
class RenamedClass(Rule):
    """A class has another name, also where other objects give it as an object type."""

    name: str

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        document.change_class(item, self.name)
        for other in () if document.of(self.classes) else document.of("*"):  # once, after the last of them
            keys = [key for key in other.fields if "object_type" in key and other.field_equals(key, self.classes)]
            other.fields |= dict.fromkeys(keys, self.name)
        yield Edit(f"became {self.name}")


@dataclass(frozen=True)
class SplitOffDesignObject(Rule):
    """Some fields move to an object of the class `...:Design`, which the old object names."""

    keys: str

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        moved = {key: item.fields.pop(key) for key in list(item.fields) if key_matches(key, self.keys)}
        item.fields["design_object"] = name = f"{item['name']} Design"
        document.add(f"{item.kind}:Design", {"name": name, **moved})
        yield Edit("its design data moved to a new object")


@dataclass(frozen=True)
class CoefficientsToCurves(Rule):
    """The coefficients of each linear fit move to a curve. `fits` gives the letters of each one's variables."""

    fits: Mapping[str, str]

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        for fit, variables in self.fits.items():
            item.fields[f"{fit}_curve_name"] = name = f"{item['name']} {fit.replace('_', ' ')}"
            curve = {"name": name}
            for number, term in enumerate(["constant", *variables], 1):
                curve[f"coefficient{number}_{term}"] = item.fields.pop(f"{fit}_coefficient_{number}", "") or "0"
            for variable in variables:
                curve[f"minimum_value_of_{variable}"] = f"-{_WIDE_LIMIT}"
                curve[f"maximum_value_of_{variable}"] = _WIDE_LIMIT
            document.add({4: "Curve:QuadLinear", 5: "Curve:QuintLinear"}[len(variables)], curve)
        yield Edit("its coefficients moved to new curves")


@dataclass(frozen=True)
class Rewritten(Rule):
    """An object is changed by a function of its own, in `rewrites.py` or `lookup_tables.py`."""

    rewrite: Callable[[IdfObject, Document], Edit | None]

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        if edit := self.rewrite(item, document):
            yield edit


@dataclass(frozen=True)
class Refused(Rule):
    """Nothing in the new version stands for these objects."""

    reason: str

    def apply(self, item: IdfObject, document: Document) -> Iterator[Edit]:
        raise InputError(f"{item} {self.reason}")

"""A gbXML file: its elements by their IDs, its numbers in SI units, and the defaults that it needed."""

import math
import re
from collections import Counter
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from solskin.case.declaration import Assumption
from solskin.errors import InputError

_FOOT, _POUND, _BTU_PER_HOUR, _RANKINE = 0.3048, 0.45359237, 0.29307107, 5 / 9  # NIST SP 811
_LENGTHS = {"Kilometers": 1e3, "Meters": 1.0, "Centimeters": 1e-2, "Millimeters": 1e-3}
_LENGTHS |= {"Miles": 5280 * _FOOT, "Yards": 3 * _FOOT, "Feet": _FOOT, "Inches": _FOOT / 12}
# The units of gbXML 6.01 that are read here, each in SI units
_TO_SI = {
    **_LENGTHS,
    **{f"Cubic{name}": metres**3 for name, metres in _LENGTHS.items()},
    **dict.fromkeys(("WPerMeterK", "KgPerCubicM", "JPerKgK", "SquareMeterKPerW", "WPerSquareMeterK", "Fraction"), 1.0),
    **dict.fromkeys(("WattPerSquareMeter", "WattPerPerson", "NumberOfPeople", "SquareMPerPerson"), 1.0),
    "Percent": 0.01,
    "WPerCmC": 100.0,
    "BtuPerHourFtF": _BTU_PER_HOUR / _FOOT / _RANKINE,
    "GramsPerCubicCm": 1e3,
    "LbsPerCubicFt": _POUND / _FOOT**3,
    "LbsPerCubicIn": _POUND / (_FOOT / 12) ** 3,
    "BTUPerLbF": 4186.8,
    "HrSquareFtFPerBTU": _FOOT**2 * _RANKINE / _BTU_PER_HOUR,
    "BtuPerHourSquareFtF": _BTU_PER_HOUR / _FOOT**2 / _RANKINE,
    "WattPerSquareFoot": 1 / _FOOT**2,
    "BtuPerHourPerson": _BTU_PER_HOUR,
    "SquareFtPerPerson": _FOOT**2,
    **{"CFM": _FOOT**3 / 60, "CubicMPerHr": 1 / 3600, "LPerSec": 1e-3, "LPM": 1e-3 / 60},
    **{"CFMPerSquareFoot": _FOOT / 60, "LPerSecPerSquareM": 1e-3},
    **{"CubicMPerSecPerSquareM": 1.0, "CubicMPerHourPerSquareM": 1 / 3600},
}
_TO_CELSIUS = {"C": (1.0, 0.0), "K": (1.0, -273.15), "F": (_RANKINE, -32 * _RANKINE), "R": (_RANKINE, -273.15)}
# The attribute of the root that gives the unit of an element which states none
_UNIT_ATTRIBUTES = {"Coordinate": "lengthUnit", "Thickness": "lengthUnit", "Volume": "volumeUnit"}


def safe_idf_name(text: str) -> str:
    """Make text safe as a name in an IDF."""
    return " ".join(re.sub("[,;!]", " ", text).split())[:80]


class GbXml:
    """A parsed gbXML file of one building, which records the defaults that are assumed for it."""

    def __init__(self, text: str) -> None:
        try:
            self.root = ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text))
        except ElementTree.ParseError as error:
            raise InputError(f"this is not a whole XML file ({error})") from None
        for element in self.root.iter():
            element.tag = element.tag.rpartition("}")[2]
        if self.root.tag != "gbXML" or self.root.find("Campus/Surface") is None:
            raise InputError("this is no gbXML file with surfaces in it")
        if len(buildings := self.root.findall("Campus/Building")) != 1:
            raise InputError(f"it has {len(buildings)} buildings. Export one")
        self._by_id = {element.attrib["id"]: element for element in self.root.iter() if "id" in element.attrib}
        self._defaults = Counter[tuple[str, str, str]]()

    def linked_element(self, element: Element | None, attribute: str) -> Element | None:
        """Give the element whose ID an attribute holds, or None."""
        return None if element is None else self._by_id.get(element.get(attribute, ""))

    def raw_number(self, element: Element) -> float:
        """Read an element's number, without converting its unit."""
        try:
            if math.isfinite(value := float(element.text or "")):
                return value
        except ValueError:
            pass
        raise InputError(f"its {element.tag} {element.text!r} is not a number")

    def in_si(self, element: Element) -> float:
        """Read an element's number in SI units, by its own unit or else the file's."""
        unit = element.get("unit") or self.root.get(_UNIT_ATTRIBUTES.get(element.tag, ""))
        if unit is None and element.tag not in _UNIT_ATTRIBUTES:
            return self.raw_number(element)
        if unit not in _TO_SI:
            raise InputError(f"its {element.tag} has {f'the unknown unit {unit!r}' if unit else 'no unit'}")
        return self.raw_number(element) * _TO_SI[unit]

    def child_in_si(self, parent: Element | None, path: str) -> float | None:
        """Read the number of a child element in SI units. None where it is absent or empty."""
        element = None if parent is None else parent.find(path)
        return None if element is None or not (element.text or "").strip() else self.in_si(element)

    def celsius(self, element: Element) -> float:
        if (unit := element.get("unit") or self.root.get("temperatureUnit")) not in _TO_CELSIUS:
            raise InputError(f"its {element.tag} has no known unit of temperature")
        scale, offset = _TO_CELSIUS[unit]
        return self.raw_number(element) * scale + offset

    def record_assumption(self, key: str, value: str, things: str = "") -> None:
        """Record a default, once for each of the `things` that got it."""
        self._defaults[key, value, things] += 1

    @property
    def assumed(self) -> tuple[Assumption, ...]:
        """The defaults recorded so far, each with the number of things that got it."""
        return tuple(
            Assumption(f"gbxml.{key}", f"{value}, for {count} of its {things}" if things else value)
            for (key, value, things), count in self._defaults.items()
        )

    def xml_text(self) -> str:
        return ElementTree.tostring(self.root, encoding="unicode")

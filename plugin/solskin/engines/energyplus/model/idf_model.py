"""A copy of the user's model, open for editing through eppy."""

import io
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any

from solskin.case.fields import not_none
from solskin.engines.energyplus.installation import INSTALL_HINT, Installation
from solskin.engines.energyplus.model import idd
from solskin.engines.energyplus.model.idf_text import Fields, join_objects, split_objects
from solskin.engines.energyplus.model.named_files import file_fields
from solskin.engines.energyplus.model.source import Source
from solskin.errors import InputError

if TYPE_CHECKING:
    from eppy.bunch_subclass import EpBunch

DETAILED_SURFACES = ("BuildingSurface:Detailed", "Wall:Detailed", "RoofCeiling:Detailed")
SIMPLE_SURFACES = ("Wall:Exterior", "Roof")
OPENINGS = ("FenestrationSurface:Detailed", "Window", "Door", "GlazedDoor")
# eppy takes seconds to read a whole dictionary, so it gets only the classes that are used by their fields' names.
_EPPY_CLASSES = (
    *("Version", "SimulationControl", "RunPeriod", "Building", "GlobalGeometryRules", "Compliance:Building"),
    *("Zone", "ZoneList", "ZoneGroup", "Construction", "Material", "Material:NoMass", "Site:GroundReflectance"),
    *("Site:HeightVariation", "Site:WeatherStation", "SurfaceConvectionAlgorithm:Outside"),
    *("SurfaceProperty:OtherSideConditionsModel", *DETAILED_SURFACES, *SIMPLE_SURFACES, *OPENINGS),
)
_JSON_LIKE_SUFFIXES = (".json", ".epjson", ".cbor", ".msgpack", ".ubjson", ".bson")
_eppy_lock = Lock()  # reading a model changes the dictionary that all threads share


@cache
def _eppy_idf_class(engine: Installation) -> Any:
    """Make an eppy IDF class with this engine's IDD. eppy keeps that on the class, so a subclass spares the user's."""
    try:
        from eppy.modeleditor import IDF
    except ImportError:
        raise InputError(f"an EnergyPlus model needs eppy, which is not installed. {INSTALL_HINT}") from None
    classes = idd.read_engine_idd(engine.library)
    editor: Any = type("Editor", (IDF,), {"iddname": None, "idd_info": None, "block": None})
    editor.setiddname(io.StringIO(idd.idd_text((classes[name.lower()] for name in _EPPY_CLASSES), engine.build)))
    return editor


def _suffix_for_copy(path: Path, kind: str) -> str:
    """Choose the suffix for a copy of an input file. EnergyPlus tells a schedule's format by it, and knows few."""
    is_text = kind.lower().startswith("schedule:file") and path.suffix.lower() not in _JSON_LIKE_SUFFIXES
    return ".csv" if is_text else path.suffix


class Model:
    """An editable copy of a model. `idf` holds the objects that eppy edits, and `others` the rest, as lists of text."""

    def __init__(self, source: Source) -> None:
        self.source, self.label, self.unreadable = source, source.label, source.unreadable_error
        self.classes = idd.read_engine_idd(source.engine.library)
        objects = split_objects(source.text)
        if not any(fields[0].lower() == "zone" for fields in objects):
            raise InputError(f"{self.label}: this is not an EnergyPlus model with a Zone in it.")
        edited = {name.lower() for name in _EPPY_CLASSES}
        self.others = [fields for fields in objects if fields[0].lower() not in edited]
        for fields in (fields for fields in objects if fields[0].lower() in edited):
            if fault := self.classes[fields[0].lower()].excess_fields_message(fields):
                raise self.unreadable(fault)
        self.files = dict(self._rename_input_files())
        editor = _eppy_idf_class(source.engine)
        try:
            text = join_objects(fields for fields in objects if fields[0].lower() in edited)
            with _eppy_lock:
                self.idf = editor(io.StringIO(text))
        except Exception as error:  # eppy raises many kinds for an object that does not fit its dictionary
            _eppy_idf_class.cache_clear()  # it has left that dictionary half read
            raise self.unreadable(f"an object does not fit EnergyPlus's dictionary ({error!r})") from None

    def _rename_input_files(self) -> Iterator[tuple[str, Path]]:
        """Point the copy at plain file names in its own folder, and yield each new name with the file's path."""
        names: dict[Path, str] = {}
        for fields, position, path in file_fields(self.source, self.others):
            fields[position] = names.setdefault(path, f"input-{len(names) + 1}{_suffix_for_copy(path, fields[0])}")
            yield fields[position], path

    def eppy_objects(self, *classes: str) -> list["EpBunch"]:
        """List the eppy objects of these classes."""
        return [item for name in classes for item in self.idf.idfobjects[name.upper()]]

    def unique_field(self, name: str, field: str, default: Any) -> Any:
        """Read a field of a unique eppy object, or give the default where it is absent or blank."""
        items = self.eppy_objects(name)
        return self.eppy_field(items[0], field, default) if items else default

    def eppy_field(self, item: "EpBunch", field: str, default: Any) -> Any:
        """Read an eppy object's field as text if the default is, else as a number. If unset, give the default."""
        given = item[field] if field in item.fieldnames else ""
        if given == "" or str(given).lower() == "autocalculate":
            return default
        if isinstance(default, str):
            return str(given)
        try:
            return float(given)
        except ValueError:
            fault = f"in {item.obj[0]} {item.obj[1]!r}, {field} is {given!r}, which is not a number"
            raise self.unreadable(fault) from None

    def of_class_prefix(self, *prefixes: str) -> list[Fields]:
        """List the objects in `others` whose class starts with one of the prefixes."""
        starts = tuple(prefix.lower() for prefix in prefixes)
        return [fields for fields in self.others if fields[0].lower().startswith(starts)]

    def of(self, *classes: str) -> list[Fields]:
        """List the objects in `others` that are of these classes."""
        wanted = {name.lower() for name in classes}
        return [fields for fields in self.others if fields[0].lower() in wanted]

    def field(self, fields: Fields, key: str) -> str:
        """Read a field of an object in `others`, by its epJSON key. Empty if it is blank or this version lacks it."""
        kind = self.classes.get(fields[0].lower())
        position = kind.field_position(key) if kind else None
        return fields[position] if position and position < len(fields) else ""

    def set_field(self, fields: Fields, key: str, value: str) -> None:
        """Set a field of an object in `others`, by its epJSON key."""
        position = not_none(self.classes[fields[0].lower()].field_position(key))
        fields += [""] * (position + 1 - len(fields))
        fields[position] = value

    def remove_diagnostics(self, start: str) -> list[str]:
        """Remove the keys of Output:Diagnostics that begin with `start`, and give a note for each."""
        removed = []
        for keys in self.of("Output:Diagnostics"):
            removed += [key for key in keys if key.lower().startswith(start.lower())]
            keys[:] = [key for key in keys if key not in removed]
        return [f"{key} was removed" for key in removed]

    def actuators(self, name: str | None = None) -> list[Fields]:
        """List the actuators of EMS and of the external interfaces: all, or those on the object of this name."""
        every = [fields for fields in self.others if fields[0].lower().endswith(":actuator")]
        key = "actuated_component_unique_name"
        return [fields for fields in every if name is None or self.field(fields, key).upper() == name.upper()]

    def parse_number(self, fields: Fields, text: str) -> float:
        """Convert one of an object's fields to a number, or raise an error that names the object."""
        try:
            return float(text)
        except ValueError:
            raise self.unreadable(f"in {fields[0]} {fields[1]!r}, {text!r} is not a number") from None

    def to_idf_text(self) -> str:
        """Write the copy as it stands, as an IDF that is ready to run."""
        return join_objects([item.obj for name in _EPPY_CLASSES for item in self.eppy_objects(name)] + self.others)

"""A copy of the user's model, open for editing through eppy."""

import io
import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solskin.case.building import IdfBuilding, ModelText
from solskin.engines.energyplus.installation import INSTALL, Installation, Version, dotted, find_engine
from solskin.errors import InputError
from solskin.files.text import locate, read_text

if TYPE_CHECKING:
    from eppy.bunch_subclass import EpBunch

OLDEST = (9, 6)  # surfaces gained a field then
DETAILED = ("BuildingSurface:Detailed", "Wall:Detailed", "RoofCeiling:Detailed")
SIMPLE = ("Wall:Exterior", "Roof")
OPENINGS = ("FenestrationSurface:Detailed", "Window", "Door", "GlazedDoor")
# eppy takes seconds to read a whole dictionary, so it gets only the classes that are read or edited.
_EDITED = (
    *(
        "Version",
        "SimulationControl",
        "Timestep",
        "RunPeriod",
        "Building",
        "GlobalGeometryRules",
        "Compliance:Building",
    ),
    *("Zone", "ZoneList", "ZoneGroup", "Construction", "Material", "Material:NoMass", "Site:GroundReflectance"),
    *("Site:HeightVariation", "Site:WeatherStation", "SurfaceConvectionAlgorithm:Outside"),
    *("SurfaceProperty:OtherSideConditionsModel", "Output:Meter:MeterFileOnly", *DETAILED, *SIMPLE, *OPENINGS),
)
_NAME_FILES = ("schedule:file", "construction:windowdatafile", "table:", "externalinterface:functionalmockupunitimport")
_FILE_NAME = re.compile(r".+\.(csv|tsv|txt|dat|sch|json|fmu)", re.IGNORECASE)


def _without_comments(text: str) -> str:
    return re.sub(r"!.*", "", text)


def split_objects(text: str) -> list[list[str]]:
    bare = _without_comments(text)
    return [[field.strip() for field in body.split(",")] for body in bare.split(";") if body.strip()]


def _join(objects: Iterable[list[str]]) -> str:
    return "".join(",\n  ".join(map(str, fields)) + ";\n\n" for fields in objects)


@cache
def _editor(dictionary: Path) -> Any:
    """eppy keeps its dictionary on the class. A subclass leaves that of the user's own eppy alone."""
    try:
        from eppy.modeleditor import IDF
    except ImportError:
        raise InputError(f"an EnergyPlus model needs eppy, which is not installed. {INSTALL}") from None
    text = dictionary.read_text(encoding="latin-1")
    blocks = re.split(r"\n(?=[A-Za-z][\w:-]*,)", text)
    kept = [re.sub(r"\n\s*\\(note|memo|group).*", "", block) for block in blocks if block.partition(",")[0] in _EDITED]
    editor: Any = type("Editor", (IDF,), {"iddname": None, "idd_info": None, "block": None})
    editor.setiddname(io.StringIO("\n".join([text.partition("\n")[0], "\\group Edited", *kept])))
    return editor


def _helper(engine: Installation, program: str, given: str, text: str, made: str, *arguments: str) -> str:
    """Pass a model through one of the engine's own converters."""
    with tempfile.TemporaryDirectory(prefix="solskin-") as name:
        folder = Path(name)
        (folder / given).write_text(text, encoding="utf-8")
        shutil.copyfile(engine.folder / "Energy+.idd", folder / "Energy+.idd")
        try:
            done = subprocess.run(
                [engine.program(program), *arguments], cwd=folder, capture_output=True, stdin=subprocess.DEVNULL
            )
        except OSError as error:
            raise InputError(f"the model needs EnergyPlus's {program}, which cannot be run: {error}.") from None
        if (folder / made).is_file() and not done.returncode:
            return (folder / made).read_text(encoding="utf-8", errors="replace")
        logs = b" ".join([done.stdout, done.stderr, *(log.read_bytes() for log in folder.glob("*.err"))])
        raise InputError(
            f"EnergyPlus's {program} rejects the model: {' '.join(logs.decode(errors='replace').split())[:600]}"
        )


class Model:
    def __init__(self, building: IdfBuilding) -> None:
        if isinstance(building.idf, ModelText):
            text, self.notes = building.idf.text, list[str]()
            self.label, self.folder = "building.idf", Path(building.idf.folder)
        else:
            text, self.notes = read_text(Path(building.idf))
            self.label, self.folder = building.idf, Path(building.idf).parent
        self.version = self._version(text)
        self.engine = find_engine(building.energyplus, self.version)
        if text.lstrip().startswith("{"):
            text = _helper(self.engine, "energyplus", "in.epJSON", text, "in.idf", "--convert-only", "in.epJSON")
        if re.search(r"^\s*##(include|def|set1|if)", text, re.MULTILINE):
            raise InputError(f"{self.label}: the model has EP-Macro lines. Run EPMacro on it, and give the result.")
        if (tail := _without_comments(text).rpartition(";")[2].strip()) and ";" in text:
            raise InputError(f"{self.label}: the last object, {tail[:40]!r}, has no semicolon. Is the file cut short?")
        objects = split_objects(text)
        if not any(fields[0].lower() == "zone" for fields in objects):
            raise InputError(f"{self.label}: this is not an EnergyPlus model with a Zone in it.")
        edited = {name.lower() for name in _EDITED}
        self.others = [fields for fields in objects if fields[0].lower() not in edited]
        self.files = dict(self._named_files())
        editor = _editor(self.engine.folder / "Energy+.idd")
        try:
            self.idf = editor(io.StringIO(_join(fields for fields in objects if fields[0].lower() in edited)))
        except Exception as error:  # eppy raises many kinds for an object that does not fit its dictionary
            raise self.unreadable(f"an object does not fit EnergyPlus's dictionary ({error!r})") from None

    def _version(self, text: str) -> Version | None:
        if text.lstrip().startswith("{"):
            try:
                text = "Version," + str(next(iter(json.loads(text)["Version"].values()))["version_identifier"])
            except (ValueError, LookupError, AttributeError, StopIteration, TypeError) as error:
                raise InputError(
                    f"{self.label}: this is not a whole epJSON model with a Version ({error!r})."
                ) from None
        found = re.search(r"(?:^|;)\s*Version\s*,\s*(\d+)\.(\d+)", _without_comments(text), re.IGNORECASE)
        return (int(found[1]), int(found[2])) if found else None

    def _named_files(self) -> Iterator[tuple[str, Path]]:
        """Point the copy at plain names in its own folder. Yields each name and its source."""
        names: dict[Path, str] = {}
        for fields in self.others:
            if not fields[0].lower().startswith(_NAME_FILES):
                continue
            for index, name in enumerate(fields):
                if _FILE_NAME.fullmatch(name) and (index > 1 or fields[0].lower().endswith((":shading", "import"))):
                    path = locate(name, self.folder)
                    beside = self.folder / path.name
                    if not path.is_file() and not beside.is_file():
                        raise InputError(f"{self.label}: {fields[0]} names {name!r}, but there is no file {path}.")
                    path = path if path.is_file() else beside
                    fields[index] = names.setdefault(path, f"input-{len(names) + 1}{path.suffix}")
                    yield fields[index], path

    @property
    def mismatch(self) -> str | None:
        if self.version is None or self.version == self.engine.version:
            return None
        own, engine = dotted(self.version), dotted(self.engine.version)
        return f"The model is of version {own}, and the engine is EnergyPlus {engine}"

    def unreadable(self, cause: str) -> InputError:
        """A fault in the model. In a model of another version, the version is the likely cause."""
        if self.mismatch is None or self.version is None:
            return InputError(f"{self.label}: {cause}.")
        own = f"EnergyPlus {dotted(self.version)} and give its folder in building.energyplus"
        way = "Upgrade a copy with EnergyPlus's IDFVersionUpdater" + f", or install {own}" * (self.version >= OLDEST)
        way = way if self.version < self.engine.version else f"Install {own}"
        return InputError(f"{self.label}: {self.mismatch}, which cannot take it. {way}. The fault: {cause}")

    def all(self, *classes: str) -> list["EpBunch"]:
        return [found for name in classes for found in self.idf.idfobjects[name.upper()]]

    def first(self, name: str, field: str, default: Any) -> Any:
        """A field of a unique object, or the default where it is absent or blank."""
        found = self.all(name)
        return self.value(found[0], field, default) if found else default

    def value(self, item: "EpBunch", field: str, default: Any) -> Any:
        given = item[field] if field in item.fieldnames else ""
        if given == "" or str(given).lower() == "autocalculate":
            return default
        if isinstance(default, str):
            return str(given)
        try:
            return float(given)
        except ValueError:
            raise self.unreadable(
                f"in {item.obj[0]} {item.obj[1]!r}, {field} is {given!r}, which is not a number"
            ) from None

    def has(self, prefix: str) -> bool:
        return any(fields[0].lower().startswith(prefix.lower()) for fields in self.others)

    def text(self) -> str:
        """The copy as it stands, ready to run."""
        edited = [item.obj for name in _EDITED for item in self.all(name)]
        text = _join(edited + self.others)
        if self.has("HVACTemplate:"):
            return _helper(self.engine, "ExpandObjects", "in.idf", text, "expanded.idf")
        return text

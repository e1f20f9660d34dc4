"""Gives a gbXML's envelope the form that OpenStudio reads rightly: SI units, and a whole construction on each surface.

OpenStudio takes a material's numbers without their units, makes a stub of one that lacks some, and leaves a surface
bare whose construction has only a U-value. The defaults are those of the native engine's building.
"""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

from solskin.case.tables.building import DEFAULT_LAYERS, RATED_GLAZINGS, Layer
from solskin.engines.energyplus.model.translate.gbxml import GbXml, as_name

_FILMS = 0.17  # m²K/W, inside and outside a wall, by ISO 6946
_LEAST_RESISTANCE = 0.01  # m²K/W
_U_VALUE, _SHGC = RATED_GLAZINGS["double-low-e"]
_VISIBLE_SHARE = 0.7  # of light through a window that states none: a round figure, which no daylight control reads
_MASONRY, _CONCRETE = DEFAULT_LAYERS["wall"][-1], DEFAULT_LAYERS["floor"][-1]
_PARTS = {
    **dict.fromkeys(("ExteriorWall", "UndergroundWall"), "wall"),
    **dict.fromkeys(("Roof", "UndergroundCeiling"), "roof"),
    **dict.fromkeys(("SlabOnGrade", "UndergroundSlab", "RaisedFloor", "ExposedFloor"), "floor"),
    **dict.fromkeys(("InteriorFloor", "Ceiling"), "inner_floor"),
    "InteriorWall": "inner_wall",
}
_DEFAULTS = {
    **DEFAULT_LAYERS,
    "inner_wall": (_MASONRY,),
    "inner_floor": (_CONCRETE,),
    "door": (Layer(resistance=0.4),),  # a round figure, for a U-value of 1.8 W/m²K
}
_SOLID = {
    "Thickness": "thickness_m",
    "Conductivity": "conductivity",
    "Density": "density",
    "SpecificHeat": "specific_heat",
}
_OWN = ("Construction", "Layer", "Material", "WindowType", "Schedule", "WeekSchedule", "DaySchedule")


def _add(parent: Element, tag: str, value: object = None, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    child.text = None if value is None else str(value)
    return child


def _resistance(layers: Sequence[Layer]) -> float:
    return sum(layer.resistance or (layer.thickness_m or 0) / (layer.conductivity or 1) for layer in layers)


def _layer(file: GbXml, material: Element | None) -> Layer | None:
    """None where the file does not say how the material conducts."""
    values = {key: file.quantity(material, tag) for tag, key in _SOLID.items()}
    solid = Layer.model_construct(None, **values)
    if all(values.values()) and (solid.specific_heat or 0) >= 100:  # EnergyPlus takes no less
        return solid
    resistance = file.quantity(material, "R-value") or (
        solid.thickness_m and solid.conductivity and _resistance([solid])
    )
    return Layer.model_construct(resistance=max(resistance, 0.001)) if resistance else None


def _stated_layers(file: GbXml, construction: Element | None) -> list[Layer]:
    """Read them from the outside in. Empty unless all are known."""
    groups = (
        [file.referred(one, "layerIdRef") for one in construction.findall("LayerId")]
        if construction is not None
        else []
    )
    if any(group is None for group in groups):
        return []
    materials = [
        file.referred(one, "materialIdRef")
        for group in groups
        if group is not None
        for one in group.findall("MaterialId")
    ]
    layers = [_layer(file, material) for material in materials]
    return [layer for layer in layers if layer] if all(layers) else []


def _layers(file: GbXml, construction: Element | None, part: str) -> Sequence[Layer]:
    things, default = "doors" if part == "door" else "surfaces", _DEFAULTS[part]
    if stated := _stated_layers(file, construction):
        return stated
    if u_value := file.quantity(construction, "U-value"):
        file.assume(f"{part}_layers", "the stated U-value, as a resistance outside the default's mass", things)
        mass = [default[-1]] if 1 / u_value > _FILMS + _resistance(default[-1:]) + _LEAST_RESISTANCE else []
        return [
            Layer.model_construct(resistance=max(1 / u_value - _FILMS - _resistance(mass), _LEAST_RESISTANCE)),
            *mass,
        ]
    file.assume(part, f"the default construction, of {1 / (_FILMS + _resistance(default)):.2f} W/m²K", things)
    return default


def _glazing(file: GbXml, window: Element | None) -> tuple[float, float, float]:
    """Read the U-value, and the SHGC and light transmittance at normal incidence."""
    gains = window.findall("SolarHeatGainCoeff") if window is not None else []
    normal = [one for one in gains if one.get("solarIncidentAngle", "0").strip("0.") == ""]
    normal.sort(key=lambda one: "solarIncidentAngle" not in one.attrib)  # one without an angle may be for diffuse light
    u_value, shgc = file.quantity(window, "U-value"), file.in_si(normal[0]) if normal else None
    if not u_value:
        file.assume("window_u_value", f"{_U_VALUE:g} W/m²K", "windows")
    if not shgc:
        file.assume("window_shgc", f"{_SHGC:g}", "windows")
    visible = file.quantity(window, "Transmittance[@type='Visible']") or _VISIBLE_SHARE
    return u_value or _U_VALUE, shgc or _SHGC, visible


class _Library:
    """The constructions that the copy gets, each written once."""

    def __init__(self) -> None:
        self.root, self._names = Element("new"), dict[str, str]()

    def _name(self, content: object, original: Element | None, part: str) -> tuple[str, bool]:
        """Name some content, and say whether it is new."""
        is_new = (key := repr(content)) not in self._names
        label = as_name(original.findtext("Name", "") if original is not None else "") or part
        return self._names.setdefault(key, f"{label} {len(self._names) + 1}"), is_new

    def opaque(self, layers: Sequence[Layer], original: Element | None, part: str) -> str:
        name, is_new = self._name(list(layers), original, part)
        if is_new:
            _add(_add(self.root, "Construction", id=name), "LayerId", layerIdRef=f"{name} layers")
            group = _add(self.root, "Layer", id=f"{name} layers")
            for number, layer in enumerate(layers, 1):
                material = _add(self.root, "Material", id=f"{name}.{number}")
                _add(group, "MaterialId", materialIdRef=material.attrib["id"])
                for tag, key in {"R-value": "resistance"}.items() if layer.resistance else _SOLID.items():
                    _add(material, tag, getattr(layer, key))
        return name

    def window(self, ratings: tuple[float, float, float], original: Element | None) -> str:
        name, is_new = self._name(ratings, original, "window")
        if is_new:
            window = _add(self.root, "WindowType", id=name)
            _add(window, "U-value", ratings[0], unit="WPerSquareMeterK")
            _add(window, "SolarHeatGainCoeff", ratings[1], unit="Fraction")
            _add(window, "Transmittance", ratings[2], unit="Fraction", type="Visible")
        return name


def _construct_opening(file: GbXml, opening: Element, library: _Library) -> None:
    window, door = file.referred(opening, "windowTypeIdRef"), file.referred(opening, "constructionIdRef")
    for attribute in ("windowTypeIdRef", "constructionIdRef"):
        opening.attrib.pop(attribute, None)
    if opening.get("openingType") == "NonSlidingDoor" and window is None:
        opening.set("constructionIdRef", library.opaque(_layers(file, door, "door"), door, "door"))
        return
    if opening.get("openingType") == "NonSlidingDoor":
        opening.set("openingType", "SlidingDoor")  # the kind that OpenStudio takes for a glass door
    opening.set("windowTypeIdRef", library.window(_glazing(file, window), window))


def prepare_envelope(file: GbXml) -> None:
    """Change the file in place, once `prepare_surfaces` has put it into metres.

    Its schedules are taken out, since `gbxml_schedules.py` writes those.
    """
    library, surfaces = _Library(), file.root.findall("Campus/Surface")
    for surface in (surface for surface in surfaces if surface.get("surfaceType") in _PARTS):
        part, construction = _PARTS[surface.attrib["surfaceType"]], file.referred(surface, "constructionIdRef")
        surface.set("constructionIdRef", library.opaque(_layers(file, construction, part), construction, part))
        for opening in (one for one in surface.findall("Opening") if one.get("openingType") != "Air"):
            _construct_opening(file, opening, library)
    file.assume("solar_absorptance", "0.7, of all opaque surfaces")
    if any("Underground" in one.get("surfaceType", "") or one.get("surfaceType") == "SlabOnGrade" for one in surfaces):
        file.assume("ground", "18 °C all year")
    file.root.attrib |= {"lengthUnit": "Meters", "volumeUnit": "CubicMeters"}
    file.root.set("version", "6.01")  # OpenStudio would hold one of 7.03 against the schema, which our names break
    file.root[:] = [*(element for element in file.root if element.tag not in _OWN), *library.root]

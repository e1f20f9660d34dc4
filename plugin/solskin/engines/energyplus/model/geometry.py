"""A model's outdoor walls and roofs, in true coordinates: world coordinates with y to true north."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.case.surface_geometry import area, area_vector, plane_axes, surface_geometry
from solskin.case.tables.building import IdfBuilding
from solskin.engines.energyplus.model.idf_model import DETAILED_SURFACES, OPENINGS, SIMPLE_SURFACES, Model
from solskin.engines.energyplus.model.reading import read_source
from solskin.files.text import locate_file
from solskin.scene.geometry.polygons import Opening, Piece
from solskin.scene.geometry.shell import rectangle, rotated, tilted_rectangle
from solskin.scene.layout.placement import Host
from solskin.system.climate import TERRAINS, WindProfile, wind_factor

if TYPE_CHECKING:
    from eppy.bunch_subclass import EpBunch

_CORNERS = ("upperleft", "lowerleft", "lowerright", "upperright")
_LEAST_OPAQUE_M2 = 0.01  # of opaque area, for a surface to take a skin
_LAPSE_RATE = 0.0065  # K/m, EnergyPlus's default


@dataclass(frozen=True)
class CoordinateFrame:
    """The rotation, and then the translation, from a zone's coordinates to true ones."""

    turn_deg: float
    origin: Array

    def to_true(self, points: Array) -> Array:
        return rotated(points, self.turn_deg) + self.origin

    def from_true(self, points: Array) -> Array:
        return rotated(points - self.origin, -self.turn_deg)


@dataclass
class Surface:
    """An outdoor wall or roof of the model, with its polygon and its openings."""

    host: Host
    item: "EpBunch"  # the eppy object
    piece: Piece
    frame: CoordinateFrame  # of the zone's detailed surfaces
    taken: bool  # it already has an other-side conditions model


class HostSurfaces(NamedTuple):
    """The walls and roofs that can take a skin, and those that already have an other-side conditions model."""

    free: list[Host]
    taken: list[Host]


class Geometry:
    """A model's outdoor walls and roofs, with its rules for coordinates and its wind profile."""

    def __init__(self, model: Model) -> None:
        self.model = model
        rule = model.first("GlobalGeometryRules", "Vertex_Entry_Direction", "counterclockwise").lower()
        self.clockwise = rule in ("clockwise", "cw")
        corner = model.first("GlobalGeometryRules", "Starting_Vertex_Position", _CORNERS[0]).lower()
        self.first_corner = next((index for index, name in enumerate(_CORNERS) if corner.startswith(name)), 0)
        self.zones = {str(zone.Name).upper(): zone for zone in model.all("Zone")}
        terrain = TERRAINS.get(model.first("Building", "Terrain", "suburbs").lower(), TERRAINS["suburbs"])
        has_own_profile = bool(model.all("Site:HeightVariation"))
        self.wind = self._wind_profile("Site:HeightVariation", TERRAINS["suburbs"]) if has_own_profile else terrain
        station = self._wind_profile("Site:WeatherStation", TERRAINS["country"])
        sensor_m = model.first("Site:WeatherStation", "Wind_Sensor_Height_Above_Ground", 10.0)
        self._station_wind_factor = wind_factor(sensor_m, station)
        self._openings = defaultdict(list)
        for item in model.all(*OPENINGS):
            self._openings[str(item.Building_Surface_Name).upper()].append(item)
        outdoor = list(filter(None, map(self._read_surface, model.all(*DETAILED_SURFACES, *SIMPLE_SURFACES))))
        self.surfaces = [surface for surface in outdoor if surface.piece.opaque > _LEAST_OPAQUE_M2]
        self.fully_glazed = [surface.host for surface in outdoor if surface.piece.opaque <= _LEAST_OPAQUE_M2]

    @property
    def hosts(self) -> HostSurfaces:
        return HostSurfaces(*([s.host for s in self.surfaces if s.taken == taken] for taken in (False, True)))

    def _wind_profile(self, name: str, default: WindProfile) -> WindProfile:
        exponent = self.model.first(name, "Wind_Speed_Profile_Exponent", default.exponent)
        layer_m = self.model.first(name, "Wind_Speed_Profile_Boundary_Layer_Thickness", default.layer_m)
        return WindProfile(exponent, layer_m)

    def wind_at(self, points: Array) -> float:
        """Give the wind speed at the points' mean height, as a multiple of the weather station's."""
        return wind_factor(points[:, 2].mean(), self.wind) / self._station_wind_factor

    def air_temp_drop(self, points: Array) -> float:
        """Give the K by which EnergyPlus takes the air at the points' mean height to be colder than at the station."""
        lapse = self.model.first("Site:HeightVariation", "Air_Temperature_Gradient_Coefficient", _LAPSE_RATE)
        sensor = self.model.first("Site:WeatherStation", "Air_Temperature_Sensor_Height_Above_Ground", 1.5)
        return float(lapse * (points[:, 2].mean() - sensor))

    def frame_of(self, zone: "EpBunch | None", system: str) -> CoordinateFrame:
        """Give a zone's frame, or for None the building's. `system` is the GlobalGeometryRules field that applies."""
        model = self.model
        turn = model.first("Compliance:Building", "Building_Rotation_for_Appendix_G", 0.0)
        if model.first("GlobalGeometryRules", system, "relative").lower() not in ("relative", "local"):
            return CoordinateFrame(turn, np.zeros(3))  # EnergyPlus ignores the north axes of world coordinates
        turn += model.first("Building", "North_Axis", 0.0)
        if zone is None:
            return CoordinateFrame(turn, np.zeros(3))
        origin = np.array([model.value(zone, f"{axis}_Origin", 0.0) for axis in "XYZ"])
        return CoordinateFrame(turn + model.value(zone, "Direction_of_Relative_North", 0.0), rotated(origin, turn))

    def points_of(self, item: "EpBunch", frame: CoordinateFrame) -> Array:
        """Read a detailed object's vertices in true coordinates: anticlockwise from outside, from the upper left."""
        given = [value for value in item.obj[item.fieldnames.index("Vertex_1_Xcoordinate") :] if value != ""]
        try:
            points = np.array(given, dtype=float).reshape(-1, 3)
        except ValueError:
            points = np.zeros((0, 3))
        if not area(points) > 0:
            raise self.model.unreadable(f"the vertices of {item.obj[0]} {item.Name!r} make no polygon")
        if self.clockwise:
            points = np.roll(points[::-1], 1, axis=0)
        return frame.to_true(np.roll(points, self.first_corner, axis=0))

    def vertex_fields(self, points: Array, frame: CoordinateFrame) -> list[float]:
        """Give a detailed object's number of vertices and their coordinates. It is the inverse of `points_of`."""
        points = np.roll(frame.from_true(points), -self.first_corner, axis=0)
        ordered = np.roll(points[::-1], 1, axis=0) if self.clockwise else points
        return [len(points), *np.round(ordered, 7).ravel().tolist()]

    def _simple_points(self, item: "EpBunch", zone: "EpBunch") -> Array:
        """Give the vertices of a Wall:Exterior or a Roof, in true coordinates."""
        value, roof = self.model.value, item.obj[0].lower() == "roof"
        # EnergyPlus places the corner by the rectangular surfaces' system, but turns the azimuth by the other.
        azimuth = value(item, "Azimuth_Angle", 0.0) + self.frame_of(zone, "Coordinate_System").turn_deg
        tilt = value(item, "Tilt_Angle", 0.0 if roof else 90.0)
        corner = np.array([value(item, f"Starting_{axis}_Coordinate", 0.0) for axis in "XYZ"])
        corner = self.frame_of(zone, "Rectangular_Surface_Coordinate_System").to_true(corner)
        sides = value(item, "Length", 0.0), value(item, "Width" if roof else "Height", 0.0)
        points = tilted_rectangle(corner, azimuth, tilt, *sides)
        if not area(points) > 0:
            raise self.model.unreadable(f"{item.obj[0]} {item.Name!r} has no area")
        return points

    def _read_opening(self, item: "EpBunch", wall: Array, frame: CoordinateFrame) -> Opening:
        value = self.model.value
        if "Vertex_1_Xcoordinate" in item.fieldnames:
            points = self.points_of(item, frame)
        else:
            right, up = plane_axes(wall)
            x, z = (value(item, f"Starting_{axis}_Coordinate", 0.0) for axis in "XZ")
            corner = wall[1] + right * x + up * z
            points = rectangle(corner, right * value(item, "Length", 0.0), up * value(item, "Height", 0.0))
        return Opening(points, (area(points) + self._frame_area(item, points)) * value(item, "Multiplier", 1.0), item)

    def glass_m2(self, opening: Opening) -> float:
        """Give the area within an opening's vertices, times its multiplier."""
        return float(area(opening.points) * self.model.value(opening.item, "Multiplier", 1.0))

    def _frame_value(self, item: "EpBunch", key: str) -> float:
        """Read a numeric field of a window's WindowProperty:FrameAndDivider. 0 where it has none."""
        model = self.model
        name = model.value(item, "Frame_and_Divider_Name", "").upper()
        for fields in model.of("WindowProperty:FrameAndDivider") if name else ():
            if fields[1].upper() == name:
                return model.number(fields, model.field(fields, key) or "0")
        return 0.0

    def _frame_area(self, item: "EpBunch", points: Array) -> float:
        """Give the m² of a window's frame, which lies outside its vertices and takes that area from the wall."""
        width = self._frame_value(item, "frame_width")
        return float(width * np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1).sum() + 4 * width**2)

    def clear_glass_m2(self, opening: Opening) -> float:
        """Give a window's glass area less its dividers, which lie inside its vertices."""
        width, height = (np.ptp(opening.points @ axis) for axis in plane_axes(opening.points))
        keys = ("divider_width", "number_of_horizontal_dividers", "number_of_vertical_dividers")
        bar, level, upright = (self._frame_value(opening.item, key) for key in keys)
        return self.glass_m2(opening) * float(max(1 - bar * upright / width, 0) * max(1 - bar * level / height, 0))

    def multiplier_of(self, zone: "EpBunch") -> float:
        """Give a zone's own multiplier times that of its ZoneGroup."""
        model, name = self.model, str(zone.Name).upper()
        holding = [item for item in model.all("ZoneList") if name in (str(member).upper() for member in item.obj[2:])]
        lists = {str(item.Name).upper() for item in holding}
        groups = [group for group in model.all("ZoneGroup") if str(group.Zone_List_Name).upper() in lists]
        own_multiplier = model.value(zone, "Multiplier", 1.0)
        return float(own_multiplier * (model.value(groups[0], "Zone_List_Multiplier", 1.0) if groups else 1))

    def outer_absorptance(self, construction_name: str, kind: str) -> float:
        """Give the `Solar` or `Thermal` absorptance of a construction's outside layer, or else EnergyPlus's default."""
        default = {"Solar": 0.7, "Thermal": 0.9}[kind]
        construction = self.model.idf.getobject("CONSTRUCTION", construction_name)
        for material in ("MATERIAL", "MATERIAL:NOMASS") if construction else ():
            if layer := self.model.idf.getobject(material, str(construction.Outside_Layer)):
                return float(max(self.model.value(layer, f"{kind}_Absorptance", default), 0.01))
        return default

    def _read_surface(self, item: "EpBunch") -> Surface | None:
        """Read a wall or roof. None for a floor, and for a surface that is not outdoors or has no sun exposure."""
        model = self.model
        boundary = model.value(item, "Outside_Boundary_Condition", "outdoors").lower()
        if boundary not in ("outdoors", "othersideconditionsmodel") or surface_type(model, item) == "floor":
            return None
        taken = boundary != "outdoors"
        if not taken and model.value(item, "Sun_Exposure", "sunexposed").lower() == "nosun":
            return None
        if (zone := self.zones.get(str(item.Zone_Name).upper())) is None:
            fault = f"{item.obj[0]} {item.Name!r} lies in the zone {item.Zone_Name!r}, which does not exist"
            raise model.unreadable(fault)
        frame = self.frame_of(zone, "Coordinate_System")
        is_detailed = "Vertex_1_Xcoordinate" in item.fieldnames
        points = self.points_of(item, frame) if is_detailed else self._simple_points(item, zone)
        if surface_type(model, item) != "wall" and area_vector(points)[2] < -1e-6:
            points = points[::-1]  # EnergyPlus rights a roof that is upside down
        openings = self._openings[str(item.Name).upper()]
        piece = Piece(points, [self._read_opening(opening, points, frame) for opening in openings])
        outline = surface_geometry(points)
        host = Host(
            name=str(item.Name),
            tilt_deg=outline.tilt_deg,
            azimuth_deg=outline.azimuth_deg,
            area_m2=piece.opaque,
            wind_factor=self.wind_at(points) * (model.value(item, "Wind_Exposure", "").lower() != "nowind"),
            length_m=outline.length_m,
            emissivity=self.outer_absorptance(str(item.Construction_Name), "Thermal"),
            absorptance=self.outer_absorptance(str(item.Construction_Name), "Solar"),
            multiplier=self.multiplier_of(zone),
            zone=str(zone.Name),
            window_m2=sum(self.glass_m2(opening) for opening in piece.openings if is_window(model, opening.item)),
        )
        return Surface(host, item, piece, frame, taken)


def surface_type(model: Model, item: "EpBunch") -> str:
    """Give a surface's type in lower case, such as `wall`, `roof` or `floor`."""
    return str(model.value(item, "Surface_Type", "wall" if item.obj[0].lower().startswith("wall") else "roof")).lower()


def is_window(model: Model, opening: "EpBunch") -> bool:
    return str(model.value(opening, "Surface_Type", opening.obj[0])).lower() == "window"


def list_surfaces(path: str) -> tuple[list[dict[str, str | float]], list[str]]:
    """Give the rows that `solskin surfaces` shows for a model, and its warnings."""
    model = Model(read_source(IdfBuilding.model_construct(idf=str(locate_file(path, Path())))))
    free, taken = Geometry(model).hosts
    keys = ("name", "zone", "tilt_deg", "azimuth_deg", "area_m2")
    rows = [{key: getattr(host, key) for key in keys} | {"multiplier": round(host.multiplier)} for host in free]
    notes = [f"{host.name!r} already has an other-side conditions model, so it is left out." for host in taken]
    return rows, [*model.source.notes, *notes]

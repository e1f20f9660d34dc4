"""Neighbours from GeoJSON footprints with heights."""

import json
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from solskin.arrays import Array
from solskin.case.tables.surroundings import Surroundings
from solskin.errors import InputError
from solskin.files.text import read_text
from solskin.scene.importers.meshes import METRES

SUFFIXES = (".geojson", ".json")
_HEIGHT_KEYS = ("height_m", "height", "building:height", "measuredheight", "render_height")
_STOREY_KEYS = ("building:levels", "levels", "storeys", "num_floors")
_STOREY_M = 3.0  # OpenStreetMap's convention
_EQUATOR_M, _ECCENTRICITY_2 = 6378137.0, 6.69438e-3  # WGS 84


class Prism(NamedTuple):
    footprint: shapely.Geometry
    base_m: float
    top_m: float


def _parse_length_m(value: object, unit: str) -> float:
    """Read a length in metres. OpenStreetMap writes lengths as text, and some with their unit."""
    match = re.fullmatch(r"\s*(\d+(?:[.,]\d+)?)\s*(m|ft|')?\s*", str(value))
    if not match:
        raise ValueError(f"{value!r} is not a height")
    return float(match[1].replace(",", ".")) * METRES[{"'": "ft"}.get(match[2], match[2] or unit)]


def _feature_height_m(tags: Mapping[str, object], keys: Surroundings) -> tuple[float, bool]:
    """Give a feature's height in metres, and whether it was counted from its storeys."""
    if name := next((name for name in _HEIGHT_KEYS if name in tags), None):
        return _parse_length_m(tags[name], "m" if name == "height_m" else keys.unit), False
    if name := next((name for name in _STOREY_KEYS if name in tags), None):
        return _parse_length_m(tags[name], "m") * _STOREY_M, True
    if keys.missing_height_m is None:
        raise ValueError("it has no `height`. Give it one, or give surroundings.missing_height_m")
    return keys.missing_height_m, False


def _read_prisms(path: Path, keys: Surroundings, notes: list[str]) -> list[Prism]:
    try:
        content = json.loads(read_text(path)[0])
        features = [content] if content["type"] == "Feature" else list(content["features"])
    except (json.JSONDecodeError, LookupError, TypeError) as error:
        raise InputError(f"{path}: this is no GeoJSON collection of features ({error!r}).") from None
    if re.search(r"\b(3857|900913)\b", str(content.get("crs"))):
        raise InputError(f"{path}: Web Mercator does not keep lengths. Export it in longitude and latitude.")

    prisms, counted = [], 0
    for number, feature in enumerate(features, 1):
        try:
            if "Polygon" not in (feature["geometry"] or {}).get("type", ""):
                continue
            tags = {name.lower(): v for name, v in (feature.get("properties") or {}).items() if v not in (None, "")}
            top, by_storeys = _feature_height_m(tags, keys)
            drawn = shapely.force_2d(shape(feature["geometry"]))
            if not np.isfinite(shapely.get_coordinates(drawn)).all():
                raise ValueError("a coordinate is no finite number")
            footprint = shapely.make_valid(drawn, method="structure")
            prisms.append(Prism(footprint, _parse_length_m(tags.get("min_height", 0), keys.unit), top))
        except (ValueError, LookupError, TypeError, AttributeError, ShapelyError) as error:
            raise InputError(f"{path}: feature {number}: {error}.") from None
        counted += by_storeys
    if not prisms:
        raise InputError(f"{path}: it has no polygons.")
    if counted:
        assumed = f"Each counts as {_STOREY_M:g} m."
        notes.append(f"In {path.name}, {counted} footprints give storeys and no height. {assumed}")
    if skipped := len(features) - len(prisms):
        notes.append(f"In {path.name}, {skipped} features are no polygons, and were left out.")
    return prisms


def _metres_per_degree(latitude: float) -> Array:
    """Give the metres in a degree of longitude and of latitude, on the plane that touches the ellipsoid there."""
    flattened = 1 - _ECCENTRICITY_2 * math.sin(math.radians(latitude)) ** 2
    across = _EQUATOR_M / math.sqrt(flattened)
    return np.radians([across * math.cos(math.radians(latitude)), across * (1 - _ECCENTRICITY_2) / flattened])


def read_footprints(path: Path, keys: Surroundings, site: tuple[float, float], notes: list[str]) -> list[Prism]:
    """Read a GeoJSON file's buildings as prisms, in metres from the origin.

    `site` is the weather's longitude and latitude. Sizes tell degrees from lengths: no footprint is a tenth of a
    degree wide, or as narrow as a tenth of a metre.
    """
    prisms = _read_prisms(path, keys, notes)
    in_degrees = np.median([prism.footprint.area for prism in prisms]) < 0.01
    origin = np.array(keys.origin[:2] if keys.origin else site if in_degrees else (0, 0))
    if in_degrees and not keys.origin:
        notes.append(
            f"{path.name} was placed with x = y = 0 at the weather's longitude and latitude, {site[0]:g} and "
            f"{site[1]:g}. Give the building's own in surroundings.origin."
        )
    scale = _metres_per_degree(origin[1]) if in_degrees else METRES[keys.unit]
    solid = [prism for prism in prisms if prism.top_m > prism.base_m]
    return [p._replace(footprint=shapely.transform(p.footprint, lambda xy: (xy - origin) * scale)) for p in solid]

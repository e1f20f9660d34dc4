"""Mends what a gbXML may say of its surfaces, and EnergyPlus or OpenStudio would not take."""

from collections import Counter
from copy import deepcopy
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from solskin.arrays import Array
from solskin.case.surface_geometry import area_vector
from solskin.engines.energyplus.model.translate.gbxml import GbXml, safe_idf_name
from solskin.errors import InputError
from solskin.scene.geometry.triangles import polygon_mesh

_OUTDOOR_TYPES = ("ExteriorWall", "Roof", "RaisedFloor", "ExposedFloor")


def _corners(element: Element) -> Array:
    points = element.findall("PlanarGeometry/PolyLoop/CartesianPoint")
    corners = [[float(value.text or 0) for value in point.findall("Coordinate")] for point in points]
    if len(corners) < 3 or any(len(corner) != 3 for corner in corners):
        raise InputError(f"its {element.tag} {element.get('id')!r} has no polygon. Export it with its PlanarGeometry")
    return np.array(corners)


def _triangulate_opening(opening: Element) -> list[Element]:
    """Split an opening into triangles if it has over four corners, which EnergyPlus does not take."""
    corners = _corners(opening)
    if len(corners) <= 4:
        return [opening]
    pieces = []
    for number, triangle in enumerate(polygon_mesh(corners), 1):
        pieces.append(piece := deepcopy(opening))
        piece[:] = []
        piece.set("id", f"{opening.get('id')} {number}")
        loop = SubElement(SubElement(piece, "PlanarGeometry"), "PolyLoop")
        for corner in triangle if area_vector(triangle) @ area_vector(corners) > 0 else triangle[::-1]:
            point = SubElement(loop, "CartesianPoint")
            for value in corner.tolist():
                SubElement(point, "Coordinate").text = repr(value)
    return pieces


def _make_air_wall_adiabatic(file: GbXml, surface: Element) -> None:
    """Turn an air boundary that lacks a space on one side into an adiabatic wall, ceiling or floor."""
    normal = area_vector(_corners(surface))
    upwards = normal[2] / (np.linalg.norm(normal) or 1)
    surface.set("surfaceType", "InteriorWall" if abs(upwards) < 0.5 else "Ceiling" if upwards > 0 else "InteriorFloor")
    surface.set("exposedToSun", "false")
    file.record_assumption("open_sides", "closed and adiabatic, where no space lies beyond", "air surfaces")


def _mend_surface(file: GbXml, surface: Element) -> None:
    """Mend a surface's type and sun exposure, and drop, close or split its openings as needed."""
    is_between = len({one.get("spaceIdRef") for one in surface.findall("AdjacentSpaceId")}) > 1
    if surface.get("surfaceType") == "Air" and not is_between:
        _make_air_wall_adiabatic(file, surface)
    if surface.get("surfaceType") in ("ExteriorWall", "Roof") and surface.get("exposedToSun") not in ("false", "0"):
        surface.set("exposedToSun", "true")
    for opening in surface.findall("Opening"):
        surface.remove(opening)
        if not (is_between or surface.get("surfaceType") in _OUTDOOR_TYPES):
            file.record_assumption("blind_openings", "left out, where the ground or nothing lies beyond", "openings")
            continue
        if opening.get("openingType") == "Air" and not is_between:
            opening.set("openingType", "NonSlidingDoor")
            file.record_assumption("holes", "closed by a door, where they lead outdoors", "openings")
        surface.extend(_triangulate_opening(opening))


def _use_names_as_ids(elements: list[Element]) -> None:
    """Make each unique name its element's ID. OpenStudio names a surface by its ID, and the user knows the name."""
    names = [safe_idf_name(element.findtext("Name", "")) for element in elements]
    counts = Counter(name.upper() for name in [*names, *(element.get("id", "") for element in elements)])
    for element, name in zip(elements, names, strict=True):
        if name and counts[name.upper()] == 1:
            element.set("id", name)


def prepare_surfaces(file: GbXml) -> None:
    """Convert the file's geometry to metres, and mend its surfaces and openings, in place."""
    for element in [*file.root.iter("Coordinate"), *file.root.iter("Volume")]:
        element.text, element.attrib = repr(file.in_si(element)), {}
    surfaces = file.root.findall("Campus/Surface")
    for surface in surfaces:
        _corners(surface)
        _mend_surface(file, surface)
    _use_names_as_ids([*surfaces, *file.root.iter("Opening")])

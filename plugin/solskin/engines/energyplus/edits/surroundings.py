"""Puts a case's surroundings into a copy of the model, as shading surfaces."""

import calendar

import numpy as np

from solskin.arrays import Array
from solskin.case.tables.surroundings import Surroundings
from solskin.engines.energyplus.edits.solar_settings import SCHEDULED_SHADING, shading_method
from solskin.engines.energyplus.model.geometry import CoordinateFrame, Geometry
from solskin.engines.energyplus.model.idf_text import Fields
from solskin.scene.silhouettes import neighbour_silhouettes, tree_crown_disc
from solskin.scene.traced_scene import Scene

_MOST_POLYGONS = 300  # each slows EnergyPlus's shadows
_MOST_TREES = 100


def _monthly_schedule(name: str, by_month: tuple[float, ...]) -> Fields:
    fields = ["Schedule:Compact", name, ""]
    for month, share in enumerate(by_month, 1):
        last_day = calendar.monthrange(2001, month)[1]
        fields += [f"Through: {month}/{last_day}", "For: AllDays", "Until: 24:00", str(share)]
    return fields


def add_shading_surfaces(geometries: list[Geometry], keys: Surroundings, scene: Scene) -> list[str]:
    """Add the same neighbours and trees to each copy of the model as shading surfaces, and return warnings."""
    polygons, missed = neighbour_silhouettes(scene.traced, _MOST_POLYGONS)
    centre = scene.shell.facet_vertices.mean(axis=0)
    crowns = sorted(scene.neighbours.crowns, key=lambda crown: float(np.linalg.norm(crown.centre - centre)))
    foliages = dict.fromkeys(crown.by_month for crown in crowns)
    schedules = {by_month: f"solskin leaves {index}" for index, by_month in enumerate(foliages)}
    shades: list[tuple[Array, str]] = [(points, "") for points in polygons]
    shades += [(tree_crown_disc(crown, centre), schedules[crown.by_month]) for crown in crowns[:_MOST_TREES]]

    notes = []
    for geometry in geometries if shades else ():
        model = geometry.model
        model.others += [_monthly_schedule(name, by_month) for by_month, name in schedules.items()]
        for index, (points, schedule) in enumerate(shades):
            name = f"solskin neighbour {index}"
            vertices = geometry.vertex_fields(points, CoordinateFrame(0.0, np.zeros(3)))
            model.others.append(["Shading:Site:Detailed", name, schedule, *map(str, vertices)])
            model.others.append(["ShadingProperty:Reflectance", name, *[str(keys.reflectance)] * 2])

    if shades and (method := shading_method(geometries[0].model)) in SCHEDULED_SHADING:
        notes.append(f"The model's shading is {method.lower()}, so the neighbours shade the skins but not its loads.")
    if missed > 0.02 or len(crowns) > _MOST_TREES:
        notes.append(
            f"EnergyPlus takes only the {len(shades)} largest shades, which leaves {missed:.0%} of the "
            f"neighbours and {len(crowns[_MOST_TREES:])} trees out of the loads. The skins are shaded by them all."
        )
    return notes

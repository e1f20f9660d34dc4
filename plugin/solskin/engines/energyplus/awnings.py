"""Puts awnings into a copy of the model, as shading surfaces."""

from solskin.engines.energyplus.model import Model
from solskin.engines.energyplus.surfaces import Geometry
from solskin.scene.awnings import Awnings


def cast_shadows(model: Model, whose: str) -> list[str]:
    if model.first("Building", "Solar_Distribution", "").lower() != "minimalshadowing":
        return []
    model.all("Building")[0].Solar_Distribution = "FullExterior"
    return [f"In the copy of the model, MinimalShadowing became FullExterior, for {whose} shadows."]


def add_awnings(geometry: Geometry, added: list[Awnings]) -> None:
    """After the cladding, whose first piece keeps each wall's name."""
    frames = {surface.host.name: surface.frame for surface in geometry.surfaces}
    polygons = [(awnings.facet.name, points) for awnings in added for points in awnings.polygons]
    for index, (wall, points) in enumerate(polygons):
        vertices = map(str, geometry.vertex_fields(points, frames[wall]))
        geometry.model.others.append(["Shading:Zone:Detailed", f"solskin awning {index}", wall, "", *vertices])

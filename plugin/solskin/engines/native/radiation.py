"""Where the sun that enters the zone, and its radiant gains, are absorbed.

As in EnergyPlus, the beam falls on the floor, and diffuse light is shared by absorptance.
"""

from typing import NamedTuple

from solskin.physics import window
from solskin.physics.optics import hemispherical
from solskin.simd.records import Filled


class InnerFaces(NamedTuple):
    """Surface records, and what their inner faces are like."""

    floors: list[Filled]
    other_opaque: list[Filled]
    windows: list[Filled]
    absorptance: float  # of the opaque ones
    emissivity: float
    glazing: window.Glazing


def _area(surfaces: list[Filled]) -> float:
    return sum(float(surface["area"]) for surface in surfaces)


def share_out_radiation(room: InnerFaces) -> None:
    """Set each record's `diffuse_share`, `beam_share` and `gain_share`."""
    floor, glass = _area(room.floors), _area(room.windows)
    opaque = floor + _area(room.other_opaque)
    in_glass = hemispherical(room.glazing.absorbed_inside + room.glazing.absorbed_outside) if glass else 0.0
    escaping = hemispherical(room.glazing.transmitted) if glass else 0.0
    light_sink = opaque * room.absorptance + glass * (in_glass + escaping)
    heat_sink = opaque * room.emissivity + glass * window.EMISSIVITY
    scattered = 1 - room.absorptance if floor else 1.0  # of the beam

    # Diffuse light from a window first falls on everything but that window.
    glass_in_view = 1 - sum((_area([surface]) / glass) ** 2 for surface in room.windows)
    in_view = opaque + glass * glass_in_view
    bounced = 1 - (opaque * room.absorptance + glass * glass_in_view * (in_glass + escaping)) / in_view

    def give(surfaces: list[Filled], absorptance: float, seen: float, emissivity: float, direct: float = 0.0) -> None:
        for surface in surfaces:
            surface["diffuse_share"] = absorptance * seen / in_view + bounced * absorptance / light_sink
            surface["beam_share"] = scattered * absorptance / light_sink + direct
            surface["gain_share"] = emissivity / heat_sink

    give(room.floors, room.absorptance, 1.0, room.emissivity, direct=room.absorptance / floor if floor else 0.0)
    give(room.other_opaque, room.absorptance, 1.0, room.emissivity)
    give(room.windows, in_glass, glass_in_view, window.EMISSIVITY)

"""Where the sun that enters the zone, and its radiant gains, are absorbed.

As in EnergyPlus, the beam falls on the floor, and diffuse light is shared by absorptance.
"""

from operator import mul
from typing import NamedTuple

from solskin.physics.building import window
from solskin.physics.optics import diffuse_mean
from solskin.simd.records import FilledRecord


class InnerFaces(NamedTuple):
    """Surface records, and what their inner faces are like."""

    floors: list[FilledRecord]
    other_opaque: list[FilledRecord]
    windows: list[tuple[FilledRecord, window.Glazing]]
    absorptance: float  # of the opaque ones
    emissivity: float


def _area(surfaces: list[FilledRecord]) -> float:
    return sum(float(surface["area"]) for surface in surfaces)


def distribute_radiation(room: InnerFaces) -> None:
    """Set each record's `diffuse_share`, `beam_share` and `gain_share`."""
    windows = [record for record, _ in room.windows]
    floor, glass = _area(room.floors), _area(windows)
    opaque = floor + _area(room.other_opaque)
    absorbing = [diffuse_mean(glazing.absorbed_inside + glazing.absorbed_outside) for _, glazing in room.windows]
    passing = [diffuse_mean(glazing.transmitted) for _, glazing in room.windows]
    weights = [_area([record]) / glass for record in windows]
    in_glass, escaping = (sum(map(mul, weights, shares)) for shares in (absorbing, passing))
    light_sink = opaque * room.absorptance + glass * (in_glass + escaping)
    heat_sink = opaque * room.emissivity + glass * window.EMISSIVITY
    scattered = 1 - room.absorptance if floor else 1.0  # of the beam

    # Diffuse light from a window first falls on everything but that window.
    glass_in_view = 1 - sum(weight**2 for weight in weights)
    in_view = opaque + glass * glass_in_view
    bounced = 1 - (opaque * room.absorptance + glass * glass_in_view * (in_glass + escaping)) / in_view

    def give(
        surfaces: list[FilledRecord], absorptance: float, seen: float, emissivity: float, direct: float = 0.0
    ) -> None:
        for surface in surfaces:
            surface["diffuse_share"] = absorptance * seen / in_view + bounced * absorptance / light_sink
            surface["beam_share"] = scattered * absorptance / light_sink + direct
            surface["gain_share"] = emissivity / heat_sink

    give(room.floors, room.absorptance, 1.0, room.emissivity, direct=room.absorptance / floor if floor else 0.0)
    give(room.other_opaque, room.absorptance, 1.0, room.emissivity)
    for record, absorptance in zip(windows, absorbing, strict=True):
        give([record], absorptance, glass_in_view, window.EMISSIVITY)

"""Where the solar radiation that enters the zone, and the zone's radiant gains, are absorbed.

As in EnergyPlus, the beam falls on the floor, and diffuse radiation is shared by absorptance.
"""

from operator import mul
from typing import NamedTuple

from solskin.physics.building import window
from solskin.physics.optics import diffuse_mean
from solskin.simd.records import FilledRecord


class InnerFaces(NamedTuple):
    """The records of a zone's surfaces, and the solar absorptance and emissivity of their inside faces."""

    floors: list[FilledRecord]
    other_opaque: list[FilledRecord]
    windows: list[tuple[FilledRecord, window.Glazing]]
    absorptance: float  # of the opaque ones
    emissivity: float


def _total_area(surfaces: list[FilledRecord]) -> float:
    return sum(float(surface["area"]) for surface in surfaces)


def distribute_radiation(room: InnerFaces) -> None:
    """Set what each surface absorbs per m² of the zone's diffuse solar, beam solar and radiant gains.

    These are its record's `diffuse_share`, `beam_share` and `gain_share`.
    """
    windows = [record for record, _ in room.windows]
    floor, glass = _total_area(room.floors), _total_area(windows)
    opaque = floor + _total_area(room.other_opaque)
    absorptances = [diffuse_mean(glazing.absorbed_inside + glazing.absorbed_outside) for _, glazing in room.windows]
    transmittances = [diffuse_mean(glazing.transmitted) for _, glazing in room.windows]
    weights = [_total_area([record]) / glass for record in windows]
    in_glass, escaping = (sum(map(mul, weights, shares)) for shares in (absorptances, transmittances))
    solar_sink = opaque * room.absorptance + glass * (in_glass + escaping)
    longwave_sink = opaque * room.emissivity + glass * window.EMISSIVITY
    scattered = 1 - room.absorptance if floor else 1.0  # of the beam

    # Diffuse radiation from a window first falls on everything but that window.
    glass_in_view = 1 - sum(weight**2 for weight in weights)
    in_view = opaque + glass * glass_in_view
    reflected = 1 - (opaque * room.absorptance + glass * glass_in_view * (in_glass + escaping)) / in_view

    def set_shares(
        surfaces: list[FilledRecord], absorptance: float, seen: float, emissivity: float, direct: float = 0.0
    ) -> None:
        for surface in surfaces:
            surface["diffuse_share"] = absorptance * seen / in_view + reflected * absorptance / solar_sink
            surface["beam_share"] = scattered * absorptance / solar_sink + direct
            surface["gain_share"] = emissivity / longwave_sink

    set_shares(room.floors, room.absorptance, 1.0, room.emissivity, direct=room.absorptance / floor if floor else 0.0)
    set_shares(room.other_opaque, room.absorptance, 1.0, room.emissivity)
    for record, absorptance in zip(windows, absorptances, strict=True):
        set_shares([record], absorptance, glass_in_view, window.EMISSIVITY)

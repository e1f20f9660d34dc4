"""The calibration run's walls, which get a random heat so that each inlet's part in the fuel can be told apart.

On the design days they are merely paler than the real ones, so that the run also shows what a smaller plant saves.
"""

from collections.abc import Mapping

import numpy as np

from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.engines.energyplus.edits.movable_insulation import BARE_FACE
from solskin.engines.screening.stepping import HeatPath
from solskin.engines.screening.walls import Construction
from solskin.physics.film_coefficients import MEDIUM_ROUGH
from solskin.scene.layout.placement import Host, Patch
from solskin.simd.records import Records
from solskin.system.batch import VariantRecords
from solskin.system.build.solar_system import skin_records_of
from solskin.system.climate import Climate, WindProfile

# Our own choices: enough heat to stand out of the plant's noise, and little enough to leave the zones' states alone
_SWING_W_M2 = 3.0  # through the wall
_SWING_K = (2.0, 10.0)  # at its outer face
_OUTER_FILM, _BOTH_FILMS = 15.0, 0.2  # W/m²K and m²K/W, to turn the one into the other
_EVEN_AT = 400.0  # W/m² of sun, in which the one signal swings as much as the other
_PALER = 0.7
_QUIET_EVERY, _QUIET_DAYS = 13, 3  # in which the walls are all but bare


def _spells(rng: np.random.Generator, hours: int, length: int) -> Array:
    """From -1 to 1, and constant for `length` hours at a time."""
    return np.repeat(rng.uniform(-1, 1, hours // length + 1), length)[:hours]


def _signals(rng: np.random.Generator, hours: int) -> Array:
    """One for the sun, and one for all hours."""
    return np.array([_spells(rng, hours, 24), _spells(rng, hours, 41) + _spells(rng, hours, 7) / 2])


def _rough_sun(face: np.void, outdoors: Records) -> Array:
    facing = np.maximum(sum(face[axis] * outdoors[f"sun_{axis}"] for axis in ("east", "north", "up")), 0)
    diffuse = outdoors["isotropic"] * face["sky_view"] + outdoors["reflected"] * face["ground_view"]
    return np.asarray((outdoors["dni"] + outdoors["circumsolar"]) * facing + diffuse)


def _swing(host: Host, builds: Mapping[str, Construction]) -> float:
    resistance = _BOTH_FILMS + sum(layer.resistance for layer in builds[host.name].layers)
    return _OUTER_FILM * float(np.clip(_SWING_W_M2 * resistance, *_SWING_K))


def design_day_patch(host: Host) -> Patch:
    return Patch(
        "", BARE_FACE.model_copy(update={"absorptance": _PALER * host.absorptance, "emissivity": host.emissivity}), host
    )


def randomly_heated_walls(
    patches: list[Patch], builds: Mapping[str, Construction], climate: Climate, wind: WindProfile
) -> VariantRecords:
    """The same patches always get the same heat."""
    records, hours, rng = skin_records_of(climate, patches, wind), len(climate.outdoors), np.random.default_rng(0)
    hosts = [not_none(patch.host) for patch in patches]
    loud = np.arange(hours) // 24 % _QUIET_EVERY >= _QUIET_DAYS
    common, ones = _signals(rng, hours), np.ones(hours)
    signals = {inlet: (common / 2 + _signals(rng, hours)) * loud for inlet in sorted(set(map(HeatPath.of, hosts)))}
    for index, (host, skin) in enumerate(zip(hosts, records.skins, strict=True)):
        of_sun, of_all = signals[HeatPath.of(host)]
        sun = _rough_sun(skin["face"], climate.outdoors)
        heat = host.absorptance * sun + _swing(host, builds) * (of_all + of_sun * sun / _EVEN_AT)
        skin["poa_is_given"], skin["face"]["roughness"] = 1, MEDIUM_ROUGH
        records.drive(("skins", index, "cells.absorptance"), ones)
        records.drive(("skins", index, "face.poa_sky_diffuse"), heat)
        for part in ("poa_direct", "poa_ground_diffuse"):
            records.drive(("skins", index, f"face.{part}"), 0 * ones)
    return records

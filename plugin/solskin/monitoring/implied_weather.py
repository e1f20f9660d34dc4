"""The weather that an installation's measurements imply."""

import numpy as np
import pvlib

from solskin.arrays import Array
from solskin.errors import InputError
from solskin.system.climate import ALBEDO
from solskin.weather.repair import Repairs, without_codes
from solskin.weather.sun import SolarPosition


def measured_poa(data: dict[str, Array]) -> tuple[Array | None, Array | None]:
    """Global and diffuse irradiance in the plane, as far as they were measured."""
    total, direct, diffuse = (data.get(f"poa_{part}") for part in ("global", "direct", "diffuse"))
    if direct is not None and diffuse is not None:
        total = direct + diffuse
    elif total is not None and direct is not None:
        diffuse = total - direct
    if total is not None and diffuse is not None:
        diffuse = np.where(diffuse > total + 5, np.nan, diffuse)  # a sensor's fault, so the split is modelled
    return (None if total is None else np.maximum(total, 0)), diffuse


def _ghi_behind(poa: Array, sun: SolarPosition, plane: tuple[float, float]) -> Array:
    """The horizontal irradiance that gives this one in the plane, by Erbs's split and Hay's sky."""
    low, high = np.zeros(len(poa)), 1400 * np.maximum(np.cos(np.radians(sun.zenith)), 0.05)
    for _ in range(14):
        ghi = (low + high) / 2
        split = pvlib.irradiance.erbs(ghi, sun.zenith, sun.day_of_year)
        parts = pvlib.irradiance.get_total_irradiance(
            *plane,
            sun.zenith,
            sun.azimuth,
            split["dni"],
            ghi,
            split["dhi"],
            dni_extra=1367,
            albedo=ALBEDO,
            model="haydavies",
        )
        low, high = np.where(parts["poa_global"] < poa, (ghi, high), (low, ghi))
    return low


def cos_aoi(data: dict[str, Array], sun: SolarPosition, plane: tuple[float, float]) -> Array:
    if "aoi" in data:
        return np.asarray(np.cos(np.radians(data["aoi"])))
    return np.asarray(pvlib.irradiance.aoi_projection(*plane, sun.zenith, sun.azimuth))


def _sky_behind(diffuse: Array, total: Array, cosine: Array, sun: SolarPosition, tilt_deg: float) -> dict[str, Array]:
    """The same from a measured split, with an even sky."""
    dni = np.minimum((total - diffuse) / np.maximum(cosine, 0.1), 1100)
    beam, sky = dni * np.maximum(np.cos(np.radians(sun.zenith)), 0), (1 + np.cos(np.radians(tilt_deg))) / 2
    dhi = np.maximum(diffuse - ALBEDO * (1 - sky) * beam, 0) / (sky + ALBEDO * (1 - sky))
    return {"dni": dni, "dhi": dhi, "ghi": beam + dhi}


def implied_weather(
    data: dict[str, Array], sun: SolarPosition, plane: tuple[float, float] | None, per_hour: int
) -> tuple[dict[str, Array], list[str]]:
    """Whole weather from measured columns, of which only the minor ones have gaps, and what had to be modelled."""
    names = (
        "ghi",
        "dni",
        "dhi",
        "temp_air",
        "temp_dew",
        "relative_humidity",
        "wind_speed",
        "wind_direction",
        "ghi_infrared",
    )
    columns = without_codes({name: data[name] for name in names if name in data})
    notes = []
    total, diffuse = measured_poa(data)
    if "ghi" not in columns and not {"dni", "dhi"} <= set(columns):
        if total is None or plane is None:
            raise InputError("compare.columns: there is no irradiance. Name ghi, or poa_global for skins in one plane.")
        if diffuse is not None:
            columns |= _sky_behind(np.clip(diffuse, 0, total), total, cos_aoi(data, sun, plane), sun, plane[0])
        if (unknown := np.isnan(columns.setdefault("ghi", total * np.nan))).any():
            columns["ghi"] = np.where(unknown, _ghi_behind(total, sun, plane), columns["ghi"])
        if diffuse is not None and (faulty := np.isnan(diffuse).sum() / per_hour):
            notes.append(
                f"For {faulty:.1f} hours the diffuse irradiance exceeds the global, so its share was modelled."
            )
        notes.append("The horizontal irradiance was estimated from that in the plane.")
    elif total is not None and plane is not None and "ghi" in columns and np.isnan(columns["ghi"]).any():
        columns["ghi"] = np.where(np.isnan(columns["ghi"]), _ghi_behind(total, sun, plane), columns["ghi"])
    repairs = Repairs(columns, sun, lambda index: f"hour {index // per_hour} of the measurements", per_hour)
    return repairs.run(0.0), notes + [note for note in repairs.notes if "pressure" not in note]

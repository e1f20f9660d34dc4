"""How each of the model's meters answers more heat through the walls of each zone: a ridge regression on one run.

The heat reaches a meter quickly or slowly, and only while the zone or the plant is heating or cooling. Zones share
their coefficients but for a small part of their own, so that a model with many of them still has enough data.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve
from scipy.signal import lfilter

from solskin.arrays import Array
from solskin.engines.energyplus.run.meters import FUELS, GENERATION_METER, Meters
from solskin.engines.screening.reference_year import ReferenceYear, ZoneSetpointShares
from solskin.engines.screening.stepping import HourlyByName, HourlyByPath
from solskin.engines.screening.zone_sizing import ZoneSizing

_TIME_CONSTANTS_H = (1.0, 10.0)  # of a room's air and lightweight surfaces, and of its mass
_PEAK_SHARE = 0.01  # of the hours, which stand for the design day
# Standard deviations of the priors, in kWh on a meter for each kWh of heat
_SD_SHARED, _SD_HELD_ZONE, _SD_FLOATING_ZONE, _SD_RECTIFIED = 0.5, 0.1, 0.3, 0.2
_LEAST_GROWTH = 0.005  # of the calibration's plant, from which its effect can be told


def _first_order_lags(heat: Array) -> Array:
    """Pass an hourly heat through a first-order lag for each time constant. The result is by lag and hour."""
    decays = (math.exp(-1 / hours) for hours in _TIME_CONSTANTS_H)
    return np.array([lfilter([1 - decay], [1, -decay], heat) for decay in decays])


def _regressors(heat: Array, gates: Array) -> Array:
    """Multiply each lagged heat by each gate, an hourly weight such as whether a zone is heated. By term and hour."""
    return np.asarray(_first_order_lags(heat)[:, None] * gates).reshape(-1, len(heat))


def _hvac_on_weights(reference: Meters) -> list[Array]:
    """Give for each hour, from 0 to 1, whether any heating runs, and whether any cooling does."""
    fuels = (reference.total(f"{use}:{fuel}" for fuel in FUELS) for use in ("Heating", "Cooling"))
    return [np.clip(kwh / max(0.1 * kwh.mean(), 1e-9), 0, 1) for kwh in fuels]


def _scaled_temp_air(ref_year: ReferenceYear) -> Array:
    """Scale the outdoor temperature to about -1 to 1. A heat pump's efficiency and free cooling depend on it."""
    air = ref_year.weather["temp_air"]
    return np.asarray(air - air.mean()) / 20


def _zone_state_weights(ref_year: ReferenceYear, reference: Meters, zone: str) -> Array:
    """Give the hourly gates for a zone's heat. A free-floating zone, such as an attic, takes the others' mean."""
    others = list(ref_year.zones.values()) or [ZoneSetpointShares(*np.zeros((2, reference.hours)))]
    heated, cooled = ref_year.zones.get(zone) or np.mean(others, axis=0)
    temp = _scaled_temp_air(ref_year)
    return np.array([heated, cooled, heated * temp, cooled * temp, *_hvac_on_weights(reference)])


@dataclass(eq=False)
class MeterResponse:
    """The fitted response of the model's meters to extra heat on each heat path."""

    meters: list[str]
    gates: HourlyByPath  # by gate and hour
    weights: HourlyByPath  # by meter and term
    growth: Array  # by meter and hour: the share by which the plant grows, for each kWh more
    resizing: Array  # by meter and hour: the kWh more, were the plant twice the size

    def hourly_changes_kwh(self, extra: HourlyByPath) -> HourlyByName:
        """Give each meter's hourly change in kWh, for these extra kW on the heat paths."""
        if not (extra and self.meters):
            return {}
        changes = sum(self.weights[path] @ _regressors(heat, self.gates[path]) for path, heat in extra.items())
        return dict(zip(self.meters, changes + self.resizing * np.vdot(self.growth, changes), strict=True))


class MetersAndSizes(NamedTuple):
    """One run's meters and sizes."""

    meters: Meters
    sizes: ZoneSizing


def _hvac_growth_per_kwh(names: list[str], reference: MetersAndSizes) -> Array:
    """Give the share by which the plant grows for each kWh more, by meter and hour.

    A design load changes by as much as the load does in its highest hours, and the air flow that it sets with it.
    """
    meters, sizes = reference
    growth, count = np.zeros((len(names), meters.hours)), round(_PEAK_SHARE * meters.hours)
    for service, flow in sizes.flow_m3_s.items():
        if (name := f"SOLSKIN {service.upper()}") in names and flow and sizes.load_kw[service]:
            peak_hours = np.argsort(meters[name])[-count:]
            growth[names.index(name), peak_hours] = flow / sizes.total_m3_s / sizes.load_kw[service] / count
    return growth


def _with_daily_sums(rows: Array) -> Array:
    """Append the days' sums to hourly rows. They weigh far more in a fit, as energy matters more than its hour."""
    return np.hstack([rows, rows.reshape(len(rows), -1, 24).sum(axis=2)])


def _ridge_fit(terms: Array, prior_sds: Array, targets: Array) -> Array:
    """Fit the likeliest coefficients, by target and term. A target's noise is a first fit's daily residual."""
    days = terms.shape[1] // 24
    scaled, targets = _with_daily_sums(terms) * prior_sds[:, None], _with_daily_sums(targets)
    gram, fits = scaled @ scaled.T, []
    for target in targets:
        residuals = 0.1 * target
        for _ in range(2):
            noise = np.mean(residuals[-days:] ** 2) + 1e-12 * gram.trace()
            coefficients = solve(gram + noise * np.eye(len(gram)), scaled @ target, assume_a="pos")
            residuals = target - coefficients @ scaled
        fits.append(coefficients * prior_sds)
    return np.array(fits)


def fit_response(
    ref_year: ReferenceYear, reference: MetersAndSizes, calibration: MetersAndSizes, extra: HourlyByPath
) -> MeterResponse:
    """Fit the meters' differences between the two runs to `extra`, the calibration's kW on each heat path."""
    before, after = reference.meters, calibration.meters
    names = [name for name in after.found if name != GENERATION_METER.upper() and name in before.found]
    names = [name for name in names if not np.allclose(after[name], before[name], rtol=0, atol=1e-9)]
    gates = {path: _zone_state_weights(ref_year, before, path.zone) for path in extra}
    response = MeterResponse(
        names, gates, {}, _hvac_growth_per_kwh(names, reference), np.zeros((len(names), before.hours))
    )
    if not (names and extra):
        return response

    by_path = {path: _regressors(heat, gates[path]) for path, heat in extra.items()}
    zeros = 0 * next(iter(by_path.values()))
    is_held = {path: path.zone in ref_year.zones for path in extra}
    shared = [sum((by_path[path] for path in by_path if is_held[path] == held), zeros) for held in (False, True)]
    # Swings both ways raise the use even where they cancel. These terms keep that out of the others.
    rectified = sum(np.abs(_first_order_lags(heat)[0]) for heat in extra.values()) * np.array(_hvac_on_weights(before))
    loads = np.array([before[name] for name in names])
    mean_while_on = [before[name] > 0 for name in names] * loads.mean(axis=1)[:, None]
    resized = np.vstack([loads, loads * _scaled_temp_air(ref_year), mean_while_on])
    grown = calibration.sizes.total_m3_s / reference.sizes.total_m3_s - 1 if reference.sizes.total_m3_s else 0.0
    blocks = [*shared, *by_path.values(), rectified, resized]
    path_sds = [_SD_HELD_ZONE if is_held[path] else _SD_FLOATING_ZONE for path in by_path]
    prior_sds = [_SD_SHARED, _SD_SHARED, *path_sds, _SD_RECTIFIED, abs(grown)]

    sizes = list(map(len, blocks))
    targets = np.array([after[name] for name in names]) - loads
    coefficients = _ridge_fit(np.vstack(blocks), np.repeat(prior_sds, sizes), targets)
    fitted = np.split(coefficients, np.cumsum(sizes)[:-1], axis=1)
    response.weights = {path: fitted[is_held[path]] + fitted[2 + index] for index, path in enumerate(by_path)}
    if abs(grown) > _LEAST_GROWTH:
        response.resizing = fitted[-1] @ resized / grown
    return response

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
from solskin.engines.screening.reference_year import ReferenceYear, ZoneYear
from solskin.engines.screening.stepping import ByName, ByPath
from solskin.engines.screening.zone_sizing import ZoneSizing

_DELAYS_H = (1.0, 10.0)  # of a room's air and light surfaces, and of its mass
_PEAK_SHARE = 0.01  # of the hours, which stand for the design day
# Standard deviations of the priors, in kWh on a meter for each kWh of heat
_SHARED, _OWN_HELD, _OWN_FREE, _BENT = 0.5, 0.1, 0.3, 0.2
_LEAST_GROWTH = 0.005  # of the calibration's plant, from which its effect can be told


def _delayed(heat: Array) -> Array:
    """By delay and hour."""
    return np.array([lfilter([1 - kept], [1, -kept], heat) for kept in (math.exp(-1 / hours) for hours in _DELAYS_H)])


def _terms(heat: Array, gates: Array) -> Array:
    """By term and hour."""
    return np.asarray(_delayed(heat)[:, None] * gates).reshape(-1, len(heat))


def _plant_gates(reference: Meters) -> list[Array]:
    """Whether any heating runs, and whether any cooling does."""
    fuels = (reference.total(f"{use}:{fuel}" for fuel in FUELS) for use in ("Heating", "Cooling"))
    return [np.clip(kwh / max(0.1 * kwh.mean(), 1e-9), 0, 1) for kwh in fuels]


def _warmth(survey: ReferenceYear) -> Array:
    """Of the outdoor air, from about -1 to 1. A heat pump's efficiency and free cooling depend on it."""
    air = survey.weather["temp_air"]
    return np.asarray(air - air.mean()) / 20


def _gates(survey: ReferenceYear, reference: Meters, zone: str) -> Array:
    """A zone that floats, such as an attic, passes its heat to all the others."""
    others = list(survey.zones.values()) or [ZoneYear(*np.zeros((2, reference.hours)))]
    heated, cooled = survey.zones.get(zone) or np.mean(others, axis=0)
    warmth = _warmth(survey)
    return np.array([heated, cooled, heated * warmth, cooled * warmth, *_plant_gates(reference)])


@dataclass(eq=False)
class MeterResponse:
    meters: list[str]
    gates: ByPath  # by gate and hour
    weights: ByPath  # by meter and term
    growth: Array  # by meter and hour: the share by which the plant grows, for each kWh more
    resizing: Array  # by meter and hour, were it twice the size

    def changes(self, extra: ByPath) -> ByName:
        """Of the meters, for these kW more through the inlets."""
        if not (extra and self.meters):
            return {}
        changes = sum(self.weights[at] @ _terms(heat, self.gates[at]) for at, heat in extra.items())
        return dict(zip(self.meters, changes + self.resizing * np.vdot(self.growth, changes), strict=True))


class MetersAndSizes(NamedTuple):
    """One run's meters and sizes."""

    meters: Meters
    sizes: ZoneSizing


def _growth(names: list[str], reference: MetersAndSizes) -> Array:
    """A design load changes by as much as the load does in its highest hours, and the air flow that it sets with it."""
    meters, sizes = reference
    growth, count = np.zeros((len(names), meters.hours)), round(_PEAK_SHARE * meters.hours)
    for service, flow in sizes.flow_m3_s.items():
        if (name := f"SOLSKIN {service.upper()}") in names and flow and sizes.load_kw[service]:
            peak_hours = np.argsort(meters[name])[-count:]
            growth[names.index(name), peak_hours] = flow / sizes.flow / sizes.load_kw[service] / count
    return growth


def _with_days(rows: Array) -> Array:
    """The hours, and after them the days' sums, which weigh far more: the energy matters more than its hour."""
    return np.hstack([rows, rows.reshape(len(rows), -1, 24).sum(axis=2)])


def _ridge(terms: Array, spreads: Array, targets: Array) -> Array:
    """The likeliest coefficients, by target and term. Each target's noise is what a first fit leaves of its days."""
    days = terms.shape[1] // 24
    scaled, targets = _with_days(terms) * spreads[:, None], _with_days(targets)
    gram, found = scaled @ scaled.T, []
    for target in targets:
        misses = 0.1 * target
        for _ in range(2):
            noise = np.mean(misses[-days:] ** 2) + 1e-12 * gram.trace()
            coefficients = solve(gram + noise * np.eye(len(gram)), scaled @ target, assume_a="pos")
            misses = target - coefficients @ scaled
        found.append(coefficients * spreads)
    return np.array(found)


def fit_response(
    survey: ReferenceYear, reference: MetersAndSizes, calibration: MetersAndSizes, extra: ByPath
) -> MeterResponse:
    """`extra` is the calibration's heat."""
    before, after = reference.meters, calibration.meters
    names = [name for name in after.found if name != GENERATION_METER.upper() and name in before.found]
    names = [name for name in names if not np.allclose(after[name], before[name], rtol=0, atol=1e-9)]
    gates = {at: _gates(survey, before, at.zone) for at in extra}
    response = MeterResponse(names, gates, {}, _growth(names, reference), np.zeros((len(names), before.hours)))
    if not (names and extra):
        return response

    own = {at: _terms(heat, gates[at]) for at, heat in extra.items()}
    nothing = 0 * next(iter(own.values()))
    shared = [sum((own[at] for at in own if (at.zone in survey.zones) == held), nothing) for held in (False, True)]
    # Swings both ways raise the use even where they cancel. These terms keep that out of the others.
    bent = sum(np.abs(_delayed(heat)[0]) for heat in extra.values()) * np.array(_plant_gates(before))
    loads = np.array([before[name] for name in names])
    resized = np.vstack(
        [loads, loads * _warmth(survey), [before[name] > 0 for name in names] * loads.mean(axis=1)[:, None]]
    )
    grown = calibration.sizes.flow / reference.sizes.flow - 1 if reference.sizes.flow else 0.0
    blocks = [*shared, *own.values(), bent, resized]
    spreads = [
        _SHARED,
        _SHARED,
        *(_OWN_HELD if at.zone in survey.zones else _OWN_FREE for at in own),
        _BENT,
        abs(grown),
    ]

    sizes = list(map(len, blocks))
    targets = np.array([after[name] for name in names]) - loads
    found = np.split(_ridge(np.vstack(blocks), np.repeat(spreads, sizes), targets), np.cumsum(sizes)[:-1], axis=1)
    response.weights = {at: found[at.zone in survey.zones] + found[2 + index] for index, at in enumerate(own)}
    if abs(grown) > _LEAST_GROWTH:
        response.resizing = found[-1] @ resized / grown
    return response

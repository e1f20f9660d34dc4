"""How each of the model's meters answers more heat through the walls of each zone: a ridge regression on one run.

The heat reaches a meter quickly or slowly, and only while the zone or the plant is heating or cooling. Zones share
their coefficients but for a small part of their own, so that a model with many of them still has enough data.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve
from scipy.signal import lfilter

from solskin.arrays import Numbers
from solskin.engines.energyplus.meters import FUELS, GENERATED, Meters
from solskin.engines.screening.stepping import ByInlet, ByName
from solskin.engines.screening.survey import Survey, ZoneYear

_DELAYS_H = (1.0, 10.0)  # of a room's air and light surfaces, and of its mass
_PEAK_SHARE = 0.01  # of the hours, which stand for the design day
# Standard deviations of the priors, in kWh on a meter for each kWh of heat, or of the reference's meters
_SHARED, _OWN_HELD, _OWN_FREE, _BENT, _RESIZED = 0.5, 0.1, 0.3, 0.2, 0.05
_COOLING = "SOLSKIN COOLING"


def _delayed(heat: Numbers) -> Numbers:
    """By delay and hour."""
    return np.array([lfilter([1 - kept], [1, -kept], heat) for kept in (math.exp(-1 / hours) for hours in _DELAYS_H)])


def _terms(heat: Numbers, gates: Numbers) -> Numbers:
    """By term and hour."""
    return np.asarray(_delayed(heat)[:, None] * gates).reshape(-1, len(heat))


def _plant_gates(reference: Meters) -> list[Numbers]:
    """Whether any heating runs, and whether any cooling does."""
    fuels = (reference.total(f"{use}:{fuel}" for fuel in FUELS) for use in ("Heating", "Cooling"))
    return [np.clip(kwh / max(0.1 * kwh.mean(), 1e-9), 0, 1) for kwh in fuels]


def _gates(survey: Survey, reference: Meters, zone: str) -> Numbers:
    """A zone that floats, such as an attic, passes its heat to all the others."""
    others = list(survey.zones.values()) or [ZoneYear(*np.zeros((2, reference.hours)))]
    heated, cooled = survey.zones.get(zone) or np.mean(others, axis=0)
    air = survey.weather["temp_air"]
    warmth = (air - air.mean()) / 20  # on which a heat pump's efficiency and free cooling depend
    return np.array([heated, cooled, heated * warmth, cooled * warmth, *_plant_gates(reference)])


@dataclass(eq=False)
class Response:
    meters: list[str]
    gates: ByInlet  # by gate and hour
    weights: ByInlet  # by meter and term
    peak_hours: Numbers
    resizing: Numbers  # by meter and hour, for each kW more of peak cooling

    def _at_one_size(self, extra: ByInlet) -> Numbers:
        return np.asarray(sum(self.weights[at] @ _terms(heat, self.gates[at]) for at, heat in extra.items()))

    def _more_peak(self, changes: Numbers) -> float:
        return float(changes[self.meters.index(_COOLING), self.peak_hours].mean()) if _COOLING in self.meters else 0.0

    def changes(self, extra: ByInlet) -> ByName:
        """Of the meters, for these kW more through the inlets."""
        if not (extra and self.meters):
            return {}
        changes = self._at_one_size(extra)
        return dict(zip(self.meters, changes + self.resizing * self._more_peak(changes), strict=True))


def _with_days(rows: Numbers) -> Numbers:
    """The hours, and after them the days' sums, which weigh far more: the energy matters more than its hour."""
    return np.hstack([rows, rows.reshape(len(rows), -1, 24).sum(axis=2)])


def _ridge(terms: Numbers, spreads: Numbers, targets: Numbers) -> Numbers:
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
    survey: Survey, reference: Meters, calibration: Meters, extra: ByInlet, sized_for: ByInlet
) -> Response:
    """`extra` is the calibration's heat, and `sized_for` that of the walls which its design days had."""
    names = [name for name in calibration.found if name != GENERATED.upper() and name in reference.found]
    names = [name for name in names if not np.allclose(calibration[name], reference[name], rtol=0, atol=1e-9)]
    gates = {at: _gates(survey, reference, at.zone) for at in extra}
    peak_hours = np.argsort(reference[_COOLING])[-round(_PEAK_SHARE * reference.hours) :]
    response = Response(names, gates, {}, peak_hours, np.zeros((len(names), reference.hours)))
    if not (names and extra):
        return response

    own = {at: _terms(heat, gates[at]) for at, heat in extra.items()}
    nothing = 0 * next(iter(own.values()))
    shared = [sum((own[at] for at in own if (at.zone in survey.zones) == held), nothing) for held in (False, True)]
    # Swings both ways raise the use even where they cancel. These terms keep that out of the others.
    bent = sum(np.abs(_delayed(heat)[0]) for heat in extra.values()) * np.array(_plant_gates(reference))
    loads = np.array([reference[name] for name in names])
    blocks = [*shared, *own.values(), bent, loads]
    spreads = [_SHARED, _SHARED, *(_OWN_HELD if at.zone in survey.zones else _OWN_FREE for at in own), _BENT, _RESIZED]

    sizes = list(map(len, blocks))
    targets = np.array([calibration[name] for name in names]) - loads
    found = np.split(_ridge(np.vstack(blocks), np.repeat(spreads, sizes), targets), np.cumsum(sizes)[:-1], axis=1)
    response.weights = {at: found[at.zone in survey.zones] + found[2 + index] for index, at in enumerate(own)}
    if (more_peak := response._more_peak(response._at_one_size(sized_for))) < 0:
        response.resizing = found[-1] @ loads / more_peak
    return response

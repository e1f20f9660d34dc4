"""One flat mapping from an outcome and its appraisal."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from solskin.appraisal import task52
from solskin.appraisal.appraise import Appraisal
from solskin.appraisal.assumptions import assumptions, price_doubts
from solskin.appraisal.benchmark import benchmark
from solskin.appraisal.reasons import reasons
from solskin.case.schema import Case
from solskin.plant.outcome import Outcome
from solskin.simulation.keys import KEYS
from solskin.weather.model import Weather
from solskin.weather.sun import irradiation

_HOT_WALL_C = 90.0  # polystyrene and bitumen soften below this


@lru_cache(maxsize=16)
def _best_plane(weather: Weather | None) -> float:
    """Irradiation at the best tilt towards the equator."""
    if weather is None:
        return task52.IRRADIATION_KWH_M2
    bearing = 180.0 if weather.latitude >= 0 else 0.0
    best = minimize_scalar(lambda tilt: -irradiation(weather, tilt, bearing), bounds=(0, 70), options={"xatol": 2})
    return float(-best.fun)


def figures_of(case: Case, outcome: Outcome, appraisal: Appraisal) -> dict[str, Any]:
    """Every figure in order: numbers or arrays of draws, None where one does not apply, NaN where it has no value."""
    figures = dict.fromkeys(KEYS) | {"name": case.name, "currency": case.economics.currency}
    figures |= outcome.figures | appraisal.figures
    if outcome.energies.solar_heat is not None:
        figures |= benchmark(case, outcome.energies, _best_plane(outcome.weather))
    for key in ("assumptions", "warnings"):
        del figures[key]
    return figures


def shared_notes(case: Case, outcome: Outcome, appraisal: Appraisal) -> tuple[list[str], list[str]]:
    """The assumptions, and the warnings that do not depend on an economic draw."""
    assumed = assumptions(case, appraisal.meter, appraisal.costs.assumptions if appraisal.costs else None)
    doubts = price_doubts(case, appraisal.meter, assumed) if appraisal.costs else []
    notes = [*case._notes, *(outcome.weather.warnings if outcome.weather else ()), *outcome.notes]
    notes += [*appraisal.meter.hours.notes, *(appraisal.costs.notes if appraisal.costs else ()), *doubts]
    if (peak := outcome.figures.get("peak_wall_c") or 0) > _HOT_WALL_C:
        notes.append(f"The wall behind a skin reaches {peak:.0f} °C. Check that its outer layer can stand this.")
    if outcome.energies.pv is not None and "electricity" not in appraisal.meter.variant and not case.given:
        notes.append("Nothing on the site uses electricity, so all is exported. supply.base_load_kw adds a use.")
    return list(map(str, assumed)), list(dict.fromkeys(notes))


def summarise(case: Case, outcome: Outcome, appraisal: Appraisal) -> dict[str, Any]:
    figures = {
        key: value if value is None or isinstance(value, str) else float(value) + 0.0
        for key, value in figures_of(case, outcome, appraisal).items()
    }
    assumed, notes = shared_notes(case, outcome, appraisal)
    notes += reasons(
        case, appraisal, {k: v for k, v in figures.items() if v is not None}, int(np.max(appraisal.irr_roots))
    )
    finite = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value for key, value in figures.items()
    }
    return finite | {"assumptions": assumed, "warnings": notes}

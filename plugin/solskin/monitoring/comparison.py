"""Scores the model against an installation's measurements."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from solskin.arrays import Numbers
from solskin.case.building import IdfBuilding
from solskin.case.monitoring import Compare
from solskin.case.schema import Case
from solskin.errors import InputError
from solskin.monitoring.driving import Position, simulate_period
from solskin.monitoring.measurements import read_measurements
from solskin.plant.climate import climate_of
from solskin.simulation.record import input_hashes
from solskin.simulation.summary import Summary

UNITS = {"heat": "W", "electricity": "W", "temp_cell": "°C", "temp_wall": "°C", "temp_zone": "°C"}


@dataclass
class Compared:
    case: Case
    summary: Summary
    hourly: pd.DataFrame
    monthly: pd.DataFrame
    hashes: dict[str, str]

    @property
    def quantities(self) -> list[str]:
        return [name for name in UNITS if name in self.summary]


def scores(pairs: pd.DataFrame, relative: bool) -> dict[str, float | None]:
    """Bias is the model's excess. The relative figures are ASHRAE Guideline 14's, over the measured mean."""
    measured, modelled = pairs.to_numpy().T
    mean, error = float(measured.mean()), modelled - measured
    rmse = float(np.sqrt(np.mean(error**2)))
    varies = len(measured) > 2 and np.ptp(measured) > 0 and np.ptp(modelled) > 0
    return {
        "count": len(measured),
        "measured_mean": mean,
        "modelled_mean": float(modelled.mean()),
        "bias": float(error.mean()),
        "relative_bias": float(error.mean()) / mean if relative and mean > 0 else None,
        "rmse": rmse,
        "cv_rmse": rmse / mean if relative and mean > 0 else None,
        "r2": float(np.corrcoef(measured, modelled)[0, 1] ** 2) if varies else None,
    }


def _position(case: Case, keys: Compare) -> Position:
    names = Position._fields
    if missing := [name for name in names if getattr(keys, name) is None]:
        if case.weather is None:
            raise InputError(f"compare.{missing[0]}: this key is missing, and the case has no weather to take it from.")
        weather = climate_of(case.weather).weather
    return Position(*(getattr(weather if name in missing else keys, name) for name in names))


def run_comparison(case: Case, path: Path) -> Compared:
    if isinstance(case.building, IdfBuilding) or case.given:
        raise InputError(
            "compare: measurements drive the native engine only. Describe the host with [building] surfaces."
        )
    keys = case.compare or Compare.model_validate({})
    position = _position(case, keys)
    measured = read_measurements(path, keys, position.utc_offset_h, case.loop.specific_heat if case.loop else 0.0)
    if empty := [name for name, column in measured.data.items() if column.isna().all()]:
        raise InputError(f"{path}: the column for {empty[0]} holds no number. Fill it, or remove it.")
    modelled, notes = simulate_period(case, measured, position)
    names = [name for name in UNITS if name in modelled and name in measured.data]
    if not names:
        raise InputError(
            f"compare.columns: nothing was measured that the case models. Name one of: {', '.join(modelled)}."
        )

    def by_hour(values: Numbers | pd.Series) -> Numbers:
        return np.asarray(values, dtype=float).reshape(-1, measured.per_hour).mean(axis=1)

    # A gap in the inputs was bridged, so the hour after it starts from a made-up state.
    bridged = by_hour(measured.data.isna().any(axis=1)) > 0
    scored = (by_hour(measured.complete) == 1) & ~np.r_[False, bridged[:-1]]
    if not scored.any():
        raise InputError(
            f"{path}: no whole hour has all its values, enough flow and nothing excluded, so none can be scored."
        )
    sides = {"measured": measured.data, "modelled": modelled}
    columns = {f"{name}_{side}": by_hour(table[name]) for name in names for side, table in sides.items()}
    hourly = pd.DataFrame(columns, measured.data.index[:: measured.per_hour].rename("time")).assign(scored=scored)
    months = hourly[scored].drop(columns="scored").groupby(hourly.index[scored].strftime("%Y-%m").rename("month"))
    monthly = months.mean().assign(hours=months.size())
    if not scored.all():
        notes.append(
            f"{len(scored) - scored.sum():,} of {len(scored):,} hours are not scored: "
            "values are missing or excluded, or the flow is low."
        )
    summary: Summary = {"name": case.name, "hours": int(scored.sum())}
    for name in names:
        pair = [f"{name}_measured", f"{name}_modelled"]
        totals = (months.sum() if UNITS[name] == "W" else months.mean())[pair]
        summary[name] = {
            "hourly": scores(hourly.loc[scored, pair], relative=UNITS[name] == "W"),
            "monthly": scores(totals, relative=UNITS[name] == "W"),
        }
        if abs(np.log(max(1 + (summary[name]["hourly"]["relative_bias"] or 0), 1e-9))) > np.log(5):
            notes.append(f"The {name} is off by a factor of over 5. It must be in W; a column's `scale` converts it.")
    return Compared(
        case, summary | {"warnings": [*case._notes, *notes]}, hourly, monthly, input_hashes(case, [str(path)])
    )

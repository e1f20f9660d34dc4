"""Scores the model against an installation's measurements."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from solskin.arrays import Array
from solskin.case.schema import Case
from solskin.case.tables.building import IdfBuilding
from solskin.case.tables.compare import Compare
from solskin.errors import InputError
from solskin.monitoring.clock_check import clock_warnings
from solskin.monitoring.logger_files import Source
from solskin.monitoring.measured_run import ModelledPeriod, SitePosition, simulate_period
from solskin.monitoring.measurements import Measurements, read_measurements
from solskin.monitoring.quantities import SCORED_QUANTITIES
from solskin.monitoring.scoring import Score, error_metrics, hourly_means, usable_hours
from solskin.simulation.input_files import InputFiles
from solskin.simulation.run_record import input_hashes
from solskin.simulation.summary import Summary
from solskin.system.climate import climate_of

_WRONG_UNIT_RATIO = 5.0  # a ratio of model to measurement, either way, beyond which the unit is suspect


@dataclass
class ComparisonData:
    """A comparison's scores, and its measured and modelled values by hour and by month."""

    case: Case
    summary: Summary
    hourly: pd.DataFrame
    monthly: pd.DataFrame
    scored: pd.DataFrame  # the hourly pairs, where each is scored
    hashes: dict[str, str]

    @property
    def scored_quantity_names(self) -> list[str]:
        return [name for name in SCORED_QUANTITIES if name in self.summary]


def _site_position(case: Case, keys: Compare) -> SitePosition:
    """Give the site's position from `[compare]`, and what is missing there from the case's weather."""
    names = SitePosition._fields
    if missing := [name for name in names if getattr(keys, name) is None]:
        if case.weather is None:
            raise InputError(f"compare.{missing[0]}: this key is missing, and the case has no weather to take it from.")
        weather = climate_of(case.weather).weather
    return SitePosition(*(getattr(weather if name in missing else keys, name) for name in names))


def run_comparison(case: Case, sources: Sequence[Source]) -> ComparisonData:
    """Simulate a case under the measured conditions, and score each quantity that was both measured and modelled."""
    if isinstance(case.building, IdfBuilding) or case.given:
        advice = "Describe the host with [building] surfaces."
        raise InputError(f"compare: measurements drive the native engine only. {advice}")
    keys = case.compare or Compare.model_validate({})
    position = _site_position(case, keys)
    measured = read_measurements(sources, keys, position.utc_offset_h, case.loop.specific_heat if case.loop else 0.0)
    model = simulate_period(case, measured, position)
    names = [name for name in SCORED_QUANTITIES if name in model.values and name in measured.data]
    if not names:
        choices = ", ".join(model.values)
        raise InputError(f"compare.columns: nothing was measured that the case models. Name one of: {choices}.")
    usable = usable_hours(measured, model.needed, names)
    causes = ", ".join(f"{count:,} {cause}" for cause, count in usable.dropped.items())
    if not (names := [name for name in names if usable.by_quantity[name].any()]):
        raise InputError(f"compare: no whole hour has all its values, so none can be scored. Hours by cause: {causes}.")

    columns = {}
    for name in names:
        columns[f"{name}_measured"] = hourly_means(measured.data[name], measured.per_hour)
        columns[f"{name}_modelled"] = hourly_means(model.values[name], measured.per_hour)
    scored = np.any([usable.by_quantity[name] for name in names], axis=0)
    hourly = pd.DataFrame(columns, measured.data.index[:: measured.per_hour].rename("time"))
    paired = pd.concat(
        [_measured_and_modelled(hourly, name)[usable.by_quantity[name]] for name in names], axis=1, sort=True
    )
    months = paired.groupby(paired.index.strftime("%Y-%m").rename("month"))
    clock_notes = clock_warnings(measured, model.sun, position.latitude, position.utc_offset_h)
    notes = [*case._notes, *measured.notes, *clock_notes, *model.notes]
    if causes:
        unscored = len(scored) - np.all([usable.by_quantity[name] for name in names], axis=0).sum()
        notes.append(f"{unscored:,} of {len(scored):,} hours are not scored, or not for every quantity: {causes}.")
    summary: Summary = {"name": case.name, "hours": int(scored.sum()), "dropped_hours": usable.dropped}
    for name in names:
        pair = _measured_and_modelled(hourly, name)
        summary[name] = _period_scores(name, pair, usable.by_quantity[name], measured, model, keys.own_step)
        ratio = 1 + (summary[name]["hourly"]["relative_bias"] or 0)
        if not 1 / _WRONG_UNIT_RATIO <= ratio <= _WRONG_UNIT_RATIO:
            unit = SCORED_QUANTITIES[name]
            notes.append(f"The {name} is off by a factor of over 5. If it is not in {unit}, give its `unit`.")
    measurements = InputFiles({str(path): path for path in sources if isinstance(path, Path) and path.is_file()})
    hashes = input_hashes(case) | measurements.hashes()
    monthly = months.mean().assign(hours=months.size())
    return ComparisonData(case, summary | {"warnings": notes}, hourly.assign(scored=scored), monthly, paired, hashes)


def _measured_and_modelled(hourly: pd.DataFrame, name: str) -> pd.DataFrame:
    return hourly[[f"{name}_measured", f"{name}_modelled"]]


def _period_scores(
    name: str, hourly: pd.DataFrame, scored: Array, measured: Measurements, model: ModelledPeriod, own_step: bool
) -> dict[str, Score]:
    """Score one quantity by hour, month, day and night. An hour is of the day if the sun is up in any part of it."""
    is_day = hourly_means(model.sun.zenith < 90, measured.per_hour) > 0
    months = hourly[scored].groupby(hourly.index[scored].strftime("%Y-%m"))
    pairs = {
        "hourly": hourly[scored].to_numpy(),
        "monthly": (months.sum() if SCORED_QUANTITIES[name] == "W" else months.mean()).to_numpy(),
        "day": hourly[scored & is_day].to_numpy(),
        "night": hourly[scored & ~is_day].to_numpy(),
    }
    if own_step:
        pairs["step"] = np.c_[measured.data[name], model.values[name]][np.repeat(scored, measured.per_hour)]
    relative = SCORED_QUANTITIES[name] == "W" or name == "irradiance"  # the others have no natural zero
    pairs = {period: pair for period, pair in pairs.items() if len(pair)}
    return {
        period: error_metrics(pair[:, 0], pair[:, 1], relative and period != "night") for period, pair in pairs.items()
    }

"""Makes a run's hourly, monthly, cash-flow and bill tables."""

from functools import cached_property

import numpy as np
import pandas as pd

from solskin.simulation.loss_table import loss_table
from solskin.simulation.method import Run
from solskin.simulation.module_table import module_table
from solskin.simulation.surface_table import surface_table


def hourly_table(run: Run) -> pd.DataFrame:
    outcome = run.outcome
    weather = (
        {name: outcome.weather.data[name] for name in ("temp_air", "ghi", "wind_speed")} if outcome.weather else {}
    )
    columns = weather | outcome.columns | run.priced.meter.hourly_columns()
    if run.case.battery and run.case.battery.capacity_kwh and run.priced.meter.electricity:
        stored = np.resize(run.priced.meter.electricity.log.stored, len(outcome.energies.index))
        columns["battery_state"] = stored / run.case.battery.capacity_kwh
    return pd.DataFrame(columns, index=outcome.energies.index)


def monthly_table(hourly: pd.DataFrame) -> pd.DataFrame:
    """Sum energies and hours by month, turn irradiance into kWh/m², and average the rest."""
    months = hourly.groupby(pd.Index(hourly.index.month, name="month"))
    sums, means = months.sum(), months.mean()
    columns = {}
    for name in hourly:
        if name.endswith(("ghi", "poa_global", "poa_effective")):
            columns[f"{name}_kwh_m2"] = sums[name] / 1000
        else:
            columns[name] = (sums if name.endswith(("_kwh", "_hours")) else means)[name]
    return pd.DataFrame(columns)


def cash_flow_table(run: Run) -> pd.DataFrame | None:
    flow = run.cash_flow
    return None if flow is None else pd.DataFrame(flow.table_columns()).rename_axis("year")


def bill_table(run: Run) -> pd.DataFrame | None:
    meter = run.priced.meter
    if not (meter.is_itemised and meter.electricity):
        return None
    bills = zip(("_ref", ""), map(meter.electricity.connection.bill, meter.electricity.first_readings), strict=True)
    parts = {name + suffix: by_year[0] for suffix, bill in bills for name, by_year in bill._asdict().items()}
    return pd.DataFrame(parts, pd.RangeIndex(1, 13, name="month")) + 0.0


class Tables:
    """A run's tables, each of which is made when it is first asked for."""

    def __init__(self, run: Run) -> None:
        self.run = run

    @cached_property
    def hourly(self) -> pd.DataFrame:
        return hourly_table(self.run)

    @cached_property
    def monthly(self) -> pd.DataFrame:
        return monthly_table(self.hourly)

    @cached_property
    def cash_flow(self) -> pd.DataFrame | None:
        return cash_flow_table(self.run)

    @cached_property
    def bills(self) -> pd.DataFrame | None:
        return bill_table(self.run)

    @cached_property
    def losses(self) -> pd.DataFrame:
        return loss_table(self.run)

    @cached_property
    def surfaces(self) -> pd.DataFrame:
        return surface_table(self.run)

    @cached_property
    def modules(self) -> pd.DataFrame:
        return module_table(self.run)

"""A run's hourly, monthly and yearly tables."""

import pandas as pd

from solskin.simulation.method import Run


def hourly_table(run: Run) -> pd.DataFrame:
    outcome = run.outcome
    weather = (
        {name: outcome.weather.data[name] for name in ("temp_air", "ghi", "wind_speed")} if outcome.weather else {}
    )
    columns = weather | outcome.columns | run.meter.columns()
    return pd.DataFrame(columns, index=outcome.energies.index)


def monthly_table(hourly: pd.DataFrame) -> pd.DataFrame:
    """Energies and hours are summed, irradiance becomes kWh/m², and the rest is averaged."""
    months = hourly.groupby(pd.Index(hourly.index.month, name="month"))
    sums, means = months.sum(), months.mean()
    columns = {}
    for name in hourly:
        if name.endswith(("ghi", "poa_global")):
            columns[f"{name}_kwh_m2"] = sums[name] / 1000
        else:
            columns[name] = (sums if name.endswith(("_kwh", "_hours")) else means)[name]
    return pd.DataFrame(columns)


def cash_flow_table(run: Run) -> pd.DataFrame | None:
    flow = run.cash_flow
    return None if flow is None else pd.DataFrame(flow.table()).rename_axis("year")

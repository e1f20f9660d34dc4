"""Charts the electricity bill by month and part, and a day with the battery."""

import numpy as np
import pandas as pd

from solskin.report import charts
from solskin.report.charts import BLUE, GREEN, GREY, MONTHS, ORANGE, PINK, RED, Chart, layout, rounded_values
from solskin.simulation.summary import Summary

_PARTS = {
    **{"fixed": ("Fixed", GREY), "energy": ("Energy", BLUE), "demand": ("Demand", RED)},
    **{"minimum": ("Up to the minimum", PINK), "credit": ("Exports", GREEN)},
}


def monthly_bill_chart(bills: pd.DataFrame | None, summary: Summary) -> list[Chart]:
    if bills is None:
        return []
    data = []
    for part, (label, colour) in _PARTS.items():
        for column, offset, opacity in ((f"{part}_ref", -0.4, 0.5), (part, 0.02, 1)):
            if bills[[part, f"{part}_ref"]].to_numpy().any():
                trace = charts.upright_bars(
                    MONTHS, rounded_values(bills[column], 5), colour, name=label, legendgroup=part
                )
                trace["marker"]["opacity"] = opacity
                beside = {"offsetgroup": str(offset), "offset": offset, "width": 0.38}
                data.append(trace | beside | {"showlegend": opacity == 1})
    currency = summary["currency"]
    caption = (
        f"Pale on the left is the reference, {summary['bill_ref']:,.0f} {currency} a year. "
        f"On the right is the variant, {summary['bill']:,.0f}."
    )
    shape = layout("", currency, 320, barmode="relative", showlegend=True)
    return [Chart("bills", "The electricity bill", caption, data, shape, wide=True)] if data else []


def battery_day_chart(hourly: pd.DataFrame) -> list[Chart]:
    """Chart the day with the median discharge, among those on which the battery works."""
    if "battery_state" not in hourly or not hourly["battery_out_kwh"].any():
        return []
    given = hourly["battery_out_kwh"].to_numpy().reshape(-1, 24).sum(axis=1)
    working = np.argsort(given, kind="stable")[np.count_nonzero(given <= 0) :]
    day = hourly.iloc[24 * working[len(working) // 2] :][:24]
    middles = (np.arange(24) + 0.5).tolist()

    flows = {"battery_out_kwh": ("Discharge", GREEN, 1), "battery_in_kwh": ("Charge", PINK, -1)}
    data = [
        charts.upright_bars(middles, rounded_values(sign * day[key]), colour, name=label)
        for key, (label, colour, sign) in flows.items()
    ]
    lines = {"electricity_kwh": ("Load", GREY), "pv_kwh": ("PV", ORANGE), "imported_kwh": ("Imported", BLUE)}
    for key, (label, colour) in lines.items():
        if key in day:
            line = {"color": colour, "width": 2.5, "shape": "hvh"}
            data.append(charts.scatter("lines", middles, rounded_values(day[key]), name=label, line=line))
    shape = layout("Hour of the day", "kW", 320, barmode="relative", xaxis={"dtick": 3, "range": [0, 24]})
    caption = f"{day.index[0].day} {day.index[0]:%B}, the median of the days on which it discharges."
    return [Chart("battery_day", "A typical day with the battery", caption, data, shape, wide=True)]

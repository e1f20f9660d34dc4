"""Where the sun goes, and what each surface makes of it."""

import pandas as pd

from solskin.report import wording
from solskin.report.charts import BLUE, GREEN, ORANGE, RED, SKY, Chart, bar_layout, bars, rounded_values
from solskin.report.page import Table
from solskin.simulation.loss_table import CONVERSION

_YIELDS = {"electricity": "At the meter", "heat": "Useful solar heat"}
_UNSEEN = 5e-4  # a step with a smaller share is left out of the diagram
_SHOWN = "area_m2 irradiation_kwh_m2 pv_kwp pv_kwh specific_yield_kwh_kwp solar_heat_kwh peak_skin_c lcoe lcoh"
_SHORT = {
    **{"area_m2": "Area", "irradiation_kwh_m2": "Sun", "pv_kwp": "Rated", "pv_kwh": "Electricity"},
    **{
        "specific_yield_kwh_kwp": "Yield",
        "solar_heat_kwh": "Heat",
        "peak_skin_c": "Peak",
        "lcoe": "LCOE",
        "lcoh": "LCOH",
    },
}


def _waterfall(product: str, steps: pd.DataFrame) -> Chart:
    """The scale starts anew where sun becomes electricity, or the later losses would be too thin to see."""
    first, last, scale = steps.iloc[0], steps.iloc[-1], 1.0
    rows = [(f"{first.step}  {first.left_kwh:,.0f} kWh", 0.0, first.left_kwh, ORANGE)]
    for step in steps[steps["share"].abs() >= _UNSEEN].itertuples():
        if step.step == CONVERSION and step.left_kwh:
            scale = 1 / (1 + step.share)
            rows.append(
                (f"At {100 / scale:.1f} % efficiency  {step.left_kwh:,.0f} kWh", 0.0, step.left_kwh * scale, SKY)
            )
        else:
            start, colour = (step.left_kwh - step.kwh) * scale, GREEN if step.kwh > 0 else RED
            rows.append((f"{step.step}  {100 * step.share:+.1f} %", start, step.kwh * scale, colour))
    rows.append((f"{_YIELDS[product]}  {last.left_kwh:,.0f} kWh", 0.0, last.left_kwh * scale, BLUE))

    labels, starts, lengths, colours = map(list, zip(*rows, strict=True))
    trace = bars(labels, lengths, [""] * len(rows), colours) | {"base": rounded_values(starts, 6), "hoverinfo": "y"}
    shape = bar_layout("", 0) | {"height": 30 + 26 * len(rows), "xaxis": {"visible": False}}
    caption = "Each step is a share of what the one before has left."
    return Chart(f"losses_{product}", f"From sun to {product}", caption, [trace], shape)


def loss_diagrams(losses: pd.DataFrame) -> list[Chart]:
    return [_waterfall(str(product), steps) for product, steps in losses.groupby("product", sort=False)]


def surface_list(surfaces: pd.DataFrame, currency: str, title: str = "By surface") -> Table:
    keys = [key for key in _SHOWN.split() if surfaces[key].notna().any()]
    several = surfaces["skin"].nunique() > 1

    def cells(row: pd.Series) -> list[str]:
        name = f"{row['skin']}: {row['surface']}" if several and row["surface"] else row["surface"] or row["skin"]
        return [name, *("" if pd.isna(row[key]) else wording.format_number(key, row[key]) for key in keys)]

    header = ("", *(f"{_SHORT[key]}, {wording.unit_of(key, currency)}" for key in keys))
    return Table(title, header, [cells(row) for _, row in surfaces.iterrows()], wide=True)

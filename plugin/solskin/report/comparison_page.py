"""Makes the report of a comparison with measurements."""

from solskin.monitoring.comparison import ComparisonData
from solskin.monitoring.quantities import SCORED_QUANTITIES
from solskin.report import wording
from solskin.report.charts import BLUE, GREY, ORANGE, Chart, hourly_line, layout, rounded_values, scatter, upright_bars
from solskin.report.page import Table, page

_LABELS = {
    **{"heat": "Heat", "electricity": "Electricity", "dc_power": "DC power", "heat_flux": "Heat flux"},
    **{"temp_cell": "Cell", "temp_module": "Back of the module", "temp_gap": "Gap air", "temp_wall": "Wall"},
    **{"temp_zone": "Zone", "irradiance": "Irradiance"},
}
_SIDES = (("measured", "Measured", ORANGE), ("modelled", "Modelled", BLUE))
_MOST_HOURS = 2 * 8784


def _quantity_charts(compared: ComparisonData, name: str) -> list[Chart]:
    """Chart one quantity, modelled beside measured: against each other, by month, and by the hour."""
    label, hourly, monthly = _LABELS[name], compared.hourly, compared.monthly
    unit, scale = ("kW", 1e-3) if SCORED_QUANTITIES[name] == "W" else (SCORED_QUANTITIES[name], 1.0)
    scored = compared.scored.dropna(subset=f"{name}_measured")
    x, y = (scored[f"{name}_{side}"].iloc[:: len(scored) // 5000 + 1] * scale for side, _, _ in _SIDES)
    ends = rounded_values([min(x.min(), y.min()), max(x.max(), y.max())])
    marker = {"color": BLUE, "size": 4, "opacity": 0.6}
    points = [
        scatter("lines", ends, ends, line={"color": GREY, "dash": "dot"}, hoverinfo="skip"),
        scatter("markers", rounded_values(x), rounded_values(y), name="", marker=marker),
    ]
    months, lines = [], []
    for side, title, colour in _SIDES:
        column = f"{name}_{side}"
        months.append(upright_bars(monthly.index.tolist(), rounded_values(monthly[column] * scale), colour, name=title))
        lines.append(hourly_line(title, hourly[column].iloc[:_MOST_HOURS] * scale, hourly.index[0], colour))

    caption = "Each point is a scored hour. On the dotted line the two agree."
    shape = layout(f"Measured, {unit}", f"Modelled, {unit}", showlegend=False)
    against = Chart(f"{name}_scatter", f"{label}: modelled against measured", caption, points, shape)
    shape = layout("", unit, xaxis={"type": "category"})
    by_month = Chart(f"{name}_monthly", f"{label} by month", "Means over the scored hours.", months, shape)
    caption = "Scored or not, for up to two years. Drag across the plot to zoom."
    shape = layout("", unit, xaxis={"type": "date"})
    return [against, by_month, Chart(f"{name}_hourly", f"{label} by the hour", caption, lines, shape, wide=True)]


def comparison_charts(compared: ComparisonData) -> list[Chart]:
    return [chart for name in compared.scored_quantity_names for chart in _quantity_charts(compared, name)]


def comparison_page(compared: ComparisonData) -> str:
    """Give the HTML of a comparison's report."""
    rows = wording.comparison_score_rows(compared.summary, SCORED_QUANTITIES)
    name, _, count, bias, rmse, relative, r2 = rows[0]
    return page(
        name=compared.case.name,
        subtitle="The model against measurements",
        verdict=[
            f"For {name}, the model is off by {bias}.",
            f"Over {count} hours it follows the measurements with an r² of {r2}.",
        ],
        headline=[
            ("Hours scored", count),
            ("Bias", bias),
            ("CV(RMSE)", relative) if relative else ("RMSE", rmse),
            ("r²", r2),
        ],
        blocks=[*comparison_charts(compared), Table("Scores", wording.SCORE_HEADER, rows, 2, wide=True)],
        warnings=compared.summary["warnings"],
        assumptions=[],
        hashes=compared.hashes,
    )

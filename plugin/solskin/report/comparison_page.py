"""The report of a comparison with measurements."""

from solskin.monitoring.comparison import ComparisonData
from solskin.monitoring.quantities import SCORED_QUANTITIES
from solskin.report import wording
from solskin.report.charts import BLUE, GREY, ORANGE, Chart, hourly_line, layout, rounded_values
from solskin.report.page import Table, page

_LABELS = {
    **{"heat": "Heat", "electricity": "Electricity", "dc_power": "DC power", "heat_flux": "Heat flux"},
    **{"temp_cell": "Cell", "temp_module": "Back of the module", "temp_gap": "Gap air", "temp_wall": "Wall"},
    **{"temp_zone": "Zone", "irradiance": "Irradiance"},
}
_SIDES = (("measured", "Measured", ORANGE), ("modelled", "Modelled", BLUE))
_MOST_HOURS = 2 * 8784


def charts(compared: ComparisonData) -> list[Chart]:
    found, hourly, monthly = [], compared.hourly, compared.monthly
    for name in compared.quantities:
        label, (unit, scale) = (
            _LABELS[name],
            ("kW", 1e-3) if SCORED_QUANTITIES[name] == "W" else (SCORED_QUANTITIES[name], 1.0),
        )
        scored = compared.scored.dropna(subset=f"{name}_measured")
        x, y = (scored[f"{name}_{side}"].iloc[:: len(scored) // 5000 + 1] * scale for side, _, _ in _SIDES)
        ends = rounded_values([min(x.min(), y.min()), max(x.max(), y.max())])
        points = [
            {
                "type": "scatter",
                "mode": "lines",
                "x": ends,
                "y": ends,
                "line": {"color": GREY, "dash": "dot"},
                "hoverinfo": "skip",
            },
            {
                "type": "scatter",
                "mode": "markers",
                "x": rounded_values(x),
                "y": rounded_values(y),
                "name": "",
                "marker": {"color": BLUE, "size": 4, "opacity": 0.6},
            },
        ]
        months = [
            {
                "type": "bar",
                "name": title,
                "x": monthly.index.tolist(),
                "y": rounded_values(monthly[f"{name}_{side}"] * scale),
                "marker": {"color": colour},
            }
            for side, title, colour in _SIDES
        ]
        lines = [
            hourly_line(title, hourly[f"{name}_{side}"].iloc[:_MOST_HOURS] * scale, hourly.index[0], colour)
            for side, title, colour in _SIDES
        ]
        found += [
            Chart(
                f"{name}_scatter",
                f"{label}: modelled against measured",
                "Each point is a scored hour. On the dotted line the two agree.",
                points,
                layout(f"Measured, {unit}", f"Modelled, {unit}", showlegend=False),
            ),
            Chart(
                f"{name}_monthly",
                f"{label} by month",
                "Means over the scored hours.",
                months,
                layout("", unit, xaxis={"type": "category"}),
            ),
            Chart(
                f"{name}_hourly",
                f"{label} by the hour",
                "Scored or not, for up to two years. Drag across the plot to zoom.",
                lines,
                layout("", unit, xaxis={"type": "date"}),
                wide=True,
            ),
        ]
    return found


def comparison_page(compared: ComparisonData) -> str:
    rows = wording.score_rows(compared.summary, SCORED_QUANTITIES)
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
        blocks=[*charts(compared), Table("Scores", wording.SCORE_HEADER, rows, 2, wide=True)],
        warnings=compared.summary["warnings"],
        assumptions=[],
        hashes=compared.hashes,
    )

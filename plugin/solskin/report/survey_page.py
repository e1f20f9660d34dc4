"""Makes the report of a survey."""

from solskin.report import wording
from solskin.report.building_charts import building_charts
from solskin.report.page import Table, page
from solskin.report.run_page import weather_and_engine_text
from solskin.report.skin_charts import surface_results_table
from solskin.simulation.run_record import input_hashes
from solskin.simulation.survey import SURVEY_SKIN, Survey


def ranking_table(found: Survey) -> Table:
    surfaces = found.ranked.assign(skin=SURVEY_SKIN, peak_skin_c=None, solar_heat_kwh=None, lcoh=None)
    return surface_results_table(surfaces, found.tables.run.summary["currency"], "The cheapest electricity first")


def survey_verdict(found: Survey) -> list[str]:
    """Say in two sentences which surface is best."""
    best, currency = found.ranked.iloc[0], found.tables.run.summary["currency"]
    poa, cost = (wording.format_quantity(key, best[key], currency) for key in ("irradiation_kwh_m2", "lcoe"))
    return [
        f"The best surface is {best['surface']!r}.",
        f"Its modules get {poa} of irradiation, and their electricity costs {cost}.",
    ]


def survey_page(found: Survey) -> str:
    run = found.tables.run
    charts = building_charts(found.tables, "irradiation_kwh_m2")
    of_skin = ("skin.", "surroundings.", "weather.", "economics.", "cost.maintenance_share")
    return page(
        name=f"Survey: {run.summary['name']}",
        subtitle=weather_and_engine_text(run),
        verdict=survey_verdict(found),
        headline=wording.labelled_figures(run.summary, "area_m2 pv_kwp pv_kwh lcoe"),
        blocks=[*charts[:1], ranking_table(found), *charts[1:]],
        warnings=found.warnings,
        assumptions=[entry for entry in run.summary["assumptions"] if entry.startswith(of_skin)],
        hashes=input_hashes(run.case),
    )

"""Makes the report of a sweep, a Monte Carlo study or an optimisation."""

from solskin.report import wording
from solskin.report.page import Table, page
from solskin.report.study_charts import study_charts
from solskin.simulation.summary import Summary
from solskin.studies.execution.runner import Study
from solskin.studies.risk_statistics import PERCENTILES
from solskin.studies.summary import best_first


def study_table(study: Study, summary: Summary, most: int, short: bool = False) -> Table:
    """Tabulate a study's best `most` variants, or its percentiles. A `short` table fits a terminal."""
    currency = summary["currency"]
    if study.kind == "risk":
        rows = [
            [
                wording.label_with_unit(key, currency),
                *(wording.format_number(key, found[f"p{share}"]) for share in PERCENTILES),
            ]
            for key, found in summary["percentiles"].items()
            if found["p5"] != found["p95"] or key == study.figure
        ]
        return Table("Percentiles", ["", *(f"P{share}" for share in PERCENTILES)], rows, wide=True)
    best = best_first(study).head(most if study.kind == "sweep" else 1)
    figures = wording.study_columns_to_show(study.table, study.figure)
    header = [*study.keys, *(wording.label_with_unit(key, currency) for key in figures)]
    if short:
        figures = figures[: max(7 - len(study.keys), 2)]
        header = [
            *(key.rpartition(".")[2] for key in study.keys),
            *(f"{key}\n{wording.unit_of(key, currency)}" for key in figures),
        ]
    rows = [
        [
            *(wording.format_input(key, row[key]) for key in study.keys),
            *(wording.format_number(key, row[key]) for key in figures),
        ]
        for row in best.to_dict("records")
    ]
    if study.screening:
        header.append("")
        rows = [
            [*row, "estimate" if is_one else "co-simulated"] for row, is_one in zip(rows, best["screened"], strict=True)
        ]
    return Table(f"The best {len(rows)}" if len(rows) > 1 else "The best", header, rows, len(study.keys), wide=True)


def _confirmation_tables(study: Study, currency: str) -> list[Table]:
    confirmed = study.screening["confirmed"] if study.screening else []
    if not confirmed:
        return []
    figures = list(confirmed[0]["result"])
    rows = [
        [
            *(wording.format_input(key, entry["inputs"][key]) for key in study.keys),
            label,
            *(wording.format_number(key, entry[part][key]) for key in figures),
        ]
        for entry in confirmed
        for part, label in (("estimate", "estimate"), ("result", "co-simulated"))
    ]
    header = [*study.keys, "", *(wording.label_with_unit(key, currency) for key in figures)]
    return [Table("How far off the estimates were", header, rows, len(study.keys) + 1, wide=True)]


def _risk_headline(summary: Summary) -> list[tuple[str, str]]:
    medians = {key: found["p50"] for key, found in summary["percentiles"].items()}
    figures = wording.labelled_figures(medians | {"currency": summary["currency"]}, "npv irr payback_years")
    headline = []
    if (chance := summary["chance_of_loss"]) is not None:
        headline.append(("Chance of a loss", f"{100 * chance:.1f} %"))
        headline.append(("Draws with no IRR", f"{summary['draws_without_irr']:,}"))
    return headline + [(f"{label}, median", value) for label, value in figures]


def study_page(study: Study, summary: Summary) -> str:
    """Give the HTML of a study's report."""
    if study.kind == "risk":
        headline = _risk_headline(summary)
    else:
        keys = "investment npv irr payback_years primary_saving_kwh solar_fraction"
        headline = wording.labelled_figures(summary["best"], keys)
    kind = {"sweep": "A sweep", "risk": "A Monte Carlo study", "optimize": "An optimisation"}[study.kind]
    seed = "" if study.seed is None else f", with seed {study.seed}"
    return page(
        name=study.case.name,
        subtitle=f"{kind} of {len(study.table):,} variants{seed}. results.csv has them all.",
        verdict=wording.study_verdict(study.kind, summary, study.keys),
        headline=headline,
        blocks=[
            *study_charts(study.kind, study.table, study.keys, study.figure),
            study_table(study, summary, 15),
            *_confirmation_tables(study, summary["currency"]),
        ],
        warnings=summary["warnings"],
        assumptions=study.assumptions,
        hashes=study.hashes,
    )

"""Defines the command `solskin survey`."""

from typing import Annotated

import typer

from solskin.cli.options import AsJson, Out, SetFlags, WeatherFile, parse_key_values


def survey(
    case: Annotated[
        str, typer.Argument(metavar="CASE_OR_MODEL", help="A case file, or an IDF, epJSON, .osm or gbXML file.")
    ],
    weather: WeatherFile = None,
    settings: SetFlags = None,
    as_json: AsJson = False,
    out: Out = None,
) -> None:
    """Rank every outdoor surface by its irradiation, its PV yield and its LCOE."""
    from solskin.api.surveying import SURVEY_FILES, load_case_or_model, write_survey
    from solskin.cli import terminal
    from solskin.files.output import claimed, json_text
    from solskin.report.survey_page import ranking_table, survey_verdict
    from solskin.simulation.survey import run_survey

    loaded = load_case_or_model(case, weather, parse_key_values(settings, "--set"))
    with claimed(out, SURVEY_FILES):
        with terminal.progress_display():
            found = run_survey(loaded)
        if as_json:
            rows = found.ranked.astype(object).where(found.ranked.notna(), None).to_dict("records")
            print(json_text({"surfaces": rows, "warnings": found.warnings}), end="")
        else:
            table = ranking_table(found)
            terminal.show(
                terminal.bold(loaded.name), " ".join(survey_verdict(found)), "", terminal.grid(table.header, table.rows)
            )
        terminal.warn(found.warnings)
        if out:
            write_survey(found, out)
            terminal.tell(f"Wrote {out / 'report.html'} and the tables beside it.")

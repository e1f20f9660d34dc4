"""Defines the command `solskin compare`."""

from typing import Annotated

import typer

from solskin.cli.options import AsJson, CaseFile, Out, SetFlags, load_case_with_flags


def compare(
    case: CaseFile,
    measured: Annotated[
        list[str], typer.Argument(metavar="MEASURED.csv...", help="One or more files of measurements.")
    ],
    settings: SetFlags = None,
    as_json: AsJson = False,
    out: Out = None,
) -> None:
    """Drive a case with measured weather, and score the model against what was measured."""
    from solskin.api import comparison as api
    from solskin.cli import terminal
    from solskin.files.output import claimed, json_text
    from solskin.monitoring.quantities import SCORED_QUANTITIES
    from solskin.report.wording import SCORE_HEADER, comparison_score_rows

    # The table, even if empty, tells the case that it needs no year of weather and no demand.
    loaded = load_case_with_flags(case, None, settings, {"compare.unset": None})
    with claimed(out, api.COMPARISON_FILES):
        with terminal.progress_display():
            comparison = api.compare(loaded, measured)
        if as_json:
            print(json_text(comparison.summary), end="")
        else:
            terminal.show(
                terminal.bold(loaded.name),
                terminal.grid(SCORE_HEADER, comparison_score_rows(comparison.summary, SCORED_QUANTITIES), (0, 1)),
            )
        terminal.warn(comparison.summary["warnings"])
        if out:
            comparison.write(out)
            terminal.tell(f"Wrote {out / 'report.html'} and the tables beside it.")

"""The arguments that commands share, and how they become a case."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from solskin.errors import InputError

if TYPE_CHECKING:
    from solskin.case.schema import Case

CaseFile = Annotated[str, typer.Argument(metavar="CASE", help="A case file.", show_default=False)]
ModelFile = Annotated[
    str, typer.Argument(metavar="MODEL", help="An IDF, epJSON, .osm or gbXML file. It is never changed.")
]
WeatherFile = Annotated[
    str | None, typer.Option("--weather", metavar="FILE", help="Other weather: a file or sample:NAME.")
]
SetFlags = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in skin.facade.gap_m=0.05. Repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the results and report.html here.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Processes to use. Default: one for each core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


def printable(text: object) -> str:
    """Replace control characters, so that a user's text cannot steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", str(text))


def split_key_values(given: list[str] | None, flag: str) -> dict[str, str]:
    """Split each KEY=VALUE that was given with a flag."""
    found = {}
    for entry in given or ():
        key, equals, value = entry.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{flag} {entry}: give KEY=VALUE.")
        found[key.strip()] = value.strip()
    return found


def parse_key_values(given: list[str] | None, flag: str) -> dict[str, object]:
    """Split each KEY=VALUE, and read the value as TOML where it can be."""
    from solskin.case.overrides import parse_value

    return {key: parse_value(text) for key, text in split_key_values(given, flag).items()}


def resolve_weather_path(name: str) -> str:
    """Locate the file of --weather, which is relative to the current folder and not to the case."""
    from solskin.files.text import file_path_or_sample_name

    return file_path_or_sample_name(name, Path())


def load_case_with_flags(
    path: str, weather: str | None, settings: list[str] | None, more: dict[str, object] | None = None
) -> "Case":
    """Load a case file with the changes that --weather and --set ask for."""
    from solskin.case.loading import load_case, read_raw_keys
    from solskin.case.overrides import weather_table_for

    overrides: dict[str, object] = (
        {"weather": weather_table_for(read_raw_keys(path), resolve_weather_path(weather))} if weather else {}
    )
    return load_case(path, overrides | parse_key_values(settings, "--set") | (more or {}))

"""The arguments that commands share, and how they become a case."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from solskin.errors import InputError

CaseFile = Annotated[str, typer.Argument(metavar="CASE", help="A case file.", show_default=False)]
WeatherFile = Annotated[
    str | None, typer.Option("--weather", metavar="FILE", help="Other weather: a file or sample:NAME.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in skin.facade.gap_m=0.05. Repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the results and report.html here.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Processes to use. Default: one for each core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


def printable(text: Any) -> str:
    """A user's text may not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", str(text))


def pairs(given: list[str] | None, flag: str) -> dict[str, str]:
    found = {}
    for entry in given or ():
        key, equals, value = entry.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{flag} {entry}: give KEY=VALUE.")
        found[key.strip()] = value.strip()
    return found


def weather_file(name: str) -> str:
    """A path on the command line is relative to the current folder, not to the case."""
    from solskin.bundled import SAMPLE
    from solskin.files.text import locate

    return name if name.lower().startswith(SAMPLE) else str(locate(name, Path()))


def open_case(path: str, weather: str | None, settings: list[str] | None, more: dict[str, Any] | None = None) -> Any:
    from solskin.case.loading import load_case, parse_value, read_keys, with_weather

    overrides: dict[str, Any] = {"weather": with_weather(read_keys(path), weather_file(weather))} if weather else {}
    overrides |= {key: parse_value(value) for key, value in pairs(settings, "--set").items()}
    return load_case(path, overrides | (more or {}))

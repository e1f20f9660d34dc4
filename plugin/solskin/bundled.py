"""The sample weather and the example cases that come with the package."""

from functools import cache
from pathlib import Path

from solskin.errors import InputError, suggest

SAMPLE = "sample:"


@cache
def folder(name: str) -> Path:
    """A wheel carries `weather` and `models` inside the package, a checkout at its top."""
    package = Path(__file__).parent
    in_wheel = package / "data" / name
    return in_wheel if in_wheel.is_dir() else package.parents[1] / name


@cache
def samples() -> dict[str, Path]:
    return {SAMPLE + path.stem: path for path in sorted(folder("weather").glob("*.epw"))}


def is_sample(name: str) -> bool:
    return name.lower().startswith(SAMPLE)


def weather_path(name: str) -> Path:
    """The file behind a path or a `sample:` name."""
    if not name.startswith(SAMPLE):
        return Path(name)
    if (key := name.strip().lower()) not in samples():
        raise InputError(f"there is no weather {name!r}. {suggest(name, samples())}")
    return samples()[key]


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder("models").glob("*.toml"))}

"""The sample weather and the example cases that come with the package."""

from functools import cache
from pathlib import Path

from solskin.errors import InputError, suggest

SAMPLE_PREFIX = "sample:"


@cache
def data_folder(name: str) -> Path:
    """Give the folder `weather` or `models`, which a wheel carries inside the package and a checkout at its top."""
    package = Path(__file__).parent
    in_wheel = package / "data" / name
    return in_wheel if in_wheel.is_dir() else package.parents[1] / name


@cache
def sample_weather_files() -> dict[str, Path]:
    return {SAMPLE_PREFIX + path.stem: path for path in sorted(data_folder("weather").glob("*.epw"))}


def is_sample(name: str) -> bool:
    return name.lower().startswith(SAMPLE_PREFIX)


def weather_path(name: str) -> Path:
    """Give the file behind a path or a `sample:` name."""
    if not name.startswith(SAMPLE_PREFIX):
        return Path(name)
    if (key := name.strip().lower()) not in sample_weather_files():
        raise InputError(f"there is no weather {name!r}. {suggest(name, sample_weather_files())}")
    return sample_weather_files()[key]


def example_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted(data_folder("models").glob("*.toml"))}

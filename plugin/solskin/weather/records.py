"""Weather as a file gives it, and as the rest of the package sees it."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from solskin.arrays import Array
from solskin.series.timestamps import Timestamps


@dataclass
class RawWeather:
    """What a reader found, in pvlib's names and units. It may have gaps and missing-value codes."""

    format: str
    stamps: Timestamps
    columns: dict[str, Array]
    marks: float | None  # where in its interval a stamp lies: 0 start, 0.5 middle, 1 end; None if unknown
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    utc_offset_h: float | None = None
    elevation_m: float | None = None
    stated_offset_s: float | None = None  # from a stamp to the moment of its irradiance, if the file says
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Weather:
    """Hourly weather without gaps.

    `data` has pvlib's column names. Each row stands for the hour that *starts* at its stamp, in
    local standard time. The sun is taken `sun_offset_min` after the middle of that hour.
    """

    data: pd.DataFrame = field(repr=False)
    latitude: float
    longitude: float
    utc_offset_h: float
    elevation_m: float
    name: str
    format: str
    sun_offset_min: float
    warnings: tuple[str, ...]
    repaired: bool = False  # the data differ from the file's rows
    is_actual: bool = False  # the year of `index` is the file's own, and not one given to a typical year

    @cached_property
    def index(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.data.index)

    @cached_property
    def is_year(self) -> bool:
        first = self.index[0]
        return len(self.data) == 24 * (365 + first.is_leap_year) and first.day_of_year == 1 and first.hour == 0

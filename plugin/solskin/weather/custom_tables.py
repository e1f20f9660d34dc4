"""Weather from the user's own table, or from a pvlib DataFrame."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solskin.case.fields import FileColumn
from solskin.case.tables.weather import COLUMNS
from solskin.errors import InputError
from solskin.files.text_table import TextTable
from solskin.series.table_reader import WantedColumn, columns_named, read_time_series, stated_zone
from solskin.series.timestamps import Timestamps
from solskin.weather.records import RawWeather

UNITS = {
    **dict.fromkeys(("ghi", "dni", "dhi", "ghi_infrared"), "W/m²"),
    **{"temp_air": "°C", "temp_dew": "°C", "relative_humidity": "%", "pressure": "Pa"},
    **{"wind_speed": "m/s", "wind_direction": "°", "albedo": ""},
}


def read_columns(grid: TextTable, header: int, columns: Mapping[str, FileColumn], kind: str) -> RawWeather:
    """`columns` are by pvlib's names, and all in the header."""
    wanted = {name: WantedColumn(column, UNITS[name]) for name, column in columns.items() if name != "time"}
    if not wanted:
        raise grid.error(header, "no column of weather is named. Map them in weather.columns.")
    time = columns["time"].headers[0] if "time" in columns else None
    zone = stated_zone(columns, "weather.columns")
    sheet = read_time_series(grid, header, wanted, time, zone, "weather.columns.time.timezone")
    if sheet.stamps is None:
        raise grid.error(header, "no column holds dates and times. Add one, or name it in weather.columns.time.")
    reading = RawWeather(kind, sheet.stamps, sheet.columns, None, name=grid.path.stem)
    for name, words in sheet.read_as.items():
        if np.isfinite(values := sheet.columns[name]).any():
            reading.notes.append(f"{name} was read {words}. Its mean is {np.nanmean(values):,.4g} {UNITS[name]}.")
    if sheet.clock:
        reading.notes.append(f"The stamps were read {', '.join(sheet.clock)}.")
    return reading


def read_table(grid: TextTable, mapping: Mapping[str, str | FileColumn] | None) -> RawWeather | None:
    """Columns are found by `mapping`, or else by pvlib's names, which a unit may follow."""
    columns = {
        name: FileColumn(column=given) if isinstance(given, str) else given for name, given in (mapping or {}).items()
    }
    if columns:
        header = grid.find_header([title for column in columns.values() for title in column.headers])
    elif (
        found := next((row for row in range(len(grid.head)) if columns_named(grid, row, ["temp_air"])), None)
    ) is None:
        return None
    else:
        header = found
    return read_columns(grid, header, columns_named(grid, header, COLUMNS[1:]) | columns, "table")


def read_frame(frame: pd.DataFrame) -> RawWeather:
    if not isinstance(frame, pd.DataFrame) or not isinstance(frame.index, pd.DatetimeIndex) or frame.empty:
        raise InputError("weather: give a path, a Weather, or a DataFrame with times as its index.")
    stamps = Timestamps.of_index(frame.index, lambda row, message: InputError(f"weather, row {row}: {message}"))
    try:
        columns = {key: frame[key].to_numpy(dtype=float) for key in (*COLUMNS[1:], "opaque_sky_cover") if key in frame}
    except (TypeError, ValueError) as error:
        raise InputError(f"weather: a column of the DataFrame is not numbers ({error}).") from None
    if "atmospheric_pressure" in frame:  # pvlib's EPW reader names it so
        columns["pressure"] = frame["atmospheric_pressure"].to_numpy(dtype=float)
    return RawWeather("DataFrame", stamps, columns, None)

"""Weather from the user's own table, or from a pvlib DataFrame."""

from collections.abc import Mapping

import pandas as pd

from solskin.case.site import COLUMNS
from solskin.errors import InputError
from solskin.files.grid import Grid, fold_header
from solskin.series.stamps import Stamps, find_stamps
from solskin.weather.model import Reading


def read_table(grid: Grid, mapping: Mapping[str, str] | None) -> Reading | None:
    """Columns are found by `mapping`, or else by pvlib's names."""
    mapping = dict(mapping or {})
    if not mapping and not any("temp_air" in cells for cells in grid.head):
        return None
    header = grid.find_header([*mapping.values()] or ["temp_air"])
    names, rows = grid.head[header], grid.rows_below(header)
    found = {key: fold_header(mapping.get(key, key)) for key in COLUMNS[1:]}
    wanted = {key: names.index(name) for key, name in found.items() if name in names}
    if not wanted:
        raise grid.error(header, "no column of weather is named. Map them in weather.columns.")
    columns = grid.numbers(rows, wanted, len(names))
    stamps = find_stamps(grid, header, rows, fold_header(mapping["time"]) if "time" in mapping else None)
    if stamps is None:
        raise grid.error(header, "no column holds dates and times. Add one, or name it in weather.columns.time.")
    return Reading("table", stamps, columns, None, name=grid.path.stem)


def read_frame(frame: pd.DataFrame) -> Reading:
    if not isinstance(frame, pd.DataFrame) or not isinstance(frame.index, pd.DatetimeIndex) or frame.empty:
        raise InputError("weather: give a path, a Weather, or a DataFrame with times as its index.")
    stamps = Stamps.of_index(frame.index, lambda row, message: InputError(f"weather, row {row}: {message}"))
    try:
        columns = {key: frame[key].to_numpy(dtype=float) for key in (*COLUMNS[1:], "opaque_sky_cover") if key in frame}
    except (TypeError, ValueError) as error:
        raise InputError(f"weather: a column of the DataFrame is not numbers ({error}).") from None
    if "atmospheric_pressure" in frame:  # pvlib's EPW reader names it so
        columns["pressure"] = frame["atmospheric_pressure"].to_numpy(dtype=float)
    return Reading("DataFrame", stamps, columns, None)

"""Makes the copy run one whole year of this weather, and says what that changed."""

import calendar
from pathlib import Path

import numpy as np
import pandas as pd

from solskin.bundled import weather_path
from solskin.case.site import Site
from solskin.engines.energyplus.model import Model
from solskin.files.text import decode, read_bytes
from solskin.weather.model import Weather
from solskin.weather.nrel_formats import EPW_COLUMNS

_DATES = ("Begin_Month", "Begin_Day_of_Month", "End_Month", "End_Day_of_Month")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
# A row of an EPW in which everything is missing
_BLANK_ROW = (
    "0,0,0,0,0,?,99.9,99.9,999,999999,9999,9999,9999,9999,9999,9999,999999,999999,999999,9999,999,999,5,5,"
    "9999,99999,9,999999999,999,0.999,999,99,999,0,1"
)


def run_whole_year(model: Model, weather: Weather, last_day: pd.Timestamp) -> list[str]:
    changes = []
    for control in model.all("SimulationControl"):
        if model.value(control, "Run_Simulation_for_Weather_File_Run_Periods", "yes").lower() != "yes":
            control.Run_Simulation_for_Weather_File_Run_Periods = "Yes"
            changes.append("the weather-file run was switched on")
    periods = model.all("RunPeriod")
    period = periods[0] if periods else model.idf.newidfobject("RunPeriod", Name="Year")
    for extra in periods[1:]:
        model.idf.removeidfobject(extra)
    dates = (1, 1, last_day.month, last_day.day)
    years = [model.value(period, field, 0.0) for field in ("Begin_Year", "End_Year")]
    if (
        len(periods) != 1
        or tuple(model.value(period, field, 0.0) for field in _DATES) != dates
        or years[1] > years[0] > 0
    ):
        changes.append("the run period became one whole year")
        for field, value in zip(_DATES, dates, strict=True):
            period[field] = value
        period.End_Year = period.Begin_Year
        if years[0]:
            period.Day_of_Week_for_Start_Day = ""
    if model.value(period, "Treat_Weather_as_Actual", "no").lower() == "yes":
        period.Treat_Weather_as_Actual = "No"
        changes.append("the weather's years are not matched to the run period's")
    if weather.index[0].is_leap_year and not (years[0] and calendar.isleap(int(years[0]))):
        weekday = model.value(period, "Day_of_Week_for_Start_Day", "sunday").lower()
        leap_years = (year for year in range(2024, 1990, -4) if _WEEKDAYS[calendar.weekday(year, 1, 1)] == weekday)
        period.Begin_Year = period.End_Year = next(leap_years, 2012)
        changes.append(f"the year became {period.Begin_Year}, a leap year like the weather's")
    if model.named("OutputControl:Files"):
        model.others = [fields for fields in model.others if fields[0].lower() != "outputcontrol:files"]
        changes.append("OutputControl:Files was removed, so that the meters are written")
    return [f"In the copy of the model, {'; '.join(changes)}."] if changes else []


def epw_text(site: Site, weather: Weather) -> tuple[str, list[str]]:
    """The user's own EPW where it is sound, so that the reference is their plain run. Otherwise one made from it."""
    # EnergyPlus has no time shift, but four minutes of sun are one degree of longitude.
    longitude = (weather.longitude + weather.sun_offset_min / 4 + 180) % 360 - 180
    place = f"{weather.latitude:.5f},{longitude:.5f},{weather.utc_offset_h:g},{weather.elevation_m:g}"
    lines = _plain_epw(weather_path(site.file)) if site.file and weather.format == "EPW" else None
    leap = "Yes" if weather.index[0].is_leap_year else "No"
    if lines is None:
        header = [
            *("", "DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"),
            *("HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,Converted by solskin", "COMMENTS 2,", ""),
        ]
    else:
        header = lines[:8]
    if lines is None or weather.repaired or weather.sun_offset_min:
        header[0] = f"LOCATION,Site,-,-,solskin,-,{place}"
    holidays = header[4].split(",")
    header[4] = ",".join([holidays[0], leap, *holidays[2:]])
    if lines is not None and not weather.repaired:
        return "\n".join(header + lines[8:]), []
    header[7] = "DATA PERIODS,1,1,Data,Sunday,1/1,12/31"
    rows = pd.DataFrame([_BLANK_ROW.split(",")] * len(weather.data))
    for column, values in enumerate(
        (weather.index.year, weather.index.month, weather.index.day, weather.index.hour + 1)
    ):
        rows[column] = values
    for name, column in EPW_COLUMNS.items():
        if name in weather.data and name != "albedo":
            rows[column] = np.round(weather.data[name].to_numpy(), 2)
    note = "The weather was converted to an hourly EPW for EnergyPlus. It has no rain, snow or illuminance."
    return "\n".join([*header, rows.to_csv(header=False, index=False, lineterminator="\n")]), [note]


def _plain_epw(path: Path) -> list[str] | None:
    """The file's lines, unless a spreadsheet has been at them."""
    content = read_bytes(path)
    if content.startswith(b"PK"):
        return None
    lines = [line for line in decode(content, path)[0].split("\n") if line.strip(", ")]
    sound = len(lines) > 9 and lines[0].startswith("LOCATION,") and lines[7].startswith("DATA PERIODS,1,1,")
    return [*lines, ""] if sound and lines[4].startswith("HOLIDAYS") and '"' not in lines[8] else None

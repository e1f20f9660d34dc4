"""Makes the copy of the model run one whole year of the weather, and says what that changed."""

import calendar

import pandas as pd

from solskin.engines.energyplus.model.idf_model import Model
from solskin.weather.records import Weather

_DATE_FIELDS = ("Begin_Month", "Begin_Day_of_Month", "End_Month", "End_Day_of_Month")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def set_annual_run_period(model: Model, weather: Weather) -> list[str]:
    """Give the model one RunPeriod of a whole year, with its meters written. Return a warning of any changes."""
    changes = []
    for control in model.eppy_objects("SimulationControl"):
        if model.eppy_field(control, "Run_Simulation_for_Weather_File_Run_Periods", "yes").lower() != "yes":
            control.Run_Simulation_for_Weather_File_Run_Periods = "Yes"
            changes.append("the weather-file run was switched on")
    periods = model.eppy_objects("RunPeriod")
    period = periods[0] if periods else model.idf.newidfobject("RunPeriod", Name="Year")
    for extra in periods[1:]:
        model.idf.removeidfobject(extra)
    dates = (1, 1, 12, 31)
    years = [model.eppy_field(period, field, 0.0) for field in ("Begin_Year", "End_Year")]
    stated_dates = tuple(model.eppy_field(period, field, 0.0) for field in _DATE_FIELDS)
    if len(periods) != 1 or stated_dates != dates or years[1] > years[0] > 0:
        changes.append("the run period became one whole year")
        for field, value in zip(_DATE_FIELDS, dates, strict=True):
            period[field] = value
        period.End_Year = period.Begin_Year
        if years[0]:
            period.Day_of_Week_for_Start_Day = ""
    if model.eppy_field(period, "Treat_Weather_as_Actual", "no").lower() == "yes":
        period.Treat_Weather_as_Actual = "No"
        changes.append("the weather's years are not matched to the run period's")
    if weather.index[0].is_leap_year and not (years[0] and calendar.isleap(int(years[0]))):
        weekday = model.eppy_field(period, "Day_of_Week_for_Start_Day", "sunday").lower()
        leap_years = (year for year in range(2024, 1990, -4) if _WEEKDAYS[calendar.weekday(year, 1, 1)] == weekday)
        period.Begin_Year = period.End_Year = next(leap_years, 2012)
        changes.append(f"the year became {period.Begin_Year}, a leap year like the weather's")
    if model.of_class_prefix("OutputControl:Files"):
        model.others = [fields for fields in model.others if fields[0].lower() != "outputcontrol:files"]
        changes.append("OutputControl:Files was removed, so that the meters are written")
    changes += model.remove_diagnostics("ReportDuring")  # which would put more than the year into the meters
    return [f"In the copy of the model, {'; '.join(changes)}."] if changes else []


def shorten_run_period(model: Model, last_day: pd.Timestamp) -> None:
    """End the model's one RunPeriod on `last_day`."""
    (period,) = model.eppy_objects("RunPeriod")
    period.End_Month, period.End_Day_of_Month = last_day.month, last_day.day


def weekday_of_january_1(model: Model) -> int:
    """Give the weekday of 1 January, with 0 for Monday. A stated year overrules a stated day, as in EnergyPlus."""
    if year := model.unique_field("RunPeriod", "Begin_Year", 0.0):
        return calendar.weekday(int(year), 1, 1)
    day = model.unique_field("RunPeriod", "Day_of_Week_for_Start_Day", "sunday").lower()
    return _WEEKDAYS.index(day if day in _WEEKDAYS else "sunday")

"""Writes a gbXML's schedules as `Schedule:Compact` objects."""

import re
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from solskin.engines.energyplus.model.idf_text import Fields
from solskin.engines.energyplus.model.translate.gbxml import GbXml, safe_idf_name
from solskin.errors import InputError

_WEEKDAYS, _WEEKEND = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday"), ("Saturday", "Sunday")
_MINUTES_PER_DAY = 24 * 60


def _gbxml_types_covering(day: str) -> tuple[str, ...]:
    """List gbXML's types that cover one of EnergyPlus's days, the closest first."""
    if day in _WEEKDAYS:
        return day[:3], "Weekday", "All"
    if day in _WEEKEND:
        return day[:3], "Weekend", "WeekendOrHoliday", "All"
    return "Holiday", "WeekendOrHoliday", "All", "Sun", "Weekend"


def _week_fields(file: GbXml, week: Element | None, read: Callable[[Element], float]) -> Iterator[str]:
    """Yield the Schedule:Compact fields of a week. A day that the week does not cover raises KeyError."""
    entries = [] if week is None else week.findall("Day")
    days = {entry.get("dayType"): file.linked_element(entry, "dayScheduleIdRef") for entry in entries}
    for day in (*_WEEKDAYS, *_WEEKEND, "AllOtherDays"):
        profile = next((days[kind] for kind in _gbxml_types_covering(day) if kind in days), None)
        if profile is None or not (values := profile.findall("ScheduleValue")):
            raise KeyError(day)
        yield f"For: {day}"
        for number, value in enumerate(values, 1):
            yield "Until: {:02}:{:02}".format(*divmod(number * _MINUTES_PER_DAY // len(values), 60))
            yield f"{read(value):g}"


def _month_and_day(period: Element, tag: str) -> tuple[int, int]:
    if not (date := re.search(r"\d{4}-(\d\d?)-(\d\d?)", period.findtext(tag, ""))):
        raise KeyError(f"its {tag}")
    return int(date[1]), int(date[2])


def compact_schedule(file: GbXml, schedule: Element, read: Callable[[Element], float]) -> Fields:
    """Write a gbXML schedule as a Schedule:Compact, with `read` to turn each value into EnergyPlus's unit.

    A period lasts until its end date, and the last one until the end of the year.
    """
    fields = ["Schedule:Compact", safe_idf_name(f"Schedule {schedule.attrib['id']}"), ""]
    try:
        periods = {_month_and_day(period, "EndDate"): period for period in schedule.findall("YearSchedule")}
        wrapping = [period for end, period in periods.items() if _month_and_day(period, "BeginDate") > end]
        periods.setdefault((12, 31), wrapping[0] if wrapping else periods[max(periods, default=(0, 0))])
        for (month, day), period in sorted(periods.items()):
            week = file.linked_element(period.find("WeekScheduleId"), "weekScheduleIdRef")
            fields += [f"Through: {month}/{day}", *_week_fields(file, week, read)]
    except KeyError as lacking:
        name = schedule.findtext("Name") or schedule.attrib["id"]
        raise InputError(f"its schedule {name!r} has no values for {lacking.args[0]}") from None
    return fields

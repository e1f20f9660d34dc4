"""Time zones, by the names that files and people give them."""

import re
from functools import cache
from typing import NamedTuple
from zoneinfo import available_timezones


class TimeZone(NamedTuple):
    """A fixed UTC offset, a clock with daylight saving time, or both where only the timestamps can tell which."""

    name: str
    offset_h: float | None = None  # from UTC, of a clock without daylight saving time
    wall: str | None = None  # the IANA name of a clock with daylight saving time


# Standard time, summer time, the offset of the first, and a place that has both
_ABBREVIATIONS = (
    *(("CET", "CEST", 1, "Europe/Berlin"), ("MEZ", "MESZ", 1, "Europe/Berlin"), ("WET", "WEST", 0, "Europe/Lisbon")),
    *(("EET", "EEST", 2, "Europe/Athens"), ("GMT", "BST", 0, "Europe/London"), ("EST", "EDT", -5, "America/New_York")),
    *(("CST", "CDT", -6, "America/Chicago"), ("MST", "MDT", -7, "America/Denver")),
    *(("PST", "PDT", -8, "America/Los_Angeles"), ("AEST", "AEDT", 10, "Australia/Sydney")),
    ("NZST", "NZDT", 12, "Pacific/Auckland"),
)
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+\u2212])(\d\d?)(?::?(\d\d))?")


@cache
def _zones_by_abbreviation() -> dict[str, TimeZone]:
    zones = [TimeZone("UTC", 0.0), TimeZone("Z", 0.0), TimeZone("JST", 9.0)]
    for winter, summer, offset, place in _ABBREVIATIONS:
        zones += [TimeZone(winter, offset, place), TimeZone(summer, offset + 1, place)]
        zones.append(TimeZone(f"{winter}/{summer}", None, place))
    return {zone.name: zone for zone in zones}


@cache
def _iana_names() -> dict[str, str]:
    return {name.upper(): name for name in available_timezones()}


def look_up_zone(name: str) -> TimeZone | None:
    """Give the time zone for an offset, an abbreviation or an IANA name, or None if it is unknown."""
    word = name.strip().upper()
    if match := _OFFSET.fullmatch(word):
        hours = (int(match[2]) + int(match[3] or 0) / 60) * (1 if match[1] == "+" else -1)
        return TimeZone(f"UTC{hours:+g}", hours) if -12 <= hours <= 14 else None
    if word in _zones_by_abbreviation():
        return _zones_by_abbreviation()[word]
    place = _iana_names().get(word.replace(" ", "_")) if "/" in word else None
    return TimeZone(place, None, place) if place else None


def find_zone_in_text(text: str) -> TimeZone | None:
    """Find a time zone in a header such as `Datetime (UTC)`, `MTU (CET/CEST)` or `time_utc`."""
    patterns = (r"(?:UTC|GMT) ?[-+\u2212]\d\d?(?::?\d\d)?", r"[A-Z]+(?:/[A-Z_-]+){1,2}", r"[A-Z]{3,}")
    words = (word for pattern in patterns for word in re.findall(pattern, text.upper()) if word != "WEST")
    return next(filter(None, map(look_up_zone, words)), None)

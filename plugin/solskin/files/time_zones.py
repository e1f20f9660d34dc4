"""Time zones, by the names that files and people give them."""

import re
from functools import cache
from typing import NamedTuple
from zoneinfo import available_timezones


class TimeZone(NamedTuple):
    """With both parts, the name is used for either kind of clock, and only the stamps can tell which is meant."""

    name: str
    offset_h: float | None = None  # of a clock without summer time
    wall: str | None = None  # the IANA name of one with it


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
def _short_names() -> dict[str, TimeZone]:
    zones = [TimeZone("UTC", 0.0), TimeZone("Z", 0.0), TimeZone("JST", 9.0)]
    for winter, summer, offset, place in _ABBREVIATIONS:
        zones += [
            TimeZone(winter, offset, place),
            TimeZone(summer, offset + 1, place),
            TimeZone(f"{winter}/{summer}", None, place),
        ]
    return {zone.name: zone for zone in zones}


@cache
def _places() -> dict[str, str]:
    return {name.upper(): name for name in available_timezones()}


def zone_named(name: str) -> TimeZone | None:
    word = name.strip().upper()
    if found := _OFFSET.fullmatch(word):
        hours = (int(found[2]) + int(found[3] or 0) / 60) * (1 if found[1] == "+" else -1)
        return TimeZone(f"UTC{hours:+g}", hours) if -12 <= hours <= 14 else None
    if word in _short_names():
        return _short_names()[word]
    place = _places().get(word.replace(" ", "_")) if "/" in word else None
    return TimeZone(place, None, place) if place else None


def zone_within(text: str) -> TimeZone | None:
    """In a header such as `Datetime (UTC)`, `MTU (CET/CEST)` or `time_utc`."""
    patterns = (r"(?:UTC|GMT) ?[-+\u2212]\d\d?(?::?\d\d)?", r"[A-Z]+(?:/[A-Z_-]+){1,2}", r"[A-Z]{3,}")
    words = (word for pattern in patterns for word in re.findall(pattern, text.upper()) if word != "WEST")
    return next(filter(None, map(zone_named, words)), None)

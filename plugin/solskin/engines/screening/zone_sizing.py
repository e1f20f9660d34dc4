"""What EnergyPlus's sizing found for the zones, from its `.eio` file."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

_EIO_ROW = re.compile(
    r"^ ?Zone Sizing Information,(.+?), *(Cooling|Heating),([^,]+),[^,]+,[^,]+,([^,]+),", re.MULTILINE
)


class ZoneSizing(NamedTuple):
    """The zones' summed design loads and air flows, by `Cooling` and `Heating`. Empty where nothing is sized."""

    load_kw: dict[str, float]
    flow_m3_s: dict[str, float]  # of the zones whose air flow that load decides

    @property
    def total_m3_s(self) -> float:
        """The design air flow of all zones, in m³/s."""
        return sum(self.flow_m3_s.values())


def read_zone_sizing(folder: Path) -> ZoneSizing:
    """Sum the zones' design loads and air flows from the `.eio` file in a run's folder."""
    text = (folder / "eplusout.eio").read_text(encoding="utf-8", errors="replace")
    sizes, needs = ZoneSizing(defaultdict(float), defaultdict(float)), defaultdict(list)
    for zone, service, load_w, flow in _EIO_ROW.findall(text):
        sizes.load_kw[service] += float(load_w) / 1000
        needs[zone].append((float(flow), service))
    for flow, service in map(max, needs.values()):
        sizes.flow_m3_s[service] += flow
    return sizes

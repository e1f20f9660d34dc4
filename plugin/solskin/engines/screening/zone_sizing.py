"""What EnergyPlus's sizing found for the zones, from its `.eio` file."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

_LINE = re.compile(r"^ ?Zone Sizing Information,(.+?), *(Cooling|Heating),([^,]+),[^,]+,[^,]+,([^,]+),", re.MULTILINE)


class ZoneSizing(NamedTuple):
    """By `Cooling` and `Heating`. Empty where the model sizes nothing."""

    load_kw: dict[str, float]
    flow_m3_s: dict[str, float]  # of the zones whose air flow that load decides

    @property
    def flow(self) -> float:
        return sum(self.flow_m3_s.values())


def read_zone_sizing(folder: Path) -> ZoneSizing:
    text = (folder / "eplusout.eio").read_text(encoding="utf-8", errors="replace")
    sizes, needs = ZoneSizing(defaultdict(float), defaultdict(float)), defaultdict(list)
    for zone, service, load_w, flow in _LINE.findall(text):
        sizes.load_kw[service] += float(load_w) / 1000
        needs[zone].append((float(flow), service))
    for flow, service in map(max, needs.values()):
        sizes.flow_m3_s[service] += flow
    return sizes

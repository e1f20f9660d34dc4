"""Describes an EnergyPlus model's surfaces as a native building, for the skins' yields. Its loads mean nothing."""

from collections.abc import Sequence

import numpy as np

from solskin.case.overrides import Keys
from solskin.scene.geometry.shell import Shell
from solskin.scene.layout.placement import HostSurface

_DEPTH_M = 10.0  # of the room behind the surfaces


def native_building_table(hosts: Sequence[HostSurface], shell: Shell | None, in_full: bool = False) -> Keys:
    """Give the `[building]` table. With `in_full` it has windows too, and ventilation enough for any air collector."""
    area = sum(host.area_m2 * host.multiplier for host in hosts) or 1.0
    surfaces = [
        {
            "name": host.name,
            "area_m2": (host.area_m2 + in_full * host.window_m2) * host.multiplier,
            "window_share": min(in_full * host.window_m2 / (host.area_m2 + host.window_m2), 0.99),
            "tilt_deg": host.tilt_deg,
            "azimuth_deg": host.azimuth_deg,
            "length_m": float(np.clip(host.length_m, 0.1, 200)),
            "height_m": max(float(shell.facets[host.name].points[:, 2].mean()), 0.0) if shell else None,
        }
        for host in hosts
    ]
    floors = [{"name": f"stand-in {n}", "area_m2": area, "tilt_deg": 180, "boundary": "adiabatic"} for n in (1, 2)]
    return {
        "surfaces": surfaces + floors,
        "volume_m3": area * _DEPTH_M,
        "shell": shell,
        "ventilation_ach": 10.0 * in_full,
    }

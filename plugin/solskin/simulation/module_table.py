"""Makes the table of a run's results for each PV module."""

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from solskin.case.tables.pv_keys import PvKeys
from solskin.simulation.method import Run
from solskin.system.results.annual_yields import PatchYear

if TYPE_CHECKING:
    from solskin.scene.layout.subarrays import Subarray

COLUMNS = ("skin", "surface", "x_m", "y_m", "z_m", "area_m2", "irradiation_kwh_m2", "pv_kwh", "width_m", "height_m")


def _subarray_module_rows(group: "Subarray", years: list[PatchYear]) -> pd.DataFrame:
    """Share a subarray's electricity among its modules, by each one's irradiation less its own mismatch loss."""
    layout, patch = group.layout, years[0].patch
    made = sum(year.ac for year in years) if isinstance(patch.skin, PvKeys) else np.nan
    weights = np.maximum(group.kwh_m2 * group.kept, 1e-30)
    area = layout.module_area_m2 * layout.facet.copies
    values = (patch.name, layout.facet.name, *layout.centres[group.chosen].T.round(6), area, group.kwh_m2)
    return pd.DataFrame(dict(zip(COLUMNS, (*values, made * weights / weights.sum(), *layout.size), strict=True)))


def module_table(run: Run) -> pd.DataFrame:
    """Make a row for each module. In a multiplied zone, its area and electricity are those of all its copies."""
    pieces = defaultdict(list)
    for year in run.outcome.patch_years:
        if year.patch.modules:
            pieces[year.patch.modules].append(year)
    if not pieces:
        return pd.DataFrame(columns=COLUMNS)
    table = pd.concat([_subarray_module_rows(group, years) for group, years in pieces.items()])
    return table.sort_values(["skin", "surface", "z_m", "y_m", "x_m"]).reset_index(drop=True)

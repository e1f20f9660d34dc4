"""Sums the exports of degrading PV. It loses its exports first, and only then what the site would have used."""

import numpy as np

from solskin.arrays import Array
from solskin.simd.compiling import kernel


@kernel
def _bin_hours_by_pv_share(pv: Array, use: Array, weights: Array | None, shares: Array, sums: Array) -> None:
    """Add each hour's weighted output and use to `sums`, at the first of the ascending shares that leaves a surplus."""
    least, most = shares[0], shares[-1]
    for hour in range(len(pv)):
        if most * pv[hour] > use[hour]:
            first = 0 if least * pv[hour] > use[hour] else np.searchsorted(shares[:-1], use[hour] / pv[hour])
            weight = 1.0 if weights is None else weights[hour]
            sums[0, first] += weight * pv[hour]
            sums[1, first] += weight * use[hour]


def exported_kwh(pv: Array, use: Array, shares: Array, weights: Array | None = None) -> Array:
    """Give the year's sum of weight · max(share · pv - use, 0) in kWh, for each share of the new modules' output."""
    ascending, sums = np.sort(shares, axis=None), np.zeros((2, shares.size))
    _bin_hours_by_pv_share(pv, use, weights, ascending, sums)
    output, used = sums.cumsum(axis=1)
    surplus: Array = ascending * output - used
    return surplus[ascending.searchsorted(shares)]

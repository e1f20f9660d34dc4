"""What ageing cells export. They lose their exports first, and only then what the site would have used."""

import numpy as np

from solskin.arrays import Numbers


class Surplus:
    """The hours in which new cells make more than the site uses, for any share of their output down to `least`."""

    def __init__(self, pv: Numbers, use: Numbers, least: float) -> None:
        self._pv, self._use = pv, use
        self._always = least * pv > use
        fading = np.flatnonzero((pv > use) & ~self._always)
        ends = use[fading] / pv[fading]  # the share of the output at which each hour's surplus is gone
        order = np.argsort(ends)
        self._fading, self._ends = fading[order], ends[order]

    def exported(self, shares: Numbers, weights: Numbers | None = None) -> Numbers:
        """The year's sum of weight · max(share · pv - use, 0), for each share."""
        count = np.searchsorted(self._ends, shares)

        def summed(kwh: Numbers) -> Numbers:
            weighted = kwh if weights is None else kwh * weights
            return np.concatenate([[weighted @ self._always], weighted[self._fading]]).cumsum()[count]

        return shares * summed(self._pv) - summed(self._use)

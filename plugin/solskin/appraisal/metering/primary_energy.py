"""Primary energy, after ISO 52000-1."""

import numpy as np

from solskin.arrays import Values


def primary_energy(use: Values, factor: Values, generation: Values = 0.0, export_credit: float = 1.0) -> float:
    """Give one carrier's non-renewable primary energy by ISO 52000-1's balance: factor · (imports - k_exp · exports).

    Parameters
    ----------
    use : float or array
        The final energy used, in kWh: an annual total, or one value for each hour.
    factor : float or array
        The non-renewable primary energy factor, in kWh per kWh.
    generation : float or array
        The energy generated on site, in kWh, over the same intervals as `use`.
    export_credit : float
        The share of the exports that counts, from 0 to 1: the standard's k_exp.

    Returns
    -------
    float
        The primary energy in kWh, summed over all intervals. It is negative where credited exports exceed imports.

    Examples
    --------
    >>> from solskin.appraisal import primary_energy
    >>> round(float(primary_energy(use=100, factor=2, generation=140)), 2)
    -80.0
    """
    net = np.asarray(use, dtype=float) - generation
    return float(np.sum(factor * (np.maximum(net, 0) - export_credit * np.maximum(-net, 0))))

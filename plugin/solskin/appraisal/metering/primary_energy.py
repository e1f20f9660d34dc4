"""Primary energy, after ISO 52000-1."""

import numpy as np

from solskin.arrays import Values


def primary_energy(use: Values, factor: Values, generation: Values = 0.0, export_credit: float = 1.0) -> float:
    """Non-renewable primary energy of one carrier, after ISO 52000-1.

    `use` and `generation` are annual totals or hourly arrays. `export_credit` is the share of the
    exports that counts, the standard's k_exp.
    """
    net = np.asarray(use, dtype=float) - generation
    return float(np.sum(factor * (np.maximum(net, 0) - export_credit * np.maximum(-net, 0))))

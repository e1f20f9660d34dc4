"""A wall of modules in a moving shadow, beside PVMismatch's circuit of two-diode cells."""

import numpy as np

from solskin.scene.layout.mismatch import StringIrradiance, mismatch_factor

ROWS, COLUMNS = 4, 6  # of upright modules, each of 10 by 6 cells
LIT, SHADED = 800.0, 150.0  # W/m²
STEPS = (0.05, 0.25, 0.3, 0.5, 0.64, 0.9)  # shares of the wall that the shadow has reached


def shadow(way, share):
    """Which cells are in the sun, by row, column, the cell's row and the cell's column."""
    cells = np.ones((ROWS * 10, COLUMNS * 6), bool)
    if way == "climbs":
        cells[: round(share * len(cells))] = False
    else:
        cells[:, : round(share * cells.shape[1])] = False
    return cells.reshape(ROWS, 10, COLUMNS, 6).transpose(0, 2, 1, 3)


def _strings(lit, wiring):
    return {"rows": lit, "columns": lit.transpose(1, 0, 2, 3), "optimisers": lit.reshape(-1, 1, 10, 6)}[wiring]


def our_loss(lit, wiring):
    kept = light = 0.0
    for string in _strings(lit, wiring):
        share, struck = string.mean(axis=(1, 2)), (~string).reshape(-1, 10, 3, 2).any(axis=(1, 3)).sum(axis=1)
        own = (share * LIT + (1 - share) * SHADED).sum()
        kept += own * mismatch_factor(StringIrradiance(0 * share + LIT, 0 * share + SHADED, share, struck))
        light += own
    return 1 - kept / light


def pvmismatchs_loss(lit, wiring):
    """Against every cell at its own best point. Each string has its own tracker."""
    from pvmismatch import pvcell, pvconstants, pvmodule, pvstring

    constants = pvconstants.PVconstants(npts=201)
    cells = {sunny: pvcell.PVcell(Ee=(LIT if sunny else SHADED) / 1000, pvconst=constants) for sunny in (True, False)}
    places = pvmodule.standard_cellpos_pat(10, [2, 2, 2])

    def module(sunny):
        by_column = [cells[bool(flag)] for flag in sunny.T.ravel()]
        return pvmodule.PVmodule(cell_pos=places, pvcells=by_column, pvconst=constants)

    strings = (pvstring.PVstring(pvmods=list(map(module, own)), pvconst=constants) for own in _strings(lit, wiring))
    apart = lit.sum() * cells[True].Pcell.max() + (~lit).sum() * cells[False].Pcell.max()
    return 1 - sum(string.Pstring.max() for string in strings) / apart


def losses(way, wiring):
    shadows = [shadow(way, share) for share in STEPS]
    return np.array([[loss(lit, wiring) for lit in shadows] for loss in (our_loss, pvmismatchs_loss)])

"""What cells in series lose when their light differs.

A module has three bypass diodes, and its cells are either lit or shaded. A cell is an ideal diode, whose voltage falls
with the logarithm of the current that it has to spare. A string is held at the best of a few currents, each just below
that of some of its cells. Currents are in W/m² of light, and voltages are shares of a module's at its best point.
"""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.scene.tracing.view_factors import DIODES

# Of a usual silicon cell
_BEST_CURRENT = 0.945  # over that at short circuit
_SLOPE = 0.058  # of the voltage, by the logarithm: (1 − best) / best, which puts the peak of the power there
_BYPASS = 0.5 / 31  # a conducting diode's 0.5 V, over the 31 V of 60 cells
_NEARLY_ALL = 0.99  # of a weak cell's current: the best point where most of its string is stronger
_DARK = 1e-3  # W/m²


class StringIrradiance(NamedTuple):
    """Arrays of one shape, whose first axis runs along the string."""

    lit: Array  # W/m² on a cell in the sun
    shaded: Array  # and on the others
    lit_share: Array
    struck: Array  # bypass diodes that guard a shaded cell


def _voltage(light: Array, current: Array) -> Array:
    """Far below zero where a cell cannot carry the current."""
    spare = light - current
    voltage = 1 + _SLOPE * np.log(np.maximum(spare, 1e-9) * (1 / (1000 * (1 - _BEST_CURRENT))))
    return np.where(spare > 0, voltage, np.float32(-1e3))


def _power(modules: StringIrradiance, current: Array) -> Array:
    lit, shaded = _voltage(modules.lit, current), _voltage(modules.shaded, current)
    struck, dark = modules.struck * np.float32(1 / DIODES), 1 - modules.lit_share
    clear_part = (1 - struck) * np.maximum(lit, -_BYPASS * DIODES)
    struck_part = np.maximum((struck - dark) * lit + dark * shaded, -_BYPASS * DIODES * struck)
    return np.asarray(current * (clear_part + struck_part).sum(axis=0))


def _own_best(light: Array) -> Array:
    return _BEST_CURRENT * light * _voltage(light, _BEST_CURRENT * light)


def _limits(modules: StringIrradiance) -> list[Array]:
    """Of the weakest cell, and of the weakest that would be left if some were bypassed."""
    weakest = np.where(modules.struck > 0, modules.shaded, modules.lit)
    strongest = np.where(modules.struck < DIODES, modules.lit, modules.shaded)
    if len(weakest) == 1:
        return [weakest[0], strongest[0]]
    in_the_sun = np.where(modules.struck < DIODES, modules.lit, strongest.max(axis=0)).min(axis=0)
    ranked = np.sort(strongest, axis=0)
    return [weakest.min(axis=0), in_the_sun, ranked[len(ranked) // 4], ranked[len(ranked) // 2]]


def mismatch_factor(modules: StringIrradiance) -> Array:
    """A string's power, over that of all its cells each at its own best point."""
    modules = modules._replace(lit=modules.lit + _DARK, shaded=modules.shaded + _DARK)
    powers = (_power(modules, share * limit) for limit in _limits(modules) for share in (_BEST_CURRENT, _NEARLY_ALL))
    apart = modules.lit_share * _own_best(modules.lit) + (1 - modules.lit_share) * _own_best(modules.shaded)
    return np.asarray(np.clip(np.max(list(powers), axis=0) / apart.sum(axis=0), 0, 1))

"""The mismatch loss of cells in series whose irradiance differs.

A module has three bypass diodes, and its cells are either lit or shaded. A cell is an ideal diode, whose voltage falls
with the logarithm of the current that it has to spare. A string is held at the best of a few currents, each just below
that of some of its cells. Currents are in W/m² of irradiance, and voltages are shares of a module's at its maximum
power point (MPP).
"""

from typing import NamedTuple

import numpy as np

from solskin.arrays import Array
from solskin.scene.tracing.view_factors import DIODES

# Of a usual silicon cell
_MPP_CURRENT = 0.945  # the MPP current over the short-circuit current
_VOLTAGE_SLOPE = 0.058  # per unit of the logarithm: (1 − MPP current) / MPP current, which puts the peak there
_BYPASS_DROP = 0.5 / 31  # a conducting diode's 0.5 V, over the 31 V of 60 cells
_NEAR_SHORT = 0.99  # of a weak cell's current: the MPP where most of its string is stronger
_DARK_W_M2 = 1e-3


class StringIrradiance(NamedTuple):
    """The irradiance on a string's modules, as arrays of one shape whose first axis runs along the string."""

    lit: Array  # W/m² on a sunlit cell
    shaded: Array  # W/m² on a shaded cell
    lit_share: Array  # of the module's cells
    shaded_diodes: Array  # the number of bypass diodes that guard a shaded cell


def _cell_voltage(irradiance: Array, current: Array) -> Array:
    """Give a cell's relative voltage, which is far below zero where it cannot carry the current."""
    spare = irradiance - current
    voltage = 1 + _VOLTAGE_SLOPE * np.log(np.maximum(spare, 1e-9) * (1 / (1000 * (1 - _MPP_CURRENT))))
    return np.where(spare > 0, voltage, np.float32(-1e3))


def _string_power(modules: StringIrradiance, current: Array) -> Array:
    lit, shaded = _cell_voltage(modules.lit, current), _cell_voltage(modules.shaded, current)
    guarded, dark = modules.shaded_diodes * np.float32(1 / DIODES), 1 - modules.lit_share
    clear_part = (1 - guarded) * np.maximum(lit, -_BYPASS_DROP * DIODES)
    guarded_part = np.maximum((guarded - dark) * lit + dark * shaded, -_BYPASS_DROP * DIODES * guarded)
    return np.asarray(current * (clear_part + guarded_part).sum(axis=0))


def _mpp_power(irradiance: Array) -> Array:
    return _MPP_CURRENT * irradiance * _cell_voltage(irradiance, _MPP_CURRENT * irradiance)


def _weakest_cell_currents(modules: StringIrradiance) -> list[Array]:
    """Give the short-circuit current of the weakest cell, and of the weakest that is left if some are bypassed."""
    weakest = np.where(modules.shaded_diodes > 0, modules.shaded, modules.lit)
    strongest = np.where(modules.shaded_diodes < DIODES, modules.lit, modules.shaded)
    if len(weakest) == 1:
        return [weakest[0], strongest[0]]
    in_the_sun = np.where(modules.shaded_diodes < DIODES, modules.lit, strongest.max(axis=0)).min(axis=0)
    ranked = np.sort(strongest, axis=0)
    return [weakest.min(axis=0), in_the_sun, ranked[len(ranked) // 4], ranked[len(ranked) // 2]]


def mismatch_factor(modules: StringIrradiance) -> Array:
    """Give a string's power over that of all its cells, each at its own MPP."""
    modules = modules._replace(lit=modules.lit + _DARK_W_M2, shaded=modules.shaded + _DARK_W_M2)
    currents = (share * limit for limit in _weakest_cell_currents(modules) for share in (_MPP_CURRENT, _NEAR_SHORT))
    powers = [_string_power(modules, current) for current in currents]
    ideal = modules.lit_share * _mpp_power(modules.lit) + (1 - modules.lit_share) * _mpp_power(modules.shaded)
    return np.asarray(np.clip(np.max(powers, axis=0) / ideal.sum(axis=0), 0, 1))

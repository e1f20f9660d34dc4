"""Properties of dry air near room temperature. The fits are those of ISO 15099:2003, annex B."""

from solskin.constants import AIR_GAS_CONSTANT, KELVIN
from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes


@inlined
def air_conductivity(temp: Lanes) -> Lanes:
    """Give the thermal conductivity of air in W/mK."""
    return 2.873e-3 + 7.76e-5 * (temp + KELVIN)


@inlined
def air_viscosity(temp: Lanes) -> Lanes:
    """Give the dynamic viscosity of air in Pa s."""
    return 3.723e-6 + 4.94e-8 * (temp + KELVIN)


@inlined
def air_density(temp: Lanes, pressure: float) -> Lanes:
    """Give the density of air in kg/m³ at a pressure in Pa, as an ideal gas: equation 55."""
    return (1.0 / (temp + KELVIN)) * (pressure / AIR_GAS_CONSTANT)

"""Heat transfer coefficients at a face, in W/m²K.

Convection follows EnergyPlus's defaults. Its *Engineering Reference* gives them in the sections named here, in
equations whose numbers change from version to version.
"""

from functools import lru_cache

from solskin.constants import KELVIN, STEFAN_BOLTZMANN
from solskin.simd.compiling import inlined
from solskin.simd.elementary import cbrt, exp, log
from solskin.simd.lanes import Lanes, Mask, maximum, sqrt, where
from solskin.simd.records import FilledRecord, Record

MEDIUM_ROUGH = 1.52  # DOE-2's multipliers of forced convection
GLASS = 1.0
_MIN_CONVECTION = 0.1  # EnergyPlus's floor under any convection coefficient


class BuoyancyFactors(Record):
    """Walton's factors of ΔT^⅓ for a face that is warmer, or colder, than its air."""

    warm: Lanes
    cold: Lanes


@lru_cache(maxsize=64)
def buoyancy_factors_walton(cos_tilt: float) -> FilledRecord:
    """Give a face's factors of natural convection, for turbulent flow on large plates.

    Walton, *Thermal Analysis Research Program reference manual*; "TARP Algorithm". `cos_tilt` is 1 for a face that
    looks up, -1 for one that looks down. The reference prints 7.283, but only the engine's 7.238 meets the vertical
    value of 1.31.
    """
    unstable = 9.482 / (7.238 - abs(cos_tilt))
    stable = 1.810 / (1.382 + abs(cos_tilt))
    if cos_tilt >= 0:
        return BuoyancyFactors.new(warm=unstable, cold=stable)
    return BuoyancyFactors.new(warm=stable, cold=unstable)


@inlined
def natural_walton(buoyancy: BuoyancyFactors, excess: Lanes) -> Lanes:
    """Give the natural convection coefficient (TARP) of a face that is `excess` kelvin above the air."""
    return maximum(where(excess > 0.0, buoyancy.warm, buoyancy.cold) * cbrt(abs(excess)), _MIN_CONVECTION)


def glazing_factor_iso15099(height: float, pressure: float) -> float:
    """Give the factor of ΔT^¼ in Nu = 0.56 Ra^¼, for room air on vertical glass, with air properties at 10 °C.

    ISO 15099:2003, clause 8.3.2.2, for laminar flow: Ra up to 10¹¹. The tilt is left out, which is 9 % high at 45°.
    """
    return float(1.465 * (pressure / 101325) ** 0.5 / height**0.25)


@inlined
def natural_on_glazing(coefficient: Lanes, excess: Lanes) -> Lanes:
    """Give the natural convection coefficient of glass that is `excess` kelvin above the room's air."""
    return maximum(coefficient * sqrt(sqrt(abs(excess))), _MIN_CONVECTION)


@inlined
def forced_yazdanian_klems(wind_speed: Lanes, windward: Mask) -> Lanes:
    """Give glass's forced convection coefficient; "MoWiTT Algorithm". For smooth, vertical faces of low buildings.

    Yazdanian and Klems (1994), with the factors of Booten, Kruis and Christensen (2012) for the local wind.
    """
    factor, exponent = where(windward, 3.26, 3.55), where(windward, 0.89, 0.617)
    return factor * exp(exponent * log(wind_speed))


@inlined
def convection_doe2(natural: Lanes, forced: Lanes, roughness: Lanes) -> Lanes:
    """Combine natural and forced convection by the "DOE-2 Model", which states no range.

    The roughness multiplies what the wind adds on glass.
    """
    on_glass = sqrt(natural * natural + forced * forced)
    return natural + roughness * (on_glass - natural)


@inlined
def radiative_coefficient(temp_a: Lanes, temp_b: Lanes) -> Lanes:
    """Give the radiative heat transfer coefficient between two black bodies."""
    a = temp_a + KELVIN
    b = temp_b + KELVIN
    return STEFAN_BOLTZMANN * (a * a + b * b) * (a + b)

"""The fuel that solar heat saves in a model: what its own plant would have burnt to make that heat."""

from collections.abc import Iterator

import numpy as np

from solskin.appraisal.energies import EnergyUse
from solskin.arrays import Array
from solskin.engines.energyplus.model.heating_equipment import Heater, Heaters
from solskin.engines.energyplus.run.meters import EMITTER_METERS, FUELS, LOOP_METERS, Meters
from solskin.system.results.heat_results import hourly_kwh
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings

_WEEK = 7 * 24  # h: long enough that what a tank takes in, it also gives out
_NEGLIGIBLE_KWH = 1e-6
_LEAST_EXPLAINED = 0.8  # of the heat that is needed: known heaters that make less bring a warning


def _hourly_fraction(part: Array, whole: Array) -> Array:
    return np.divide(part, whole, out=np.zeros(len(part)), where=whole > _NEGLIGIBLE_KWH).clip(0, 1)


def _weekly_sums(kwh: Array) -> Array:
    """Give, for each hour, the sum over its week."""
    week = np.arange(len(kwh)) // _WEEK
    return np.bincount(week, kwh)[week]


def _heat_output(heaters: list[Heater], meters: Meters) -> Array:
    return meters.total(heater.made for heater in heaters)


def _fuel_saving(fuel: str, kwh: Array) -> Iterator[EnergyUse]:
    if kwh.max() > _NEGLIGIBLE_KWH:
        yield EnergyUse("solar_heat", FUELS[fuel.upper()], None, -kwh)


def _heater_fuel_savings(heaters: list[Heater], solar: Array, needed: Array, meters: Meters) -> Iterator[EnergyUse]:
    """Yield the fuel that the heaters save: they burn less by the share of their output that solar heat replaces.

    They may make more than is needed, for other uses and for losses. They may make less, where heat comes free.
    """
    supplied = np.maximum(_weekly_sums(_heat_output(heaters, meters)), _weekly_sums(needed))
    share = _hourly_fraction(_weekly_sums(solar), supplied)
    for heater in heaters:
        yield from _fuel_saving(heater.fuel, share * meters[heater.fuel_use])


def space_heating_fuel_saved(heaters: Heaters, solar: Array, needed: Array, meters: Meters) -> list[EnergyUse]:
    """Give the fuel saved when every emitter gives less by the hour's solar fraction, `solar` over `needed` kWh."""
    share, from_loops = _hourly_fraction(solar, needed), meters.total([*LOOP_METERS, *heaters.steam_coils])
    uses = list(_heater_fuel_savings(heaters.for_space_heating, share * from_loops, from_loops, meters))
    for fuel in FUELS:
        central = (heater.fuel_use for heater in heaters.every if heater.under_heating and heater.fuel.upper() == fuel)
        in_emitters = np.maximum(meters[f"Heating:{fuel}"] - meters.total(central), 0)
        uses += _fuel_saving(fuel, share * in_emitters)
    return uses


def _unexplained_heat_warning(heaters: list[Heater], needed: Array, meters: Meters, service: str) -> Iterator[str]:
    """Warn where the known heaters make much less heat than is needed."""
    if (made := _heat_output(heaters, meters).sum()) < _LEAST_EXPLAINED * needed.sum():
        yield (
            f"Boilers, heat pumps, water heaters and district heat make only {made / needed.sum():.0%} of the "
            f"model's {service}. The fuel that solar heat saves for the rest is uncertain, and may be left out."
        )


def credit_solar_heat(
    heaters: Heaters, metered: tuple[str, ...], readings: Readings, meters: Meters, outcome: Outcome
) -> None:
    """Add to the outcome the fuel that the store saves on the `metered` demands, and any warnings."""
    uses, notes = outcome.energies.uses, outcome.notes
    if "space_heating" in metered:
        solar, needed = hourly_kwh(readings, "solar_space_heating"), hourly_kwh(readings, "space_heating")
        uses += space_heating_fuel_saved(heaters, solar, needed, meters)
        notes += _unexplained_heat_warning(
            heaters.for_space_heating, meters.total(LOOP_METERS), meters, "heating water"
        )
        if not meters.total(EMITTER_METERS).any():
            notes.append("The model has no heating coil, baseboard or ideal load in use for the store to serve.")
    if "hot_water" in metered:
        solar, needed = hourly_kwh(readings, "solar_hot_water"), hourly_kwh(readings, "hot_water")
        uses += _heater_fuel_savings(heaters.for_hot_water, solar, needed, meters)
        notes += _unexplained_heat_warning(heaters.for_hot_water, needed, meters, "hot water")
        if needed.sum() < 1:
            notes.append("The model draws no hot water for the store to serve. hot_water.litres_per_day adds a demand.")

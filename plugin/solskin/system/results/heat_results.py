"""The heat system's readings as energies."""

from solskin.appraisal.energies import HEAT, Energies, EnergyUse
from solskin.arrays import Array
from solskin.case.fields import not_none
from solskin.system.batch import FieldAddress
from solskin.system.build.solar_system import SolarSystem
from solskin.system.build.store_records import keys_above_usual_size
from solskin.system.results.annual_yields import AnnualHeatLosses
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings

_MUCH_STAGNATION_H = 300
_ALWAYS_TRACED = ("hot_water", "space_heating", "network", "backup", "pump")
_DETAIL_TRACED = ("collected", "pipe_loss", "store_loss", "stagnation", "temp_top", "temp_bottom")


def _has_circulation(system: SolarSystem) -> bool:
    return system.case.hot_water is not None and system.case.hot_water.circulation_loss_w != 0


def heat_fields_to_trace(system: SolarSystem, detail: bool) -> list[FieldAddress]:
    """List the heat system's fields to trace by the hour."""
    names = [*_ALWAYS_TRACED, *(_DETAIL_TRACED if detail else ())]
    served = {*system.metered, *(["space_heating"] if system.case.heats_zone and system.case.air_collectors else [])}
    names += [f"solar_{name}" for name in sorted(served)]
    if _has_circulation(system):
        names.append("circulation")
    return [("systems", 0, f"sums.{name}") for name in names]


def hourly_kwh(readings: Readings, name: str) -> Array:
    """Give one of the heat system's traced heat flows, in kWh by the hour."""
    return readings.hourly("systems", 0, name) / 1000


def add_heat_results(system: SolarSystem, readings: Readings, outcome: Outcome, detail: bool) -> None:
    """Add the heat system's results to an outcome, which must hold the building's loads already."""
    _add_energies(system, readings, outcome.energies)
    flows = ("collected", "pipe_loss", "store_loss") if system.case.store else ("collected", "pipe_loss")
    outcome.figures |= {f"{name}_kwh": readings.annual_sum("systems", 0, name) / 1000 for name in flows}
    outcome.figures["pump_hours"] = readings.annual_sum("systems", 0, "pump")
    outcome.figures["stagnation_hours"] = readings.annual_sum("systems", 0, "stagnation")
    outcome.notes += _heat_warnings(outcome)
    if not detail:
        return
    pipe_loss, store_loss = (readings.annual_sum("systems", 0, name) / 1000 for name in ("pipe_loss", "store_loss"))
    reference_loss = (system.reference_loss_w - system.standby_loss_w) * len(outcome.energies.index) / 1000
    outcome.heat_year = AnnualHeatLosses(pipe_loss, store_loss, readings.stored_rise_kwh("systems", 0), reference_loss)
    outcome.columns |= {f"{name}_kwh": hourly_kwh(readings, name) for name in flows}
    outcome.columns |= {f"{name}_hours": readings.hourly("systems", 0, name) for name in ("pump", "stagnation")}
    for end in ("top", "bottom") if system.case.store else ():
        outcome.columns[f"temp_store_{end}"] = readings.hourly("systems", 0, f"temp_{end}")


def _add_energies(system: SolarSystem, readings: Readings, energies: Energies) -> None:
    case = system.case
    water, space = hourly_kwh(readings, "hot_water"), hourly_kwh(readings, "space_heating")
    reference_loss = system.reference_loss_w / 1000
    energies.backup = hourly_kwh(readings, "backup") + system.standby_loss_w / 1000
    # What the host's own heating load does not hold already
    needed = water + hourly_kwh(readings, "network") + reference_loss + (0.0 if case.heats_zone else space)
    if _has_circulation(system):
        energies.circulation = hourly_kwh(readings, "circulation")
        needed = needed + energies.circulation
    energies.solar_heat = needed + (space if case.heats_zone else 0.0) - energies.backup
    energies.backup_ref = needed + not_none(energies.heating_to_store_ref) if case.heats_zone else needed
    energies.hot_water = water if case.hot_water else None
    energies.pump = (readings.hourly("systems", 0, "pump") * system.pump_w + not_none(case.loop).controller_w) / 1000
    if case.store:
        energies.store_m3 = system.store_sizes["store.volume_m3"]
        energies.buffer_m3 = system.store_sizes.get("store.buffer_m3")
        energies.above_default = keys_above_usual_size(case.store, energies.store_m3)
    supplied = needed - water if "hot_water" in system.metered else needed
    saved = energies.solar_heat - sum(hourly_kwh(readings, f"solar_{name}") for name in system.metered)
    if not system.metered or supplied.any():
        energies.uses += [EnergyUse("other", HEAT, supplied, supplied), EnergyUse("solar_heat", HEAT, None, -saved)]
    energies.uses.append(EnergyUse("pumps", "electricity", None, energies.pump))


def _heat_warnings(outcome: Outcome) -> list[str]:
    figures, notes = outcome.figures, []
    arrived, useful = figures["collected_kwh"] - figures["pipe_loss_kwh"], not_none(outcome.energies.solar_heat).sum()
    if useful > 1.02 * arrived + 1:
        notes.append(
            f"The useful solar heat, {useful:,.0f} kWh, exceeds the {arrived:,.0f} that the collectors deliver. "
            "The rest is heat that a cold store takes from its room, or loss that only the reference's store has."
        )
    if figures["stagnation_hours"] > _MUCH_STAGNATION_H:
        notes.append(
            f"The collectors stagnate for {figures['stagnation_hours']:,.0f} hours: the field is large for its store "
            "and demand. The yield then depends on loop.max_temp_c, above which the pump cannot restart."
        )
    return notes

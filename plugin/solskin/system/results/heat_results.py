"""The heat system's readings as energies."""

from solskin.appraisal.energies import HEAT, Energies, Use
from solskin.arrays import Numbers
from solskin.case.fields import filled
from solskin.system.batch import Address
from solskin.system.build.solar_system import Plant
from solskin.system.build.store_records import lavish_keys
from solskin.system.results.annual_yields import HeatYear
from solskin.system.results.outcome import Outcome
from solskin.system.results.readings import Readings

_MUCH_STAGNATION_H = 300
_SUMS = ("hot_water", "space_heating", "network", "backup", "pump")
_DETAIL = ("collected", "pipe_loss", "store_loss", "stagnation", "temp_top", "temp_bottom")


def _circulates(plant: Plant) -> bool:
    return plant.case.hot_water is not None and plant.case.hot_water.circulation_loss_w != 0


def heat_traces(plant: Plant, detail: bool) -> list[Address]:
    names = [*_SUMS, *(_DETAIL if detail else ())]
    served = {*plant.metered, *(["space_heating"] if plant.case.heats_zone and plant.case.air_collectors else [])}
    names += [f"solar_{name}" for name in sorted(served)]
    if _circulates(plant):
        names.append("circulation")
    return [("systems", 0, f"sums.{name}") for name in names]


def hourly_kwh(readings: Readings, name: str) -> Numbers:
    return readings.hourly("systems", 0, name) / 1000


def read_heat(plant: Plant, readings: Readings, outcome: Outcome, detail: bool) -> None:
    """The host's loads must be in the outcome already."""
    _add_energies(plant, readings, outcome.energies)
    flows = ("collected", "pipe_loss", "store_loss") if plant.case.store else ("collected", "pipe_loss")
    outcome.figures |= {f"{name}_kwh": readings.total("systems", 0, name) / 1000 for name in flows}
    outcome.figures["pump_hours"] = readings.total("systems", 0, "pump")
    outcome.figures["stagnation_hours"] = readings.total("systems", 0, "stagnation")
    outcome.notes += _doubts(outcome)
    if not detail:
        return
    outcome.heat_year = HeatYear(
        pipe_loss=readings.total("systems", 0, "pipe_loss") / 1000,
        store_loss=readings.total("systems", 0, "store_loss") / 1000,
        stored=readings.stored_kwh("systems", 0),
        reference_loss=(plant.reference_loss_w - plant.standby_loss_w) * len(outcome.energies.index) / 1000,
    )
    outcome.columns |= {f"{name}_kwh": hourly_kwh(readings, name) for name in flows}
    outcome.columns |= {f"{name}_hours": readings.hourly("systems", 0, name) for name in ("pump", "stagnation")}
    for end in ("top", "bottom") if plant.case.store else ():
        outcome.columns[f"temp_store_{end}"] = readings.hourly("systems", 0, f"temp_{end}")


def _add_energies(plant: Plant, readings: Readings, energies: Energies) -> None:
    case = plant.case
    water, space = hourly_kwh(readings, "hot_water"), hourly_kwh(readings, "space_heating")
    standing = plant.reference_loss_w / 1000
    energies.backup = hourly_kwh(readings, "backup") + plant.standby_loss_w / 1000
    # What the host's own heating load does not hold already
    needed = water + hourly_kwh(readings, "network") + standing + (0.0 if case.heats_zone else space)
    if _circulates(plant):
        energies.circulation = hourly_kwh(readings, "circulation")
        needed = needed + energies.circulation
    energies.solar_heat = needed + (space if case.heats_zone else 0.0) - energies.backup
    energies.backup_ref = needed + filled(energies.heating_to_store_ref) if case.heats_zone else needed
    energies.hot_water = water if case.hot_water else None
    energies.pump = (readings.hourly("systems", 0, "pump") * plant.pump_w + filled(case.loop).controller_w) / 1000
    if case.store:
        energies.store_m3 = plant.store_sizes["store.volume_m3"]
        energies.buffer_m3 = plant.store_sizes.get("store.buffer_m3")
        energies.lavish = lavish_keys(case.store, energies.store_m3)
    supplied = needed - water if "hot_water" in plant.metered else needed
    saved = energies.solar_heat - sum(hourly_kwh(readings, f"solar_{name}") for name in plant.metered)
    if not plant.metered or supplied.any():
        energies.uses += [Use("other", HEAT, supplied, supplied), Use("solar_heat", HEAT, None, -saved)]
    energies.uses.append(Use("pumps", "electricity", None, energies.pump))


def _doubts(outcome: Outcome) -> list[str]:
    figures, notes = outcome.figures, []
    arrived, useful = figures["collected_kwh"] - figures["pipe_loss_kwh"], filled(outcome.energies.solar_heat).sum()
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

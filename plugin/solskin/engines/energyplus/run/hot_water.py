"""Whether `[hot_water]` is the model's own water use, or a demand on top of it."""

from typing import NamedTuple

from solskin.case.schema import Case
from solskin.engines.energyplus.live.coupling_spec import WaterDrawVariables
from solskin.errors import InputError

_DRAW_KEYS = ("litres_per_day", "litres_per_hour", "profile")
_UNUSED_KEYS = (*_DRAW_KEYS, "setpoint_c", "mains_c", "monthly_factors")


class HotWaterDemand(NamedTuple):
    """The hot water that the store serves: the model's own `draws`, or else the demand that the case states."""

    case: Case  # for the solar system: with no draws of its own, where the model's are served
    draws: list[WaterDrawVariables]
    unused: tuple[str, ...]  # the case's keys that have no effect
    notes: list[str]

    @property
    def metered_demands(self) -> tuple[str, ...]:
        """The demands that the store serves in the model's own plant."""
        served = {"space_heating": self.case.heats_zone, "hot_water": self.case.collectors and self.draws}
        return tuple(name for name, is_served in served.items() if is_served)


def choose_hot_water_demand(case: Case, draws: list[WaterDrawVariables]) -> HotWaterDemand:
    """Serve the model's own draws, unless it has none or `[hot_water]` is absent or states a demand of its own."""
    water = case.hot_water
    if water is None or not draws:
        return HotWaterDemand(case, [], (), [])
    if stated := next(filter(water.states, _DRAW_KEYS), None):
        note = (
            f"hot_water.{stated} is a demand on top of the model's own water use, and is served through [supply]. "
            "Leave the draws out to serve the model's."
        )
        return HotWaterDemand(case, [], (), [note])
    if case.store and case.store.backup == "in-store":
        raise InputError("store.backup: the store preheats the model's own water heaters. Remove this key.")
    changes: dict[str, object] = {"hot_water": water.model_copy(update={"litres_per_day": 0.0})}
    if case.store:
        changes["store"] = case.store.model_copy(update={"backup": "downstream"})
    stated_keys = filter(water.states, _UNUSED_KEYS)
    notes = [f"hot_water.{key} has no effect on the model's own water use." for key in stated_keys]
    unused = tuple(f"hot_water.{key}" for key in _UNUSED_KEYS)
    return HotWaterDemand(case.model_copy(update=changes), draws, unused, notes)

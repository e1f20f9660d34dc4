"""The native engine's time loop."""

from solskin.physics.building.zone import (
    SKIN,
    Surface,
    Zone,
    apply_weather_to_zone,
    save_wall_drives,
    step_wall_without_zone,
    step_zone,
)
from solskin.physics.heat.heat_system import HeatSystem
from solskin.physics.skin.heat_balance import Skin, apply_weather_to_skin
from solskin.physics.time_step import couple_skins, finish_step
from solskin.simd.compiling import kernel
from solskin.simd.hourly_transfer import HourlyTransfer, feed_inputs, store_interval_means
from solskin.simd.lanes import common
from solskin.simd.memory import prefetch
from solskin.simd.records import Records, as_records
from solskin.system.batch import BatchViews

_ZONE, _SURFACE, _SKIN, _HEAT = Zone.dtype, Surface.dtype, Skin.dtype, HeatSystem.dtype


@kernel
def run_time_loop(
    parts: BatchViews, hourly: HourlyTransfer, climate: Records, first: int, steps: int, step: float
) -> None:
    """Step a batch from interval `first` to the end of `climate`, with our own zone as the host, or walls alone."""
    zones, surfaces = as_records(parts.zones, _ZONE), as_records(parts.surfaces, _SURFACE)
    skins, systems = as_records(parts.skins, _SKIN), as_records(parts.systems, _HEAT)
    for interval in range(first, len(climate)):
        outdoors = climate[interval]
        prefetch(climate, interval + 2)
        feed_inputs(parts.memory, hourly, interval)
        for skin in skins:
            apply_weather_to_skin(skin, outdoors)
        for zone in zones:
            apply_weather_to_zone(zone, surfaces, outdoors)
        for _ in range(steps):
            couple_skins(skins, systems, outdoors, step)
            heating = 0.0
            for zone in zones:
                step_zone(zone, surfaces, skins, outdoors, step)
                heating = zone.heating
                for skin in skins:
                    skin.fan.heating = heating
                    if common(skin.is_pane):
                        skin.temp_wall = zone.temp_air
            for surface in surfaces:
                if not len(zones):
                    step_wall_without_zone(surface, skins, outdoors)
                if common(surface.boundary) == SKIN:
                    skins[common(surface.skin)].temp_wall = surface.temp_outer
            finish_step(skins, systems, outdoors, heating, step)
        store_interval_means(parts.memory, hourly, interval, steps)
    for surface in surfaces:
        save_wall_drives(surface)

"""The time step, through which both engines reach the physics.

A step has three parts: `couple_skins` gives each host surface one temperature and one conductance, the engine solves
its walls and zone, and `finish_step` finishes the skins and the heat system.
"""

from collections.abc import Sequence

from solskin.physics.heat.heat_system import HeatSystem, finish_heat_system_step, set_collector_inlet
from solskin.physics.outdoor_face import Outdoors
from solskin.physics.skin.heat_balance import Skin, finish_skin_step, linearise_skin, set_host_boundary
from solskin.simd.compiling import inlined
from solskin.simd.lanes import Lanes


@inlined
def couple_skins(skins: Sequence[Skin], systems: Sequence[HeatSystem], outdoors: Outdoors, step: float) -> None:
    """Begin a step: linearise the skins, control the collector loop, and set each host surface's boundary condition."""
    for skin in skins:
        linearise_skin(skin, outdoors, step)
    for system in systems:
        set_collector_inlet(system, skins, outdoors, step)
    for skin in skins:
        set_host_boundary(skin, outdoors, step)


@inlined
def finish_step(
    skins: Sequence[Skin], systems: Sequence[HeatSystem], outdoors: Outdoors, zone_heating: Lanes, step: float
) -> None:
    """Finish the skins and the heat system. Each hosted skin's `temp_wall` must hold its host's new temperature."""
    for skin in skins:
        finish_skin_step(skin, outdoors, skin.temp_wall)
    for system in systems:
        finish_heat_system_step(system, skins, outdoors, zone_heating, step)

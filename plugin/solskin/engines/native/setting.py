"""A native building in the open, or in its street."""

from typing import TYPE_CHECKING, NamedTuple

from solskin.case.building import NativeBuilding
from solskin.case.schema import Case
from solskin.engines.native.envelope import Envelope, Lights
from solskin.errors import InputError
from solskin.scene.cladding import Cladding, cladding_of
from solskin.scene.placement import place

if TYPE_CHECKING:
    from solskin.scene.scenes import Scene


class Setting(NamedTuple):
    cladding: Cladding
    scene: "Scene | None" = None
    reference: Lights | None = None
    variant: Lights | None = None


def setting_of(case: Case, envelope: Envelope | None) -> Setting:
    patches = place(case, envelope.hosts if envelope else [])
    if case.surroundings is None or envelope is None or not isinstance(case.building, NativeBuilding):
        return Setting(cladding_of(patches))

    from solskin.plant.scenery import scene_of  # these need libraries that are slow to import
    from solskin.scene.arranging import arrange
    from solskin.scene.native_shell import shell_of, without_vertices

    if (shell := shell_of(case.building)) is None:
        index = next(iter(without_vertices(case.building)), 0)
        raise InputError(f"building.surfaces.{index}.vertices: with [surroundings], every outdoor surface needs them.")
    scene = scene_of(case.surroundings, shell, envelope.climate)
    cladding, beside = arrange(patches, scene)

    opaque = {host.name: scene.light_on(host.name) for host in envelope.hosts}
    windows = {name: scene.light_on(name, True) for name in envelope.windows if name in shell.facets}
    return Setting(cladding, scene, Lights(opaque, windows), Lights(opaque | beside, windows))

"""A building's skins in the light: in the open or in a street, and under their awnings. Both engines start here."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from solskin.case.fields import filled
from solskin.case.schema import Case
from solskin.case.surface_geometry import area
from solskin.case.tables.surroundings import Surroundings
from solskin.scene.geometry.shell import Shell
from solskin.scene.layout.awnings import Awnings, awnings_of, with_awnings
from solskin.scene.layout.placement import Host, Patch, Perch
from solskin.scene.layout.reference_cladding import Cladding, cladding_of
from solskin.scene.layout.window_skins import shades_of
from solskin.scene.tracing.plane_of_array import Sunlight
from solskin.system.climate import Climate

if TYPE_CHECKING:
    from solskin.scene.traced_scene import Scene

_OPEN_COUNTRY = Surroundings()


@dataclass
class Side:
    """The reference, or the variant."""

    shell: Shell
    awnings: list[Awnings]
    scene: "Scene | None" = None  # only with [surroundings]


@dataclass
class Setting:
    cladding: Cladding  # whose variant has the awnings too
    reference: Side
    variant: Side
    beside: dict[str, Sunlight] = field(default_factory=dict)  # in a scene: on what skins leave of their hosts


def needs_rays(case: Case) -> bool:
    return case.surroundings is not None or any(skin.kind == "shade" for skin in case.skin.values())


def set_out(case: Case, shell: Shell, hosts: Sequence[Host], climate: Climate, patches: list[Patch]) -> Setting:
    """`patches` are the skins that clad or stand free."""
    if not needs_rays(case):
        return Setting(cladding_of(patches), Side(shell, []), Side(shell, []))
    from solskin.scene.awning_irradiance import light_on_blades
    from solskin.scene.module_placement import arrange
    from solskin.system.build.scene_cache import scene_of  # these need libraries that are slow to import

    fitted = [(fitting, awnings_of(fitting, shell)) for fitting in shades_of(case, hosts)]
    solar = [awnings for _, awnings in fitted]
    plain = [awnings for fitting, awnings in fitted if fitting.skin.replaces not in (None, "nothing")]
    reference, variant = Side(with_awnings(shell, plain, False), plain), Side(with_awnings(shell, solar, True), solar)
    scene = scene_of(case.surroundings or _OPEN_COUNTRY, variant.shell, climate)

    if case.surroundings is None:
        cladding, beside = cladding_of(patches), dict[str, Sunlight]()
        cladding.notes.extend(shell.notes)
    else:
        before = scene_of(case.surroundings, reference.shell, climate)
        reference.scene, variant.scene = before, scene
        cladding, beside = arrange(patches, scene)
        panels = [replace(panel, light=before.light_on(filled(panel.host).name)) for panel in cladding.reference]
        cladding = cladding._replace(reference=panels)

    for (name, skin, host), awnings in fitted:
        light, mismatch = light_on_blades(awnings, scene)
        by_windows = host.window_m2 / sum(map(area, awnings.facet.windows))  # their own multipliers
        copies = host.multiplier * by_windows
        perch = Perch(host, skin.tilt_deg, awnings.area_m2 * copies, mismatch=mismatch)
        cladding.variant.append(Patch(name, skin, None, light=light, perch=perch))
    return Setting(cladding, reference, variant, beside)

"""Turns the skins' shares of their hosts into groups of modules, and gives every surface its sun."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solskin.case.fields import not_none
from solskin.case.tables.pv_keys import ModuleDataSheet, PvKeys
from solskin.case.tables.skins import USUAL_SIZE_M, AnySkin
from solskin.errors import InputError
from solskin.scene.layout.module_grid import Size
from solskin.scene.layout.placement import Host, Patch
from solskin.scene.layout.reference_cladding import Cladding, cladding_of
from solskin.scene.layout.subarrays import LayoutRequest, Subarray
from solskin.scene.traced_scene import Scene, SurfaceLayout
from solskin.scene.tracing.plane_of_array import PoaIrradiance

_BURIED = 0.01  # of the sky
_MOST_NAMED = 4


class PlacedModules(NamedTuple):
    cladding: Cladding
    beside: dict[str, PoaIrradiance]  # on what the skins leave of each of their hosts


def _sizes(skin: AnySkin) -> tuple[Size, ...]:
    product = skin.product if isinstance(skin, PvKeys) else None
    size = skin.module_size_m or ((product.width_m, product.height_m) if product else USUAL_SIZE_M)
    level, upright = (max(size), min(size)), (min(size), max(size))
    if skin.landscape is not None:
        return (level if skin.landscape else upright,)
    return (size,) if skin.module_size_m or isinstance(product, ModuleDataSheet) else (level, upright)


def _wish(patch: Patch) -> LayoutRequest:
    skin = patch.skin
    wiring = (skin.wiring or "optimisers") if isinstance(skin, PvKeys) else None
    return LayoutRequest(_sizes(skin), patch.share, skin.min_irradiation_kwh_m2 or 0.0, wiring)


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(map(repr, names[:_MOST_NAMED])) + more


def _doubts(name: str, offers: dict[Patch, SurfaceLayout]) -> Iterator[str]:
    """Of one skin. Raises if it has no module at all."""
    skin = next(iter(offers)).skin
    best = max(offer.best_kwh_m2 for offer in offers.values())
    if not any(offer.groups for offer in offers.values()):
        if any(offer.places for offer in offers.values()) and best < (skin.min_irradiation_kwh_m2 or 0):
            raise InputError(f"skin.{name}.min_irradiation_kwh_m2: it leaves no module. The best gets {best:,.0f}.")
        width, height = _sizes(skin)[0]
        raise InputError(f"skin.{name}: no whole module of {width:.3g} by {height:.3g} m fits. Give `module_size_m`.")

    if cramped := [not_none(patch.host).name for patch, offer in offers.items() if not offer.places]:
        yield f"No whole module of skin.{name} fits on {_listed(cramped)}."
    wanted = sum(patch.area_m2 for patch in offers)
    laid = sum(patch.area_m2 / patch.share * group.share for patch, offer in offers.items() for group in offer.groups)
    asked = skin.states("area_m2") or (skin.coverage or 1) < 1
    if asked and laid < 0.95 * wanted and not skin.min_irradiation_kwh_m2:
        yield f"Whole modules cover {laid:,.1f} m² of the {wanted:,.1f} that skin.{name} asks for. That is what counts."
    groups = [group for offer in offers.values() for group in offer.groups]
    if buried := list(
        dict.fromkeys(
            g.layout.facet.name for g in groups if (g.kwh_m2 < _BURIED * best).any() or g.light.sky_view < _BURIED
        )
    ):
        yield (
            f"Some modules of skin.{name} on {_listed(buried)} get next to no light. Something may stand in that "
            "surface, or it may face inwards: see the report's picture."
        )


def place_modules(patches: list[Patch], scene: Scene) -> PlacedModules:
    by_host: dict[Host, list[Patch]] = {}
    for patch in patches:
        if patch.host:
            by_host.setdefault(patch.host, []).append(patch)

    by_skin: dict[str, dict[Patch, SurfaceLayout]] = {}
    beside = {}
    for host, own in by_host.items():
        offers = scene.offers(host.name, tuple(map(_wish, own)))
        for patch, offer in zip(own, offers, strict=True):
            by_skin.setdefault(patch.name, {})[patch] = offer
        beside[host.name] = scene.beside(host.name, tuple(group for offer in offers for group in offer.groups))

    def laid(patch: Patch) -> list[Patch]:
        groups: list[Subarray] = by_skin[patch.name][patch].groups
        return [replace(patch, share=group.share, light=group.light, modules=group) for group in groups]

    notes = [*scene.shell.notes, *scene.neighbours.notes]
    notes += [note for name, offers in by_skin.items() for note in _doubts(name, offers)]
    notes += [f"skin.{p.name} stands free and has no place, so nothing shades it." for p in patches if not p.host]
    cladding = cladding_of(patches, [part for patch in patches for part in (laid(patch) if patch.host else [patch])])

    variant = [
        replace(p, light=beside[not_none(p.host).name]) if p.is_reference_cladding else p for p in cladding.variant
    ]
    return PlacedModules(cladding._replace(variant=variant, notes=cladding.notes + notes), beside)

"""The cladding that the skins replace, and which the reference building therefore has.

A rainscreen covers the whole of each host in the reference, and all that the skins leave of it in the variant. So the
reference is the same whatever their size.
"""

from typing import NamedTuple

from solskin.case.tables.skins import GAP_KEYS, AnySkin, PvSkin, Rainscreen
from solskin.errors import InputError
from solskin.scene.layout.placement import HostSurface, Patch, patches_by_host

_SLIVER = 1e-6  # share of a host that is too small to clad


class CladdingPatches(NamedTuple):
    """The patches on the reference building and on the variant."""

    reference: list[Patch]
    variant: list[Patch]  # the skins, and after them the remaining rainscreens
    stripped: frozenset[str]  # the hosts that lose their outer layer under a skin
    notes: list[str]


def _replaced_cladding_kind(skin: AnySkin) -> str | None:
    return "rainscreen" if isinstance(skin.replaces, Rainscreen) else skin.replaces


def _inert_rainscreen(skin: AnySkin, host: HostSurface) -> PvSkin:
    """Model the rainscreen that a skin replaces as a PV skin that generates nothing."""
    keys = skin.replaces if isinstance(skin.replaces, Rainscreen) else Rainscreen()
    gap = {name: getattr(skin, name) for name in GAP_KEYS}
    given = {name: value for name, value in keys.__dict__.items() if value is not None}
    inert = PvSkin.model_construct(kind="pv", efficiency=0.0, system_loss=0.0, absorptance=host.absorptance)
    return inert.model_copy(update=gap | given)


def _skins_that_replace(host: HostSurface, patches: list[Patch]) -> list[Patch]:
    """Give the skins on a host that say what they replace. It has one reference, so they must agree."""
    stating = [patch for patch in patches if patch.skin.replaces is not None]
    for patch in stating[1:]:
        if _replaced_cladding_kind(patch.skin) != _replaced_cladding_kind(stating[0].skin):
            raise InputError(
                f"skin.{patch.name}.replaces: on {host.name!r}, skin.{stating[0].name} replaces "
                f"{_replaced_cladding_kind(stating[0].skin)!r}. A surface has one reference, so give both the same."
            )
    return stating


def remaining_rainscreen(rainscreen: PvSkin, host: HostSurface, skins: list[Patch]) -> list[Patch]:
    """Give the rainscreen's patch on what the skins leave of their host, if they leave any."""
    left = 1 - sum(patch.share for patch in skins)
    return [Patch("", rainscreen, host, left)] if left > _SLIVER else []


def cladding_of(patches: list[Patch], laid: list[Patch] | None = None) -> CladdingPatches:
    """Work out the cladding of the reference and of the variant from the skins' patches.

    `laid` are those patches as whole modules. A host that is left with none keeps the same reference.
    """
    laid = patches if laid is None else laid
    reference, remainders, stripped, notes = [], [], set(), []
    for host, on_host in patches_by_host(patches).items():
        stating = _skins_that_replace(host, on_host)
        kind = _replaced_cladding_kind(stating[0].skin) if stating else None
        if kind == "outer-layer":
            stripped.add(host.name)
        elif kind == "rainscreen":
            rainscreen, *others = (_inert_rainscreen(patch.skin, host) for patch in stating)
            if any(other.__dict__ != rainscreen.__dict__ for other in others):
                taken = stating[0].name
                notes.append(
                    f"The skins on {host.name!r} replace different rainscreens. That of skin.{taken} was taken."
                )
            reference.append(Patch("", rainscreen, host))
            remainders += remaining_rainscreen(rainscreen, host, [patch for patch in laid if patch.host is host])
    return CladdingPatches(reference, laid + remainders, frozenset(stripped), notes)


def skins_lacking_reference(patches: list[Patch]) -> list[str]:
    """Name the skins that lie on a host for which no skin says what it replaces."""
    settled = {patch.host.name for patch in patches if patch.host and patch.skin.replaces is not None}
    return list(dict.fromkeys(patch.name for patch in patches if patch.host and patch.host.name not in settled))

"""The `[skin.NAME]` tables."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Tag, model_validator

from solskin.case.declaration import Work, either, give_or_take, within
from solskin.case.fields import KeyFaultError, Names, Table, Word, entry, number

TEST_BACK_FILM = 15.0  # W/m²K behind a collector on an outdoor test stand

# Generic products, per m² of gross area, in the 2017 form. They stand for no make.
PRESETS: dict[str, dict[str, float]] = {
    "flat-plate": {"eta0": 0.74, "a1": 3.5, "a2": 0.015, "a5": 7000.0, "iam_b0": 0.12},
    "evacuated-tube": {"eta0": 0.55, "a1": 1.0, "a2": 0.005, "a5": 9000.0, "iam_b0": 0.03},
    "uncovered-pvt": {
        **{"eta0": 0.47, "a1": 12.5, "a2": 0.0, "a3": 1.7, "a4": 0.45, "a5": 30000.0, "a6": 0.01},
        **{"iam_b0": 0.05, "covered": False},
    },
}


class Panel(Table):
    """The rainscreen that a skin replaces. But for these keys it is a PV module that makes nothing."""

    absorptance: float | None = number(
        None, 0, 1, "", "Of the sun, at normal incidence. Default: the wall's.", otherwise="the wall's"
    )
    emissivity: float = number(0.84, 0.01, 1, "", "Of the front.")
    back_emissivity: float = number(0.9, 0.01, 1, "", "Of the back.")
    heat_capacity: float = number(11000.0, 0, 2e5, "J/m²K", "")
    back_resistance: float = number(0.003, 0, 10, "m²K/W", "From front to back.")
    gap_m: float | None = number(None, 0, 1, "m", "Default: the skin's gap, with its openings.", otherwise="the skin's")


def _replaced(value: object) -> str:
    return "<panel>" if isinstance(value, dict | Panel) else "<word>"


Replaced = Annotated[
    Annotated[Literal["nothing", "rainscreen", "outer-layer"], Word, Tag("<word>")] | Annotated[Panel, Tag("<panel>")],
    Discriminator(_replaced),
]


def _has_gap(skin: "BaseSkin") -> bool:
    return bool(skin.gap_m or (isinstance(skin.replaces, Panel) and skin.replaces.gap_m))


class BaseSkin(Table):
    """Keys of every skin."""

    on: Names | None = entry(
        None,
        "`north`, `east`, `south` or `west` by true bearing, `roof`, surface names or patterns. "
        "A box has `south-wall` and so on, which turn with it. Left out: stands free.",
    )
    coverage: float | None = number(
        None, 0, 1, "", "Share of the hosts' opaque area. Default: 1.", above=True, size=True
    )
    area_m2: float | None = number(
        None, 0, 1e7, "m²", "Gross area: standing free, or in place of `coverage`.", above=True, size=True
    )
    gap_m: float | None = number(
        None, 0, 1, "m", "0 is direct contact. Default: 0.1 for PV, else 0.", plausible=either(0.02, 0.1)
    )
    ventilated: bool | None = entry(None, "`false` seals the gap. Default: `true`.", matters=_has_gap)
    gap_opening: float | None = number(
        None,
        0.01,
        1,
        "",
        "Free share of the gap's inlet and outlet. Default: 0.5.",
        matters=lambda skin: _has_gap(skin) and skin.ventilated,
        plausible=either(0.2, 1.0),
    )
    gap_length_m: float | None = number(
        None,
        0.1,
        200,
        "m",
        "From inlet to outlet. Default: a storey, or the slope.",
        matters=_has_gap,
        otherwise="a storey, or the slope",
    )
    tilt_deg: float | None = number(None, 0, 90, "°", "Standing free: 0 is level, 90 upright.")
    azimuth_deg: float | None = number(None, 0, 360, "°", "Standing free: clockwise from north.")
    height_m: float | None = number(None, 0, 1000, "m", "Standing free: above the ground, for the wind. Default: 2.")
    rows: int | None = number(None, 1, 10000, "", "Standing free: rows that shade each other. Default: 1.", whole=True)
    ground_cover: float | None = number(
        None, 0.01, 1, "", "With rows: slope length over row pitch. Default: 0.4.", plausible=either(0.3, 0.6)
    )
    replaces: Replaced | None = entry(
        None,
        "What the reference has in the skin's place, or a table that describes its rainscreen. "
        "See [the reference](model.md#the-reference). Default: nothing.",
        matters=lambda skin: skin.on,
        otherwise="nothing",
        plausible=either("rainscreen"),
    )
    cost_per_m2: float | None = number(
        None,
        0,
        1e15,
        "¤/m²",
        "Installed, with its share of the system. Default: a cost model.",
        work=Work.PRICING,
        plausible=within(0.3),
    )
    replaces_cost_per_m2: float = number(
        0.0,
        0,
        1e15,
        "¤/m²",
        "Of the cladding that the reference would have had.",
        work=Work.PRICING,
    )

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        if self.on is None:
            self.require("area_m2 tilt_deg azimuth_deg", "A skin without `on` stands free, on a plane of its own.")
            self.refuse("coverage gap_m ventilated gap_opening gap_length_m", "A skin without `on` has no host.")
            if self.replaces != "nothing":
                self.refuse("replaces", "A skin without `on` has no host.")
            if (self.rows or 1) == 1:
                self.refuse("ground_cover", "A single row shades nothing: give `rows`, or leave this out.")
            self.fill(height_m=2.0, rows=1, ground_cover=0.4 if (self.rows or 1) > 1 else None)
            return self
        if not self.on:
            raise KeyFaultError("on", "the list is empty. Name a surface, or remove the key.")
        self.refuse("tilt_deg azimuth_deg height_m rows ground_cover", "A skin with `on` lies in its host's plane.")
        if self.area_m2 is None:
            self.fill(coverage=1.0)
        else:
            self.refuse("coverage", "`area_m2` already says how much is covered.")
        self.fill(gap_m=0.0 if isinstance(self, CollectorKeys) else 0.1, ventilated=True, gap_opening=0.5)
        return self


class CellKeys(Table):
    """Keys of `pv` and `pvt` skins."""

    efficiency: float = number(
        0.18, 0, 0.5, "", "At standard test conditions, on the gross area.", plausible=either(0.15, 0.21)
    )
    temp_coefficient: float = number(-0.004, -0.01, 0, "1/K", "Of the power.", plausible=either(-0.0045, -0.003))
    system_loss: float = number(
        0.11,
        0,
        0.9,
        "",
        "Dirt, mismatch, wiring and outages: PVWatts's, less its shading.",
        plausible=either(0.06, 0.18),
    )
    inverter_efficiency: float = number(
        0.96, 0.5, 0.995, "", "Nominal, in PVWatts's part-load curve.", plausible=either(0.94, 0.98)
    )
    dc_ac_ratio: float = number(
        1.1, 0.3, 5, "", "Rated DC power over the inverter's AC limit.", size=True, plausible=either(1.0, 1.4)
    )
    inverter_kw: float | None = number(
        None, 0, 1e6, "kW", "AC limit of one inverter. Enough whole ones are bought for `dc_ac_ratio`.", above=True
    )
    inverter_cost: float | None = number(
        None, 0, 1e15, "¤", "Of each such inverter, on top of `cost_per_m2`.", work=Work.PRICING
    )

    @model_validator(mode="after")
    def _check_inverter(self) -> Self:
        if self.inverter_cost is not None:
            self.require("inverter_kw", "`inverter_cost` is the price of one inverter of this size.")
        return self


class PvSkin(CellKeys, BaseSkin):
    """Keys of `pv` skins alone."""

    kind: Annotated[Literal["pv"], Word] = entry(..., "")
    absorptance: float = number(0.9, 0.3, 1, "", "Of the sun, at normal incidence.", plausible=give_or_take(0.05))
    emissivity: float = number(0.84, 0.01, 1, "", "Of the front.")
    back_emissivity: float = number(0.9, 0.01, 1, "", "Of the back.")
    heat_capacity: float = number(11000.0, 0, 2e5, "J/m²K", "")
    back_resistance: float = number(0.003, 0, 10, "m²K/W", "From the cells to the back face.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.efficiency >= self.absorptance:
            raise KeyFaultError("efficiency", "a module cannot convert more than its `absorptance`. Lower it.")
        return self


class CollectorKeys(Table):
    """Keys of `thermal` and `pvt` skins: an ISO 9806 data sheet, per m² of gross area."""

    preset: Annotated[Literal["flat-plate", "evacuated-tube", "uncovered-pvt"] | None, Word] = entry(
        None, "A generic product, which supplies the keys that you leave out."
    )
    standard: Literal[2013, 2017] = entry(
        2017,
        "The sheet's form. 2017 counts wind from 3 m/s, 2013 from 0.",
        matters=lambda skin: skin.a3 or skin.a6 or skin.a7,
    )
    covered: bool | None = entry(None, "Default: `true`.", matters=lambda skin: skin.kind == "pvt")
    eta0: float | None = number(
        None, 0, 0.98, "", "Peak efficiency for beam irradiance.", above=True, plausible=within(0.08)
    )
    a1: float | None = number(None, 0.1, 100, "W/m²K", "The 2013 form calls it c1, and so on.", plausible=within(0.2))
    a2: float | None = number(None, 0, 0.3, "W/m²K²", "Default: 0.", plausible=either(0.005, 0.025))
    a3: float | None = number(None, 0, 30, "J/m³K", "Wind's effect on the loss. Default: 0.")
    a4: float | None = number(None, 0, 1.5, "", "Effect of the sky's long-wave radiation. Default: 0.")
    a5: float | None = number(None, 0, 3e5, "J/m²K", "Heat capacity. Default: 7000.", plausible=within(0.4))
    a6: float | None = number(None, 0, 0.2, "s/m", "Wind's effect on eta0. Default: 0.")
    a7: float | None = number(None, 0, 0.5, "s/m", "Wind's effect on long-wave exchange. Default: 0.")
    a8: float | None = number(None, 0, 1e-4, "W/m²K⁴", "Default: 0.")
    iam_b0: float | None = number(None, 0, 1, "", "In K = 1 - b0 (1/cos θ - 1). Default: 0.1.", plausible=within(0.5))
    iam: tuple[float, ...] | None = entry(None, "In place of `iam_b0`: modifiers at `iam_angles_deg`.")
    iam_angles_deg: tuple[float, ...] | None = entry(None, "Default: 10, 20, ... 90.", unit="°")
    kd: float | None = number(
        None,
        0.3,
        1.6,
        "",
        "Diffuse modifier. Default: the beam's, averaged over sky and ground.",
        otherwise="from the beam's modifiers",
    )
    back_resistance: float | None = number(
        None,
        0,
        100,
        "m²K/W",
        "From absorber to back face. Default: so that a quarter of a1 leaves there.",
        plausible=within(0.5),
    )
    back_emissivity: float = number(0.9, 0.01, 1, "", "Of the back.", matters=_has_gap)

    @model_validator(mode="after")
    def _check_sheet(self) -> Self:
        if self.preset and self.standard == 2013 and "a3" in PRESETS[self.preset]:
            raise KeyFaultError("standard", "the preset is in the 2017 form, and the forms must not be mixed.")
        preset = dict(PRESETS.get(self.preset or "", {}))
        if preset and all(map(self.states, preset)):
            raise KeyFaultError("preset", "the skin gives every key of this preset itself. Remove those keys, or this.")
        if self.iam is None:
            self.refuse("iam_angles_deg", "There is no `iam` for these angles.")
            self.fill(iam_b0=preset.get("iam_b0", 0.1))
        else:
            self._check_modifiers(self.iam)
        preset.pop("iam_b0", None)
        self.fill(**preset)
        self.require("eta0 a1", "Give the data sheet's figures, or a preset such as flat-plate.")
        self.fill(covered=True, a2=0.0, a3=0.0, a4=0.0, a5=7000.0, a6=0.0, a7=0.0, a8=0.0)
        assert self.a1 is not None and self.a3 is not None and self.a5 is not None and self.eta0 is not None
        if 0 < self.a5 < 300:
            raise KeyFaultError("a5", f"this looks like kJ/m²K. Give J/m²K: {self.a5 * 1000:g}.")
        if self.eta0 * max([self.kd or 1, *(self.iam or ())]) > 1.2:
            raise KeyFaultError("eta0", "with its modifiers the collector would yield more than the sun gives.")
        still = self.a1 - self.a3 * (3 if self.standard == 2017 else 0)
        if still <= 0:
            raise KeyFaultError("a3", "in still air the loss would be negative. Is the sheet of `standard = 2013`?")
        self.fill(back_resistance=max(4 / still - 1 / TEST_BACK_FILM, 0.0))
        if self.back_loss >= still:
            least = 1 / still - 1 / TEST_BACK_FILM
            raise KeyFaultError("back_resistance", f"the back alone would lose more than a1. Give over {least:.3g}.")
        return self

    def _check_modifiers(self, modifiers: tuple[float, ...]) -> None:
        self.refuse("iam_b0", "`iam` already gives the modifiers.")
        self.fill(iam_angles_deg=tuple(float(angle) for angle in range(10, 91, 10)))
        angles = self.iam_angles_deg or ()
        if len(angles) != len(modifiers) or not angles:
            raise KeyFaultError("iam", f"there are {len(modifiers)} modifiers for {len(angles)} `iam_angles_deg`.")
        if not all(0 <= modifier <= 2 for modifier in modifiers):
            raise KeyFaultError("iam", "modifiers lie from 0 to 2. Give fractions, not per cent.")
        if angles[0] < 0 or angles[-1] > 90 or any(a >= b for a, b in pairwise(angles)):
            raise KeyFaultError("iam_angles_deg", "the angles must rise, within 0 to 90.")

    @property
    def back_loss(self) -> float:
        """The part of a1 that left through the back in the test, W/m²K."""
        return 1 / ((self.back_resistance or 0.0) + 1 / TEST_BACK_FILM)


class ThermalSkin(CollectorKeys, BaseSkin):
    """A liquid collector."""

    kind: Annotated[Literal["thermal"], Word] = entry(..., "")


class PvtSkin(CollectorKeys, CellKeys, BaseSkin):
    """Keys of `pvt` skins alone. The sheet's thermal figures are those with the cells under load."""

    kind: Annotated[Literal["pvt"], Word] = entry(..., "")
    cell_conductance: float | None = number(
        None, 1, 1e4, "W/m²K", "From cells to fluid. Default: from the sheet.", plausible=within(0.5)
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        assert self.eta0 is not None and self.a1 is not None
        # eta0 falls short of the absorbed heat by the efficiency factor, which the conductance sets.
        spare = (0.84 if self.covered else 0.90) - self.efficiency
        if self.eta0 + self.efficiency >= 1:
            raise KeyFaultError("eta0", "with `efficiency` it makes more than the sun gives. Use the value under load.")
        self.fill(cell_conductance=self.a1 / max(1 - self.eta0 / spare, 0.02))
        return self


AnySkin = PvSkin | ThermalSkin | PvtSkin


def _kind(value: object) -> str:
    kind = value.get("kind") if isinstance(value, dict) else getattr(value, "kind", None)
    return f"<{str(kind).strip().lower()}>"


Skin = Annotated[
    Annotated[PvSkin, Tag("<pv>")] | Annotated[ThermalSkin, Tag("<thermal>")] | Annotated[PvtSkin, Tag("<pvt>")],
    Discriminator(
        _kind, custom_error_type="kind", custom_error_message='give a table with kind = "pv", "thermal" or "pvt".'
    ),
]

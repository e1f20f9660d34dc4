"""The keys of a skin with PV cells: its module, its front glass and its inverters."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Discriminator, Tag, model_validator

from solskin.case.cec_modules import CecModule, cec_module
from solskin.case.declaration import ResultParts, either
from solskin.case.fields import KeyFaultError, Table, Word, entry, money, number
from solskin.case.tables.iam_table import iam_angles

LOW_LIGHT_EFFICIENCY = 0.96  # the mean of nine crystalline modules that Sandia flash-tested in 2019
SYSTEM_LOSS = 0.11  # the defaults of Dobos's *PVWatts Version 5 Manual*, less its shading
SOILING = 0.02  # the soiling loss among them
_EFFICIENCY_RANGE = (0.01, 0.3)  # beyond these, a data sheet has a slip in it


class ModuleDataSheet(Table):
    """A module's data sheet."""

    power_w: float = number(..., 1, 5000, "W", "Rated DC power at standard test conditions.")
    width_m: float = number(..., 0.1, 6, "m", "Width as mounted.")
    height_m: float = number(..., 0.1, 6, "m", "Height as mounted, up the slope.")
    noct_c: float | None = number(None, 35, 65, "°C", "NOCT, which sets the convection of a free-standing module.")

    @property
    def efficiency(self) -> float:
        return self.power_w / (1000 * self.width_m * self.height_m)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not _EFFICIENCY_RANGE[0] <= self.efficiency <= _EFFICIENCY_RANGE[1]:
            message = f"on this size it means an efficiency of {self.efficiency:.1%}. Give W, and the sides in metres."
            raise KeyFaultError("power_w", message)
        return self


class FrontGlass(Table):
    """The coloured or textured front glass of a BIPV module."""

    loss: float = number(0.0, 0, 0.9, "", "Optical loss at normal incidence. 0 if `efficiency` already includes it.")
    a_r: float | None = number(None, 0.05, 0.5, "", "Martin and Ruiz's angular loss coefficient, as in IEC 61853-2.")
    iam: tuple[float, ...] | None = entry(
        None, "Incidence angle modifiers at `iam_angles_deg`, in place of `a_r`. Default: flat glass."
    )
    iam_angles_deg: tuple[float, ...] | None = entry(None, "Angles of incidence. Default: 10, 20, ... 90.", unit="°")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.iam is None:
            self.refuse("iam_angles_deg", "There is no `iam` for these angles.")
        else:
            self.refuse("a_r", "`iam` already gives the modifiers.")
            self.fill(iam_angles_deg=iam_angles(self.iam, self.iam_angles_deg))
        return self


NamedModule = Annotated[
    Annotated[str, AfterValidator(lambda name: cec_module(name).name), Tag("<word>")]
    | Annotated[ModuleDataSheet, Tag("<table>")],
    Discriminator(lambda value: "<table>" if isinstance(value, dict | ModuleDataSheet) else "<word>"),
]


class PvKeys(Table):
    """Keys of the PV module and its inverters, for all but `thermal` skins."""

    module: NamedModule | None = entry(
        None, "A name from the CEC library (see `solskin modules`), or a table. Keys that you state override it."
    )
    efficiency: float | None = number(
        None,
        0,
        0.5,
        "",
        "Module efficiency at standard test conditions, on the gross area. Default: the module's, else 0.18.",
        matters=lambda skin: skin.module is None,
        plausible=either(0.15, 0.21),
    )
    temp_coefficient: float | None = number(
        None,
        -0.01,
        0,
        "1/K",
        "Temperature coefficient of power. Default: the CEC library's, else -0.004.",
        plausible=either(-0.0045, -0.003),
    )
    weak_light: float | None = number(
        None,
        0.5,
        1.1,
        "",
        f"Low-light efficiency: at 200 W/m², relative to 1000. Default: the library's, else {LOW_LIGHT_EFFICIENCY}.",
        plausible=either(0.93, 0.985),
    )
    glass: FrontGlass | None = entry(
        None, "Coloured or textured front glass. Default: clear and flat.", otherwise="clear and flat"
    )
    wiring: Annotated[Literal["optimisers", "rows", "columns"] | None, Word] = entry(
        None,
        "With `[surroundings]`: MPP tracking by module, or by strings in rows or columns. Default: optimisers.",
        assumed=ResultParts.LAYOUT,
        matters=lambda skin: skin.is_cladding,
        otherwise="optimisers",
        plausible=either("rows", "columns"),
    )
    system_loss: float | None = number(
        None,
        0,
        0.9,
        "",
        "Soiling, mismatch, wiring and availability. Default: PVWatts's 0.11; less soiling with `soiling` or in PVT.",
        plausible=either(0.06, 0.18),
    )
    inverter_efficiency: float | None = number(
        None, 0.5, 0.995, "", "Nominal efficiency, as in PVWatts. Default: 0.96.", plausible=either(0.94, 0.98)
    )
    dc_ac_ratio: float | None = number(
        None, 0.3, 5, "", "Rated DC power over the AC limit. Default: 1.1.", size=True, plausible=either(1.0, 1.4)
    )
    inverter_kw: float | None = number(
        None, 0, 1e6, "kW", "AC limit of one inverter. Enough whole ones are bought for `dc_ac_ratio`.", above=True
    )
    inverter_count: int | None = number(
        None, 1, 1e6, "", "Number of inverters of `inverter_kw`, in place of `dc_ac_ratio`.", whole=True, size=True
    )
    inverter_cost: float | None = money(None, "¤", "Cost of one inverter, on top of `cost_per_m2`.")
    inverter_of: str | None = entry(None, "Another skin, whose inverters this one shares.")

    @property
    def module_spec(self) -> ModuleDataSheet | CecModule | None:
        """The module that `module` names or describes, if there is one."""
        return cec_module(self.module) if isinstance(self.module, str) else self.module

    def _default_efficiency(self) -> float:
        return 0.18

    @model_validator(mode="after")
    def _check_module(self) -> Self:
        self.fill(efficiency=self.module_spec.efficiency if self.module_spec else self._default_efficiency())
        if not isinstance(self.module, str):  # a library's module has curves of its own
            self.fill(temp_coefficient=-0.004, weak_light=LOW_LIGHT_EFFICIENCY)
        return self

    @model_validator(mode="after")
    def _check_inverter(self) -> Self:
        if self.inverter_of is not None:
            keys = "inverter_efficiency dc_ac_ratio inverter_kw inverter_count inverter_cost"
            self.refuse(keys, f"The inverters are those of skin.{self.inverter_of}.")
            return self
        if self.inverter_cost is not None:
            self.require("inverter_kw", "`inverter_cost` is the price of one inverter of this size.")
        if self.inverter_count is None:
            self.fill(dc_ac_ratio=1.1)
        else:
            self.require("inverter_kw", "`inverter_count` counts inverters of this size.")
            self.refuse("dc_ac_ratio", "`inverter_count` already sizes the inverters.")
        self.fill(inverter_efficiency=0.96)
        return self

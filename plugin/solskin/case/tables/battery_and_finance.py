"""The tables `[battery]` and `[finance]`."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from solskin import limits
from solskin.case.declaration import RerunLevel, either, within_share
from solskin.case.fields import KeyFaultError, Table, Word, entry, number

MACRS_YEARS = (3, 5, 7, 10, 15, 20)


class Battery(Table):
    """A battery behind the meter. It never exports."""

    capacity_kwh: float = number(..., 0, 1e7, "kWh", "Usable, when new.", size=True)
    power_kw: float | None = number(
        None,
        0,
        1e7,
        "kW",
        "In and out, on the AC side. Default: half the capacity.",
        size=True,
        plausible=within_share(0.5),
    )
    efficiency: float = number(
        0.85,
        0.3,
        1,
        "",
        "Round trip, AC to AC. The default is that of NREL's Annual Technology Baseline.",
        plausible=either(0.8, 0.92),
    )
    dispatch: Annotated[Literal["self-consumption", "prices"], Word] = entry(
        "self-consumption", '`"prices"` shaves peaks and follows prices, and may charge from the grid.'
    )
    cost: float | None = number(
        None, 0, 1e15, "¤", "Installed, on top of all else. Default: 0.", work=RerunLevel.PRICING, assumed=None
    )
    cost_per_kwh: float | None = number(
        None,
        0,
        1e15,
        "¤/kWh",
        "On top of `cost`. Default: without `cost`, a round 700.",
        work=RerunLevel.PRICING,
        plausible=within_share(0.4),
    )
    life_years: int = number(15, 1, limits.YEARS, "years", "As in that Baseline.", whole=True, plausible=either(10, 20))
    life_cycles: float = number(
        6000.0, 100, 1e6, "", "Full ones, if they come first.", plausible=either(4000.0, 10000.0)
    )
    end_capacity: float = number(
        0.7, 0.2, 1, "", "The share that is left when it is replaced.", plausible=either(0.6, 0.8)
    )
    replacement_share: float = number(
        1.0,
        0,
        2,
        "",
        "What a new one then costs, as a share of the first.",
        work=RerunLevel.PRICING,
        plausible=either(0.5),
    )
    embodied_co2_kg_kwh: float = number(
        100.0, 0, 1e4, "kg/kWh", "See [carbon](bills.md#carbon).", work=RerunLevel.PRICING
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.fill(power_kw=self.capacity_kwh / 2, cost_per_kwh=700.0 if self.cost is None else None)
        return self


def _hyphenated(value: object) -> object:
    return "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


def _has_loan(finance: "Finance") -> object:
    return finance.loan_share


class Finance(Table):
    """Tax and a loan. With this table, `npv` and `irr` are the owner's."""

    tax_rate: float = number(0.0, 0, 0.9, "", "On the savings, less running costs, interest and depreciation.")
    tax_credit_share: float = number(0.0, 0, 1, "", "Of the extra cost, received at the end of the first year.")
    depreciation: Annotated[Literal["none", "straight-line", "macrs"], BeforeValidator(_hyphenated)] = entry(
        "none", "Of the extra cost.", matters=lambda finance: finance.tax_rate, plausible=either("straight-line")
    )
    depreciation_years: int | None = number(
        None,
        1,
        limits.YEARS,
        "years",
        "Default: 5 for MACRS, else the life.",
        whole=True,
        matters=lambda finance: finance.depreciation != "none",
        otherwise="the life",
    )
    credit_basis_share: float = number(
        0.5,
        0,
        1,
        "",
        "Share of the credit that may not be depreciated. The default is the US rule.",
        matters=lambda finance: finance.tax_credit_share and finance.depreciation != "none",
    )
    loan_share: float = number(0.0, 0, 1, "", "Of the extra cost.")
    loan_rate: float | None = number(None, -0.1, 0.5, "1/year", "Real or nominal, as `economics.rates`.")
    loan_years: int | None = number(
        None,
        1,
        limits.YEARS,
        "years",
        "Of equal payments. Default: the life.",
        whole=True,
        matters=_has_loan,
        otherwise="the life",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.loan_share:
            self.require("loan_rate", "A loan needs its rate of interest.")
        if self.depreciation == "macrs":
            self.fill(depreciation_years=5)
            if self.depreciation_years not in MACRS_YEARS:
                raise KeyFaultError(
                    "depreciation_years", f"MACRS has classes of {', '.join(map(str, MACRS_YEARS))} years."
                )
        return self

"""`carrier.electricity.tariff`: a file of the US Utility Rate Database, or a table."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, WithJsonSchema, model_validator

from solskin.case.declaration import ValidRange
from solskin.case.fields import File, KeyFaultError, Table, Word, entry, fraction, number


def _as_tiers(value: object) -> object:
    return value if isinstance(value, list | tuple) else (value,)


_Tiers = Annotated[tuple[float, ...], BeforeValidator(_as_tiers, json_schema_input_type=float | list[float])]
_Month = Annotated[int, AfterValidator(ValidRange(1, 12, whole=True).check)]
_Hour = Annotated[int, AfterValidator(ValidRange(0, 24, whole=True).check)]


class Charge(Table):
    """One energy or demand charge of a tariff. It applies at all times, unless it states months, days or hours."""

    price: _Tiers = entry(..., "Rate per kWh, or per kW of the month's peak. With tiers, a list.")
    up_to: _Tiers = entry((), "With tiers: the month's kWh or kW at which each tier but the last ends.")
    months: Annotated[tuple[_Month, ...], Field(min_length=1)] | None = entry(
        None, "The months in which it applies, with 1 for January."
    )
    days: Annotated[Literal["weekdays", "weekends"] | None, Word] = entry(None, "The days on which it applies.")
    hours: tuple[_Hour, _Hour] | None = entry(None, "Start and end hour, such as [16, 21] or [22, 6].", unit="h")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.up_to) != len(self.price) - 1 or any(a >= b for a, b in pairwise((0.0, *self.up_to))):
            raise KeyFaultError("up_to", f"for {len(self.price)} prices, give {len(self.price) - 1} rising limits.")
        if self.hours and self.hours[0] == self.hours[1]:
            raise KeyFaultError("hours", "give two different hours, or leave this out for the whole day.")
        return self


class DemandLine(Charge):
    """One demand charge of a tariff, on the month's peak within its months, days and hours."""

    minimum_kw: float = number(0.0, 0, 1e8, "kW", "Minimum billing demand, such as a contracted capacity.")
    peaks: int | None = number(None, 1, 31, "", "Bill the mean of this many highest daily peaks.", whole=True)


class TariffKeys(Table):
    """An electricity tariff that is written out in the case."""

    energy: Annotated[tuple[Charge, ...], Field(min_length=1, max_length=100)] = entry(
        ..., "Energy charges. The first line that applies in an hour sets its rate."
    )
    demand: Annotated[tuple[DemandLine, ...], Field(max_length=100)] = entry(
        (), "Demand charges, each on the peak within its own hours."
    )
    fixed_per_month: float = number(0.0, 0, 1e15, "¤", "Fixed monthly charge.")
    minimum_per_month: float = number(0.0, 0, 1e15, "¤", "Monthly minimum charge.")
    minimum_per_year: float = number(0.0, 0, 1e15, "¤", "Annual minimum charge.")
    ratchet_share: float = fraction(0.0, "Demand ratchet: billed demand is at least this share of earlier peaks.")
    ratchet_months: int = number(11, 1, 12, "", "How many months the ratchet looks back.", whole=True)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.ratchet_share and not self.demand:
            raise KeyFaultError("ratchet_share", "it acts on a `demand` line, and there is none.")
        return self


_URDB_FIELDS = ("items", "energyratestructure", "energyRateStrux")  # each marks a record of the Utility Rate Database
_URDB_SCHEMA = {"type": "object", "anyOf": [{"required": [name]} for name in _URDB_FIELDS]}


def _tariff_tag(value: object) -> str:
    if isinstance(value, dict) and {str(key).lower() for key in value} & set(map(str.lower, _URDB_FIELDS)):
        return "<record>"
    return "<table>" if isinstance(value, dict | TariffKeys) else "<word>"


GivenTariff = Annotated[
    Annotated[File, Tag("<word>")]
    | Annotated[TariffKeys, Tag("<table>")]
    | Annotated[dict[str, object], WithJsonSchema(_URDB_SCHEMA), Tag("<record>")],
    Discriminator(_tariff_tag),
]

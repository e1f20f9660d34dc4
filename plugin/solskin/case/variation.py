"""The tables that say what a study varies."""

from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from solskin.case.fields import KeyFaultError, Table, number


class Distribution(Table):
    """One entry of `[uncertainty]`. It is cut off at the key's valid range."""

    normal: tuple[float, float] | None = Field(None, description="Mean and standard deviation.")
    lognormal: tuple[float, float] | None = Field(None, description="Mean and standard deviation of the value itself.")
    uniform: tuple[float, float] | None = Field(None, description="Lowest and highest.")
    triangular: tuple[float, float, float] | None = Field(None, description="Lowest, likeliest and highest.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(value is not None for value in self.__dict__.values()) != 1:
            raise ValueError("give one of normal, lognormal, uniform and triangular.")
        if self.normal and self.normal[1] <= 0:
            raise KeyFaultError("normal", "the standard deviation must be above 0.")
        if self.lognormal and min(self.lognormal) <= 0:
            raise KeyFaultError("lognormal", "the mean and the standard deviation must be above 0.")
        ends = self.uniform or self.triangular
        if ends and (list(ends) != sorted(ends) or ends[0] == ends[-1]):
            raise KeyFaultError("uniform" if self.uniform else "triangular", "give the numbers from low to high.")
        return self


class Optimize(Table):
    """What `solskin optimize` searches for."""

    maximize: str | None = Field(None, description="A key of the summary. Default: `npv`.")
    minimize: str | None = Field(None, description="In place of `maximize`.")
    bounds: dict[str, tuple[float, float]] = Field({}, description="Lowest and highest value of each key to vary.")
    at_least: dict[str, float] = Field({}, description="Least values of keys of the summary.")
    at_most: dict[str, float] = Field({}, description="Greatest values of keys of the summary.")
    max_runs: int | None = number(None, 10, 1e6, "Default: 3000, or 100 with an EnergyPlus model.", whole=True)

    @field_validator("bounds", mode="before")
    @classmethod
    def _dotted(cls, given: Any) -> Any:
        return dotted_keys(given, set())

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.minimize is None:
            self.fill(maximize="npv")
        else:
            self.refuse("maximize", "There is already a figure to minimize.")
        for key, (low, high) in self.bounds.items():
            if low >= high:
                raise KeyFaultError(f"bounds.{key}", "give the lower bound first.")
        return self


def dotted_keys(table: Any, leaves: set[str]) -> Any:
    """TOML turns a dotted key without quotes into nested tables. This joins them again, down to the `leaves`."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict) and value and not leaves & set(value) and "." not in key:
            flat |= {f"{key}.{inner}": item for inner, item in dotted_keys(value, leaves).items()}
        else:
            flat[key] = value
    return flat

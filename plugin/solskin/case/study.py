"""The tables that describe studies."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from solskin.case.fields import KeyFaultError, Table, Word, number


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


class Column(Table):
    """A measured column that is not in the expected unit: the value used is scale · value + offset."""

    column: str = Field(description="Its header.")
    scale: float = number(1.0, -1e12, 1e12, "")
    offset: float = number(0.0, -1e12, 1e12, "For kelvin, -273.15.")


class Compare(Table):
    """How `solskin compare` reads measurements."""

    columns: dict[str, Any] = Field(
        {}, description="The header, or a table with `column`, `scale` and `offset`, for each measured quantity."
    )
    stamps: Annotated[Literal["start", "middle", "end"], Word] = Field(
        "middle", description="The point of its interval that a stamp marks."
    )
    stamps_utc_offset_h: float | None = number(None, -12, 14, "Of stamps that state none. Default: the site's.")
    density: float = number(1020.0, 500, 1500, "kg/m³ of the fluid, for `volume_flow`.")
    min_flow_kg_s: float = number(0.0, 0, 1e5, "Hours in which the flow ever falls below this are not scored.")

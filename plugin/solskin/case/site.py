"""The `weather` key."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator
from pydantic.json_schema import SkipJsonSchema

from solskin.case.fields import File, KeyFaultError, Table, Word, check_number, number
from solskin.errors import suggest

COLUMNS = (
    *("time", "ghi", "dni", "dhi", "temp_air", "temp_dew", "relative_humidity", "pressure"),
    *("wind_speed", "wind_direction", "ghi_infrared", "albedo"),
)


class Site(Table):
    """The weather. A plain path or `sample:` name stands for a table with only `file`."""

    file: File | None = Field(None, description="A weather file, or a `sample:` name.")
    data: SkipJsonSchema[Any] = Field(None, exclude=True, repr=False)  # from Python: a DataFrame or a Weather
    albedo: float | Literal["file"] = Field(
        0.2, description='Of the ground, from 0 to 1. `"file"` takes the file\'s, and 0.2 where it gives none.'
    )
    time_shift_min: float | Literal["auto"] = Field(
        0.0, description='Minutes by which the sun is later than the stamps say. `"auto"` fits them.'
    )
    latitude: float | None = number(None, -90, 90, "Degrees north. Default: the file's.")
    longitude: float | None = number(None, -180, 180, "Degrees east. Default: the file's.")
    utc_offset_h: float | None = number(None, -12, 14, "Of local standard time. Default: the file's.")
    elevation_m: float | None = number(None, -500, 6000, "Default: the file's, else 0.")
    columns: dict[str, str] | None = Field(
        None, description=f"For a plain table, its header for each of: {', '.join(f'`{c}`' for c in COLUMNS)}."
    )
    stamps: Annotated[Literal["start", "middle", "end"] | None, Word] = Field(
        None,
        description="For a plain table, the point of its interval that a stamp marks. Default: told from the data.",
    )
    horizon_deg: tuple[float, ...] | None = Field(
        None, description="Height of the horizon at evenly spaced bearings, clockwise from north. Native engine only."
    )

    @field_validator("albedo", "time_shift_min", mode="before")
    @classmethod
    def _number_or_word(cls, value: Any, info: Any) -> Any:
        word, low, high = ("file", 0, 1) if info.field_name == "albedo" else ("auto", -720, 720)
        return word if str(value).strip().lower() == word else check_number(value, low, high)

    @field_validator("horizon_deg")
    @classmethod
    def _heights(cls, heights: tuple[float, ...] | None) -> tuple[float, ...] | None:
        return tuple(check_number(height, 0, 90) for height in heights) if heights else None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.data is None:
            self.require("file", "Give a weather file or a sample, such as sample:chicago.")
        for name in self.columns or ():
            if name not in COLUMNS:
                raise KeyFaultError(f"columns.{name}", f"there is no such quantity. {suggest(name, COLUMNS)}")
        return self

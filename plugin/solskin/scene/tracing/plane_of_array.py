"""The sun on a part of a surface, however it was found."""

from dataclasses import dataclass

from solskin.arrays import Numbers


@dataclass(frozen=True, eq=False)
class Sunlight:
    """The mean on a part of a plane, by the hour. Named as in the kernel's `Face`."""

    beam: Numbers
    sky: Numbers  # with what is reflected from above the horizon
    ground: Numbers
    cos_incidence: Numbers
    sky_view: float

    @property
    def kwh_m2(self) -> float:
        return float(self.beam.sum() + self.sky.sum() + self.ground.sum()) / 1000

"""Plane-of-array (POA) irradiance on a part of a surface, however it was calculated."""

from dataclasses import dataclass

from solskin.arrays import Array


@dataclass(frozen=True, eq=False)
class PoaIrradiance:
    """The hourly mean irradiance on a part of a plane, in W/m². The fields are named as in the kernel's `Face`."""

    poa_direct: Array
    poa_sky_diffuse: Array  # with what is reflected from above the horizon
    poa_ground_diffuse: Array
    cos_aoi: Array
    sky_view: float

    @property
    def annual_kwh_m2(self) -> float:
        """The annual irradiation."""
        return float(self.poa_direct.sum() + self.poa_sky_diffuse.sum() + self.poa_ground_diffuse.sum()) / 1000

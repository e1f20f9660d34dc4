"""The model's own meters: which are asked for, and the energies that they make."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from solskin.appraisal.energies import COLD, HEAT, Energies, Use
from solskin.arrays import Numbers
from solskin.case.money import CARRIERS
from solskin.case.schema import Case
from solskin.engines.energyplus.model import Model
from solskin.errors import InputError, SimulationError

Meters = dict[str, Numbers]  # hourly kWh, by upper-case name

_FUELS = {
    **{"Electricity": "electricity", "NaturalGas": "gas", "Propane": "propane", "Coal": "coal"},
    **dict.fromkeys(("FuelOilNo1", "FuelOilNo2", "Diesel", "Gasoline"), "oil"),
    **{"OtherFuel1": "other_fuel1", "OtherFuel2": "other_fuel2", "DistrictCooling": COLD},
    **dict.fromkeys(("DistrictHeatingWater", "DistrictHeatingSteam", "DistrictHeating", "Steam"), HEAT),
}
# The heat that a solar store could supply instead: to coils, baseboards and ideal loads
COIL_METERS = ("HeatingCoils:EnergyTransfer", "Baseboard:EnergyTransfer")
IDEAL_METERS = ("Heating:DistrictHeatingWater", "Heating:DistrictHeating")


def request_meters(model: Model) -> None:
    names = [name for fuel in _FUELS for name in (f"{fuel}:Facility", f"Heating:{fuel}", f"Cooling:{fuel}")]
    names += ["Heating:EnergyTransfer", "Cooling:EnergyTransfer", "ElectricityProduced:Facility", *COIL_METERS]
    for name in names:
        model.others.append(["Output:Meter:MeterFileOnly", name, "Hourly"])


def space_heating_meters(model: Model) -> list[str]:
    ideal = bool(model.named("ZoneHVAC:IdealLoads"))
    return [*COIL_METERS, *IDEAL_METERS * ideal]


def read_meters(folder: Path, hours: int, year_hours: int) -> Meters:
    """The last `hours` of each hourly meter, which are those of the weather-file run."""
    path = folder / "eplusout.mtr"
    dictionary, _, data = path.read_text(encoding="utf-8", errors="replace").partition("End of Data Dictionary")
    names = dict(re.findall(r"^(\d+),1,(.+?) \[J\] !Hourly", dictionary, re.MULTILINE))
    values = defaultdict(list)
    for line in data[data.rfind("\n1,") :].split("\n"):
        number, _, value = line.partition(",")
        if number in names:
            values[names[number].upper()].append(value)
    meters: Meters = defaultdict(lambda: np.zeros(year_hours))
    for name, found in values.items():
        if len(found) != hours:
            raise SimulationError(f"EnergyPlus metered {len(found):,} hours of {name}, not {hours:,}. See {path}.")
        meters[name][:hours] = np.array(found, dtype=float) / 3.6e6
    return meters


def add_metered(energies: Energies, case: Case, reference: Meters, variant: Meters) -> None:
    for fuel, source in _FUELS.items():
        total = f"{fuel}:Facility".upper()
        if not (reference[total].any() or variant[total].any()):
            continue
        if source not in (HEAT, COLD, *CARRIERS, *case.carrier):
            raise InputError(
                f"carrier.{source}: the model burns {fuel}. Give its price, primary_factor and co2_kg_kwh."
            )
        rest = [reference[total], variant[total]]
        for cause in ("heating", "cooling"):
            name = f"{cause}:{fuel}".upper()
            if reference[name].any() or variant[name].any():
                energies.uses.append(Use(cause, source, reference[name], variant[name]))
                rest = [rest[0] - reference[name], rest[1] - variant[name]]
        if np.abs(rest).max() > 1e-9:
            unchanged = np.allclose(rest[0], rest[1], rtol=0, atol=1e-9)
            energies.uses.append(Use("other", source, rest[0], rest[0 if unchanged else 1]))
    for service in ("heating", "cooling"):
        name = f"{service}:EnergyTransfer".upper()
        if any(reference[f"{kind}:ENERGYTRANSFER"].any() for kind in ("HEATING", "COOLING")):
            setattr(energies, f"{service}_ref", reference[name])
            setattr(energies, service, variant[name])
    energies.other_generation = variant["ELECTRICITYPRODUCED:FACILITY"]


def credit_space_heating(energies: Energies, solar: Numbers, needed: Numbers) -> None:
    """Solar space heat saves the model's own heating fuels, in proportion and hour by hour."""
    share = np.divide(solar, needed, out=np.zeros(len(solar)), where=needed > 0).clip(0, 1)
    # What is left for [supply] is the solar heat that goes to other demands, if there are any.
    uses = [
        use._replace(variant=use.variant + share * needed) if use.cause == "solar_heat" else use
        for use in energies.uses
    ]
    uses += [Use("solar_heat", use.source, None, -share * use.variant) for use in uses if use.cause == "heating"]
    energies.uses = [use for use in uses if use.cause == "heating" or np.abs(use.variant).max() > 1e-9]

"""The keys of a summary, in order, with their units and meanings. `¤` stands for the case's currency."""

from typing import NamedTuple


class Key(NamedTuple):
    unit: str
    label: str
    meaning: str = ""
    lower_is_better: bool = False  # as of a cost, a load, a loss or a payback


def _burden(unit: str, label: str, meaning: str = "") -> Key:
    return Key(unit, label, meaning, lower_is_better=True)


def _pair(name: str, suffix: str, unit: str, label: str, meaning: str = "") -> dict[str, Key]:
    return {
        f"{name}_ref_{suffix}": _burden(unit, f"{label}, reference"),
        f"{name}_{suffix}": _burden(unit, label, meaning),
    }


KEYS = {
    "name": Key("", "The case's name"),
    "currency": Key("", "The case's currency"),
    "area_m2": Key("m²", "Skin area", "with zone multipliers"),
    "irradiation_kwh_m2": Key("kWh/m²", "Sun on the skins", "after shading, before optical losses"),
    "pv_kwh": Key("kWh", "Electricity made", "AC"),
    "pv_kwp": Key("kWp", "Rated power", "of the modules, at standard test conditions"),
    "pv_dc_kwh": Key("kWh", "DC electricity", "at the inverters, after `system_loss`"),
    "specific_yield_kwh_kwp": Key("kWh/kWp", "Specific yield", "AC"),
    "performance_ratio": Key("%", "Performance ratio", "the specific yield over the sun on the cells, after shading"),
    "self_consumed_kwh": Key("kWh", "Electricity used on site", "hour by hour, with what a battery takes of it"),
    "exported_kwh": Key("kWh", "Electricity exported"),
    "imported_kwh": _burden("kWh", "Electricity bought", "by the owner; with a tariff, a battery or other terms"),
    "curtailed_kwh": _burden("kWh", "Electricity curtailed", "by `export_limit_kw`"),
    "resold_kwh": Key("kWh", "Electricity sold on site", "at `resale_price`; a part of `self_consumed_kwh`"),
    "battery_in_kwh": Key("kWh", "Into the battery"),
    "battery_out_kwh": Key("kWh", "Out of the battery"),
    "battery_cycles": Key("a year", "Battery cycles", "full ones, when new"),
    "pump_kwh": _burden("kWh", "Pumps and fans", "of the collectors, with the controller"),
    **_pair("heating", "kwh", "kWh", "Heating load", "sensible heat that the zones need"),
    **_pair("cooling", "kwh", "kWh", "Cooling load", "sensible"),
    **_pair("peak_heating", "kw", "kW", "Peak heating", "the highest hourly mean"),
    **_pair("peak_cooling", "kw", "kW", "Peak cooling"),
    "zone_min_c": Key("°C", "Lowest zone temperature", "hourly mean, native engine"),
    "zone_max_c": _burden("°C", "Highest zone temperature"),
    "peak_skin_c": _burden("°C", "Hottest cell or absorber"),
    "peak_wall_c": _burden("°C", "Hottest wall behind a skin"),
    "hot_water_kwh": Key("kWh", "Hot water", "heat drawn at the tap"),
    "circulation_kwh": _burden("kWh", "Circulation loss"),
    "collected_kwh": Key("kWh", "Heat collected", "leaving the collectors"),
    "pipe_loss_kwh": _burden("kWh", "Pipe loss"),
    "store_loss_kwh": _burden("kWh", "Store loss"),
    "solar_heat_kwh": Key("kWh", "Useful solar heat", "after the losses of pipes and store, beyond the reference's"),
    "solar_heat_kwh_m2": Key("kWh/m²", "Solar yield", "per m² of collector"),
    **_pair("backup", "kwh", "kWh", "Backup heat", "from the conventional heater"),
    "solar_fraction": Key("%", "Solar fraction", "solar ÷ (solar + backup)"),
    "fractional_savings": Key("%", "Fractional savings", "1 − backup ÷ the reference's backup"),
    "pump_hours": Key("h", "Pump running"),
    "stagnation_hours": _burden("h", "Stagnation", "while a temperature limit or a lack of demand holds the pump off"),
    "task52_category": Key("", "Task 52 category"),
    "task52_low_kwh_m2": Key("kWh/m²", "Task 52 yield, low end", "scaled to this site's best plane"),
    "task52_high_kwh_m2": Key("kWh/m²", "Task 52 yield, high end"),
    **_pair("electricity", "kwh", "kWh", "Electricity used", "final energy, before PV is subtracted"),
    **_pair("gas", "kwh", "kWh", "Gas used", "and so for each other carrier in use"),
    "primary_saving_kwh": Key("kWh", "Primary energy saved", "non-renewable, net of pumps"),
    "primary_saving_kwh_m2": Key("kWh/m²", "Primary energy saved per m²", "Maurer and Smyth's equation 5"),
    "co2_saving_kg": Key("kg", "CO₂ saved"),
    "embodied_co2_kg": _burden("kg", "Embodied CO₂", "of skins and battery, less the cladding's"),
    "lifetime_co2_saving_kg": Key("kg", "CO₂ saved over the life", "on a changing grid, less all that is embodied"),
    "carbon_payback_years": _burden("years", "Carbon payback"),
    "bill_ref": _burden("¤", "Electricity bill, reference", "in the first year"),
    "bill": _burden("¤", "Electricity bill", "less what exports earn"),
    "saving_electricity": Key("¤", "Electricity", "first year's saving: purchases avoided, and exports"),
    "saving_solar_heat": Key("¤", "Solar heat", "first year's saving"),
    "saving_heating": Key("¤", "Heating load", "first year's saving"),
    "saving_cooling": Key("¤", "Cooling load", "first year's saving"),
    "saving_pumps": Key("¤", "Pumps and fans", "of the collectors: first year's saving; negative"),
    "saving_other": Key("¤", "Fans, lights and other uses", "first year's saving, in an EnergyPlus model"),
    "net_saving": Key("¤", "Net saving", "first year's savings and CO₂ income, less maintenance, at today's prices"),
    "cladding_credit": Key("¤", "Cladding credit", "what the reference's cladding would have cost"),
    "investment": _burden("¤", "Extra cost", "over the reference, after credits and subsidies"),
    "investment_per_m2": _burden("¤/m²", "Extra cost per m²", "Maurer and Smyth's equation 4"),
    "cost_extrapolation": _burden("%", "Cost extrapolation", "how far a size lies outside the range of its cost model"),
    "npv": Key("¤", "Net present value", "with `[finance]`, the owner's, like the IRR and the discounted payback"),
    "npv_before_finance": Key("¤", "NPV before tax and loan"),
    "irr": Key("%", "Internal rate of return", "real or nominal, as `economics.rates`"),
    "payback_years": _burden("years", "Simple payback", "`investment` ÷ `net_saving`"),
    "discounted_payback_years": _burden("years", "Discounted payback"),
    "ferreira_area_m2": Key(
        "m²", "Area by Ferreira and Silva's rule", "this and the next four only with their cost model"
    ),
    "ferreira_store_m3": Key("m³", "Store by their rule"),
    "ferreira_gas_payback_years": _burden(
        "years", "Payback against gas", "the simulated solar heat at their price, with no running cost"
    ),
    "ferreira_diesel_payback_years": _burden("years", "Payback against diesel"),
    "ferreira_electricity_payback_years": _burden("years", "Payback against electricity"),
    "lcoe": _burden(
        "¤/kWh", "Real levelised cost of electricity", "in today's money, like all the costs per kWh or kg"
    ),
    "lcoh": _burden("¤/kWh", "Real levelised cost of solar heat", "per kWh of useful solar heat"),
    "lcoh_final": _burden(
        "¤/kWh", "Real cost of final energy saved", "the same cost, per kWh of fuel that solar heat saves"
    ),
    "lcoh_overall": _burden("¤/kWh", "Real cost of all heat", "solar heat and the backup's fuel together"),
    "lcoh_conventional": _burden("¤/kWh", "Real cost of conventional heat", "the reference's fuel"),
    "heat_share": Key("%", "Cost borne by heat", "where a system makes both heat and electricity"),
    "cost_per_primary_kwh": _burden("¤/kWh", "Real cost of primary energy saved", "Maurer and Smyth's equation 6"),
    "cost_per_co2_kg": _burden("¤/kg", "Real cost of CO₂ saved", "their equation 7"),
    "embodied_kwh": _burden("kWh", "Embodied energy", "production, transport and installation, less credits"),
    "energy_payback_years": _burden("years", "Energy payback", "Streicher's equation 4"),
    "balance_error": _burden(
        "%", "Balance error", "energy unaccounted for, in the worst of zone, skins and heat system"
    ),
    "assumptions": Key("", "Assumptions", "a list of every default that the result rests on"),
    "warnings": Key("", "Warnings", "a list of sentences"),
}
FIGURE_KEYS = [key for key in KEYS if key not in ("assumptions", "warnings")]


def describe_key(key: str) -> Key:
    """Unit and label, also of a carrier that only this case has, or of a case key."""
    if key in KEYS:
        return KEYS[key]
    if key.endswith("_kwh") and "." not in key:
        return Key("kWh", f"{key.removesuffix('_kwh').replace('_', ' ').capitalize()} used", lower_is_better=True)
    return Key("", key)

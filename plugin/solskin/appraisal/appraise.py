"""The whole appraisal of one set of energies.

Any economic number in the case may be an array of draws; the figures then are arrays too.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solskin.appraisal import ferreira_silva, finance, streicher
from solskin.appraisal.carriers import Meter
from solskin.appraisal.cash_flow import CashFlow
from solskin.appraisal.costs import Costs, costs_of
from solskin.appraisal.energies import CAUSES, HEAT, Energies
from solskin.appraisal.finance import Values, ratio
from solskin.case.money import Embodied
from solskin.case.schema import Case
from solskin.errors import InputError


@dataclass
class Appraisal:
    meter: Meter
    figures: dict[str, Values] = field(default_factory=dict)  # NaN where one applies but has no value
    costs: Costs | None = None
    cash_flow: CashFlow | None = None
    irr_roots: Values = 0


def appraise(case: Case, energies: Energies) -> Appraisal:
    meter = Meter(case, energies)
    appraisal = Appraisal(meter, _energy_figures(energies, meter))
    figures = appraisal.figures
    if not (case.skin or case.given):
        return appraisal
    figures["primary_saving_kwh"] = sum(stream.primary for stream in meter.streams)
    figures["co2_saving_kg"] = sum(stream.co2 for stream in meter.streams)
    if energies.area_m2:
        figures["primary_saving_kwh_m2"] = figures["primary_saving_kwh"] / energies.area_m2
    for cause in CAUSES:
        if streams := [stream for stream in meter.streams if stream.cause == cause]:
            figures[f"saving_{cause}"] = sum(stream.money for stream in streams)
    if case.embodied:
        figures |= _embodied(case, case.embodied, energies, figures["primary_saving_kwh"])
    if case.given and case.cost.investment is None:
        return appraisal

    costs = appraisal.costs = costs_of(case, energies)
    flow = appraisal.cash_flow = CashFlow(case, costs, meter.streams)
    rate = case.economics.discount_rate
    irr, appraisal.irr_roots = finance.irr_roots(flow.net)
    primary = flow.present(flow.primary)
    figures |= {
        "investment": costs.extra,
        "cladding_credit": costs.cladding if case.skin else None,
        "net_saving": flow.first_year,
        "npv": finance.npv(rate, flow.net),
        "irr": np.where(costs.extra > 0, irr, np.nan),
        "payback_years": finance.simple_payback(costs.extra, flow.first_year),
        "discounted_payback_years": finance.discounted_payback(rate, flow.net),
        "cost_per_primary_kwh": ratio(flow.ownership, primary),
    }
    # Equation 7, with the primary energy cancelled, so that it holds where only CO₂ is saved
    figures["cost_per_co2_kg"] = ratio(flow.ownership, flow.present(flow.co2))
    figures |= _levelised(case, meter, flow, figures)
    if energies.area_m2:
        figures["investment_per_m2"] = costs.extra / energies.area_m2
    if case.cost.model == "ferreira-silva" and energies.solar_heat is not None:
        paybacks = ferreira_silva.payback_by_fuel(costs.extra, figures["solar_heat_kwh"])
        figures |= {f"ferreira_{fuel}_payback_years": years for fuel, years in paybacks.items()}
        if energies.hot_water is not None:
            figures["ferreira_area_m2"], figures["ferreira_store_m3"], _ = ferreira_silva.sizes(
                figures["hot_water_kwh"]
            )
    return appraisal


def _energy_figures(energies: Energies, meter: Meter) -> dict[str, Values]:
    figures: dict[str, Values] = {"area_m2": energies.area_m2}
    hourly = hourly_energies(energies, meter)
    figures |= {key: values.sum() for key, values in hourly.items()}
    for name in ("heating_ref", "heating", "cooling_ref", "cooling"):
        if f"{name}_kwh" in hourly and f"{name}_kwh" not in energies.annual:
            figures[f"peak_{name}_kw"] = hourly[f"{name}_kwh"].max()
    if "backup_kwh" in figures:
        figures["solar_fraction"] = ratio(figures["solar_heat_kwh"], figures["solar_heat_kwh"] + figures["backup_kwh"])
        figures["fractional_savings"] = 1 - ratio(figures["backup_kwh"], figures["backup_ref_kwh"])
    return figures


def hourly_energies(energies: Energies, meter: Meter) -> dict[str, Any]:
    """Every energy of the summary, by the hour."""
    columns = {f"{name}_kwh": getattr(energies, name) for name in Energies.REPORTED}
    columns |= {"self_consumed_kwh": meter.self_consumed, "exported_kwh": meter.exported}
    # Solar heat that is given without its backup tells the saving, not the use.
    unknown = (
        meter.final(HEAT, energies.solar_heat)[0] if energies.solar_heat is not None and energies.backup is None else ""
    )
    for carrier, variant in meter.variant.items():
        if carrier != unknown:
            reference = meter.reference.get(carrier)
            columns[f"{carrier}_ref_kwh"] = np.zeros(len(variant)) if reference is None else reference
            columns[f"{carrier}_kwh"] = variant
    return {key: values for key, values in columns.items() if values is not None}


def _heat_share(case: Case, costs: Costs, energies: Energies, figures: dict[str, Values]) -> tuple[Values, Values]:
    """Heat's share of the cost, and its part of the cladding credit.

    Each skin's cost goes to what it makes. A PVT skin's is split by what the two are worth in the first year.
    """
    fixed = float(energies.pv is None) if energies.solar_heat is None or energies.pv is None else case.cost.heat_share
    if fixed is not None:
        return fixed, fixed * costs.cladding
    areas = {
        kind: sum(a for n, a in energies.skin_areas.items() if case.skin[n].kind == kind) for kind in costs.by_kind
    }
    heat, power = np.maximum(figures.get("saving_solar_heat", 0.0), 0), np.maximum(figures["saving_electricity"], 0)
    if areas["pvt"]:
        heat, power = (
            value * areas["pvt"] / (areas["pvt"] + areas[kind]) for value, kind in ((heat, "thermal"), (power, "pv"))
        )
    by_worth = np.nan_to_num(ratio(heat, heat + power), nan=0.5)
    by_cost = ratio(costs.by_kind["thermal"] + by_worth * costs.by_kind["pvt"], sum(costs.by_kind.values()))
    credit = costs.cladding_by_kind["thermal"] + by_worth * costs.cladding_by_kind["pvt"]
    return np.where(np.isnan(by_cost), by_worth, by_cost), credit


def _levelised(case: Case, meter: Meter, flow: CashFlow, figures: dict[str, Values]) -> dict[str, Values]:
    energies = meter.energies
    share, credit = _heat_share(case, flow.costs, energies, figures)
    for_heat = share * (flow.ownership + flow.costs.cladding) - credit
    found = {}
    if energies.pv is not None:
        found["lcoe"] = ratio(flow.ownership - for_heat, figures["pv_kwh"] * flow.present(flow.wear("electricity")))
    if energies.solar_heat is None:
        return found
    if energies.pv is not None:
        found["heat_share"] = share
    cost = for_heat - flow.present(flow.items.get("saving_pumps", 0.0))
    lasting = flow.present(flow.wear("solar_heat"))
    fuel_saved = sum(stream.kwh for stream in meter.streams if stream.cause == "solar_heat")
    found |= {"lcoh": ratio(cost, figures["solar_heat_kwh"] * lasting), "lcoh_final": ratio(cost, fuel_saved * lasting)}
    if energies.backup is not None and energies.backup_ref is not None:
        heats = energies.backup_ref, energies.backup + energies.solar_heat
        solar = [stream for stream in meter.streams if stream.cause == "solar_heat"]
        if all(use.source == HEAT for use in energies.uses if use.cause == "solar_heat"):
            before, after = (flow.present(flow.escalated(meter.stream("other", *meter.final(HEAT, q)))) for q in heats)
        else:  # a model's own heaters: their heat costs what the solar heat saves them
            per_kwh = ratio(sum(flow.present(flow.escalated(stream)) for stream in solar), figures["solar_heat_kwh"])
            before, after = (per_kwh * heat.sum() for heat in heats)
        annuity, saved = flow.present(1.0), flow.present(flow.items.get("saving_solar_heat", 0.0))
        found["lcoh_overall"] = ratio(
            cost + after - saved, (figures["backup_kwh"] + figures["solar_heat_kwh"]) * annuity
        )
        found["lcoh_conventional"] = ratio(before, figures["backup_ref_kwh"] * annuity)
    return found


def _embodied(case: Case, embodied: Embodied, energies: Energies, saving: Values) -> dict[str, Values]:
    credits = embodied.credits or ()
    production = embodied.production_kwh
    if embodied.materials is not None:
        materials: Values = 0.0
        unit: Values
        for index, part in enumerate(embodied.materials):
            try:
                known = part.kwh_per_unit is None
                unit = streicher.materials_kwh({"-".join(part.name.lower().split()): 1}) if known else part.kwh_per_unit
            except InputError as error:
                raise InputError(f"embodied.materials.{index}.name: {error} Or give its kwh_per_unit.") from None
            materials = materials + part.quantity * unit
        if "roof-tiles" in credits and not energies.area_m2:
            raise InputError("embodied.credits: the credit for roof tiles goes by area. Give given.area_m2.")
        production = streicher.production_kwh(
            materials,
            embodied.transport_kwh,
            credits=set(credits) - {"roof-tiles"},
            roof_tiles_m2=energies.area_m2 if "roof-tiles" in credits else 0.0,
            installation_share=embodied.installation_share,
        )
    # The saving is already net of the pump and the controller.
    operation = embodied.operation_kwh_per_year - streicher.CONTROLLER_PER_YEAR * ("controller" in credits)
    payback = streicher.energy_payback(production, saving, operation, embodied.maintenance_kwh_per_year)
    return {"embodied_kwh": production, "energy_payback_years": payback}

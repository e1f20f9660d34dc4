"""The papers' printed figures, each beside what solskin makes of the paper's own inputs."""

from typing import NamedTuple

from solskin import load_case, simulate, sweep
from solskin.appraisal import levelised_cost
from solskin.appraisal.papers import ferreira_silva as fs
from solskin.appraisal.papers import streicher, task52
from validation import ROOT, SHARED


class Figure(NamedTuple):
    what: str
    printed: tuple
    ours: tuple
    tolerance: float | None  # None where the paper contradicts itself
    note: str = ""


def task52_figures():
    kinds = task52.CATEGORIES
    running = (8.4, 7.3, 6.9, 4.9, 5.1, 3.2, 3.3)  # Tables 4 to 6, fixed and variable
    typical = [
        100 * levelised_cost(k.cost_per_m2.typical, r, k.yield_kwh_m2.typical, 0.03, 25)
        for k, r in zip(kinds.values(), running, strict=True)
    ]
    yield Figure("Typical LCOH, ct/kWh (Tables 4–6)", (16.2, 15.5, 11.2, 9.2, 14.0, 4.1, 5.5), typical, 0.1)
    ends = {
        ("Table 9", 1343): ((14.3, 13.7, 8.9, 7.3, 10.6, 3.7, 4.7), (18.1, 17.4, 13.4, 11.2, 17.4, 4.6, 6.3)),
        ("Table 10", 2020): ((9.7, 9.2, 6.1, 5.0, 7.1, 2.6, 3.3), (12.2, 11.7, 9.0, 7.5, 11.7, 3.2, 4.3)),
    }
    for (table, sun), printed in ends.items():
        for end, values in zip(("low", "high"), printed, strict=True):
            ours = [100 * getattr(task52.estimate(name, irradiation_kwh_m2=sun).lcoh, end) for name in kinds]
            yield Figure(f"LCOH, {end} end ({table})", values, ours, 0.12)
    table_8 = {
        ("Gothenburg", 1330): (376, 327, 396, 386, 297, 406, 361),
        ("Zurich", 1420): (402, 349, 423, 412, 317, 433, 386),
        ("Lisbon", 2020): (571, 496, 601, 586, 451, 617, 549),
    }
    for (city, sun), printed in table_8.items():
        ours = [task52.scale_yield(kind.yield_kwh_m2.typical, sun) for kind in kinds.values()]
        yield Figure(f"Yield in {city}, kWh/m² (Table 8)", printed, ours, 0.7)
    ours = [task52.estimate(name).investment.typical / 1000 for name in ("sbh-seasonal", "sdh-seasonal")]
    yield Figure("Seasonal systems, k€ (Tables 5, 6)", (6400, 29000), ours, None, "Printed as twice size × cost.")


def ferreira_silva_figures():
    collectors = (
        (2.7, 0.766, 3.433),
        (2.37, 0.77, 4.615),
        (2.37, 0.766, 4.216),
        (2.55, 0.802, 5.833),
        (2.51, 0.814, 4.908),
    )
    ours = [fs.collector_cost(*row) for row in collectors]
    yield Figure(
        "Collectors, € (Table 1)", (630.2, 636.4, 625.0, 698.4, 686.3), ours, 0.3, "The exponents are not printed."
    )
    ours = [fs.pump_cost(flow) for flow in (0.65, 0.8, 1.0, 1.1)]
    yield Figure("Pumps, € (Table 2)", (244.0, 284.6, 316.0, 334.6), ours, 5, "Equation 7 is up to 2 % off its table.")
    ours = [fs.store_cost(volume) for volume in (0.15, 0.379, 0.449, 0.465, 0.24, 0.36)]
    yield Figure("Tanks, € (Tables 3, 6, 7)", (768.1, 1221.0, 1329.0, 1352.4, 971.6, 1190.0), ours, 0.1)
    ours = [fs.investment(791.7, store, 339.1) for store in (971.6, 1190.0)]
    yield Figure("Totals from the printed parts, €", (2812.6, 3052.8), ours, 0.1)
    yield Figure("Payback, years (Table 8)", (22.2, 14.2, 8.0), list(fs.payback_by_fuel(2812.6, 2037).values()), 0.06)
    yield Figure("Demand, kWh", (2037,), [fs.hot_water_kwh(160, 30)], 1, "It implies a rise of only 30 K.")
    yield Figure(
        "Reference collector, € (Table 6)",
        (791.7,),
        [fs.collector_cost(4, 0.74, 3.5)],
        None,
        "Equation 6 does not give it.",
    )
    yield Figure("Flow, m³/h (Table 5)", (1.10,), [fs.pump_flow_m3_h(4)], None, "Ten times what equation 3 gives.")


def streicher_figures():
    shared = {"copper": 16, "glass": 46, "glass-hardening": 5, "silicone": 1}
    bills = (
        shared | {"sputtered-coating": 5, "fibre-glass": 7, "abs": 13, "mineral-wool": 10},
        shared | {"black-chrome": 5, "aluminium": 20, "mineral-wool": 5, "polyurethane": 5},
        {"stainless-steel": 16},
        {"aluminium": 16},
    )
    yield Figure(
        "Collectors and frames, kWh (Table 1)", (1351, 1724, 429, 674), list(map(streicher.materials_kwh, bills)), 1
    )
    ours = [simulate(ROOT / "models" / f"streicher-{n}.toml").summary["embodied_kwh"] for n in (1, 2)]
    yield Figure("Production, kWh (Table 2)", (3214, 4588), ours, 1.5)
    ours = [streicher.operation_kwh(43, 1500, 2), streicher.operation_kwh(25, 742, 1.4)]
    yield Figure("Operation, kWh a year (Table 5)", (312, 117), ours, 0.5)
    credits = (["controller"], [], ["burner", "hydraulics", "controller"], ["burner", "hydraulics"])
    parts = (
        (4332, 900, 1859, 792, 305),
        (3877, 1465, 1609, 716, 301),
        (2060, 737, 3206, 1347, 309),
        (4118, 697, 2256, 1943, 309),
    )
    ours = [
        streicher.production_kwh(sum(p), credits=c, installation_share=0) for p, c in zip(parts, credits, strict=True)
    ]
    yield Figure("Combi systems' materials, kWh (Table 8)", (8099, 7968, 6351, 8104), ours, 0.5)
    ours = [streicher.energy_payback(*system) for system in STREICHER_SYSTEMS]
    yield Figure("Energy payback, years (Tables 3, 6, 7, 9)", (1.4, 2.1, 1.9, 1.9, 2.3, 2.6, 3.1, 3.9, 2.2), ours, 0.05)


# Production, saving, operation and maintenance
STREICHER_SYSTEMS = (
    *(
        (3214, 2578, 312, 41),
        (4588, 2578, 312, 41),
        (4588, 2578, 117, 41),
        (4588, 2812, 312, 41),
        (4588, 2344, 312, 41),
    ),
    *((9448, 3973, 282, 83), (9420, 3642, 542, 83), (7596, 2483, 443, 83), (9531, 4636, 207, 83)),
)


def task52_in_mannheim(category):
    """The summary, and its yield moved to the paper's climate by equation 4."""
    case = load_case(
        ROOT / "models" / f"task52-{category}.toml", {"weather": SHARED / "weather" / "sites" / "mannheim.epw"}
    )
    summary = simulate(case).summary
    scale = task52.CATEGORIES[category].yield_kwh_m2.low / summary["task52_low_kwh_m2"]
    return summary, summary["solar_heat_kwh_m2"] * scale


def akamphon(time_shift_min):
    cities = [SHARED / "weather" / "sites" / f"{city}.epw" for city in ("singapore", "bangkok", "taipei")]
    return sweep(ROOT / "models" / "akamphon.toml", {"weather": cities, "weather.time_shift_min": [time_shift_min]})


# Fractional savings and energy payback, from Tables 3 and 9
STREICHER_EXAMPLES = {1: (0.55, 1.4), 2: (0.55, 2.1), 3: (0.24, 2.6), 4: (0.22, 3.1), 5: (0.15, 3.9), 6: (0.28, 2.2)}


def streicher_example(number):
    summary = simulate(ROOT / "models" / f"streicher-{number}.toml").summary
    return summary["fractional_savings"], summary["energy_payback_years"]

import pytest

from solskin import simulate
from solskin.appraisal import primary_energy
from solskin.appraisal.papers import ferreira_silva, maurer_smyth, streicher, task52
from tests.samples import heater
from validation import ROOT, papers


@pytest.mark.parametrize("figures", [papers.task52_figures, papers.ferreira_silva_figures, papers.streicher_figures])
def test_the_printed_figures_follow_from_their_inputs(figures):
    """Each tolerance is the paper's rounding, or the stated misfit of its own table."""
    checked = [figure for figure in figures() if figure.tolerance]
    assert checked
    for figure in checked:
        assert figure.ours == pytest.approx(figure.printed, abs=figure.tolerance), figure.what


def test_where_a_paper_contradicts_itself_we_follow_its_method():
    assert ferreira_silva.collector_cost(4, 0.74, 3.5) == pytest.approx(690, abs=0.5)
    assert ferreira_silva.pump_flow_m3_h(4) == pytest.approx(0.110, abs=5e-4)
    assert [ferreira_silva.pump_cost(flow) for flow in (0.65, 0.8, 1, 1.1)] == pytest.approx(
        [247.0, 279.8, 319.9, 338.7], abs=0.05
    )
    assert task52.estimate("sbh-seasonal").investment.typical == 6.4e6 / 2
    assert task52.estimate("sdh-seasonal").investment.typical == 29e6 / 2


def test_streichers_nine_paybacks_to_two_decimals():
    expected = [1.44, 2.06, 1.90, 1.87, 2.30, 2.62, 3.12, 3.88, 2.19]
    assert [streicher.energy_payback(*system) for system in papers.STREICHER_SYSTEMS] == pytest.approx(
        expected, abs=0.005
    )


def test_ferreira_and_silvas_sizes_and_efficiency():
    assert ferreira_silva.sizes(2000) == pytest.approx((4, 0.28, 0.110), abs=5e-4)
    assert ferreira_silva.efficiency(0.74, 3.5, 0.015, 40, 800) == pytest.approx(0.535)


@pytest.mark.parametrize(
    ("curve", "size", "cost"),
    [
        *(("hot-water-tank", 0.2, 2414), ("pressurised-tank", 500, 772), ("pit", 10_000, 79)),
        *(
            ("roof-system", 100, 645),
            ("ground-system", 10_000, 239),
            ("open-tank", 50_000, 159),
            ("borehole", 20_000, 59),
        ),
    ],
)
def test_task_52s_cost_curves(curve, size, cost):
    assert task52.specific_cost(curve, size) == pytest.approx(cost, abs=0.5)


def test_a_cost_curve_warns_outside_its_range():
    with pytest.warns(UserWarning, match="1,000 to 200,000 m³"):
        task52.specific_cost("pit", 10)
    assert any("extrapolation" in text for text in simulate(heater({"skin.field.area_m2": 2})).summary["warnings"])


def test_akamphons_irr_would_need_three_times_the_electricity_of_a_wall():
    from solskin.appraisal import irr

    cost = (15_000 + 20 * 250) / (1.9 * 1.3)
    assert irr([-cost] + [298 * 3] * 20) == pytest.approx(0.091, abs=5e-4)
    assert irr([-cost] + [100 * 3] * 20) < 0


def test_maurer_and_smyths_equations_in_closed_form():
    cost = maurer_smyth.extra_cost_per_m2(
        10, envelope_per_m2=500, envelope_ref_per_m2=120, services=3000, services_ref=1000, value_gain=800
    )
    saving = maurer_smyth.primary_saving_per_m2(9000, 5000, 10)
    per_kwh = maurer_smyth.cost_per_primary_kwh(cost, 5, saving, 0.05, 20)
    assert (cost, saving) == (500, 400)
    assert per_kwh == pytest.approx((500 * 0.05 / (1 - 1.05**-20) + 5) / 400)
    assert maurer_smyth.cost_per_co2_kg(per_kwh, 0.2) == pytest.approx(5 * per_kwh)
    assert maurer_smyth.cost_per_primary_kwh(-100, 0, 400, 0, 20) == -100 / 8000


def test_primary_energy_gives_the_examples_of_iso_tr_52000_2():
    assert primary_energy(100, 2, 50) == 100
    assert (primary_energy(100, 2, 140), primary_energy(100, 2, 140, export_credit=0)) == (-80, 0)
    assert primary_energy(190, 1.1) + primary_energy(20, 2, 40) == pytest.approx(169)


@pytest.mark.parametrize("category", task52.CATEGORIES)
def test_each_task_52_system_yields_within_10_percent_of_its_range(shared, category):
    low, _, high = task52.CATEGORIES[category].yield_kwh_m2
    assert 0.9 * low <= papers.task52_in_mannheim(category)[1] <= 1.1 * high


def test_a_run_applies_ferreira_and_silvas_rules():
    found = simulate(ROOT / "models" / "ferreira-silva.toml").summary
    assert found["investment"] == pytest.approx(1.1 * (689.9 + 971.6 + 247.0) + 500, abs=0.2)
    assert found["ferreira_area_m2"] == pytest.approx(2037 / 500, rel=0.002)
    assert found["ferreira_diesel_payback_years"] == pytest.approx(
        found["investment"] / found["solar_heat_kwh"] / 0.0969
    )


@pytest.mark.parametrize("number", papers.STREICHER_EXAMPLES)
def test_streichers_examples_save_what_the_paper_says_and_pay_back_as_it_does(number):
    saving, payback = papers.streicher_example(number)
    assert saving == pytest.approx(papers.STREICHER_EXAMPLES[number][0], abs=0.01)
    assert payback == pytest.approx(papers.STREICHER_EXAMPLES[number][1], rel=0.1)

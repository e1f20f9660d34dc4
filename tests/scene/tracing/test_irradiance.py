"""The sun on modules, against closed forms and against Radiance."""

import numpy as np
import pytest

from solskin import load_case, read_weather, simulate
from solskin.scene.geometry.ray_casting import RayCaster
from solskin.weather.sun import poa_irradiation, solar_position_of
from validation import streets
from validation.streets import block, street_case

pytestmark = pytest.mark.needs("embreex")
CHICAGO = read_weather("sample:chicago")
SUN = solar_position_of(CHICAGO)


def south_wall(blocks, **overrides):
    return load_case(street_case(blocks, on="south"), overrides)


def sunlit_share(blocks):
    """By the hour, from the beam on the whole wall. Also the tangent of the sun's profile angle."""
    groups = {year.patch.modules for year in simulate(south_wall(blocks))._run.outcome.patch_years}
    beam = sum(group.opaque_area_share * group.poa.poa_direct for group in groups)
    _, north, up = SUN.unit_vector()
    full = CHICAGO.data.dni.to_numpy() * -north
    hours = (full > 20) & (north < -0.2) & (up > 0.05)
    return beam[hours] / full[hours], up[hours] / -north[hours]


def test_a_long_blocks_shadow_climbs_the_wall_as_geometry_says():
    """The sun is placed to a quarter of a degree, which is up to 2 % of the wall, and 0.3 % on average."""
    share, profile = sunlit_share([block(-900, -31, 900, -16, 20)])
    exact = np.clip(1 - (20 - 16 * profile) / 18, 0, 1)
    assert np.abs(share - exact).max() < 0.025
    assert np.abs(share - exact).mean() < 0.003


def test_a_long_canopys_shadow_hangs_from_it():
    share, profile = sunlit_share([block(-900, -3, 900, 0, 18.2, 18)])
    assert share == pytest.approx(np.clip(1 - 3 * profile / 18, 0, 1), abs=0.02)


def test_the_sky_beside_a_long_block_is_that_of_crossed_strings():
    (group, *_) = (
        year.patch.modules for year in simulate(south_wall([block(-3e3, -31, 3e3, -16, 20)]))._run.outcome.patch_years
    )
    heights = group.layout.centres[group.chosen, 2]
    assert group.poa.sky_view == pytest.approx(np.mean(1 - np.sin(np.arctan2(20 - heights, 16))) / 2, abs=0.005)


def test_in_the_open_a_roof_has_the_open_sun_and_a_wall_loses_only_its_own_shadow_on_the_ground():
    sun = simulate(street_case([], on=["roof", "south", "north"])).surfaces.set_index("surface").irradiation_kwh_m2
    assert sun["roof"] == pytest.approx(poa_irradiation(CHICAGO, 0, 180), rel=1e-4)
    assert 0.97 < sun["south-wall"] / poa_irradiation(CHICAGO, 90, 180) < 1
    assert 0.8 < sun["north-wall"] / poa_irradiation(CHICAGO, 90, 0) < 0.93
    black = simulate(south_wall([], **{"weather.albedo": 0})).summary["irradiation_kwh_m2"]
    assert black == pytest.approx(poa_irradiation(CHICAGO, 90, 180, 0), rel=1e-4)


def test_a_horizon_acts_alike_with_and_without_a_scene():
    """To 4 %: without one, the sky has Perez's three parts, and the ground is not shaded by the building."""
    case = south_wall([], **{"weather.horizon_deg": [20]})
    plain = load_case(case, {"surroundings": None, "skin.a.module_size_m": None})
    assert simulate(case).summary["irradiation_kwh_m2"] == pytest.approx(
        simulate(plain).summary["irradiation_kwh_m2"], rel=0.04
    )


def test_a_tree_passes_its_share_of_the_light_in_each_month():
    def sun(passed):
        tree = {"position": [18, -9], "height_m": 22, "crown_m": 16, "transmittance": passed}
        keys = {"surroundings.trees": [tree], "surroundings.reflectance": 0, "weather.albedo": 0}
        return simulate(south_wall([], **keys)).monthly.poa_global_kwh_m2.to_numpy()

    clear, solid, by_month = sun(1), sun(0), np.linspace(0, 1, 12)
    assert solid.sum() < 0.8 * clear.sum()
    assert sun(by_month.tolist()) == pytest.approx(solid + by_month * (clear - solid), rel=1e-4)
    assert ((sun(None) - solid) / (clear - solid))[[0, 6]] == pytest.approx([0.45, 0.05], abs=1e-3)


def test_rays_are_traced_once_for_other_skins_prices_and_reflectances(monkeypatch):
    case = south_wall(streets.STREET)
    simulate(case)
    monkeypatch.setattr(RayCaster, "_cast", lambda *_, **__: pytest.fail("a ray was cast"))
    changes = {"skin.a.efficiency": 0.2, "skin.a.wiring": "rows", "skin.a.min_irradiation_kwh_m2": 600}
    assert len(simulate(load_case(case, changes | {"surroundings.reflectance": 0.1, "weather.albedo": 0.3})).modules)


def test_a_result_does_not_depend_on_the_weather_that_was_traced_before():
    from solskin.system.build.scene_cache import clear_scene_cache

    case = south_wall(streets.STREET, weather="sample:san-francisco")
    simulate(south_wall(streets.STREET))
    after_chicago = simulate(case).summary["pv_kwh"]
    clear_scene_cache()
    assert simulate(case).summary["pv_kwh"] == after_chicago


@pytest.mark.needs("pyradiance")
@pytest.mark.parametrize("place", streets.PLACES)
def test_each_modules_sun_is_near_radiances(place, tmp_path):
    for modules in streets.shares(place, ["sample:chicago", "sample:miami"], tmp_path, count=16):
        off = (modules.ours - modules.radiance).abs()
        assert off.max() < 0.05
        assert off.mean() < 0.02

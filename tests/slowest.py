"""The tests that are left to `-m long`, so that the usual ones stay within CI's time on a slow machine."""

import re

LONG = re.compile(
    "|".join(
        (
            *("small_offices_reference", "Dulles", "is_being_compiled", "multiplied_zone", "infiltration_by_wall"),
            *(
                "own_generator",
                "other_weather_is_converted",
                r"both_engines_agree\[.*(miami|light)",
            ),
            *(r"own_conduction\[.*(light|massless)", r"share_a_wall\[23", r"own_fuel\[25"),
            *(r"plants_efficiency\[Gas (boiler|water heater)\]", r"is_the_models_own\[a "),
            *(r"energyplus_own\[(60|4-west|1-south)", r"surroundings\[monthly", r"lit_from_there\[23"),
            *(r"half_of_the_effect\[(sun|convection|insulation)", r"load_on_the_plant.*\[23", r"suffix\[on\]"),
            *(r"stays_where_it_was\[(world|mixed|appendix)", r"energyplus_finds\[mixed", r"any_script.*\[(utf-16|cp)"),
            *(r"cases_run\[(street|attach|bills|studies|kinds)", r"samples_and_examples\[git", "says_that_it_compiles"),
            *(r"npv_is_listed\[(shop|street|four)", r"near_radiances\[(courtyard|balcony)", "5ZonePurchAir"),
            *(r"what_applies\[(shop|apartments|street)", "a_model_works_in_a_study", "best_plane_of_a_fine_grid"),
            *("with_vertices_equal_the_box", "check_exits_as_run_would", "with_panels_is_run_once", "eppy_object_and"),
            *(
                r"stays_in_the_reference\[energyplus",
                r"plants_efficiency\[Ideal",
            ),
            r"\[0\.2\.0-(street|four-ways)",
        )
    )
)

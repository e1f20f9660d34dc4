"""Short runs of the box as a model, with a line or two more."""

from solskin import load_case
from solskin.engines.energyplus.engine import cosimulate
from solskin.engines.energyplus.run.preparing import prepare
from validation.box import PV, box_case, run_period_values
from validation.engines import as_idf

SUN = "Surface Outside Face Incident Solar Radiation Rate per Area"


def model_case(folder, more="", edit=lambda text: text, changes=None, **skin):
    case = as_idf(box_case("sample:chicago", skin=PV | skin), folder, lambda text: edit(text) + more)
    return load_case(case, changes or {})


def prepared(*arguments, days=5, **keys):
    case = model_case(*arguments, **keys)
    return prepare(case, case.building, detail=False, days=days)


def trial(*arguments, **keys):
    return cosimulate(prepared(*arguments, **keys))


def reported(outcome, side="variant"):
    return run_period_values(outcome.folders[side])


def heating_effect(outcome):
    return (outcome.energies.heating - outcome.energies.heating_ref).sum()

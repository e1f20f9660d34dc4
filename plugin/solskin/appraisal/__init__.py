"""Turns energies into money, primary energy and CO₂. It holds no physics.

The formulas exported here, and those in `maurer_smyth`, `task52`, `ferreira_silva` and `streicher`,
are public. They take numbers or numpy arrays, and give NaN where a figure has no value.
"""

import sys

from solskin.appraisal.finance.discounting import discounted_payback, irr, levelised_cost, npv, simple_payback
from solskin.appraisal.metering.primary_energy import primary_energy
from solskin.appraisal.papers import ferreira_silva, maurer_smyth, streicher, task52

__all__ = ["discounted_payback", "irr", "levelised_cost", "npv", "primary_energy", "simple_payback"]
__all__ += ["ferreira_silva", "maurer_smyth", "streicher", "task52"]

# So that `import solskin.appraisal.task52` finds the module in `papers/`.
for _paper in (ferreira_silva, maurer_smyth, streicher, task52):
    sys.modules[_paper.__name__.replace(".papers", "")] = _paper

"""From energies to money, primary energy and CO₂. It knows no physics.

The formulas exported here, and those in `maurer_smyth`, `task52`, `ferreira_silva` and `streicher`,
are public. They take numbers or numpy arrays, and give NaN where a figure has no value.
"""

from solskin.appraisal import ferreira_silva, maurer_smyth, streicher, task52
from solskin.appraisal.carriers import primary_energy
from solskin.appraisal.finance import discounted_payback, irr, levelised_cost, npv, simple_payback

__all__ = [
    "discounted_payback",
    "ferreira_silva",
    "irr",
    "levelised_cost",
    "maurer_smyth",
    "npv",
    "primary_energy",
    "simple_payback",
    "streicher",
    "task52",
]

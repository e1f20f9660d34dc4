"""Carries a copy of a model from one version of EnergyPlus to a later one. Start reading at `steps.py`."""

"""Estimates the variants of an EnergyPlus model from two runs of it. docs/studies.md has the method."""

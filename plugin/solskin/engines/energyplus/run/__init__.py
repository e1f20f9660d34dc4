"""Prepares and starts the runs of EnergyPlus, and reads their meters."""

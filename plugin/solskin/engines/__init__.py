"""The two hosts of a skin: our own zone, and EnergyPlus."""

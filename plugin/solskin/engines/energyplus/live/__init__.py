"""What runs inside EnergyPlus's own process."""

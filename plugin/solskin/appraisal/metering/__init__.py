"""Meters the hourly energies: final energy by carrier, self-consumption, the battery and the electricity bill."""

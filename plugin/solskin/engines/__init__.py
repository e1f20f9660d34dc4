"""The two hosts of a skin, our own zone and EnergyPlus, and what they share."""

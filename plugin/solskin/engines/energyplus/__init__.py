"""The user's EnergyPlus model as the host: an edited copy, coupled to the skins at every zone step."""

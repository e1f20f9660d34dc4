"""Puts the skins and their surroundings into a copy of the user's model."""

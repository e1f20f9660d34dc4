"""Polygons, the places of the skins, and what hides their sun. It knows no heat and no money."""

"""Polygons, triangles and rays, and the building's shell that is made of them."""

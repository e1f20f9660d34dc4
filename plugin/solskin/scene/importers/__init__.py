"""Reads a building's neighbours from blocks, meshes and footprints."""

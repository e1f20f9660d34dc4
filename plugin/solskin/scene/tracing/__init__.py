"""Traces rays among the neighbours to find the shading and the plane-of-array irradiance."""

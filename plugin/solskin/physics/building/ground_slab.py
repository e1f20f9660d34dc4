"""A floor slab on the ground. Formula numbers are those of ISO 13370:2017.

It holds for a slab that is insulated all over, or not at all. Edge insulation and thermal bridges are left out.
"""

import math

from solskin.physics.building.wall import OUTER_FILM, Layer

_CONDUCTIVITY = 2.0  # W/mK of sand or gravel, from table 7
_CAPACITY = 2.0e6  # J/m³K, likewise
_PENETRATION = 3.2  # m, of the annual wave in that soil, from table H.1
_INNER_SURFACE, _OUTER_SURFACE = 0.17, 0.04  # m²K/W, from ISO 6946
_WALL_THICKNESS = 0.3  # m: assumed
_SOIL = Layer(0.5 / _CONDUCTIVITY, 0.5 * _CAPACITY)  # the half metre that ISO 52016-1, clause 6.5.8.2, adds to a floor


def _u_value(width: float, thickness: float) -> float:
    if thickness < width:  # formula 4
        return 2 * _CONDUCTIVITY / (math.pi * width + thickness) * math.log(math.pi * width / thickness + 1)
    return _CONDUCTIVITY / (0.457 * width + thickness)  # formula 5


def slab_on_ground(floor: tuple[Layer, ...], area: float, perimeter: float) -> tuple[tuple[Layer, ...], float]:
    """The floor on half a metre of soil and a virtual resistance, and the share of the annual wave below them."""
    inside = _INNER_SURFACE + sum(layer.resistance for layer in floor)
    width = area / (perimeter / 2)  # formula 2
    thickness = _WALL_THICKNESS + _CONDUCTIVITY * (inside + _OUTER_SURFACE)  # formula 3: soil that insulates as well
    u_value = _u_value(width, thickness)
    virtual = max(1 / u_value - inside - _SOIL.resistance - 1 / OUTER_FILM, 0.0)  # formula F.1
    periodic = 0.37 * perimeter * _CONDUCTIVITY * math.log(_PENETRATION / thickness + 1)  # formula H.3
    return (Layer(virtual, 0.0), _SOIL, *floor), min(periodic / (u_value * area), 1.0)

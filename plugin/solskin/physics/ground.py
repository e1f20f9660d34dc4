"""A floor slab on the ground, after ISO 13370."""

import math

from solskin.physics.wall import OUTER_FILM, Layer

_CONDUCTIVITY = 2.0  # W/mK: the standard's sand or gravel
_CAPACITY = 2.0e6  # J/m³K
_PENETRATION = 3.2  # m, of the annual wave
_SOIL = Layer(0.5 / _CONDUCTIVITY, 0.5 * _CAPACITY)


def slab_on_ground(floor: tuple[Layer, ...], area: float, perimeter: float) -> tuple[tuple[Layer, ...], float]:
    """The floor on half a metre of soil and a virtual resistance, and the share of the annual wave below them."""
    inside = 0.17 + sum(layer.resistance for layer in floor)
    thickness = 0.3 + _CONDUCTIVITY * (inside + 0.04)  # of soil that would insulate as well
    width = area / (perimeter / 2)
    if thickness < width:
        u_value = 2 * _CONDUCTIVITY / (math.pi * width + thickness) * math.log(math.pi * width / thickness + 1)
    else:
        u_value = _CONDUCTIVITY / (0.457 * width + thickness)
    virtual = max(1 / u_value - inside - _SOIL.resistance - 1 / OUTER_FILM, 0.0)
    periodic = 0.37 * perimeter * _CONDUCTIVITY * math.log(_PENETRATION / thickness + 1)
    return (Layer(virtual, 0.0), _SOIL, *floor), min(periodic / (u_value * area), 1.0)

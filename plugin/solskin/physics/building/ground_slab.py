"""A floor slab on the ground. Formula numbers are those of ISO 13370:2017.

It holds for a slab that is insulated all over, or not at all. Edge insulation and thermal bridges are left out.
"""

import math

from solskin.physics.building.wall import OUTER_FILM, Layer

_SOIL_CONDUCTIVITY = 2.0  # W/mK of sand or gravel, from table 7
_SOIL_CAPACITY = 2.0e6  # J/m³K, likewise
_PENETRATION_DEPTH = 3.2  # m, of the annual wave in that soil, from table H.1
_INNER_SURFACE, _OUTER_SURFACE = 0.17, 0.04  # m²K/W, from ISO 6946
_WALL_THICKNESS = 0.3  # m: assumed
_SOIL_LAYER = Layer(0.5 / _SOIL_CONDUCTIVITY, 0.5 * _SOIL_CAPACITY)  # 0.5 m, added by ISO 52016-1, clause 6.5.8.2


def _slab_u_value(width: float, thickness: float) -> float:
    if thickness < width:  # formula 4
        return 2 * _SOIL_CONDUCTIVITY / (math.pi * width + thickness) * math.log(math.pi * width / thickness + 1)
    return _SOIL_CONDUCTIVITY / (0.457 * width + thickness)  # formula 5


def slab_layers_and_swing(floor: tuple[Layer, ...], area: float, perimeter: float) -> tuple[tuple[Layer, ...], float]:
    """Put a floor on half a metre of soil and a virtual resistance.

    Returns all those layers, and the share of the air's annual temperature wave that acts below them.
    """
    floor_resistance = _INNER_SURFACE + sum(layer.resistance for layer in floor)
    width = area / (perimeter / 2)  # formula 2
    # Formula 3: the equivalent thickness, that of soil which insulates as well
    thickness = _WALL_THICKNESS + _SOIL_CONDUCTIVITY * (floor_resistance + _OUTER_SURFACE)
    u_value = _slab_u_value(width, thickness)
    virtual = max(1 / u_value - floor_resistance - _SOIL_LAYER.resistance - 1 / OUTER_FILM, 0.0)  # formula F.1
    periodic = 0.37 * perimeter * _SOIL_CONDUCTIVITY * math.log(_PENETRATION_DEPTH / thickness + 1)  # formula H.3
    return (Layer(virtual, 0.0), _SOIL_LAYER, *floor), min(periodic / (u_value * area), 1.0)

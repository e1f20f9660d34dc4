"""A case's scene in its climate. The last few are kept, so that variants share their rays."""

from collections.abc import Hashable
from functools import lru_cache
from pathlib import Path

import numpy as np

from solskin.case.tables.surroundings import Surroundings
from solskin.files.text import fingerprint
from solskin.scene.geometry.ray_sampling import patch_middles
from solskin.scene.geometry.shell import Shell
from solskin.scene.importers.neighbours import TROPIC_DEG, neighbours_of
from solskin.scene.traced_scene import Scene, TracedStreet
from solskin.scene.tracing.irradiance import Sky, sky_components
from solskin.scene.tracing.street import Street
from solskin.system.climate import Climate, Horizon
from solskin.weather.sky_radiance import relative_radiance
from solskin.weather.sun import SolarPosition, perez_sky, solar_position_of


@lru_cache(maxsize=4)
def _daytime_sky(climate: Climate) -> Sky:
    """Give the sun and sky in the hours that have any irradiance.

    The beam has the horizon taken out already. The diffuse components have not, since the rays find it.
    """
    data, outdoors, sun = climate.weather.data, climate.outdoors, solar_position_of(climate.weather)
    dni, dhi = data["dni"].to_numpy(), data["dhi"].to_numpy()
    hours = np.flatnonzero(dni + dhi + data["ghi"].to_numpy())
    sun, dni, dhi = SolarPosition(sun.zenith[hours], sun.azimuth[hours], sun.day_of_year[hours]), dni[hours], dhi[hours]
    beam = np.array(sun.vector()), outdoors["dni"][hours]
    diffuse = *perez_sky(sun, dni, dhi), *sky_components(relative_radiance(sun, dni, dhi, patch_middles()))
    ground = outdoors["reflected"][hours], np.broadcast_to(climate.albedo, len(data))[hours]
    months = climate.weather.index.month.to_numpy()[hours] - 1
    return Sky._make((len(data), hours, months, *(part.astype(np.float32) for part in (*beam, *diffuse, *ground))))


class _GeometryKey:
    """All that rays depend on, as a cache key. The site counts only where it places a map or sets the seasons."""

    def __init__(self, keys: Surroundings, shell: Shell, horizon: Horizon, site: tuple[float, float]) -> None:
        self.keys, self.shell, self.horizon, self.site = keys, shell, horizon, site
        file = fingerprint(Path(keys.file)) if keys.file else None
        on_a_map = keys.file and keys.file.lower().endswith("json") and not keys.origin
        seasons = keys.trees and int(np.digitize(site[1], (-TROPIC_DEG, TROPIC_DEG)))
        shapes = tuple(value for name, value in keys.__dict__.items() if name != "reflectance")
        self._identity: Hashable = (shapes, file, shell, horizon, on_a_map and site, seasons)
        self._hash = hash(self._identity)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _GeometryKey) and self._identity == other._identity


@lru_cache(maxsize=4)
def _traced_street(geometry: _GeometryKey) -> TracedStreet:
    neighbours = neighbours_of(geometry.keys, geometry.shell, geometry.site)
    return TracedStreet(Street(geometry.shell, neighbours, geometry.horizon))


@lru_cache(maxsize=6)
def _cached_scene(traced: TracedStreet, climate: Climate, reflectance: float) -> Scene:
    return Scene(traced, _daytime_sky(climate), reflectance)


def scene_of(keys: Surroundings, shell: Shell, climate: Climate) -> Scene:
    """Give the scene of a building in its surroundings and climate, tracing rays only if none are cached."""
    site = climate.weather.longitude, climate.weather.latitude
    traced = _traced_street(_GeometryKey(keys, shell, climate.horizon, site))
    return _cached_scene(traced, climate, keys.reflectance)


def clear_scene_cache() -> None:
    """Drop the cached scenes, so that a benchmark pays for its rays again."""
    _traced_street.cache_clear()
    _cached_scene.cache_clear()

"""GPS and BeiDou on circular orbits, and the geometry that they give a receiver."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..navigation._geometry.geodesy import Vector, ecef_to_enu, to_ecef
from ..navigation._model.numbering import System

_GM = 3.986004418e14
EARTH_RATE = 7.292115e-5
_GEOSYNCHRONOUS = (_GM / EARTH_RATE**2) ** (1 / 3)
_VISIBLE_ABOVE, _USED_ABOVE = 5.0, 10.0  # degrees
_MOST_USED = 12  # of one system: a GSA has no more places


class _Orbit(NamedTuple):
    system: System
    prn: int
    radius: float
    inclination: float
    node: float
    phase: float


def _walker(
    system: System, prns: list[int], planes: int, radius: float, inclination: float
) -> Iterator[_Orbit]:
    for index, prn in enumerate(prns):
        place, plane = divmod(index, planes)
        phase = 360 * (place * planes + plane) / len(prns)
        yield _Orbit(system, prn, radius, inclination, 360 * plane / planes, phase)


_ORBITS = (
    *_walker(System.GPS, list(range(1, 31)), 6, 26_560e3, 55),
    *_walker(System.BEIDOU, [*range(19, 31), *range(32, 38), *range(41, 47)], 3, 27_906e3, 55),
    *(
        _Orbit(System.BEIDOU, prn, _GEOSYNCHRONOUS, 55, 118 + turn, -turn)
        for prn, turn in ((38, 0), (39, 120), (40, 240))
    ),
    *(
        _Orbit(System.BEIDOU, prn, _GEOSYNCHRONOUS, 0, longitude, 0)
        for prn, longitude in ((59, 140), (60, 80), (61, 110.5))
    ),
    *_walker(System.GLONASS, list(range(1, 25)), 3, 25_510e3, 64.8),
    *_walker(System.GALILEO, list(range(1, 25)), 3, 29_600e3, 56),
)


class SkySatellite(NamedTuple):
    system: System
    prn: int
    elevation: float
    azimuth: float
    cn0: float
    used: bool


@dataclass(frozen=True)
class Sky:
    satellites: tuple[SkySatellite, ...]
    cofactors: NDArray[np.float64] | None
    """Of east, north, up and clock; None with too few satellites for a fix."""

    def dop(self, *axes: int) -> float | None:
        if self.cofactors is None:
            return None
        return math.sqrt(sum(self.cofactors[axis, axis] for axis in axes))


def _position(orbit: _Orbit, unix_time: float) -> Vector:
    along = math.radians(orbit.phase) + math.sqrt(_GM / orbit.radius**3) * unix_time
    node = math.radians(orbit.node) - EARTH_RATE * unix_time
    tilt = math.radians(orbit.inclination)
    x, y = orbit.radius * math.cos(along), orbit.radius * math.sin(along)
    return (
        x * math.cos(node) - y * math.cos(tilt) * math.sin(node),
        x * math.sin(node) + y * math.cos(tilt) * math.cos(node),
        y * math.sin(tilt),
    )


def sky_at(unix_time: float, latitude: float, longitude: float, systems: Collection[System]) -> Sky:
    here = to_ecef(latitude, longitude, 0.0)
    satellites: list[SkySatellite] = []
    rows = []
    for orbit in _ORBITS:
        if orbit.system not in systems:
            continue
        x, y, z = _position(orbit, unix_time)
        sight = ecef_to_enu((x - here[0], y - here[1], z - here[2]), latitude, longitude)
        east, north, up = (part / math.hypot(*sight) for part in sight)
        elevation = math.degrees(math.asin(up))
        if elevation < _VISIBLE_ABOVE:
            continue
        in_use = sum(each.used and each.system is orbit.system for each in satellites)
        used = elevation >= _USED_ABOVE and in_use < _MOST_USED
        azimuth = math.degrees(math.atan2(east, north)) % 360
        cn0 = 33 + 16 * up + 1.5 * math.sin(orbit.prn + unix_time / 20)
        satellites.append(SkySatellite(orbit.system, orbit.prn, elevation, azimuth, cn0, used))
        if used:
            rows.append((east, north, up, 1.0))
    geometry = np.array(rows)
    cofactors = np.linalg.inv(geometry.T @ geometry) if len(rows) >= 5 else None
    return Sky(tuple(satellites), cofactors)

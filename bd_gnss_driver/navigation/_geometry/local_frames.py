"""Frames in metres around an origin: a tangent plane, or a UTM grid."""

import cmath
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

from .geodesy import ECCENTRICITY_SQUARED, SEMI_MAJOR_AXIS, Vector, local_axes, to_ecef
from .vectors import Rotation, minus, rotated_back, rotation_of

_LOWEST, _HIGHEST = -12_000, 100_000  # m


class Origin(NamedTuple):
    latitude: float
    longitude: float
    height: float
    """The height is in metres above the ellipsoid."""


def origin_from(numbers: Sequence[float]) -> Origin | None:
    """Gives None for an empty list, and raises a ValueError that names the ranges for a bad one."""
    if not numbers:
        return None
    origin = Origin(*numbers)
    on_the_globe = abs(origin.latitude) <= 90 and abs(origin.longitude) <= 180
    if not (on_the_globe and _LOWEST <= origin.height <= _HIGHEST):
        raise ValueError(
            "it must be a latitude from -90 to 90, a longitude from -180 to 180 and a height "
            f"from {_LOWEST} to {_HIGHEST} m"
        )
    return origin


class Placement(NamedTuple):
    position: Vector
    axes: Rotation
    """These are the point's own east, north and up, which turn away from the frame's axes."""
    scale: float = 1.0
    """A horizontal metre on the ground has this length in the frame, since a grid stretches."""


class LocalFrame(Protocol):
    origin: Origin

    def place(self, latitude: float, longitude: float, height: float) -> Placement | None:
        """Gives a point's place in the frame, or None if it is too far away to be accurate."""


class TangentPlane:
    """A flat frame whose axes are east, north and up at the origin.

    The Earth curves away below it, so level ground at 1 km lies 8 cm lower than the origin.
    """

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self._centre = to_ecef(*origin)
        self._axes = local_axes(origin.latitude, origin.longitude)

    def place(self, latitude: float, longitude: float, height: float) -> Placement:
        offset = minus(to_ecef(latitude, longitude, height), self._centre)
        east, north, up = (
            rotated_back(self._axes, each) for each in local_axes(latitude, longitude)
        )
        return Placement(rotated_back(self._axes, offset), (east, north, up))


# UTM is computed by Krüger's series in the ellipsoid's third flattening, _N. Four terms are enough,
# since the fifth is below a micrometre.
_ECCENTRICITY = math.sqrt(ECCENTRICITY_SQUARED)
_N = ECCENTRICITY_SQUARED / (1 + math.sqrt(1 - ECCENTRICITY_SQUARED)) ** 2
_GRID_RADIUS = 0.9996 * SEMI_MAJOR_AXIS / (1 + _N) * (1 + _N**2 / 4 + _N**4 / 64)
_HARMONICS = (
    (2, _N / 2 - 2 / 3 * _N**2 + 5 / 16 * _N**3 + 41 / 180 * _N**4),
    (4, 13 / 48 * _N**2 - 3 / 5 * _N**3 + 557 / 1440 * _N**4),
    (6, 61 / 240 * _N**3 - 103 / 140 * _N**4),
    (8, 49561 / 161280 * _N**4),
)
# Beyond this many Earth radii from the central meridian, the series is off by over a millimetre.
_GRID_REACH = 0.6


def utm_zone(latitude: float, longitude: float) -> int:
    """Gives the zone's number. Norway and Svalbard have wider zones, as on MGRS maps."""
    if 56 <= latitude < 64 and 3 <= longitude < 12:
        return 32
    if latitude >= 72 and 0 <= longitude < 42:
        return 31 + 2 * int((longitude + 3) // 12)
    return int((longitude + 180) // 6) % 60 + 1


class UtmGrid:
    """A frame of UTM easting, northing and height, each counted from the origin's.

    It stays in the origin's zone, so that positions do not jump at the border of a zone.
    """

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self._meridian = 6 * utm_zone(origin.latitude, origin.longitude) - 183
        self._centre: Vector = (0.0, 0.0, 0.0)
        if centre := self.place(*origin):
            self._centre = centre.position

    def place(self, latitude: float, longitude: float, height: float) -> Placement | None:
        from_meridian = math.radians(longitude - self._meridian)
        sine, cosine = math.sin(from_meridian), math.cos(from_meridian)
        tangent = math.tan(math.radians(latitude))
        flattening = _ECCENTRICITY * math.sin(math.radians(latitude))
        conformal = math.sinh(math.asinh(tangent) - _ECCENTRICITY * math.atanh(flattening))
        spread = math.hypot(conformal, cosine)
        # The series works on complex numbers, with north as the real part and east as the other.
        on_sphere = complex(math.atan2(conformal, cosine), math.asinh(sine / spread))
        if abs(on_sphere.imag) > _GRID_REACH:
            return None
        point, slope = on_sphere, complex(1)
        for order, weight in _HARMONICS:
            point += weight * cmath.sin(order * on_sphere)
            slope += order * weight * cmath.cos(order * on_sphere)
        convergence = math.atan2(conformal * sine, math.hypot(1, conformal) * cosine)
        sphere_scale = math.sqrt(1 - flattening**2) * math.hypot(1, tangent) / spread
        return Placement(
            minus((_GRID_RADIUS * point.imag, _GRID_RADIUS * point.real, height), self._centre),
            rotation_of(0.0, 0.0, convergence - cmath.phase(slope)),
            sphere_scale * abs(slope) * _GRID_RADIUS / SEMI_MAJOR_AXIS,
        )


PROJECTIONS: Mapping[str, Callable[[Origin], LocalFrame]] = {"enu": TangentPlane, "utm": UtmGrid}

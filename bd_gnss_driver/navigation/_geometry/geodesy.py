"""The WGS 84 ellipsoid and the local east, north, up axes."""

import math

SEMI_MAJOR_AXIS = 6378137.0
ECCENTRICITY_SQUARED = 6.69437999014e-3
KNOT = 1852 / 3600  # m/s
KMH = 1 / 3.6  # m/s

Vector = tuple[float, float, float]


def radii(latitude: float) -> tuple[float, float]:
    """Gives the Earth's radii of curvature in metres, along the meridian and across it."""
    flattened = 1 - ECCENTRICITY_SQUARED * math.sin(math.radians(latitude)) ** 2
    across = SEMI_MAJOR_AXIS / math.sqrt(flattened)
    return across * (1 - ECCENTRICITY_SQUARED) / flattened, across


def local_axes(latitude: float, longitude: float) -> tuple[Vector, Vector, Vector]:
    """Gives a place's east, north and up as unit vectors in Earth-centred (ECEF) axes."""
    sin_lat, cos_lat = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))
    sin_lon, cos_lon = math.sin(math.radians(longitude)), math.cos(math.radians(longitude))
    return (
        (-sin_lon, cos_lon, 0.0),
        (-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
        (cos_lat * cos_lon, cos_lat * sin_lon, sin_lat),
    )


def ecef_to_enu(vector: Vector, latitude: float, longitude: float) -> Vector:
    x, y, z = vector
    east, north, up = (a * x + b * y + c * z for a, b, c in local_axes(latitude, longitude))
    return east, north, up


def to_ecef(latitude: float, longitude: float, height: float) -> Vector:
    across = radii(latitude)[1]
    x, y, z = local_axes(latitude, longitude)[2]
    polar = across * (1 - ECCENTRICITY_SQUARED)
    return (across + height) * x, (across + height) * y, (polar + height) * z


def from_ecef(x: float, y: float, z: float) -> Vector:
    """Gives the latitude, the longitude and the height above the ellipsoid."""
    from_axis, lifted = math.hypot(x, y), z
    for _ in range(8):  # each turn gains two digits
        latitude = math.atan2(lifted, from_axis)
        across = radii(math.degrees(latitude))[1]
        lifted = z + ECCENTRICITY_SQUARED * across * math.sin(latitude)
    height = math.hypot(from_axis, lifted) - across
    return math.degrees(latitude), math.degrees(math.atan2(y, x)), height

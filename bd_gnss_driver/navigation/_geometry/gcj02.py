"""GCJ-02, the deliberately shifted coordinates of Chinese web maps. They are only for display."""

import math

# The shift is defined in metres on the Krasovsky ellipsoid.
_SEMI_MAJOR_AXIS, _ECCENTRICITY_SQUARED = 6378245.0, 0.006693421622965943


def to_gcj02(latitude: float, longitude: float) -> tuple[float, float] | None:
    """Gives None outside the usual rectangle around China, where maps are not shifted."""
    if not (0.8293 <= latitude <= 55.8271 and 72.004 <= longitude <= 137.8347):
        return None
    x, y = longitude - 105, latitude - 35
    ripple, root = _waves(x, (20, 1 / 6), (20, 1 / 2)), math.sqrt(abs(x))
    north = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * root + ripple
    north += _waves(y, (20, 1), (40, 3), (160, 12), (320, 30))
    east = 300 + x + 2 * y + 0.1 * x * x + 0.1 * x * y + 0.1 * root + ripple
    east += _waves(x, (20, 1), (40, 3), (150, 12), (300, 30))
    flattened = 1 - _ECCENTRICITY_SQUARED * math.sin(math.radians(latitude)) ** 2
    across = _SEMI_MAJOR_AXIS / math.sqrt(flattened)
    along = across * (1 - _ECCENTRICITY_SQUARED) / flattened
    return (
        latitude + math.degrees(north / along),
        longitude + math.degrees(east / across / math.cos(math.radians(latitude))),
    )


def _waves(degrees: float, *waves: tuple[float, float]) -> float:
    """Each wave has a size, and half its length in degrees."""
    return sum(size * math.sin(math.pi * degrees / half) for size, half in waves) * 2 / 3

"""Normal gravity of WGS 84, which has the centrifugal part in it, as an IMU at rest feels it."""

import math

from .geodesy import ECCENTRICITY_SQUARED

STANDARD_GRAVITY = 9.80665
"""The unit g, in m/s²."""
_AT_EQUATOR = 9.7803253359  # m/s²
_SOMIGLIANA = 0.00193185265241
_FREE_AIR = 3.086e-6  # m/s² a metre


def normal_gravity(latitude: float, height: float) -> float:
    square = math.sin(math.radians(latitude)) ** 2
    ratio = (1 + _SOMIGLIANA * square) / math.sqrt(1 - ECCENTRICITY_SQUARED * square)
    return _AT_EQUATOR * ratio - _FREE_AIR * height

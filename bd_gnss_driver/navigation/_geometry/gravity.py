"""The normal gravity of WGS 84. It includes the centrifugal part, as an IMU at rest does."""

import math

from .geodesy import ECCENTRICITY_SQUARED

STANDARD_GRAVITY = 9.80665
"""An IMU that reports in g means this many m/s², wherever it is."""
_AT_EQUATOR = 9.7803253359  # m/s²
_SOMIGLIANA_CONSTANT = 0.00193185265241
# Gravity falls by this many m/s² with each metre of height.
_FREE_AIR_GRADIENT = 3.086e-6


def normal_gravity(latitude: float, height: float) -> float:
    square = math.sin(math.radians(latitude)) ** 2
    ratio = (1 + _SOMIGLIANA_CONSTANT * square) / math.sqrt(1 - ECCENTRICITY_SQUARED * square)
    return _AT_EQUATOR * ratio - _FREE_AIR_GRADIENT * height

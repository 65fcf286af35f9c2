"""What one count of a raw sample is worth, by the IMU's type."""

import math
from typing import NamedTuple

from .._geometry.gravity import STANDARD_GRAVITY

_DEGREE, _FOOT, _MILLI_G = math.pi / 180, 0.3048, STANDARD_GRAVITY / 1000


class Scale(NamedTuple):
    gyro: float
    """Radians."""
    accelerometer: float
    """Metres a second."""
    is_rate: bool = False
    """Both are per second already."""


_BYNAV = {
    3: Scale(3.35276126861572e-7 * _DEGREE, 4.65661287307739e-8),
    5: Scale(2.44140625e-7 * _DEGREE, 2.99275207519531e-8),
    6: Scale(2.31193542480469e-7 * _DEGREE, 5.98550415039063e-8),
}
_BYNAV_TYPES = range(3, 8)
_NOVATEL = {
    imu_type: scale
    for types, scale in {
        (1, 5, 11, 20, 27, 28): Scale(2**-33, 2**-27 * _FOOT),
        (4, 12): Scale(2**-33, 2**-26 * _FOOT),
        (8,): Scale(2**-19, 2**-14),
        (13,): Scale(0.1 / 256 / 3600 * _DEGREE, 0.05 / 2**15),
        (16, 33): Scale(0.1 / 3600 / 256, 0.05 / 2**15),
        (26, 52): Scale(1e-9, 2e-8),
        (31,): Scale(720 / 2**31 * _DEGREE, 200 / 2**31),
        (32, 56): Scale(2**-21 * _DEGREE, 2**-22),
        (41, 62): Scale(0.008 / 65536 * _DEGREE, 0.2 / 65536 * _MILLI_G, is_rate=True),
        (61,): Scale(0.0151515 / 65536 * _DEGREE, 0.4 / 65536 * _MILLI_G, is_rate=True),
        (58, 68, 69): Scale(2**-33, 2**-29),
    }.items()
    for imu_type in types
}


def is_ambiguous(imu_type: int | None, receiver: str) -> bool:
    """The two makers number their IMUs differently, and these numbers mean one at each."""
    shared = imu_type in _NOVATEL and imu_type in _BYNAV_TYPES
    return shared and receiver not in ("bynav", "novatel")


def scale_of(imu_type: int | None, receiver: str) -> Scale | None:
    if imu_type is None or is_ambiguous(imu_type, receiver):
        return None
    if receiver == "bynav" or (receiver != "novatel" and imu_type in _BYNAV_TYPES):
        return _BYNAV.get(imu_type)
    return _NOVATEL.get(imu_type)

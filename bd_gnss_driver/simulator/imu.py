"""What an IMU on the route feels, in the makers' axes: x right, y forward, z up."""

import math
import random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..navigation._geometry.geodesy import Vector
from ..navigation._geometry.gravity import normal_gravity
from ..navigation._model.timescales import Utc
from .route import Truth
from .sky import EARTH_RATE

# Those of a good MEMS unit, for the gyroscope in rad/s and the accelerometer in m/s².
_NOISE_DENSITIES = (math.radians(0.005), 0.001)  # per √Hz
_BIASES = (math.radians(0.05), 0.02)
_BIAS_LEFT = 0.1  # after the unit has taken out its estimate

_Array = NDArray[np.float64]


class Reading(NamedTuple):
    """Means over a sample's interval."""

    angular_velocity: Vector
    """rad/s"""
    acceleration: Vector
    """m/s²"""


class Sample(NamedTuple):
    utc: Utc
    """The end of the interval."""
    interval: float
    raw: Reading
    """With gravity, the earth's rotation and the whole bias."""
    corrected: Reading
    """With gravity and what is left of the bias."""
    gravity: Vector
    """Its share of either acceleration."""


def _vehicle_to_enu(truth: Truth) -> _Array:
    angles = [math.radians(each) for each in (truth.heading, truth.pitch, truth.roll)]
    (sin_h, sin_p, sin_r), (cos_h, cos_p, cos_r) = map(math.sin, angles), map(math.cos, angles)
    turn = np.array([[cos_h, sin_h, 0], [-sin_h, cos_h, 0], [0, 0, 1]])
    climb = np.array([[1, 0, 0], [0, cos_p, -sin_p], [0, sin_p, cos_p]])
    bank = np.array([[cos_r, 0, sin_r], [0, 1, 0], [-sin_r, 0, cos_r]])
    rotation: _Array = turn @ climb @ bank
    return rotation


def _rotation_vector(matrix: _Array) -> _Array:
    sines: _Array = (matrix - matrix.T)[(2, 0, 1), (1, 2, 0)] / 2
    sine = math.hypot(*sines)
    return sines * math.atan2(sine, (matrix.trace() - 1) / 2) / sine if sine else sines


def _reading(rows: _Array) -> Reading:
    angular_velocity, acceleration = rows.tolist()
    return Reading(tuple(angular_velocity), tuple(acceleration))


class Imu:
    def __init__(self, noise: float, bias: float, chance: random.Random) -> None:
        """`noise` and `bias` are multiples of the usual ones."""
        self._chance = chance
        self._noise = noise
        self._bias = self._draw(_BIASES) * bias

    def sample(self, utc: Utc, interval: float, before: Truth, after: Truth) -> Sample:
        """It is worked out from the two ends of the interval, so it cannot stray from the route."""
        first, last = _vehicle_to_enu(before), _vehicle_to_enu(after)
        to_vehicle = (first + last).T / 2
        gravity = to_vehicle[:, 2] * normal_gravity(after.latitude, after.height)
        latitude = math.radians(after.latitude)
        earth = EARTH_RATE * np.array([0, math.cos(latitude), math.sin(latitude)])
        turned = _rotation_vector(first.T @ last)
        gained = to_vehicle @ np.subtract(after.velocity, before.velocity)
        felt = np.array([turned / interval, gained / interval + gravity])
        felt += self._draw(_NOISE_DENSITIES) * (self._noise / math.sqrt(interval))
        (_, north, up), (ve, vn, vu) = earth, after.velocity
        coriolis = 2 * np.array([north * vu - up * vn, up * ve, -north * ve])
        from_earth = np.array([to_vehicle @ earth, to_vehicle @ coriolis])
        return Sample(
            utc,
            interval,
            raw=_reading(felt + from_earth + self._bias),
            corrected=_reading(felt + self._bias * _BIAS_LEFT),
            gravity=tuple(gravity.tolist()),
        )

    def _draw(self, sigmas: tuple[float, float]) -> _Array:
        return np.array([[self._chance.gauss(0, sigma) for _ in range(3)] for sigma in sigmas])

"""Turns the antenna's position and velocity into the vehicle's, with their covariances.

`arm` leads from the vehicle's frame to the antenna, in metres ahead, left and up. A covariance is a
6 by 6 matrix in a flat list, so its variances are at 0, 7, 14, 21, 28 and 35.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .._geometry.geodesy import Vector
from .._geometry.local_frames import Placement
from .._geometry.vectors import (
    Quaternion,
    Rotation,
    add_error,
    composed,
    cross,
    minus,
    quaternion_of,
    rotated,
    rotated_back,
)
from .._model.covariance import UNKNOWN_VARIANCE, Covariance, believable
from .._model.epoch import Attitude, Epoch, Velocity
from .angles import in_vehicle_axes
from .orientation import TILT_VARIANCE, Rate, Rates, angle_variances, axes_of

_LONGEST_ARM = 1000  # m
# A velocity that the receiver says is old may have changed since, by this many m/s² as a sigma.
_ACCELERATION = 1.0
_ZERO: Vector = (0.0, 0.0, 0.0)
_UNIT_AXES: Rotation = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
# While its rates are unknown, a vehicle is taken to roll, pitch and yaw this fast, in (rad/s)².
_RATE_VARIANCES = (0.1**2, 0.1**2, 1.0**2)
# Far from the origin a tangent plane's z is not quite up, and an unknown height's huge variance
# would spill into x and y. No receiver's assumed height is further off than this.
_WORST_HEIGHT_VARIANCE = 1000.0**2
_OUT_OF_PLANE = {2, 3, 4}  # z, roll and pitch
_OUT_OF_PLANE_CROSS_TERMS = [
    6 * row + column
    for row in range(6)
    for column in range(6)
    if row != column and {row, column} & _OUT_OF_PLANE
]


class Pose(NamedTuple):
    position: Vector
    orientation: Quaternion
    covariance: list[float]
    """Its rows and columns are x, y, z, roll, pitch and yaw."""


class Twist(NamedTuple):
    """Both velocities are in the vehicle's axes."""

    linear: Vector
    angular: Vector
    covariance: list[float]


def arm_from(numbers: Sequence[float]) -> Vector:
    """Raises a ValueError that says which values are allowed."""
    if len(numbers) != 3 or not all(abs(each) <= _LONGEST_ARM for each in numbers):
        raise ValueError(f"it must be three numbers from -{_LONGEST_ARM} to {_LONGEST_ARM} m")
    return numbers[0], numbers[1], numbers[2]


def vehicle_pose(
    antenna: Placement,
    error: Covariance,
    attitude: Attitude | None,
    arm: Vector,
    heading_sigma: float,
) -> Pose:
    matrix = _position_covariance(error, antenna.axes)
    if attitude is None:
        # The vehicle is somewhere on a circle around the point below the antenna.
        east, north, up = antenna.axes
        radius_squared = arm[0] ** 2 + arm[1] ** 2
        for level in (east, north):
            add_error(matrix, radius_squared + arm[2] ** 2 * TILT_VARIANCE, level)
        add_error(matrix, radius_squared * TILT_VARIANCE, up)
        matrix[21] = matrix[28] = matrix[35] = UNKNOWN_VARIANCE
        position = minus(antenna.position, rotated(antenna.axes, (0.0, 0.0, arm[2])))
        return Pose(position, (0.0, 0.0, 0.0, 1.0), _safe_for_planar_filters(matrix))

    own, hinges = (composed(antenna.axes, each) for each in axes_of(attitude))
    x, y, z = reach = rotated(own, arm)
    for index, variance in enumerate(angle_variances(attitude, heading_sigma)):
        _add_swing(matrix, 3 + index, variance, hinges[index], reach)
    position = minus(antenna.position, (x * antenna.scale, y * antenna.scale, z))
    return Pose(position, quaternion_of(own), _safe_for_planar_filters(matrix))


def _safe_for_planar_filters(matrix: list[float]) -> list[float]:
    """Clears the cross terms of z, roll and pitch, in place.

    A planar filter, such as robot_localization in `two_d_mode`, overwrites those three variances
    with a tiny one and keeps their cross terms. The matrix would then be no covariance any more,
    and the filter would jump by hundreds of metres.
    """
    for index in _OUT_OF_PLANE_CROSS_TERMS:
        matrix[index] = 0.0
    return matrix


def _position_covariance(error: Covariance, axes: Rotation) -> list[float]:
    matrix = [0.0] * 36
    _, north, up = axes
    share = error.east_north / error.east
    add_error(matrix, error.east, rotated(axes, (1.0, share, 0.0)))
    add_error(matrix, error.north - share * error.east_north, north)
    vertical = min(error.up, _WORST_HEIGHT_VARIANCE)
    add_error(matrix, vertical, up)
    matrix[14] += error.up - vertical
    return matrix


def _add_swing(
    matrix: list[float], index: int, variance: float | None, hinge: Vector, reach: Vector
) -> None:
    """Adds an angle's error, which swings the vehicle on an arc about the antenna.

    `hinge` is the axis about which the angle turns, and `reach` is the arm in the local frame.
    """
    matrix[7 * index] = UNKNOWN_VARIANCE if variance is None else variance
    along = cross(reach, hinge)
    if not any(along):
        return
    # The errors along and across the arc come from the moments of the sine and cosine of a
    # normally distributed angle. A straight line in place of the arc would make the position too
    # sure where the heading is tens of degrees off.
    spread = TILT_VARIANCE if variance is None else variance
    half, double = math.expm1(-spread / 2), math.expm1(-2 * spread)
    add_error(matrix, -double / 2, along)
    add_error(matrix, max(double / 2 - 2 * half, 0.0), cross(hinge, along))
    if variance is not None:
        for row, part in enumerate(along):
            matrix[6 * row + index] = matrix[6 * index + row] = part * variance * (1 + half)


def velocity_sigmas(epoch: Epoch, assumed: float) -> Vector:
    """Gives the reported sigmas east, north and up, or else `assumed`, doubled for up."""
    east, north, up = map(believable, epoch.velocity_sigma or (None, None, None))
    sigmas = east or assumed, north or assumed, up or 2 * assumed
    if change := _ACCELERATION * epoch.velocity_latency:
        return (
            math.hypot(sigmas[0], change),
            math.hypot(sigmas[1], change),
            math.hypot(sigmas[2], change),
        )
    return sigmas


def antenna_twist(epoch: Epoch, heading_sigma: float, velocity_sigma: float) -> Twist | None:
    """Gives the antenna's velocity with no turn rates, or None without a velocity or a heading."""
    velocity, attitude = epoch.velocity, epoch.attitude
    if velocity is None or attitude is None:
        return None
    sigmas = velocity_sigmas(epoch, velocity_sigma)
    linear, matrix = _along_vehicle(velocity, sigmas, attitude, heading_sigma)
    return Twist(linear, _ZERO, matrix.copy())


@lru_cache(maxsize=1)  # Both `twist` and `local/odom` ask for the same epoch's velocity.
def _along_vehicle(
    velocity: Velocity, sigmas: Vector, attitude: Attitude, heading_sigma: float
) -> tuple[Vector, list[float]]:
    linear = in_vehicle_axes(*velocity, attitude)
    level = velocity.up is None
    own, hinges = axes_of(attitude._replace(pitch=None, roll=None) if level else attitude)
    matrix = [0.0] * 36
    for axis, sigma in zip(_UNIT_AXES, sigmas, strict=True):
        add_error(matrix, sigma * sigma, rotated_back(own, axis))
    # An error in an angle turns the velocity, so it shows across the direction of travel.
    for hinge, variance in zip(hinges, angle_variances(attitude, heading_sigma), strict=True):
        effect = cross(linear, rotated_back(own, hinge))
        add_error(matrix, TILT_VARIANCE if variance is None else variance, effect)
    if level:
        matrix[14] = UNKNOWN_VARIANCE
    matrix[21] = matrix[28] = matrix[35] = UNKNOWN_VARIANCE
    return linear, _safe_for_planar_filters(matrix)


def vehicle_twist(
    epoch: Epoch,
    rates: Rates,
    arm: Vector,
    heading_sigma: float,
    velocity_sigma: float,
    *,
    about_own_axes: bool = False,
) -> Twist:
    """A value that is unknown is zero, and has UNKNOWN_VARIANCE.

    `rates` are those of roll, pitch and yaw, or with `about_own_axes` those that a gyroscope
    measures about the vehicle's x, y and z.
    """
    antenna = antenna_twist(epoch, heading_sigma, velocity_sigma)
    if antenna is None:
        linear, arm = _ZERO, _ZERO
        matrix = [0.0 if index % 7 else UNKNOWN_VARIANCE for index in range(36)]
    else:
        linear, _, matrix = antenna
    if about_own_axes:
        x, y, z = _UNIT_AXES
    elif epoch.attitude is None:
        return Twist(linear, _ZERO, matrix)
    else:
        own, hinges = axes_of(epoch.attitude)
        x, y, z = (rotated_back(own, hinge) for hinge in hinges)

    matrix[21] = matrix[28] = matrix[35] = 0.0
    speeds = []
    for index, (hinge, rate) in enumerate(zip((x, y, z), rates, strict=True)):
        # A rate that is noisier than any turn would only add its noise to the velocity.
        if rate is None or rate.variance > _RATE_VARIANCES[2]:
            rate = Rate(0.0, _RATE_VARIANCES[index])
            matrix[21 + 7 * index] += UNKNOWN_VARIANCE
        add_error(matrix, rate.variance, (*cross(arm, hinge), *hinge))
        speeds.append(rate.radians_a_second)
    angular = rotated((x, y, z), (speeds[0], speeds[1], speeds[2]))
    return Twist(minus(linear, cross(angular, arm)), angular, _safe_for_planar_filters(matrix))

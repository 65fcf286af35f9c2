"""Vectors and rotations in three dimensions. At this size numpy is slower than plain floats."""

import math
from collections.abc import Sequence

from .geodesy import Vector

Quaternion = tuple[float, float, float, float]
"""The parts are in the order of ROS messages: x, y, z and w."""
Rotation = tuple[Vector, Vector, Vector]
"""A rotation is given by the three vectors into which it turns the x, y and z axes."""


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def rotated(rotation: Rotation, vector: Vector) -> Vector:
    (a, b, c), (x, y, z) = rotation, vector
    return (
        a[0] * x + b[0] * y + c[0] * z,
        a[1] * x + b[1] * y + c[1] * z,
        a[2] * x + b[2] * y + c[2] * z,
    )


def rotated_back(rotation: Rotation, vector: Vector) -> Vector:
    (a, b, c), (x, y, z) = rotation, vector
    return (
        a[0] * x + a[1] * y + a[2] * z,
        b[0] * x + b[1] * y + b[2] * z,
        c[0] * x + c[1] * y + c[2] * z,
    )


def composed(outer: Rotation, inner: Rotation) -> Rotation:
    return rotated(outer, inner[0]), rotated(outer, inner[1]), rotated(outer, inner[2])


def rotation_of(roll: float, pitch: float, yaw: float) -> Rotation:
    sr, cr = math.sin(roll), math.cos(roll)
    sp, cp = math.sin(pitch), math.cos(pitch)
    sy, cy = math.sin(yaw), math.cos(yaw)
    return (
        (cy * cp, sy * cp, -sp),
        (cy * sp * sr - sy * cr, sy * sp * sr + cy * cr, cp * sr),
        (cy * sp * cr + sy * sr, sy * sp * cr - cy * sr, cp * cr),
    )


def quaternion(roll: float, pitch: float, yaw: float) -> Quaternion:
    sy, cy = math.sin(yaw / 2), math.cos(yaw / 2)
    if not roll and not pitch:
        return 0.0, 0.0, sy, cy
    sr, cr = math.sin(roll / 2), math.cos(roll / 2)
    sp, cp = math.sin(pitch / 2), math.cos(pitch / 2)
    return (
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
        cr * cp * cy + sr * sp * sy,
    )


def quaternion_of(rotation: Rotation) -> Quaternion:
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = rotation
    # Each row is a multiple of the quaternion. The one with the largest diagonal entry is taken,
    # since a small one would lose digits when it is scaled to unit length.
    rows = (
        (1 + xx - yy - zz, xy + yx, xz + zx, yz - zy),
        (xy + yx, 1 - xx + yy - zz, yz + zy, zx - xz),
        (xz + zx, yz + zy, 1 - xx - yy + zz, xy - yx),
        (yz - zy, zx - xz, xy - yx, 1 + xx + yy + zz),
    )
    x, y, z, w = rows[max(range(4), key=lambda index: rows[index][index])]
    length = math.copysign(math.hypot(x, y, z, w), w)
    return x / length, y / length, z / length, w / length


def add_error(matrix: list[float], variance: float, effect: Sequence[float]) -> None:
    """Adds one independent source of error to a 6 by 6 covariance that is stored row by row.

    `effect` says how far one unit of that error moves each value. Values beyond its end stay put.
    """
    for row, one in enumerate(effect):
        if one:
            for index, other in enumerate(effect, 6 * row):
                matrix[index] += one * other * variance

"""Gives each sample the orientation at its own time."""

import math

from .._geometry.geodesy import Vector
from .._geometry.gravity import STANDARD_GRAVITY, normal_gravity
from .._geometry.vectors import Quaternion, quaternion
from .._model import epoch as slot
from .._model.epoch import INERTIAL_RANK, Angle, Attitude, Epoch
from .._model.quality import Quality
from .._model.timescales import Utc, seconds_between
from .._pose.angles import rep103_angles
from .._resolve.carry_over import MAX_ACCURACY_AGE, growth
from ..observers.ins_codes import SOLVED


def product(first: Quaternion, second: Quaternion) -> Quaternion:
    x, y, z, w = first
    a, b, c, d = second
    return (
        w * a + x * d + y * c - z * b,
        w * b + y * d + z * a - x * c,
        w * c + z * d + x * b - y * a,
        w * d - x * a - y * b - z * c,
    )


def _turned(orientation: Quaternion, rates: Vector, seconds: float) -> Quaternion:
    speed = math.hypot(*rates)
    if not speed or not seconds:
        return orientation
    half = speed * seconds / 2
    scale = math.sin(half) / speed
    return product(
        orientation, (rates[0] * scale, rates[1] * scale, rates[2] * scale, math.cos(half))
    )


class Orienter:
    """Carries the latest pose's orientation on by the gyroscope's rates.

    The pose alone would be too old: at 10 Hz, it is up to 3 degrees behind in a turn of 30 degrees
    a second.
    """

    def __init__(self) -> None:
        self._pose: Epoch | None = None
        """The latest epoch in which the INS gave its state or its attitude."""
        self._sigmas: Epoch | None = None
        """The latest epoch in which the INS gave the sigmas of its attitude."""
        self._start: Epoch | None = None
        """The pose from which `_orientation` has been carried on to `_time`."""
        self._orientation: Quaternion = (0.0, 0.0, 0.0, 1.0)
        self._time = 0.0

    def add(self, epoch: Epoch) -> None:
        is_pose = epoch.ranks[slot.INS_STATE] or epoch.ranks[slot.HEADING] >= INERTIAL_RANK
        if is_pose and epoch.order >= (self._pose or epoch).order:
            self._pose = epoch
        has_sigmas = epoch.ranks[slot.ATTITUDE_SIGMA] >= INERTIAL_RANK
        if has_sigmas and epoch.order >= (self._sigmas or epoch).order:
            self._sigmas = epoch

    @property
    def is_solved(self) -> bool:
        return self._pose is not None and self._pose.values[slot.INS_STATE] in (None, *SOLVED)

    @property
    def pose_time(self) -> float | None:
        return self._pose.time if self._pose else None

    def dated(self, time: float | None) -> Utc | None:
        """Gives that time of day on the date of the latest pose."""
        date: Utc | None = self._pose.values[slot.DATE] if self._pose else None
        return None if date is None or time is None else date.nearest(time)

    def attitude(self, time: float) -> Attitude | None:
        """The unit's attitude without `heading_offset`, or None unless it is valid and recent."""
        pose = self._pose
        if pose is None or pose.time is None or not self.is_solved:
            return None
        values = pose.values
        heading, pitch, roll = values[slot.HEADING], values[slot.PITCH], values[slot.ROLL]
        if heading is slot.INVALID or pose.ranks[slot.ROLL] < INERTIAL_RANK or pitch is None:
            return None
        if abs(seconds_between(pose.time, time)) > MAX_ACCURACY_AGE:
            return None
        source = self._sigmas
        if source is not None and source.time is not None:
            age = abs(seconds_between(source.time, time))
            state = source.values[slot.INS_STATE]
            if age <= MAX_ACCURACY_AGE and state in (None, values[slot.INS_STATE]):
                scale = math.sqrt(growth(age))
                sigmas = source.values[slot.ATTITUDE_SIGMA]
                heading, pitch, roll = (
                    Angle(angle.degrees, sigma and sigma * scale)
                    for angle, sigma in zip((heading, pitch, roll), sigmas, strict=True)
                )
        has_doubt = pose.ranks[slot.HEADING_QUALITY] >= INERTIAL_RANK
        quality: Quality | None = values[slot.HEADING_QUALITY] if has_doubt else None
        return Attitude(heading, pitch, roll, quality)

    def orientation(self, attitude: Attitude, time: float, rates: Vector) -> Quaternion:
        pose = self._pose
        if pose is not self._start and pose is not None:
            self._start, self._time = pose, pose.time or 0.0
            self._orientation = quaternion(*rep103_angles(attitude))
        self._orientation = _turned(self._orientation, rates, seconds_between(self._time, time))
        self._time = time
        return self._orientation

    def gravity(self, rates: Vector, period: float) -> Vector:
        """The gravity that an accelerometer felt in the middle of the last sample's period."""
        size, pose = STANDARD_GRAVITY, self._pose
        if pose is not None and (position := pose.values[slot.POSITION]):
            height = pose.values[slot.INFERRED_HEIGHT] or pose.values[slot.HEIGHT]
            size = normal_gravity(position[0], height.metres if height else 0.0)
        x, y, z, w = _turned(self._orientation, rates, -period / 2)
        return (
            size * 2 * (x * z - w * y),
            size * 2 * (y * z + w * x),
            size * (1 - 2 * (x * x + y * y)),
        )

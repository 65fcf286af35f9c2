"""Turns an attitude into a rotation with its errors, and its change into turn rates."""

import math
from collections import deque
from functools import lru_cache
from typing import NamedTuple

from .._geometry.vectors import Rotation, rotation_of
from .._model.covariance import believable
from .._model.epoch import Angle, Attitude, Epoch
from .._model.quality import Quality
from .._model.timescales import seconds_between
from .angles import rep103_angles

TILT_VARIANCE = math.radians(5) ** 2
"""Where its roll or pitch is not measured, a vehicle is taken to be about this far from level."""
# Until its ambiguities are fixed, a heading from two antennas can be far off.
_UNFIXED_HEADING_SIGMA = 30.0
# An INS that has lost the satellites keeps its heading by the gyroscope, which drifts slowly. Its
# roll and pitch stay as good as before, since gravity holds them.
_UNAIDED_HEADING_SIGMA = 5.0

# A rate is taken from two attitudes that are this far apart. Over a shorter span the noise of the
# angles would drown the turn, and over a longer one the rate itself would have changed.
_SHORTEST_SPAN, _PREFERRED_SPAN, _LONGEST_SPAN = 0.02, 0.199, 1.5  # s
_ATTITUDES_KEPT = 64
_ANGULAR_ACCELERATION = 0.3  # rad/s², as a sigma


def angle_variances(
    attitude: Attitude, heading_sigma: float
) -> tuple[float | None, float | None, float]:
    """Gives those of roll, pitch and yaw in square radians, or None for an unmeasured tilt.

    `heading_sigma` is in degrees, and stands in where the receiver reports none.
    """
    # Height is about half as precise as position, and so is an angle made from heights.
    tilt_sigma = 2 * heading_sigma
    heading, pitch, roll, quality = attitude
    if quality is Quality.DEAD_RECKONING:
        heading_sigma = max(heading_sigma, _UNAIDED_HEADING_SIGMA)
    elif quality is not None and quality is not Quality.RTK_FIXED:
        heading_sigma = max(heading_sigma, _UNFIXED_HEADING_SIGMA)
        tilt_sigma = 2 * heading_sigma
    return (
        None if roll is None else _variance(roll, tilt_sigma),
        None if pitch is None else _variance(pitch, tilt_sigma),
        _variance(heading, heading_sigma),
    )


def _variance(angle: Angle, assumed: float) -> float:
    return math.radians(believable(angle.sigma) or assumed) ** 2


@lru_cache(maxsize=2)  # The pose and both twists of an epoch ask for the same attitude.
def axes_of(attitude: Attitude) -> tuple[Rotation, Rotation]:
    """Gives the vehicle's own axes, and the axes about which it rolls, pitches and yaws.

    Each axis is a vector in east, north and up.
    """
    roll, pitch, yaw = rep103_angles(attitude)
    own = rotation_of(roll, pitch, yaw)
    return own, (own[0], (-math.sin(yaw), math.cos(yaw), 0.0), (0.0, 0.0, 1.0))


class Rate(NamedTuple):
    radians_a_second: float
    variance: float


Rates = tuple[Rate | None, ...]
"""The turn rates about three axes. One that is unknown is None."""


class AttitudeHistory:
    def __init__(self) -> None:
        self._attitudes: deque[tuple[float, Attitude]] = deque(maxlen=_ATTITUDES_KEPT)

    def add(self, epoch: Epoch) -> None:
        if epoch.time is not None and epoch.attitude is not None:
            self._attitudes.append((epoch.time, epoch.attitude))

    def clear(self) -> None:
        # The deque is replaced and not emptied, since another thread may be going through it.
        self._attitudes = deque(maxlen=_ATTITUDES_KEPT)

    def rates(self, epoch: Epoch, heading_sigma: float) -> Rates:
        """Gives the rates of roll, pitch and yaw from their change since an earlier epoch."""
        now = epoch.attitude
        found = None if epoch.time is None else self._before(epoch.time)
        if now is None or found is None:
            return None, None, None
        span, earlier = found
        # The mean over the span is the rate of half a span ago, which may have changed since.
        lag_variance = (_ANGULAR_ACCELERATION * span / 2) ** 2
        angles = (rep103_angles(each) for each in (earlier, now))
        variances = (angle_variances(each, heading_sigma) for each in (earlier, now))
        return tuple(
            None
            if first is None or second is None
            else Rate(
                math.remainder(end - start, math.tau) / span,
                (first + second) / span**2 + lag_variance,
            )
            for start, end, first, second in zip(*angles, *variances, strict=True)
        )

    def _before(self, time: float) -> tuple[float, Attitude] | None:
        found = None
        for then, attitude in reversed(self._attitudes):
            span = seconds_between(then, time)
            if abs(span) > _LONGEST_SPAN:
                break
            if span >= _SHORTEST_SPAN:
                found = span, attitude
            if span >= _PREFERRED_SPAN:
                break
        return found

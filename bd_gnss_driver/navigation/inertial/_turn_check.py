"""Checks the scale of increments against the heading, while the vehicle turns.

An OEM7 sums CORRIMUDATA over the logging interval, whereas an OEM6 and a Bynav give one sample of
the IMU. The logs look the same, so `imu.rate` is needed by the one and wrong for the other.
"""

import math

from .._model.epoch import Attitude
from .._model.timescales import seconds_between

_SHORTEST, _LONGEST = 1.0, 3.0  # s between the two poses that are compared
# A slower turn may be the filter's own correction, and a faster one may wrap the heading.
_SLOWEST, _FASTEST = math.radians(3), math.radians(50)
_STEEPEST = 30.0  # degrees; beyond it, the turn about the unit's own z is not the heading's
_TOLERANCE = 1.5
_AGREEING = 3

_TOO_SLOW = (
    "The samples turn far less than the heading. An OEM6 or a Bynav logs single samples, so "
    "set imu.rate to the IMU's own rate"
)
_TOO_FAST = (
    "The samples turn far more than the heading. An OEM7 sums CORRIMUDATA over the logging "
    "interval, so leave imu.rate unset"
)


class TurnCheck:
    def __init__(self) -> None:
        self._imu_rate: float | None = None
        self._verdicts: list[str | None] = []
        self._start: tuple[float, float] | None = None
        """The time and the heading of the pose since which the rates have been summed."""
        self._sum, self._count = 0.0, 0
        self.problem: str | None = None

    def add(
        self, rate: float, attitude: Attitude, pose_time: float | None, imu_rate: float | None
    ) -> None:
        """`rate` is the sample's, to the left, and `attitude` that of the latest pose."""
        if imu_rate != self._imu_rate:
            self._imu_rate, self._verdicts, self._start, self.problem = imu_rate, [], None, None
        if pose_time is None:
            return
        self._sum, self._count = self._sum + rate, self._count + 1
        heading, tilts = attitude.heading.degrees, (attitude.pitch, attitude.roll)
        if self._start is not None:
            seconds = seconds_between(self._start[0], pose_time)
            if 0 <= seconds < _SHORTEST:
                return
            turn = math.radians(math.remainder(self._start[1] - heading, 360)) / seconds
            is_level = all(tilt and abs(tilt.degrees) < _STEEPEST for tilt in tilts)
            if 0 < seconds <= _LONGEST and is_level and _SLOWEST < abs(turn) < _FASTEST:
                self._judge(abs(self._sum / self._count / turn))
        self._start, self._sum, self._count = (pose_time, heading), 0.0, 0

    def _judge(self, ratio: float) -> None:
        verdict = _TOO_FAST if ratio > _TOLERANCE else _TOO_SLOW if ratio < 1 / _TOLERANCE else None
        self._verdicts = [*self._verdicts[1 - _AGREEING :], verdict]
        if self._verdicts.count(verdict) == _AGREEING:
            self.problem = verdict

"""Finds the gyroscope's turn rates for an epoch.

A pose never waits for a sample. It takes the latest corrected one that is of its own time or just
before it.
"""

from collections import deque

from .._geometry.geodesy import Vector
from .._model.epoch import Epoch
from .._model.timescales import seconds_between
from .sample import Sample

_OLDEST = 0.1  # s; the change of attitude gives the rates of about that long ago
_SAME_TIME = 0.0001  # s
# So many cover the longest lag of a pose behind the samples, at 400 Hz.
_SAMPLES_KEPT = 1024


class GyroscopeHistory:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        # The deque is replaced and not emptied, since another thread may be going through it.
        self._samples: deque[tuple[float, Vector]] = deque(maxlen=_SAMPLES_KEPT)

    def add(self, sample: Sample) -> None:
        """Raw samples are left out, since their axes are the IMU's and not the vehicle's."""
        if not sample.raw and sample.utc is not None:
            self._samples.append((sample.utc.time_of_day, sample.angular_velocity))

    def rates(self, epoch: Epoch) -> Vector | None:
        """Radians a second about the vehicle's axes, or None if no sample fits."""
        if epoch.time is None:
            return None
        for time, rates in reversed(self._samples):
            age = seconds_between(time, epoch.time)
            if age >= -_SAME_TIME:
                return rates if age <= _OLDEST + _SAME_TIME else None
        return None

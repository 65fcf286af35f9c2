"""Finds the gyroscope's turn rates for an epoch.

An epoch takes the latest corrected sample that is of its own time or just before, and that came
before the INS's pose of that epoch or in the same sentence. A pose never waits for a sample, and
whether a later sample is already there depends on how the line was cut into reads. So this rule
looks only at the order of the sentences, and a live line and its log give the same rates.
"""

from collections import deque
from dataclasses import dataclass

from .._geometry.geodesy import Vector
from .._model import epoch as slot
from .._model.epoch import Epoch
from .._model.timescales import seconds_between
from .sample import Sample

_OLDEST = 0.1  # s; the change of attitude gives the rates of about that long ago
_SAME_TIME = 0.0001  # s
# A log gives all the samples of a cycle before that cycle's pose is made.
_SAMPLES_KEPT = 4096


@dataclass(slots=True)
class OrderedSample(Sample):
    """A sample that knows its place among the INS's poses."""

    follows: float | None = None
    """The time of day of the latest pose before it. None if there has been no pose, or if the
    sample's own sentence holds one."""


class GyroscopeHistory:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        # The deque is replaced and not emptied, since another thread may be going through it.
        self._samples: deque[tuple[float, float | None, Vector]] = deque(maxlen=_SAMPLES_KEPT)

    def add(self, sample: Sample) -> None:
        """Raw samples are left out, since their axes are the IMU's and not the vehicle's."""
        if not sample.raw and sample.utc is not None:
            follows = sample.follows if isinstance(sample, OrderedSample) else None
            self._samples.append((sample.utc.time_of_day, follows, sample.angular_velocity))

    def rates(self, epoch: Epoch) -> Vector | None:
        """Radians a second about the vehicle's axes, or None if no sample fits."""
        if epoch.time is None:
            return None
        # With no pose from an INS, nothing says whether a sample of the same time came first.
        least_age = -_SAME_TIME if epoch.ranks[slot.INS_STATE] else _SAME_TIME
        for time, follows, rates in reversed(self._samples):
            age = seconds_between(time, epoch.time)
            if age > _OLDEST + _SAME_TIME:
                break
            came_first = follows is None or seconds_between(follows, epoch.time) > _SAME_TIME
            if age >= least_age and came_first:
                return rates
        return None

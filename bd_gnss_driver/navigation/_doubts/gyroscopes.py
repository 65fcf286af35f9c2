"""Keeps a few of a gyroscope's samples, and finds whether it agrees with the heading's turns."""

import math
from collections import deque
from collections.abc import Callable

from .._geometry.geodesy import Vector
from .._model.timescales import seconds_between
from ..inertial.sample import Sample

SCALE_ERROR = 0.2
"""A gyroscope whose scale is off by more than this share has a wrong scale or rate."""
SLOWEST_TURN = math.radians(2.0)
"""Only turns of more radians a second count, which is well above a gyroscope's bias."""
ENOUGH_TURN = math.radians(30.0)

# Making every sample would cost more than all the judging, so one is taken in this many seconds.
_PERIOD = 0.1
# A log's samples are read some seconds ahead of its epochs.
_SAMPLES_KEPT = 100
_FEWEST_TURNS = 5
# The factor is steady if it explains this share of the squared readings.
_STEADY = 0.75
# Each turn makes the earlier ones count for this much, so that a corrected scale is noticed.
_MEMORY = 0.98


class Gyroscope:
    """Stands between one stream of samples and whoever else may want them."""

    def __init__(self, is_wanted_elsewhere: Callable[[], object]) -> None:
        self.passes_on: object = False
        """Someone else wants the sample that is being made."""
        self.factor: float | None = None
        """It reads this many times the turns. None if it agrees, or the drive cannot tell yet."""
        self.samples: deque[tuple[float, Vector]] = deque(maxlen=_SAMPLES_KEPT)
        self._is_wanted_elsewhere = is_wanted_elsewhere
        self._to_skip = 0
        self._turns, self._turned = 0, 0.0
        self._sums = [0.0] * 5

    def wants_sample(self) -> object:
        self.passes_on = self._is_wanted_elsewhere()
        self._to_skip -= 1
        return self._to_skip < 0 or self.passes_on

    def add(self, sample: Sample) -> None:
        if self._to_skip < 0:
            self._to_skip = round(_PERIOD / (sample.period or _PERIOD)) - 1
            if sample.utc is not None:
                self.samples.append((sample.utc.time_of_day, sample.angular_velocity))

    def heading_rates(self, end: float, span: float) -> list[float]:
        """Gives the degrees a second clockwise, or nothing unless samples cover all the span."""
        if self.factor is not None:
            return []
        rates = self._between(end, span + _PERIOD)
        is_covered = len(rates) >= round(span / _PERIOD)
        return [-math.degrees(z) for _, _, z in rates] if is_covered else []

    def compare(self, end: float, span: float, turn: float) -> None:
        """The heading has turned by so many radians in `span` seconds.

        It fits all three axes by least squares, since a raw IMU may be mounted any way up.
        """
        rate = turn / span
        if abs(rate) < SLOWEST_TURN or not (rates := self._between(end, span)):
            return
        mean = [sum(axis) / len(rates) for axis in zip(*rates, strict=True)]
        terms = (rate * rate, sum(each * each for each in mean), *(rate * each for each in mean))
        self._sums = [_MEMORY * old + new for old, new in zip(self._sums, terms, strict=True)]
        self._turns, self._turned = self._turns + 1, self._turned + abs(turn)
        turn_squares, reading_squares, *products = self._sums
        factor = math.hypot(*products) / turn_squares
        is_steady = factor * factor * turn_squares > _STEADY * reading_squares
        is_known = is_steady and self._turns >= _FEWEST_TURNS and self._turned >= ENOUGH_TURN
        self.factor = factor if is_known and abs(factor - 1) > SCALE_ERROR else None

    def _between(self, end: float, span: float) -> list[Vector]:
        found = []
        for time, rates in reversed(self.samples):
            age = round(seconds_between(time, end), 4)
            if age >= span:
                break
            if age >= 0:
                found.append(rates)
        return found


def scale_advice(factor: float, *, raw: bool) -> str:
    cure = "Check imu.rate and imu.gyro_scale" if raw else "Check imu.rate"
    return (
        f"The {'raw ' * raw}gyroscope reads {factor:.2g} times the unit's own turns, so its scale "
        f"or rate is wrong. {cure}"
    )

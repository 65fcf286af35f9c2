"""What a report keeps of one stream of inertial samples, in bounded memory."""

from array import array
from collections import deque

from ...navigation import Sample
from ...navigation._model.timescales import seconds_between

BLOCK = 0.1
"""Seconds of samples that are averaged into one row, until there are too many rows."""
WIDTH = 7
"""The time, then the angular velocity and the acceleration."""
_MAX_ROWS = 100_000
_FARTHEST = 10.0  # s between a sample and the epoch that gives it a place on the time axis


class ImuTrace:
    def __init__(self) -> None:
        self.count = 0
        self.period: float | None = None
        self.block = BLOCK
        self.rows = array("d")
        self._sums = [0.0] * WIDTH
        self._summed = 0
        self._began = 0.0
        self._unplaced: deque[list[float]] = deque(maxlen=1000)
        """Rows with a time of day. Samples come ahead of epochs, which wait for late sentences."""

    def add(self, sample: Sample) -> None:
        self.count, self.period = self.count + 1, sample.period or self.period
        if sample.utc is None:
            return
        age = seconds_between(self._began, sample.utc.time_of_day)
        if self._summed and not 0 <= age < self.block - 1e-6:
            offset, *means = (each / self._summed for each in self._sums)
            self._unplaced.append([self._began + offset, *means])
            self._sums, self._summed = [0.0] * WIDTH, 0
        if not self._summed:
            self._began, age = sample.utc.time_of_day, 0.0
        values = (age, *sample.angular_velocity, *sample.linear_acceleration)
        self._sums = [total + value for total, value in zip(self._sums, values, strict=True)]
        self._summed += 1

    def place(self, time_of_day: float, elapsed: float) -> None:
        """An epoch with this time is so many seconds into the log."""
        while self._unplaced:
            lead = seconds_between(time_of_day, self._unplaced[0][0])
            if 0 < lead <= _FARTHEST:
                return
            _, *values = self._unplaced.popleft()
            is_in_order = not self.rows or elapsed + lead > self.rows[-WIDTH]
            if abs(lead) <= _FARTHEST and is_in_order:
                self.rows.extend((elapsed + lead, *values))
            if len(self.rows) >= _MAX_ROWS * WIDTH:
                self._halve()

    def _halve(self) -> None:
        rows, starts = self.rows, range(0, len(self.rows) - WIDTH, 2 * WIDTH)
        pairs = (
            (rows[n], rows[n + WIDTH]) for start in starts for n in range(start, start + WIDTH)
        )
        self.rows, self.block = array("d", ((a + b) / 2 for a, b in pairs)), self.block * 2

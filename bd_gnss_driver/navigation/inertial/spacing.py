"""Learns how long an inertial sample stands for, from the gaps between the samples' times.

The period is the mean of the regular gaps. A shorter gap shows that the rate has risen, and the
period is learned anew. A longer gap is harder to read, since a line that loses every other sample
gives the same times as a unit that has halved its rate. The samples themselves must then tell:

- If a log sums more of the IMU's samples than before, its rate has fallen.
- If the gaps are no multiple of the period, no loss explains them, and the rate has fallen.
- If the increments keep their size, samples have been lost, and the period stays.
- If the increments have grown as much as the gap, the rate has fallen.

The size of an increment tells something only if it holds gravity, or if the motion was steady.
Where nothing tells, one long gap is taken for a loss, and further ones leave the period in doubt.
"""

import math
from collections import deque

_AGREEING_GAPS = 2
# A gap is regular if it is this near to the mean. Times in text are rounded to a millisecond,
# which is over a third of a gap at 400 Hz.
_ROUNDING, _SHARE = 0.0011, 0.1
_MEMORY = 2000  # gaps

_WINDOW = 8
"""So many samples in a row must agree to show a steady motion, or a lower rate."""
_SIZE_SHARE = 0.2
_COUNT_SHARE = 0.05

_USUAL_RATES = (50, 100, 125, 200, 250, 300, 400, 500, 1000)
_SAMPLES_THAT_TELL_ANY_RATE = 100

Sizes = tuple[float, ...]
"""The lengths of a sample's increments, in any unit, for each of the IMU's samples in it."""


class Spacing:
    """The period of one kind of sentence."""

    def __init__(self) -> None:
        self._forget()

    def _forget(self) -> None:
        self.period: float | None = None
        self._seconds = 0.0
        self._gaps = self._counted = 0
        self._long_gaps = self._signs_of_lower_rate = 0
        self._is_doubtful = False
        self._counts: deque[int] = deque(maxlen=_WINDOW)
        """Those of the latest samples, with no loss between them."""
        self._sizes: deque[Sizes] = deque(maxlen=_WINDOW)
        """Those of the latest samples that are known to stand for `period`."""

    @property
    def is_doubtful(self) -> bool:
        """The latest sample may stand for a longer time than `period`."""
        return self._is_doubtful

    def add(
        self, gap: float, count: int = 1, sizes: Sizes = (), *, has_gravity: bool = False
    ) -> None:
        """`count` is how many of the IMU's own samples were summed in that time."""
        mean = self._seconds / self._gaps if self._gaps else gap
        tolerance = max(_ROUNDING, _SHARE * mean)
        if abs(gap - mean) <= tolerance:
            self._counts.append(count)
            if self.period and self._has_count_changed():
                self._forget()
        elif gap < mean or not self.period or count > math.ceil(self._counted / self._gaps):
            self._forget()
        else:
            is_multiple = abs(math.remainder(gap, mean)) <= tolerance
            self._add_long_gap(gap / mean, is_multiple, sizes, has_gravity)
            if self._signs_of_lower_rate < _WINDOW:
                return
            self._forget()
        self._long_gaps = self._signs_of_lower_rate = 0
        self._is_doubtful = False
        self._sizes.append(sizes)
        if self._gaps >= _MEMORY:
            return
        self._seconds += gap
        self._gaps += 1
        self._counted += count
        if self._gaps >= _AGREEING_GAPS:
            self.period = self._seconds / self._gaps

    def summed_rate(self) -> float | None:
        """The IMU's own rate, also where a log sums two of its samples and then three."""
        if self.period is None:
            return None
        seconds, counted = self._seconds, self._counted
        fitting = [rate for rate in _USUAL_RATES if abs(rate * seconds - counted) < 0.999]
        if len(fitting) == 1:
            return fitting[0]
        return counted / seconds if counted >= _SAMPLES_THAT_TELL_ANY_RATE else None

    def _has_count_changed(self) -> bool:
        """The IMU's rate can change while that of the log which sums its samples stays."""
        logs = len(self._counts)
        expected = logs * self._counted / self._gaps
        # Both the latest logs and those that gave the mean may have cut off one sample.
        tolerance = max(1 + logs / self._gaps, _COUNT_SHARE * expected)
        return abs(sum(self._counts) - expected) > tolerance

    def _add_long_gap(
        self, periods: float, is_multiple: bool, sizes: Sizes, has_gravity: bool
    ) -> None:
        self._long_gaps += 1
        self._counts.clear()
        growths = self._growths(sizes, has_gravity)
        is_loss = is_multiple and _all_near(growths, 1.0)
        is_lower = not is_multiple or (_all_near(growths, periods) and not is_loss)
        self._signs_of_lower_rate = self._signs_of_lower_rate + 1 if is_lower else 0
        may_be_one_loss = is_multiple and not growths and self._long_gaps == 1
        self._is_doubtful = not (is_loss or may_be_one_loss)
        if is_loss:
            self._sizes.append(sizes)
        elif self._long_gaps > 1 and not is_lower and not has_gravity:
            # The motion has changed, so a later sample could match the old sizes only by chance.
            self._sizes.clear()

    def _growths(self, sizes: Sizes, has_gravity: bool) -> list[float]:
        """How many times as large each increment is as before, of those that can tell."""
        if len(self._sizes) < _WINDOW:
            return []
        growths = []
        for size, *earlier in zip(sizes, *self._sizes, strict=True):
            usual = sum(earlier) / _WINDOW
            if usual and (has_gravity or _all_near(earlier, usual)):
                growths.append(size / usual)
        return growths


def _all_near(values: list[float], wanted: float) -> bool:
    """False if there are no values."""
    return bool(values) and all(abs(each - wanted) <= _SIZE_SHARE * wanted for each in values)

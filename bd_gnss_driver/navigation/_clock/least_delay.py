"""The line under the arrivals: the host's time less the receiver's, at the least delay.

An arrival is the receiver's time plus the clocks' offset plus a delay that is never negative. So
the offset lies on a line below all arrivals, and only the earliest of each second matters.
"""

from itertools import pairwise

from .._model.timescales import NS

# The line rests on the seconds that hold so many arrivals. Fewer give a noisier line, and a longer
# time lags a drift that changes.
_ARRIVALS, _FEWEST_SECONDS, _MOST_SECONDS = 1000, 30, 120
_DRIFT_SIGMA = 100e-6  # of two crystals
_LARGEST_DRIFT = 1000e-6
_SECONDS_FOR_NOISE, _SECONDS_FOR_DRIFT = 6, 20
_FIRST_NOISE_NS, _LEAST_NOISE_NS = 10_000_000, 10_000
# The best of n seconds is about noise / n above the line. So many times that is no accident.
_SIGNIFICANT = 30
_SMALLEST_SHIFT_NS = 300_000
_SHORTEST_RISE = 4  # seconds

_Point = tuple[int, int]
"""The receiver's time, and the arrival less that, in nanoseconds."""


class LeastDelay:
    """It follows small shifts by itself. After a large one, take a new line."""

    def __init__(self, time_ns: int, offset_ns: int, before: "LeastDelay | None" = None) -> None:
        self._known_drift: float = before._known_drift if before else 0.0
        self._noise_ns: float = before._noise_ns if before else _FIRST_NOISE_NS
        """How far the earliest arrival of a second usually is above the line."""
        self._begin(time_ns, offset_ns)

    def _begin(self, time_ns: int, offset_ns: int) -> None:
        self.drift = self._known_drift
        """What the host's clock gains on the receiver's, in seconds a second."""
        self._time_ns, self._offset_ns = time_ns, offset_ns
        self._seconds: list[_Point] = []
        self._earliest = (time_ns, offset_ns)
        self._second_ends_ns = time_ns + NS
        self._arrivals = 0

    @property
    def seconds(self) -> int:
        """How many the line rests on."""
        return len(self._seconds)

    def offset_at(self, time_ns: int) -> int:
        return self._offset_ns + round(self.drift * (time_ns - self._time_ns))

    def add(self, time_ns: int, offset_ns: int) -> int:
        """Gives the size of a lasting rise that this arrival proves, or else 0."""
        rise_ns = self._end_second(time_ns, offset_ns) if time_ns >= self._second_ends_ns else 0
        self._arrivals += 1
        if offset_ns < self._earliest[1] and time_ns > self._earliest[0]:
            self._earliest = (time_ns, offset_ns)
        if (fall_ns := self.offset_at(time_ns) - offset_ns) > 0:
            self._time_ns, self._offset_ns = time_ns, offset_ns
            # Arrivals from before a shift would tilt the line.
            if self._seconds and fall_ns > self._accident_ns(len(self._seconds)):
                self._begin(time_ns, offset_ns)
        return rise_ns

    def _accident_ns(self, seconds: int) -> float:
        return _SMALLEST_SHIFT_NS + _SIGNIFICANT * self._noise_ns / seconds

    def _end_second(self, time_ns: int, offset_ns: int) -> int:
        seconds = self._seconds
        seconds.append(self._earliest)
        keep = min(max(_ARRIVALS // max(self._arrivals, 1), _FEWEST_SECONDS), _MOST_SECONDS)
        del seconds[:-keep]
        self._earliest, self._arrivals = (time_ns, offset_ns), 0
        self._second_ends_ns = time_ns + NS - (time_ns - self._second_ends_ns) % NS
        if len(seconds) >= _SECONDS_FOR_NOISE:
            self._noise_ns = _noise_of(seconds)
        rise_ns = self._forget_before_rise()
        self._fit()
        return rise_ns

    def _forget_before_rise(self) -> int:
        seconds = self._seconds
        least_ns = NS
        for count in range(1, len(seconds)):
            time_ns, offset_ns = seconds[-count]
            least_ns = min(least_ns, offset_ns - self.offset_at(time_ns))
            if least_ns <= _SMALLEST_SHIFT_NS:
                break
            if count >= _SHORTEST_RISE and least_ns > self._accident_ns(count):
                # The oldest of these may be from before the rise, and merely late.
                del seconds[: -(count + 1) // 2]
                return least_ns
        return 0

    def _fit(self) -> None:
        """The likeliest line that has no arrival below it.

        That is the one that is highest in the middle of the data, an edge of their lower hull.
        While they are few, it leans towards the drift that was known before.
        """
        seconds = self._seconds
        middle_ns = sum([time_ns for time_ns, _ in seconds]) // len(seconds)
        pull = _DRIFT_SIGMA**2 * len(seconds) / self._noise_ns
        hull = _lower_hull(seconds)
        edges = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(hull)]
        drift = -_LARGEST_DRIFT
        for (time_ns, _), edge in zip(hull, [*edges, _LARGEST_DRIFT], strict=True):
            best = self._known_drift + pull * (middle_ns - time_ns)
            drift = max(drift, min(best, edge, _LARGEST_DRIFT))
        self.drift = drift
        self._time_ns = now_ns = seconds[-1][0]
        self._offset_ns = min(offset + round(drift * (now_ns - time)) for time, offset in hull)
        if len(seconds) >= _SECONDS_FOR_DRIFT and abs(drift) < _LARGEST_DRIFT / 2:
            self._known_drift = drift


def _noise_of(seconds: list[_Point]) -> float:
    """From the steps between neighbours, so that neither a drift nor a shift adds to it."""
    steps = sorted([b[1] - a[1] for a, b in pairwise(seconds)])
    middle = len(steps) // 2
    deviations = sorted([abs(step - steps[middle]) for step in steps])
    return max(1.5 * deviations[middle], _LEAST_NOISE_NS)


def _lower_hull(points: list[_Point]) -> list[_Point]:
    hull: list[_Point] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2], hull[-1]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull

"""Estimates the offset between the host's clock and the receiver's from times of arrival.

An arrival is the receiver's time plus the clocks' offset plus a delay that is never negative. So
the offset lies on a line below all arrivals, and only the earliest of each second matters.
"""

from itertools import pairwise

from .._model.timescales import NS

# The line is fitted to as many seconds as hold this many arrivals, within these bounds. A shorter
# span would give a noisier line, and a longer one would lag a drift that changes.
_ARRIVALS, _FEWEST_SECONDS, _MOST_SECONDS = 1000, 30, 120
# Two ordinary crystal oscillators differ in rate by about this much.
_DRIFT_SIGMA = 100e-6
_LARGEST_DRIFT = 1000e-6
_SECONDS_FOR_NOISE, _SECONDS_FOR_DRIFT = 6, 20
_FIRST_NOISE_NS, _LEAST_NOISE_NS = 10_000_000, 10_000
# The earliest arrival in n seconds lies about noise / n above the line. A distance of this many
# times that is too large for chance, so it is taken for a shift of the offset.
_NOISE_FACTOR = 30
_SMALLEST_SHIFT_NS = 300_000
_SHORTEST_RISE_SECONDS = 4

_Point = tuple[int, int]
"""A point is the receiver's time and the arrival minus that time, both in nanoseconds."""


class LeastDelay:
    """A straight line of offset against receiver time, fitted below all recent arrivals.

    It follows small shifts of the offset. After a clock has stepped, make a new one and pass the
    old one as `before`, since a step changes neither the drift nor the noise.
    """

    def __init__(self, time_ns: int, offset_ns: int, before: "LeastDelay | None" = None) -> None:
        self._known_drift: float = before._known_drift if before else 0.0
        self._noise_ns: float = before._noise_ns if before else _FIRST_NOISE_NS
        """The earliest arrival of a second usually lies this far above the line."""
        self._begin(time_ns, offset_ns)

    def _begin(self, time_ns: int, offset_ns: int) -> None:
        self.drift = self._known_drift
        """The host's clock gains this many seconds a second on the receiver's."""
        self._time_ns, self._offset_ns = time_ns, offset_ns
        self._seconds: list[_Point] = []
        self._earliest = (time_ns, offset_ns)
        self._second_ends_ns = time_ns + NS
        self._arrivals = 0

    @property
    def seconds(self) -> int:
        """The line is fitted to this many seconds of arrivals."""
        return len(self._seconds)

    def offset_at(self, time_ns: int) -> int:
        return self._offset_ns + round(self.drift * (time_ns - self._time_ns))

    def add(self, time_ns: int, offset_ns: int) -> int:
        """Takes one arrival. If it shows that the offset rose for good, gives the rise, else 0."""
        rise_ns = self._end_second(time_ns, offset_ns) if time_ns >= self._second_ends_ns else 0
        self._arrivals += 1
        if offset_ns < self._earliest[1] and time_ns > self._earliest[0]:
            self._earliest = (time_ns, offset_ns)
        if (fall_ns := self.offset_at(time_ns) - offset_ns) > 0:
            self._time_ns, self._offset_ns = time_ns, offset_ns
            # After a large fall the fit starts anew, since the earlier arrivals would tilt it.
            if self._seconds and fall_ns > self._noise_limit_ns(len(self._seconds)):
                self._begin(time_ns, offset_ns)
        return rise_ns

    def _noise_limit_ns(self, seconds: int) -> float:
        """Gives the largest distance from the line that noise explains over so many seconds."""
        return _SMALLEST_SHIFT_NS + _NOISE_FACTOR * self._noise_ns / seconds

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
            if count >= _SHORTEST_RISE_SECONDS and least_ns > self._noise_limit_ns(count):
                # Only the newer half of the high arrivals is kept, since the older ones may have
                # come before the rise and merely been late.
                del seconds[: -(count + 1) // 2]
                return least_ns
        return 0

    def _fit(self) -> None:
        """Fits the likeliest line that has no arrival below it.

        That line is the highest one in the middle of the data, so it is an edge of their lower
        convex hull. A few arrivals say little of the slope, so it then leans towards the drift
        that was known before.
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
    """Measures noise by the steps between seconds, so that no drift or shift adds to it."""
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

"""What follows from a survey: the track in metres, standstill, the heading offset, gaps."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...navigation._geometry.geodesy import radii
from .survey import Row, Span, Survey

Floats = NDArray[np.float64]

STILL_SPEED = 0.2  # m/s, of the velocity averaged over STILL_WINDOW
STILL_WINDOW = 5.0  # s
STILL_SIGMAS = 4.0
"""95 % of a standing antenna's positions lie within this many of their own sigmas."""
_DRIFT = 0.3  # m
SHORTEST_STOP = 10.0  # s; a shorter log may still be a standstill as a whole
FEWEST_EPOCHS = 5
COURSE_SPEED = 0.5  # m/s; below it the course is noise
GAP_PERIODS = 1.5
_AGREEING = 20.0  # degrees


class Standstill(NamedTuple):
    rows: NDArray[np.intp]
    span: Span
    latitude: float
    longitude: float
    east: Floats
    north: Floats
    """Metres from the mean."""
    cep50: float
    cep95: float


class HeadingCheck(NamedTuple):
    differences: Floats
    """Course minus heading, degrees."""
    difference: float
    spread: float
    """Half of the differences lie within this of `difference`."""
    estimate: float
    """The heading_offset that would make the two agree."""

    @property
    def is_steady(self) -> bool:
        return self.spread < _AGREEING / 2


class Findings:
    def __init__(self, survey: Survey, heading_offset: float, *, still: bool = False) -> None:
        """`heading_offset` is the one in the survey's headings. `still` overrules the test."""
        self.survey = survey
        self.heading_offset = heading_offset
        table = np.array(survey.rows).reshape(-1, len(Row._fields)).T
        self.time, self.quality, self.latitude, self.longitude, self.height = table[:5]
        self._sigma, self.velocity, self.heading = table[5], table[6:8], table[8]
        self.pitch, self.roll, self.climb, self.ins_state = table[9:]
        self.placed = np.flatnonzero(np.isfinite(self.latitude))
        self.speed = np.hypot(*self.velocity)
        course = np.degrees(np.arctan2(*self.velocity)) % 360
        self.course = np.where(self.speed >= COURSE_SPEED, course, np.nan)
        self.east, self.north = self._metres_from(self.placed[:1])

        period = survey.period or np.inf
        limit = GAP_PERIODS * period
        self.gaps = [
            Span(x.each * x.epochs, at) for x, at in survey.longest_steps if x.each > limit
        ]
        long_steps = {step: n for step, n in survey.steps.items() if step.each > limit}
        self.gap_count = sum(long_steps.values())
        self.missing_epochs = sum(
            (round(step.each * step.epochs / period) - step.epochs) * n
            for step, n in long_steps.items()
        )

        self.standstill = self._scatter(self.placed) if still else self._find_standstill()
        self.heading_check = self._check_heading()

    @property
    def stood_throughout(self) -> bool:
        return self.standstill is not None and len(self.standstill.rows) == len(self.placed)

    @property
    def distance(self) -> float | None:
        """From the speed, as a sum of noisy positions would overstate it.

        Gaps are left out, and a jump of the position adds nothing.
        """
        known = np.isfinite(self.speed) & np.isfinite(self.latitude)
        if known.sum() < max(2, len(self.placed) / 2) or not self.survey.period:
            return None
        steps, speed = np.diff(self.time[known]), self.speed[known]
        whole = steps <= 3 * max(float(np.median(steps)), self.survey.period)
        return float(np.sum((steps * (speed[1:] + speed[:-1]) / 2)[whole]))

    def _metres_from(self, origin: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """East and north of the first of these rows."""
        if not len(origin):
            return self.longitude, self.latitude
        latitude, longitude = self.latitude[origin[0]], self.longitude[origin[0]]
        along, across = radii(latitude)
        east = np.radians(_wrapped(self.longitude - longitude)) * np.cos(np.radians(latitude))
        return east * across, np.radians(self.latitude - latitude) * along

    def _scatter(self, rows: NDArray[np.intp]) -> Standstill | None:
        if not len(rows):
            return None
        east, north = (axis[rows] - axis[rows].mean() for axis in self._metres_from(rows))
        cep50, cep95 = np.percentile(np.hypot(east, north), (50, 95))
        first = self.longitude[rows[0]]
        longitude = _wrapped(first + _wrapped(self.longitude[rows] - first).mean())
        span = Span(self.time[rows[-1]] - self.time[rows[0]], self.time[rows[0]])
        latitude = self.latitude[rows].mean()
        return Standstill(rows, span, latitude, float(longitude), east, north, cep50, cep95)

    def _find_standstill(self) -> Standstill | None:
        """The whole log, or else its longest stop."""
        rows = self.placed
        if len(rows) < FEWEST_EPOCHS:
            return None
        moving = self._mean_speed(rows) > STILL_SPEED
        # A standing receiver may report a burst of speed; its positions tell it from a short move.
        if moving.mean() <= 0.05 and self._stays_put(rows, share=99 if moving.any() else 95):
            return self._scatter(rows)
        edges = np.flatnonzero(np.diff(np.concatenate(([1], moving, [1]))))
        stops = (rows[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
        for stop in sorted(stops, key=len, reverse=True):
            lasts = self.time[stop[-1]] - self.time[stop[0]] >= SHORTEST_STOP
            if lasts and len(stop) >= FEWEST_EPOCHS and self._stays_put(stop, share=95):
                return self._scatter(stop)
        return None

    def _mean_speed(self, rows: NDArray[np.intp]) -> Floats:
        """Noise in the velocity averages out, and a slow, steady drive does not. 0 if unknown."""
        time, velocity = self.time[rows], self.velocity[:, rows]
        first = np.searchsorted(time, time - STILL_WINDOW / 2, "left")
        last = np.searchsorted(time, time + STILL_WINDOW / 2, "right")
        terms = np.vstack((np.nan_to_num(velocity), np.isfinite(velocity[0])))
        sums = np.pad(np.cumsum(terms, axis=1), ((0, 0), (1, 0)))
        east, north, count = sums[:, last] - sums[:, first]
        speed: Floats = np.hypot(east, north) / np.maximum(count, 1)
        return speed

    def _stays_put(self, rows: NDArray[np.intp], share: float) -> bool:
        east, north = (axis[rows] - np.median(axis[rows]) for axis in (self.east, self.north))
        allowed = STILL_SIGMAS * np.maximum(self._sigma[rows], 0.005)
        # With a measured speed of nothing, an optimistic sigma must not hide the standstill.
        if np.isfinite(self.speed[rows]).mean() > 0.5:
            allowed = np.maximum(2 * allowed, _DRIFT)
        return bool(np.percentile(np.hypot(east, north) / allowed, share) <= 1)

    def _check_heading(self) -> HeadingCheck | None:
        differences = _wrapped(self.course - self.heading)
        differences = differences[np.isfinite(differences)]
        if len(differences) < FEWEST_EPOCHS:
            return None
        # The commonest direction, so that a spell in reverse does not pull the estimate.
        guesses = np.arange(-180.0, 180.0, _AGREEING / 2)
        votes = [np.sum(np.abs(_wrapped(differences - each)) < _AGREEING) for each in guesses]
        guess = guesses[np.argmax(votes)]
        around = _wrapped(differences - guess)
        difference = float(_wrapped(guess + np.median(around[np.abs(around) < 90])))
        spread = float(np.median(np.abs(_wrapped(differences - difference))))
        estimate = float(_wrapped(np.array(self.heading_offset + difference)))
        return HeadingCheck(differences, difference, spread, estimate)


def _wrapped(degrees: Floats) -> Floats:
    """Into -180 (excluded) to 180."""
    return 180 - (180 - degrees) % 360

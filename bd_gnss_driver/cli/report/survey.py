"""What a report keeps of a log, in bounded memory."""

import heapq
import math
from array import array
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from ...navigation import Doubt, Quality, Sample, Solution
from ...navigation._model.epoch import InsState
from ...navigation._model.satellites import Satellite
from ...navigation._model.timescales import NS, seconds_between
from .imu_trace import ImuTrace

MAX_ROWS = 100_000
"""Beyond this, every second row is dropped. Counts, gaps and outages stay exact."""
MAX_MARKS = 1000
"""Of gaps, outages and damage on the time line."""
MAX_SATELLITES = 300
MAX_SKY_POINTS = 500
LONGEST_GAP = 3600.0
"""Seconds; a larger step, or one backwards, is a jump of the clock and takes no time."""
_MAX_STEP_SIZES = 4096
_T = TypeVar("_T", bound=tuple[object, float])

QUALITY_CODES = {quality: code for code, quality in enumerate(Quality)}
INS_CODES = {state: code for code, state in enumerate(InsState)}


class Row(NamedTuple):
    """An epoch; NaN where unknown."""

    time: float
    quality: float
    latitude: float
    longitude: float
    height: float
    sigma: float
    """Of the worse horizontal axis, reported or approximated."""
    velocity_east: float
    velocity_north: float
    heading: float
    pitch: float
    roll: float
    velocity_up: float
    ins_state: float


class Span(NamedTuple):
    length: float
    start: float


class Step(NamedTuple):
    """From one epoch with a time to the next. Those with none are spread evenly between."""

    each: float
    epochs: int


@dataclass
class Pass:
    """One satellite over the whole log."""

    points: dict[tuple[float, float], None] = field(default_factory=dict)
    """Azimuth and elevation, in the order seen."""
    strength_sum: float = 0.0
    strength_count: int = 0
    used: bool | None = None

    @property
    def strength(self) -> float | None:
        """The mean of its strongest signal, dB-Hz."""
        return self.strength_sum / self.strength_count if self.strength_count else None


@dataclass
class Doubted:
    """One doubt, from its first epoch to its last."""

    doubt: Doubt
    time_of_day: float | None
    start: float
    end: float


class Survey:
    """Times are seconds from the first epoch, or epochs if no sentence has a time."""

    def __init__(self) -> None:
        self.rows = array("d")
        self.stride = 1
        self.epochs = 0
        self.heights = self.sea_level_heights = 0
        self.elapsed = 0.0
        self.qualities: Counter[Quality] = Counter()
        self.ins_states: Counter[InsState] = Counter()
        self.imu = (ImuTrace(), ImuTrace())
        """The corrected samples and the raw ones."""
        self.steps: Counter[Step] = Counter()
        self.longest_steps: list[tuple[Step, float]] = []
        """With the time at which each begins."""
        self.clock_jumps = 0
        self.outages = 0
        self.outage_time = 0.0
        self.longest_outages: list[Span] = []
        self.damage_times: list[float] = []
        self.doubts: list[Doubted] = []
        """These are the first MAX_MARKS, and `doubt_count` counts them all."""
        self.doubt_count = self.doubted_epochs = 0
        self._in_force: dict[str, Doubted] = {}
        self.passes: dict[tuple[str, int], Pass] = {}
        self.first: Solution | None = None
        self.last: Solution | None = None
        """The first and the last with a time; with a date, once one has had it."""
        self._timed: Solution | None = None
        self._timed_at = 0
        self._outage_since: float | None = None
        self._damage = 0

    @property
    def has_times(self) -> bool:
        return self._timed is not None

    def add(self, solution: Solution, damage: int = 0) -> None:
        """`damage` counts all that the parser has refused so far."""
        self._advance(solution)
        if solution.ins_state is not None:
            self.ins_states[solution.ins_state] += 1
        if solution.time_of_day is not None:
            for trace in self.imu:
                trace.place(solution.time_of_day, self.elapsed)
        if solution.fix is not None:
            self.qualities[solution.fix.quality] += 1
            if solution.fix.height is not None:
                self.heights += 1
                self.sea_level_heights += solution.fix.height_is_sea_level
            if solution.fix.quality is not Quality.NONE:
                self._end_outage(self.elapsed)
            elif self._outage_since is None:
                self._outage_since = self.elapsed
        self._note_doubts(solution)
        if not self.epochs % self.stride:
            self._keep(solution)
        self.epochs += 1
        for satellite in solution.satellites or ():
            self._see(satellite)
        self._mark_damage(damage)

    def add_sample(self, sample: Sample) -> None:
        self.imu[sample.raw].add(sample)

    def close(self, damage: int = 0) -> None:
        self._mark_damage(damage)
        self._end_outage(self.elapsed + (self.period or 0.0))

    @property
    def period(self) -> float | None:
        """The median step from one epoch to the next."""
        left = sum(step.epochs * count for step, count in self.steps.items()) / 2
        for step, count in sorted(self.steps.items()):
            if (left := left - step.epochs * count) <= 0:
                return step.each
        return None

    def _advance(self, solution: Solution) -> None:
        before = self._timed
        if solution.time_of_day is None:
            if before is None:
                self.elapsed = self.epochs
            return
        if solution.utc or not (self.last and self.last.utc):
            self.last = solution
        self._timed, epochs, self._timed_at = solution, self.epochs - self._timed_at, self.epochs
        if before is None or before.time_of_day is None:
            self.first, self.elapsed = solution, 0.0
            self._outage_since = None if self._outage_since is None else 0.0
            for index in range(0, len(self.rows), len(Row._fields)):
                self.rows[index] = 0.0
            self.damage_times = self.damage_times and [0.0]
            return
        step = seconds_between(before.time_of_day, solution.time_of_day)
        if before.utc and solution.utc and abs((solution.utc.ns - before.utc.ns) / NS - step) > 2:
            step = math.inf
        if not 0 <= step <= LONGEST_GAP:
            self.clock_jumps += 1
            step = self.steps.most_common(1)[0][0].each if self.steps else 1.0
        elif size := round(step, 3):
            taken = Step(size / epochs, epochs)
            if len(self.steps) >= _MAX_STEP_SIZES and taken not in self.steps:
                taken = Step(float(f"{taken.each:.2g}"), int(float(f"{epochs:.2g}")))
            self.steps[taken] += 1
            _keep_longest(self.longest_steps, (taken, self.elapsed))
        self.elapsed += step

    def _note_doubts(self, solution: Solution) -> None:
        earlier, self._in_force = self._in_force, {}
        self.doubted_epochs += bool(solution.doubt_details)
        for doubt in solution.doubt_details:
            if (doubted := earlier.get(doubt.name)) is None:
                doubted = Doubted(doubt, solution.time_of_day, self.elapsed, self.elapsed)
                self.doubt_count += 1
                if len(self.doubts) < MAX_MARKS:
                    self.doubts.append(doubted)
            doubted.end, self._in_force[doubt.name] = self.elapsed, doubted

    def _end_outage(self, end: float) -> None:
        if (start := self._outage_since) is not None:
            self.outages += 1
            self.outage_time += end - start
            _keep_longest(self.longest_outages, Span(end - start, start))
            self._outage_since = None

    def _mark_damage(self, damage: int) -> None:
        if damage > self._damage:
            self._damage = damage
            times = self.damage_times
            if not times or self.elapsed - times[-1] >= self.elapsed / MAX_MARKS:
                times.append(self.elapsed)
            if len(times) > MAX_MARKS:
                del times[1::2]

    def _keep(self, solution: Solution) -> None:
        fix, velocity, attitude = solution.fix, solution.velocity, solution.attitude
        placed = fix is not None and fix.latitude is not None
        row = (
            self.elapsed,
            fix and QUALITY_CODES[fix.quality],
            fix and fix.latitude,
            fix and fix.longitude,
            fix and fix.height,
            math.sqrt(max(fix.covariance.east, fix.covariance.north)) if fix and placed else None,
            velocity and velocity.east,
            velocity and velocity.north,
            attitude and attitude.heading.degrees,
            attitude and attitude.pitch and attitude.pitch.degrees,
            attitude and attitude.roll and attitude.roll.degrees,
            velocity and velocity.up,
            solution.ins_state and INS_CODES[solution.ins_state],
        )
        self.rows.extend(math.nan if value is None else value for value in row)
        width = len(row)
        if len(self.rows) > MAX_ROWS * width:
            kept = array("d")
            for start in range(0, len(self.rows), 2 * width):
                kept += self.rows[start : start + width]
            self.rows, self.stride = kept, self.stride * 2

    def _see(self, satellite: Satellite) -> None:
        key = (satellite.system.name.lower(), satellite.prn)
        if (seen := self.passes.get(key)) is None:
            if len(self.passes) >= MAX_SATELLITES:
                return
            seen = self.passes[key] = Pass()
        if satellite.used is not None:
            seen.used = seen.used or satellite.used
        if strength := max((signal.cn0 or 0 for signal in satellite.signals), default=0):
            seen.strength_sum += strength
            seen.strength_count += 1
        azimuth, elevation = satellite.azimuth, satellite.elevation
        # Receivers write 0,0 for a satellite whose place they do not know.
        if azimuth is not None and elevation is not None and (azimuth or elevation):
            seen.points.pop((azimuth, elevation), None)
            seen.points[azimuth, elevation] = None
            if len(seen.points) > MAX_SKY_POINTS:
                seen.points = dict.fromkeys(list(seen.points)[::2])


def _keep_longest(spans: list[_T], span: _T) -> None:
    (heapq.heappush if len(spans) < MAX_MARKS else heapq.heappushpop)(spans, span)

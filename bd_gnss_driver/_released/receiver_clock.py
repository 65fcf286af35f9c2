"""Tells when, on the host's clock, the receiver measured what it has just sent.

It sees only the receiver's time of day and the times of arrival, so a replay gives the same stamps.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import NamedTuple

from ..navigation._clock.least_delay import LeastDelay
from ..navigation._model.timescales import DAY, NS
from .window import LONGEST_LAG

_DAY_NS = DAY * NS
_JITTER_NS = NS // 5
"""An arrival that is further off is part of a stall, or follows a step of either clock."""
_LONGEST_STALL_NS = 60 * NS
_LATEST_NS = round((LONGEST_LAG + 0.5) * NS)
"""How far a measurement can be behind those of another series."""
# A large delay that lasts so long is a step. A stream at 1 Hz must have had its turn by then.
_STEP_NS, _STEP_ARRIVALS = 6 * NS // 5, 3
_RETURN_NS = 3 * NS  # for which the line from before a step is kept, in case it was none
# Rises that follow each other at this rate are a host's clock that runs at another pace.
_OTHER_PACE, _STEADY_SECONDS = 0.003, 10
_REMEMBERED = 1024  # stamps: `_LATEST_NS` at 400 Hz
_AVERAGED = 100  # arrivals


class Tracking(NamedTuple):
    drift: float
    """What the host's clock gains on the receiver's, in seconds a second."""
    steps: int
    """Of either clock, since the start."""
    is_steady: bool
    """The clocks have kept step for long enough to tell the drift."""


@dataclass(slots=True)
class Series:
    """One kind of measurement, such as epochs. Each kind has its own delay and its own order."""

    delay_ns: float = 0.0
    """The mean, above the least delay of any series."""
    variance: float = 0.0
    count: int = 0
    last_stamp_ns: int = 0
    newest_ns: int = 0
    steps: int | None = None
    """The clock's count when `newest_ns` came. After another step, that time means nothing."""

    @property
    def jitter(self) -> float:
        """The standard deviation of its arrivals, in seconds."""
        return math.sqrt(self.variance) / NS

    def went_back(self, time_ns: int, steps: int) -> bool:
        return steps == self.steps and self.newest_ns - time_ns > LONGEST_LAG * NS

    def note_time(self, time_ns: int, steps: int) -> bool:
        """True if it is the newest."""
        if steps == self.steps and time_ns <= self.newest_ns:
            return False
        self.newest_ns, self.steps = time_ns, steps
        return True

    def note_delay(self, delay_ns: int) -> None:
        self.count += 1
        weight, deviation = 1 / min(self.count, _AVERAGED), delay_ns - self.delay_ns
        self.delay_ns += weight * deviation
        self.variance = (1 - weight) * (self.variance + weight * deviation * deviation)


class ReceiverClock:
    """Stamps keep the order of the measurements, and are never later than the arrival.

    When the host's clock is set back, both cannot hold. The stamps then go back with it, as those
    of every other sensor do: stamps in the future would match no transform for as long.
    """

    def __init__(self) -> None:
        self._line: LeastDelay | None = None
        self._former: tuple[LeastDelay, int] | None = None
        """The line from before the last step, and the arrival at which it was left."""
        self._stepped_by: Series | None = None
        self._steps = 0
        self._in_step = True
        """False while the host's clock runs faster, and stamps go by the arrival."""
        self._rose_ns: int | None = None
        self._expects_jump = False
        # The receiver's time is counted on from here, through midnights and jumps.
        self._newest_ns = self._newest_of_day_ns = 0
        self._yesterday_ns = _DAY_NS
        self._delayed: tuple[int, int, int] | None = None
        """A run of large delays: the first arrival, its delay, and their count."""
        self._times: list[int] = []
        self._stamps: list[int] = []

    @property
    def tracking(self) -> Tracking | None:
        if (line := self._line) is None:
            return None
        return Tracking(line.drift, self._steps, line.seconds >= _STEADY_SECONDS)

    def expect_jump(self) -> None:
        """The next time may be on a new scale, as after a reconnect or at the first fix."""
        self._expects_jump = True

    def stamp(
        self, series: Series, time_of_day: float | None, arrival_ns: int, latency_ns: int = 0
    ) -> int:
        """Once for each measurement. `latency_ns` is the least delay, which no arrival shows."""
        if time_of_day is None:
            stamp_ns = arrival_ns - latency_ns - (round(series.delay_ns) if self._in_step else 0)
            is_newest = True
        else:
            time_ns, line = self._learn(series, round(time_of_day * NS), arrival_ns)
            stamp_ns = time_ns + line.offset_at(time_ns) if self._in_step else arrival_ns
            stamp_ns = self._in_order(time_ns, stamp_ns - latency_ns, arrival_ns)
            is_newest = series.note_time(time_ns, self._steps)
        if is_newest:
            if stamp_ns <= series.last_stamp_ns <= arrival_ns:
                stamp_ns = series.last_stamp_ns + 1
            series.last_stamp_ns = min(stamp_ns, arrival_ns)
        return max(min(stamp_ns, arrival_ns), 0)

    def _learn(self, series: Series, of_day_ns: int, arrival_ns: int) -> tuple[int, LeastDelay]:
        """Gives the measurement's time on the running count, and the line that holds for it."""
        time_ns = self._count_on(of_day_ns)
        line, offset_ns = self._line, arrival_ns - time_ns
        is_newest = time_ns > self._newest_ns
        if line is None or self._is_step(series, time_ns, arrival_ns, line):
            line, is_newest = self._step(series, time_ns, arrival_ns), True
        if (delay_ns := offset_ns - line.offset_at(time_ns)) <= _JITTER_NS:
            self._delayed = None
            series.note_delay(max(delay_ns, 0))
            if is_newest and (rise_ns := line.add(time_ns, offset_ns)):
                self._note_rise(rise_ns, arrival_ns)
            self._in_step = self._in_step or line.seconds >= _STEADY_SECONDS
        if is_newest:
            self._newest_ns, self._newest_of_day_ns = time_ns, of_day_ns
        self._expects_jump = False
        return time_ns, line

    def _count_on(self, of_day_ns: int) -> int:
        step_ns = of_day_ns - self._newest_of_day_ns
        if step_ns < -_DAY_NS // 2:
            self._yesterday_ns = _DAY_NS + NS * (self._newest_of_day_ns >= _DAY_NS)
            step_ns += self._yesterday_ns
        elif step_ns > _DAY_NS // 2:
            step_ns -= self._yesterday_ns
        return self._newest_ns + step_ns

    def _is_step(self, series: Series, time_ns: int, arrival_ns: int, line: LeastDelay) -> bool:
        """Of either clock. If not, an arrival far above the line was held up on its way."""
        is_next_after_step = series is self._stepped_by
        if is_next_after_step:
            self._stepped_by = None
        # Whatever the delay, since both clocks go back together when a bag is played again.
        if self._newest_ns - time_ns > _LATEST_NS or series.went_back(time_ns, self._steps):
            return True
        delay_ns = arrival_ns - time_ns - line.offset_at(time_ns)
        if abs(delay_ns) <= _JITTER_NS:
            return False
        if self._expects_jump or not 0 < delay_ns < _LONGEST_STALL_NS:
            return True
        if is_next_after_step and self._former_line_for(time_ns, arrival_ns):
            return True
        since_ns, first_ns, count = self._delayed or (arrival_ns, delay_ns, 0)
        if first_ns - delay_ns > _JITTER_NS // 2:
            # A backlog that is draining.
            since_ns, first_ns, count = arrival_ns, delay_ns, 0
        self._delayed = (since_ns, first_ns, count + 1)
        if count + 1 < _STEP_ARRIVALS or arrival_ns - since_ns < _STEP_NS:
            return False
        self._note_rise(delay_ns, arrival_ns)
        return True

    def _former_line_for(self, time_ns: int, arrival_ns: int) -> LeastDelay | None:
        """One wrong time looks like a step, until the next time is right again."""
        if self._former is None:
            return None
        line, left_ns = self._former
        fits = abs(arrival_ns - time_ns - line.offset_at(time_ns)) <= _JITTER_NS
        return line if fits and abs(arrival_ns - left_ns) < _RETURN_NS else None

    def _step(self, series: Series, time_ns: int, arrival_ns: int) -> LeastDelay:
        left, line = self._line, self._former_line_for(time_ns, arrival_ns)
        self._line = line = line or LeastDelay(time_ns, arrival_ns - time_ns, left)
        self._former = (left, arrival_ns) if left else None
        self._steps += left is not None
        self._stepped_by = series
        self._times, self._stamps = [], []
        return line

    def _note_rise(self, rise_ns: int, arrival_ns: int) -> None:
        if self._rose_ns is not None and 0 < arrival_ns - self._rose_ns < _STEADY_SECONDS * NS:
            self._in_step &= rise_ns < _OTHER_PACE * (arrival_ns - self._rose_ns)
        self._rose_ns = arrival_ns

    def _in_order(self, time_ns: int, stamp_ns: int, arrival_ns: int) -> int:
        """The line moves, so a stamp is fitted in among those that were given."""
        times, stamps = self._times, self._stamps
        if times and time_ns <= times[-1]:
            at = bisect_left(times, time_ns)
            if at == 0:
                return stamps[0] - (times[0] - time_ns)
            span = (stamps[at] - stamps[at - 1]) * (times[at] - time_ns)
            return stamps[at] - span // (times[at] - times[at - 1])
        if times and stamps[-1] > arrival_ns:
            times.clear()
            stamps.clear()
        elif times:
            # A filter divides by the time between stamps, so a correction takes at most half of it.
            stamp_ns = max(stamp_ns, stamps[-1] + (time_ns - times[-1]) // 2)
        if len(times) == 2 * _REMEMBERED:
            del times[:_REMEMBERED], stamps[:_REMEMBERED]
        times.append(time_ns)
        stamps.append(min(stamp_ns, arrival_ns))
        return stamps[-1]

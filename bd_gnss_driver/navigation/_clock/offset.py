"""The offset of the host's clock from the receiver's, and what a late arrival means for it.

An arrival that is on time refines the offset. One that is late is a stall and teaches nothing. Only
a delay that stays level shows that a clock has stepped, since a backlog drains faster than it was
made. Receiver times here are nanoseconds that count on through midnight.
"""

from dataclasses import dataclass
from typing import NamedTuple

from .._model.timescales import NS
from .least_delay import LeastDelay

LATE_NS = NS // 5
"""An arrival this much later than the earliest was held up, and one this much earlier is wrong."""
JITTER_NS = NS // 10
"""Two delays that differ by less than this are level."""
# Delays are level once they have been so for this long and this many arrivals. Beyond the longest
# likely stall, the arrivals alone are enough.
_LEVEL_NS, LEVEL_ARRIVALS, _LONGEST_STALL_NS = NS, 3, 60 * NS
# An arrival that is early by more than the first figure may have a time that is a little wrong. It
# lowers the offset only if another one was as early within the second figure.
_LONE_FALL_NS, _SECOND_FALL_NS = 5_000_000, 3 * NS
# Rises of the offset that follow each other at this rate show a host's clock at another pace.
_OTHER_PACE, _STEADY_SECONDS = 0.003, 10


class Tracking(NamedTuple):
    drift: float
    """The host's clock gains this many seconds a second on the receiver's."""
    steps: int
    """Either clock has stepped this often since the start."""
    is_steady: bool
    """The clocks have kept step for long enough to tell the drift."""


@dataclass(slots=True)
class _Level:
    """Arrivals in a row with about the same delay."""

    first_ns: int
    delay_ns: int
    arrivals: int = 1


class Offset:
    def __init__(self) -> None:
        self.is_settled = False
        """The clocks have run together for long enough that an arrival can judge a time."""
        self.is_in_step = True
        """It is false while the host's clock runs at another pace, as simulated time may."""
        self.backlog_ns = 0
        """While a backlog drains, this is how late the newest time came."""
        self._line: LeastDelay | None = None
        self._level = _Level(0, 0)
        """While settling these are the arrivals on time, and after that the late ones."""
        self._steps = 0
        self._rose_ns = self._fell_ns = -_LONGEST_STALL_NS

    @property
    def tracking(self) -> Tracking | None:
        if (line := self._line) is None:
            return None
        return Tracking(line.drift, self._steps, line.seconds >= _STEADY_SECONDS)

    def earliest_arrival(self, time_ns: int) -> int:
        assert self._line is not None
        return time_ns + self._line.offset_at(time_ns)

    def start(self, time_ns: int, arrival_ns: int, *, is_level: bool = False) -> None:
        """A clock has stepped. If level delays proved that, the clocks still run together."""
        self._steps += self._line is not None
        self._line = LeastDelay(time_ns, arrival_ns - time_ns, self._line)
        self._level, self.backlog_ns = _Level(time_ns, arrival_ns - time_ns), 0
        self.is_settled &= is_level

    def learn(self, time_ns: int, arrival_ns: int) -> None:
        """Takes an arrival that was not held up. One that is far off the line starts a new one."""
        line, offset_ns = self._line, arrival_ns - time_ns
        assert line is not None
        delay_ns, self.backlog_ns = offset_ns - line.offset_at(time_ns), 0
        if abs(delay_ns) > LATE_NS:
            self.start(time_ns, arrival_ns)
            self._note_rise(delay_ns, arrival_ns)
            return
        if not self.is_settled:
            self._settle(time_ns, offset_ns, line)
        elif delay_ns < -_LONE_FALL_NS and abs(time_ns - self._fell_ns) > _SECOND_FALL_NS:
            self._fell_ns = time_ns
            return
        if rise_ns := line.add(time_ns, offset_ns):
            self._note_rise(rise_ns, arrival_ns)

    def add_late(self, time_ns: int, arrival_ns: int, *, is_step: bool) -> None:
        """`is_step` says that a doubted time has already had this delay."""
        level, delay_ns = self._level, arrival_ns - self.earliest_arrival(time_ns)
        span_ns = time_ns - level.first_ns
        if not self.backlog_ns or level.delay_ns - delay_ns > min(span_ns // 2, JITTER_NS):
            self._level = _Level(time_ns, delay_ns)
        else:
            # A delay that grows once is a second stall. One that keeps growing is a faster clock.
            has_grown = delay_ns - level.delay_ns > JITTER_NS and level.arrivals < LEVEL_ARRIVALS
            level.arrivals, level.delay_ns = level.arrivals + 1, max(level.delay_ns, delay_ns)
            is_no_stall = delay_ns > _LONGEST_STALL_NS and level.arrivals >= LEVEL_ARRIVALS
            is_step = not has_grown and (span_ns >= _LEVEL_NS or is_no_stall)
        self.backlog_ns = delay_ns
        if is_step:
            self.start(time_ns, arrival_ns, is_level=True)
            self._note_rise(delay_ns, arrival_ns)

    def _settle(self, time_ns: int, offset_ns: int, line: LeastDelay) -> None:
        """A replay at another speed never settles, since its offset runs away."""
        level = self._level
        level.arrivals += time_ns > level.first_ns
        if abs(offset_ns - level.delay_ns) > LATE_NS:
            level = self._level = _Level(time_ns, offset_ns)
        self.is_in_step |= line.seconds >= _STEADY_SECONDS
        has_lasted = level.arrivals >= LEVEL_ARRIVALS and time_ns - level.first_ns >= _LEVEL_NS
        self.is_settled = has_lasted and self.is_in_step

    def _note_rise(self, rise_ns: int, arrival_ns: int) -> None:
        if rise_ns > 0:
            since_ns, self._rose_ns = arrival_ns - self._rose_ns, arrival_ns
            if 0 < since_ns < _STEADY_SECONDS * NS and rise_ns >= _OTHER_PACE * since_ns:
                self.is_in_step = self.is_settled = False

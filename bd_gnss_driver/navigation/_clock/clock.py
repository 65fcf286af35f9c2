"""The one clock: it judges each time that the receiver states, and ties it to the host's time.

On a live line the clock holds the least offset of arrival from receiver time, and so knows when a
measurement could have arrived at the earliest. Each stated time is then one of three things:

- It fits. It is believed, and its arrival refines the offset.
- It is late. That is a stall, so it is believed but teaches nothing. Only a delay that stays level
  shows that a clock has stepped, since a backlog drains faster than it was made.
- It cannot be right, because it arrives before it was measured or does not advance. It is doubted,
  and moves nothing until the next time agrees with it.

A log has no arrivals. There, a time that leaps over its kind's usual period is doubted too.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from .._model.tally import Tally
from .._model.timescales import NS, seconds_between
from .least_delay import LeastDelay

LONGEST_LAG = 2.01
"""A sentence may come this many seconds behind the newest time, and still be believed."""
LATE_NS = NS // 5
"""An arrival this much later than the earliest was held up, and one this much earlier is wrong."""
_JITTER_NS = NS // 10
# An arrival that is early by more than this may have a time that is a little wrong. It lowers the
# offset only if another was as early within the second figure.
_LONE_FALL_NS, _SECOND_FALL_NS = 5_000_000, 3 * NS
_LAG_NS = round(LONGEST_LAG * NS)
# Arrivals judge times only after both clocks have run together for this long. A replay at another
# speed never gets there.
_SETTLING_NS, _SETTLING_ARRIVALS = NS, 3
# A delay is a step once it has stayed level for this long. Beyond the longest likely stall, so many
# arrivals are enough.
_LEVEL_NS, _LEVEL_ARRIVALS, _LONGEST_STALL_NS = NS, 3, 60 * NS
# Rises of the offset that follow each other at this rate show a host's clock at another pace.
_OTHER_PACE, _STEADY_SECONDS = 0.003, 10
_LONGEST_BACKLOG = 3600.0  # s
# Times without a position overrule those of the fixes only after so many seconds without a fix.
_LONGEST_DOUBT = 10.0
# A step back adds this many seconds to the order, so that no value carries over it.
_AFTER_RESTART_NS = 1000 * NS


class Claim(Enum):
    """How a time compares with the earlier times of its own kind of sentence."""

    ADVANCES = auto()
    GOES_BACK = auto()
    REPEATS = auto()
    """The whole sentence has come before."""


class Source:
    """What the clock needs to know of one kind of sentence."""

    __slots__ = ("delay_ns", "is_position", "line", "order", "period")

    def __init__(self, *, is_position: bool = False) -> None:
        self.is_position = is_position
        self.order = -float("inf")
        """This is the order of its latest time that was believed."""
        self.period = 0.0
        """The usual seconds between two of them, or zero while that is unknown."""
        self.line: LeastDelay | None = None
        self.delay_ns = 0
        """At best it comes this long after that line, since some kinds take longer than others."""


class Tracking(NamedTuple):
    drift: float
    """The host's clock gains this many seconds a second on the receiver's."""
    steps: int
    """Either clock has stepped this often since the start."""
    is_steady: bool
    """The clocks have kept step for long enough to tell the drift."""


@dataclass(slots=True)
class _Run:
    """Times in a row that are off in the same way."""

    first_ns: int
    last_ns: int
    delay_ns: int
    has_position: bool = False
    length: int = 1


class Clock:
    """It names each believed time by its order: seconds on a scale that never goes back."""

    def __init__(self, tally: Tally, *, live: bool) -> None:
        self.newest = 0.0
        """This is the order of the newest time that was believed."""
        self.step_ns = 0
        """The newest time came this long after the one before it."""
        self.has_fix = False
        """A fix has come on the present time scale. Until then the receiver may make times up."""
        self.is_settled = False
        self.is_in_step = True
        """It is false while the host's clock runs at another pace, as simulated time may."""
        self.backlog_ns = 0
        """While a backlog drains, this is how late the newest time came."""
        self.era = 0
        """It changes when earlier stamps stop being a bound for later ones."""
        self.jumps = 0
        self.heard_ns = 0
        self._tally, self._live = tally, live
        # The receiver's time is counted on through midnights, and shifted to give the order.
        self._time: float | None = None
        self._count_ns, self._shift_ns = 0, _AFTER_RESTART_NS
        self._expects_jump = True
        self._line: LeastDelay | None = None
        self._steps = 0
        self._rose_ns: int | None = None
        self._fell_ns = -_AFTER_RESTART_NS
        self._last_in_read: float | None = None
        self._doubted: _Run | None = None
        self._late: _Run | None = None
        self._settling: _Run | None = None

    @property
    def tracking(self) -> Tracking | None:
        if (line := self._line) is None:
            return None
        return Tracking(line.drift, self._steps, line.seconds >= _STEADY_SECONDS)

    def expect_jump(self) -> None:
        """The next time may be on any scale, as after a reconnect."""
        self._expects_jump, self.has_fix = True, False

    def hear(self, now_ns: int) -> None:
        """Bytes have come. If the host's clock went back, the old offset is known to be wrong."""
        if now_ns <= self.heard_ns:
            self.era += 1
            if now_ns < self.heard_ns - _JITTER_NS:
                self.is_settled, self._settling = False, None
        self.heard_ns, self._last_in_read = now_ns, None

    def foresee(self, time: float) -> None:
        """The read at hand ends with this time, which shows the age of the earlier ones in it."""
        self._last_in_read = time

    def order_of(self, time: float) -> float:
        return (self._count_of(time) + self._shift_ns) / NS

    def earliest_arrival(self, order: float) -> int:
        assert self._line is not None
        count_ns = round(order * NS) - self._shift_ns
        return count_ns + self._line.offset_at(count_ns)

    def is_held_up(self, order: float, delay_ns: int) -> bool:
        """Tells whether a measurement came only when the next one was about due."""
        if self._last_in_read is not None and order < self.order_of(self._last_in_read):
            return True
        if delay_ns > LATE_NS:
            return True
        return self.is_settled and delay_ns > 0.9 * self.step_ns

    def believes(
        self, time: float, arrival_ns: int, source: Source, claim: Claim = Claim.ADVANCES
    ) -> bool:
        """Judges a time of day. One that is believed may make the clock step."""
        count_ns = self._count_of(time)
        step_ns, delay_ns = count_ns - self._count_ns, self._delay(count_ns, arrival_ns)
        if self._expects_jump:
            self._expects_jump = False
            self._jump(time, count_ns, arrival_ns, is_restart=True)
        elif claim is not Claim.ADVANCES or self._is_impossible(step_ns, delay_ns, source):
            # Both clocks go back together when a log that goes back is replayed.
            fits = self._live and step_ns < -LATE_NS and abs(delay_ns) < _JITTER_NS
            if not fits and not self._confirms_doubt(count_ns, delay_ns, source, claim):
                return False
            self._tally.restarts += step_ns <= 0
            self._jump(time, count_ns, arrival_ns, is_restart=step_ns <= 0)
        else:
            self._accept(time, count_ns, arrival_ns, delay_ns, source)
            return True
        source.line, source.delay_ns = self._line, 0
        return True

    def _accept(
        self, time: float, count_ns: int, arrival_ns: int, delay_ns: int, source: Source
    ) -> None:
        if source.line is not self._line:
            source.line, source.delay_ns = self._line, delay_ns * (LATE_NS < delay_ns <= _LAG_NS)
        elif delay_ns < source.delay_ns:
            source.delay_ns = max(delay_ns, 0)
        step_ns, is_late = count_ns - self._count_ns, delay_ns > source.delay_ns + LATE_NS
        if step_ns <= 0:
            if source.is_position:
                self._doubted = None
        elif is_late and (self.is_settled or self._is_backlog(count_ns)):
            self._add_late(time, count_ns, arrival_ns, delay_ns - source.delay_ns, source)
        else:
            self._advance(time, count_ns, source)
            self._late, self.backlog_ns = None, 0
            if self._live and (is_late or not source.delay_ns):
                self._learn(count_ns, arrival_ns)
        if source.line is not self._line:
            source.line, source.delay_ns = self._line, 0

    def _is_backlog(self, count_ns: int) -> bool:
        """A read that goes on from the last time and is late to its end has been held up."""
        if self._last_in_read is None or count_ns - self._count_ns > _LAG_NS:
            return False
        return self._delay(self._newest_in_read(count_ns), self.heard_ns) > LATE_NS

    def set_by_first_fix(self, time: float, arrival_ns: int, source: Source, claim: Claim) -> None:
        """A receiver sets its clock at its first fix, so that time is believed whatever it is."""
        count_ns = self._count_of(time)
        step_ns, delay_ns = count_ns - self._count_ns, self._delay(count_ns, arrival_ns)
        goes_back = claim is not Claim.ADVANCES or step_ns < -_LAG_NS
        is_off = step_ns > 0 and (
            self._is_impossible(step_ns, delay_ns, source) or delay_ns > LATE_NS
        )
        if not self._expects_jump and (goes_back or is_off):
            self._tally.restarts += goes_back
            self._jump(time, count_ns, arrival_ns, is_restart=goes_back)
        else:
            self.believes(time, arrival_ns, source)
        self.has_fix = True

    def _count_of(self, time: float) -> int:
        if self._time is None:
            return 0
        return self._count_ns + round(seconds_between(self._time, time) * NS)

    def _delay(self, count_ns: int, arrival_ns: int) -> int:
        line = self._line
        return 0 if line is None else arrival_ns - count_ns - line.offset_at(count_ns)

    def _is_impossible(self, step_ns: int, delay_ns: int, source: Source) -> bool:
        if step_ns <= 0:
            return step_ns < -_LAG_NS
        if self.is_settled:
            # A kind that comes for the first time may simply be quicker than the others.
            return delay_ns < -(LATE_NS if source.order > 0 else _LAG_NS)
        if self._live:
            # With no offset to go by, only a kind that has kept step may take the clock far.
            return step_ns > _LAG_NS and self.newest - source.order > LONGEST_LAG
        if not source.period:
            return step_ns > _LAG_NS
        due = max(source.order + source.period - self.newest, 0.0)
        return step_ns / NS > due + 1.6 * source.period

    def _confirms_doubt(self, count_ns: int, delay_ns: int, source: Source, claim: Claim) -> bool:
        """Notes a doubted time, and tells whether it proves the one before it right."""
        run, is_position = self._doubted, source.is_position
        gap_ns = 0 if run is None else count_ns - run.last_ns
        if run is None:
            continues = False
        elif claim is Claim.REPEATS:
            # Lines that come twice prove a step only by coming in order and at the receiver's pace.
            keeps_pace = abs(delay_ns - run.delay_ns) <= min(gap_ns // 2, _JITTER_NS)
            continues = self._live and (gap_ns == 0 or keeps_pace)
        else:
            continues = abs(gap_ns) <= _LAG_NS or (gap_ns > 0 and is_position >= run.has_position)
        if run is None or not continues:
            if run is None or is_position >= run.has_position:
                self._doubted = _Run(count_ns, count_ns, delay_ns, is_position)
            return False
        has_standing = run.has_position or not self.has_fix
        has_standing |= count_ns - run.first_ns > _LONGEST_DOUBT * NS
        run.has_position |= is_position
        if gap_ns == 0:
            return False
        run.last_ns, run.length = count_ns, run.length + 1
        return has_standing and (claim is not Claim.REPEATS or run.length >= _LEVEL_ARRIVALS)

    def _add_late(
        self, time: float, count_ns: int, arrival_ns: int, delay_ns: int, source: Source
    ) -> None:
        run, doubted = self._late, self._doubted
        span_ns = 0 if run is None else count_ns - run.first_ns
        if run is None or run.delay_ns - delay_ns > min(span_ns // 2, _JITTER_NS):
            run = self._late = _Run(count_ns, count_ns, delay_ns)
            is_level = False
        else:
            # A delay that grows once is a second stall. One that keeps growing is a faster clock.
            has_grown = delay_ns - run.delay_ns > _JITTER_NS and run.length < _LEVEL_ARRIVALS
            run.length, run.delay_ns = run.length + 1, max(run.delay_ns, delay_ns)
            is_no_stall = delay_ns > _LONGEST_STALL_NS and run.length >= _LEVEL_ARRIVALS
            is_level = not has_grown and (span_ns >= _LEVEL_NS or is_no_stall)
        # After a step back by one period, the next time advances again, and is merely late.
        agrees = doubted is not None and abs(delay_ns - doubted.delay_ns) < _JITTER_NS
        agrees = agrees and not self.backlog_ns
        self._advance(time, count_ns, source)
        self.backlog_ns = delay_ns
        if is_level or agrees:
            self._tally.restarts += agrees
            self._note_rise(delay_ns, arrival_ns)
            self._start_line(count_ns, arrival_ns)

    def _advance(self, time: float, count_ns: int, source: Source | None) -> None:
        self.step_ns = count_ns - self._count_ns
        self._time, self._count_ns = time, count_ns
        self.newest = (count_ns + self._shift_ns) / NS
        # The fixes own the clock, so other sentences do not refute a position's time.
        run = self._doubted
        if run is not None and (source is None or source.is_position >= run.has_position):
            self._doubted = None

    def _jump(self, time: float, count_ns: int, arrival_ns: int, *, is_restart: bool) -> None:
        if is_restart:
            self._shift_ns += self._count_ns - count_ns + _AFTER_RESTART_NS
        self._advance(time, count_ns, None)
        self.step_ns, self.has_fix, self.jumps = LATE_NS, False, self.jumps + 1
        if not self._live:
            return
        # The old offset may still fit: after a reconnect, or when a wrong time had been believed.
        delay_ns = self._delay(count_ns, arrival_ns)
        if self.is_settled and -_JITTER_NS <= delay_ns <= self.backlog_ns + LATE_NS:
            self.era += 1
        else:
            self._start_line(count_ns, arrival_ns)

    def _start_line(self, count_ns: int, arrival_ns: int) -> None:
        count_ns = self._newest_in_read(count_ns)
        self._steps += self._line is not None
        self._line = LeastDelay(count_ns, arrival_ns - count_ns, self._line)
        self._late, self.backlog_ns = None, 0
        self.is_settled, self._settling = False, _Run(count_ns, count_ns, arrival_ns - count_ns)

    def _newest_in_read(self, count_ns: int) -> int:
        if self._last_in_read is None:
            return count_ns
        last_ns = self._count_of(self._last_in_read)
        return last_ns if 0 < last_ns - count_ns < _LONGEST_BACKLOG * NS else count_ns

    def _learn(self, count_ns: int, arrival_ns: int) -> None:
        line = self._line
        assert line is not None
        count_ns = self._newest_in_read(count_ns)
        delay_ns = arrival_ns - count_ns - line.offset_at(count_ns)
        if abs(delay_ns) > LATE_NS:
            if delay_ns > 0:
                self._note_rise(delay_ns, arrival_ns)
            self._start_line(count_ns, arrival_ns)
            return
        if not self.is_settled:
            self._settle(count_ns, arrival_ns - count_ns, line)
        elif delay_ns < -_LONE_FALL_NS and abs(count_ns - self._fell_ns) > _SECOND_FALL_NS:
            self._fell_ns = count_ns
            return
        if rise_ns := line.add(count_ns, arrival_ns - count_ns):
            self._note_rise(rise_ns, arrival_ns)

    def _settle(self, count_ns: int, offset_ns: int, line: LeastDelay) -> None:
        run = self._settling
        if run is None or abs(offset_ns - run.delay_ns) > LATE_NS:
            run = self._settling = _Run(count_ns, count_ns, offset_ns)
        run.length += count_ns > run.last_ns
        run.last_ns = count_ns
        self.is_in_step |= line.seconds >= _STEADY_SECONDS
        has_lasted = run.length >= _SETTLING_ARRIVALS and count_ns - run.first_ns >= _SETTLING_NS
        self.is_settled = has_lasted and self.is_in_step

    def _note_rise(self, rise_ns: int, arrival_ns: int) -> None:
        since_ns = 0 if self._rose_ns is None else arrival_ns - self._rose_ns
        if 0 < since_ns < _STEADY_SECONDS * NS and rise_ns >= _OTHER_PACE * since_ns:
            self.is_in_step = self.is_settled = False
        self._rose_ns = arrival_ns

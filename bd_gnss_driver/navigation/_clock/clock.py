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
_LAG_NS = round(LONGEST_LAG * NS)
# Two delays that differ by less than this are level.
_JITTER_NS = NS // 10
# Arrivals judge times only after both clocks have run together for this long, and a delay is a step
# once it has stayed level for as long. Beyond the longest likely stall, the arrivals are enough.
_LEVEL_NS, _LEVEL_ARRIVALS, _LONGEST_STALL_NS = NS, 3, 60 * NS
# An arrival that is early by more than the first figure may have a time that is a little wrong. It
# lowers the offset only if another one was as early within the second figure.
_LONE_FALL_NS, _SECOND_FALL_NS = 5_000_000, 3 * NS
# Rises of the offset that follow each other at this rate show a host's clock at another pace.
_OTHER_PACE, _STEADY_SECONDS = 0.003, 10
# A time leaps if it is this many periods ahead of the one that was due. One lost line is no leap.
_LEAP = 1.6
_LONGEST_BACKLOG_NS = 3600 * NS
# Times without a position overrule those of the fixes only after this long without a fix.
_LONGEST_DOUBT_NS = 10 * NS
# A step back adds this much to the order, so that no value carries over it.
_AFTER_RESTART_NS = 1000 * NS


class Claim(Enum):
    """How a time compares with the earlier times of its own kind of sentence."""

    ADVANCES = auto()
    GOES_BACK = auto()
    REPEATS = auto()
    """The whole sentence has come before."""


class Source:
    """What the clock needs to know of one kind of sentence."""

    __slots__ = ("is_position", "order", "period")

    def __init__(self, *, is_position: bool = False) -> None:
        self.is_position = is_position
        self.order = -float("inf")
        """This is the order of its latest time that was believed."""
        self.period = 0.0
        """The usual seconds between two of them, or zero while that is unknown."""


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
    source: Source | None = None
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
        """A fix has come since the port opened. Until then the receiver may make times up."""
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
        self._quickest: Source | None = None
        """This kind was the last to bring a new time without delay."""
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
            if self._line is not None and now_ns < self.heard_ns - _JITTER_NS:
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
        self,
        time: float,
        arrival_ns: int,
        source: Source,
        claim: Claim,
        *,
        is_first_fix: bool = False,
    ) -> bool:
        """Judges a time of day. A receiver sets its clock at its first fix, so that is believed."""
        count_ns = self._count_of(time)
        step_ns, delay_ns = count_ns - self._count_ns, self._delay(count_ns, arrival_ns)
        goes_back = claim is not Claim.ADVANCES or step_ns < -_LAG_NS
        if self._expects_jump:
            self._jump(time, count_ns, arrival_ns, is_restart=True, is_level=False)
        elif goes_back or (step_ns > 0 and self._is_too_new(step_ns, delay_ns, source)):
            run = self._doubted
            is_level = run is not None and abs(delay_ns - run.delay_ns) < _JITTER_NS
            # Both clocks go back together when a log that goes back is replayed.
            fits = self._live and step_ns < -LATE_NS and abs(delay_ns) < _JITTER_NS
            if not (is_first_fix or fits or self._confirms(count_ns, delay_ns, source, claim)):
                return False
            self._tally.restarts += step_ns <= 0
            self._jump(time, count_ns, arrival_ns, is_restart=step_ns <= 0, is_level=is_level)
        elif step_ns <= 0:
            self._refute(source)
        elif delay_ns <= LATE_NS or is_first_fix:
            self._advance(time, count_ns, source)
            if self._live:
                self._learn(count_ns, arrival_ns, source)
        else:
            self._add_late(time, count_ns, arrival_ns, source)
        self.has_fix |= is_first_fix
        return True

    def _count_of(self, time: float) -> int:
        if self._time is None:
            return 0
        return self._count_ns + round(seconds_between(self._time, time) * NS)

    def _delay(self, count_ns: int, arrival_ns: int) -> int:
        line = self._line
        return 0 if line is None else arrival_ns - count_ns - line.offset_at(count_ns)

    def _is_too_new(self, step_ns: int, delay_ns: int, source: Source) -> bool:
        if self.is_settled and delay_ns <= LATE_NS and not self.backlog_ns:
            # A kind that comes for the first time may simply be quicker than the others.
            return delay_ns < -(LATE_NS if source.order > 0 else _LAG_NS)
        if self._live and not self.is_settled:
            # With no offset to go by, only a kind that has kept step may take the clock far.
            return step_ns > _LAG_NS and self.newest - source.order > LONGEST_LAG
        # The arrivals of a backlog say no more of a time than those of a log.
        if not source.period:
            return step_ns > _LAG_NS
        due = max(source.order + source.period - self.newest, 0.0)
        is_leap = step_ns / NS > due + _LEAP * source.period
        return delay_ns < -LATE_NS or (is_leap and not (self._live and abs(delay_ns) < _JITTER_NS))

    def _confirms(self, count_ns: int, delay_ns: int, source: Source, claim: Claim) -> bool:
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
            # Another kind may lag behind the doubted time, but its own kind must advance.
            is_near = (0 if source is run.source else -_LAG_NS) <= gap_ns <= _LAG_NS
            continues = is_near or (gap_ns > 0 and is_position >= run.has_position)
        if run is None or not continues:
            if run is None or is_position >= run.has_position:
                self._doubted = _Run(count_ns, count_ns, delay_ns, source, is_position)
            return False
        is_gap = 0 < count_ns - self._count_ns <= _LAG_NS and delay_ns >= -LATE_NS
        has_standing = run.has_position or not self.has_fix or is_gap
        has_standing |= count_ns - run.first_ns > _LONGEST_DOUBT_NS
        run.has_position |= is_position
        if gap_ns == 0:
            return False
        run.last_ns, run.length = count_ns, run.length + 1
        return has_standing and (claim is not Claim.REPEATS or run.length >= _LEVEL_ARRIVALS)

    def _refute(self, source: Source) -> None:
        """The fixes own the clock, so other sentences do not refute a position's time."""
        if self._doubted is not None and source.is_position >= self._doubted.has_position:
            self._doubted = None

    def _advance(self, time: float, count_ns: int, source: Source) -> None:
        self.step_ns = count_ns - self._count_ns
        self._time, self._count_ns = time, count_ns
        self.newest = (count_ns + self._shift_ns) / NS
        if self._doubted is not None:
            self._refute(source)

    def _add_late(self, time: float, count_ns: int, arrival_ns: int, source: Source) -> None:
        run, doubted, delay_ns = self._late, self._doubted, self._delay(count_ns, arrival_ns)
        # A read that goes on from the last time, and is late to its end, is a backlog.
        is_backlog = self._last_in_read is not None and count_ns - self._count_ns <= _LAG_NS
        is_backlog = is_backlog and self._delay(*self._freshest(count_ns, arrival_ns)) > LATE_NS
        self._advance(time, count_ns, source)
        if (quickest := self._quickest) is not None and quickest is not source:
            # Some kinds take longer than others, which says nothing while the quickest still comes.
            overdue = self.newest - quickest.order - 2 * (quickest.period or LONGEST_LAG)
            if overdue <= 0 and delay_ns <= _LAG_NS:
                return
        if not self.is_settled and not is_backlog:
            self._learn(count_ns, arrival_ns, source)
            return
        span_ns = 0 if run is None else count_ns - run.first_ns
        if run is None or run.delay_ns - delay_ns > min(span_ns // 2, _JITTER_NS):
            self._late = _Run(count_ns, count_ns, delay_ns)
            # After a step back by one period, the next time advances again, and is merely late.
            is_level = doubted is not None and abs(delay_ns - doubted.delay_ns) < _JITTER_NS
            is_level = is_level and not self.backlog_ns
            self._tally.restarts += is_level
        else:
            # A delay that grows once is a second stall. One that keeps growing is a faster clock.
            has_grown = delay_ns - run.delay_ns > _JITTER_NS and run.length < _LEVEL_ARRIVALS
            run.length, run.delay_ns = run.length + 1, max(run.delay_ns, delay_ns)
            is_no_stall = delay_ns > _LONGEST_STALL_NS and run.length >= _LEVEL_ARRIVALS
            is_level = not has_grown and (span_ns >= _LEVEL_NS or is_no_stall)
        self.backlog_ns = delay_ns
        if is_level:
            self._start_line(count_ns, arrival_ns, is_level=True)
            self._note_rise(delay_ns, arrival_ns)

    def _jump(
        self, time: float, count_ns: int, arrival_ns: int, *, is_restart: bool, is_level: bool
    ) -> None:
        if is_restart:
            self._shift_ns += self._count_ns - count_ns + _AFTER_RESTART_NS
        self._time, self._count_ns, self.step_ns = time, count_ns, LATE_NS
        self.newest = (count_ns + self._shift_ns) / NS
        self._doubted, self._expects_jump = None, False
        self.jumps += 1
        if not self._live:
            return
        # The old offset may still fit, as after a reconnect or a gap within a backlog.
        delay_ns = self._delay(count_ns, arrival_ns)
        is_late = is_restart and delay_ns > self.backlog_ns + LATE_NS
        if self.is_settled and delay_ns >= -_JITTER_NS and not is_late:
            self.era += is_restart
        else:
            self._start_line(count_ns, arrival_ns, is_level=is_level)

    def _start_line(self, count_ns: int, arrival_ns: int, *, is_level: bool) -> None:
        """After a step that level delays have proved, the clocks are known to run together."""
        count_ns, arrival_ns = self._freshest(count_ns, arrival_ns)
        self._steps += self._line is not None
        self._line = LeastDelay(count_ns, arrival_ns - count_ns, self._line)
        self._late, self.backlog_ns, self._quickest = None, 0, None
        self._settling = _Run(count_ns, count_ns, arrival_ns - count_ns)
        self.is_settled &= is_level

    def _freshest(self, count_ns: int, arrival_ns: int) -> tuple[int, int]:
        """Gives the newest time of the read at hand and its arrival, if that was foreseen."""
        if self._last_in_read is not None:
            last_ns = self._count_of(self._last_in_read)
            if 0 < last_ns - count_ns < _LONGEST_BACKLOG_NS:
                return last_ns, self.heard_ns
        return count_ns, arrival_ns

    def _learn(self, count_ns: int, arrival_ns: int, source: Source) -> None:
        line = self._line
        assert line is not None
        if self._last_in_read is not None:
            count_ns, arrival_ns = self._freshest(count_ns, arrival_ns)
        offset_ns = arrival_ns - count_ns
        delay_ns = offset_ns - line.offset_at(count_ns)
        self._late, self.backlog_ns = None, 0
        if abs(delay_ns) > LATE_NS:
            self._start_line(count_ns, arrival_ns, is_level=False)
            self._note_rise(delay_ns, arrival_ns)
        elif (
            self.is_settled
            and delay_ns < -_LONE_FALL_NS
            and abs(count_ns - self._fell_ns) > _SECOND_FALL_NS
        ):
            self._fell_ns = count_ns
        else:
            if not self.is_settled:
                self._settle(count_ns, offset_ns, line)
            if rise_ns := line.add(count_ns, offset_ns):
                self._note_rise(rise_ns, arrival_ns)
        self._quickest = source

    def _settle(self, count_ns: int, offset_ns: int, line: LeastDelay) -> None:
        run = self._settling
        if run is None or abs(offset_ns - run.delay_ns) > LATE_NS:
            run = self._settling = _Run(count_ns, count_ns, offset_ns)
        run.length += count_ns > run.last_ns
        run.last_ns = count_ns
        self.is_in_step |= line.seconds >= _STEADY_SECONDS
        has_lasted = run.length >= _LEVEL_ARRIVALS and count_ns - run.first_ns >= _LEVEL_NS
        self.is_settled = has_lasted and self.is_in_step

    def _note_rise(self, rise_ns: int, arrival_ns: int) -> None:
        if rise_ns <= 0:
            return
        since_ns = 0 if self._rose_ns is None else arrival_ns - self._rose_ns
        if 0 < since_ns < _STEADY_SECONDS * NS and rise_ns >= _OTHER_PACE * since_ns:
            self.is_in_step = self.is_settled = False
        self._rose_ns = arrival_ns

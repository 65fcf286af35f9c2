"""The one clock: it judges each time that the receiver states, for epochs and samples alike.

A time cannot be right if it arrives before it could have been measured, or does not advance. Such a
time is doubted, and moves nothing until the next one agrees with it. Any other time is believed,
however late it comes, and its arrival goes to the `Offset`.

The arrivals of a log or a backlog say nothing. There, a time that leaps is doubted too.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto

from .._model.tally import Tally
from .._model.timescales import DAY, NS, seconds_between
from .offset import JITTER_NS, LATE_NS, LEVEL_ARRIVALS, Offset, Tracking

LONGEST_LAG = 2.01
"""A sentence may come this many seconds behind the newest time, and still be believed."""
_LAG_NS = round(LONGEST_LAG * NS)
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
        self.order = -math.inf
        """This is the order of its latest time that was believed."""
        self.period = 0.0
        """It usually comes after this many seconds, or zero while that is unknown."""


@dataclass(slots=True)
class _Doubt:
    """Doubted times that agree with each other."""

    first_ns: int
    last_ns: int
    delay_ns: int
    source: Source
    has_position: bool
    times: int = 1


class Clock:
    """It names each believed time by its order: seconds on a scale that never goes back."""

    def __init__(self, tally: Tally, *, live: bool) -> None:
        self.offset = Offset()
        self.newest = 0.0
        """This is the order of the newest time that was believed."""
        self.step_ns = 0
        """The newest time came this long after the one before it."""
        self.has_fix = False
        """A fix has come since the port opened. Until then the receiver may make times up."""
        self.jumps = 0
        self.era = 0
        """It changes when earlier stamps stop being a bound for later ones."""
        self._tally, self._live = tally, live
        # The receiver's time is counted on through midnights, and shifted to give the order.
        self._time = 0.0
        self._count_ns = self._shift_ns = self._heard_ns = 0
        self._leap_ns = -_AFTER_RESTART_NS * DAY
        self._expects_jump = True
        self._last_in_read: float | None = None
        self._doubt: _Doubt | None = None
        self._quickest: Source | None = None
        """This kind was the last to bring a new time without delay."""

    @property
    def tracking(self) -> Tracking | None:
        return self.offset.tracking

    def expect_jump(self) -> None:
        """The next time may be on any scale, as after a reconnect."""
        self._expects_jump, self.has_fix = True, False

    def hear(self, now_ns: int) -> None:
        """Bytes have come. If the host's clock went back, the offset is known to be wrong."""
        if now_ns <= self._heard_ns:
            self.era += 1
            self.offset.is_settled &= now_ns == self._heard_ns
        self._heard_ns, self._last_in_read = now_ns, None

    def foresee(self, time: float) -> None:
        """The read at hand ends with this time, which shows the age of the earlier ones in it."""
        self._last_in_read = time

    def order_of(self, time: float) -> float:
        count_ns = self._count_ns + self._step_to(time)
        return (count_ns + self._shift_ns) / NS

    def earliest_arrival(self, order: float) -> int:
        return self.offset.earliest_arrival(round(order * NS) - self._shift_ns)

    def is_held_up(self, order: float, delay_ns: int) -> bool:
        """Tells whether a measurement came only when the next one was about due."""
        if self._last_in_read is not None and order < self.order_of(self._last_in_read):
            return True
        return delay_ns > LATE_NS or (self.offset.is_settled and delay_ns > 0.9 * self.step_ns)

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
        step_ns = self._step_to(time)
        count_ns, doubt = self._count_ns + step_ns, self._doubt
        delay_ns = 0
        if self._live and self.jumps:
            delay_ns = arrival_ns - self.offset.earliest_arrival(count_ns)
        agrees = doubt is not None and abs(delay_ns - doubt.delay_ns) < JITTER_NS
        goes_back = claim is not Claim.ADVANCES or step_ns < -_LAG_NS
        if self._expects_jump:
            self._jump(time, count_ns, arrival_ns, delay_ns, is_restart=True, is_level=False)
        elif goes_back or (step_ns > 0 and self._is_too_new(step_ns, delay_ns, source)):
            # Both clocks go back together when a log that goes back is replayed.
            fits = self._live and step_ns < -LATE_NS and abs(delay_ns) < JITTER_NS
            if not (is_first_fix or fits or self._confirms(count_ns, delay_ns, source, claim)):
                return False
            self._tally.restarts += step_ns <= 0
            self._jump(
                time, count_ns, arrival_ns, delay_ns, is_restart=step_ns <= 0, is_level=agrees
            )
        else:
            # The fixes own the clock, so other sentences do not refute a position's time.
            if doubt is not None and (
                source.is_position or (step_ns > 0 and not doubt.has_position)
            ):
                self._doubt = None
            if step_ns > 0:
                self._time, self._count_ns, self.step_ns = time, count_ns, step_ns
                self.newest = (count_ns + self._shift_ns) / NS
                if delay_ns > LATE_NS and not is_first_fix:
                    self._add_late(arrival_ns, delay_ns, source, agrees)
                elif self._live:
                    self.offset.learn(*self._freshest(arrival_ns))
                    self._quickest = source
        if is_first_fix:
            self.has_fix = True
        return True

    def _step_to(self, time: float) -> int:
        step = seconds_between(self._time, time)
        if self._time >= DAY:
            self._leap_ns = self._count_ns
        elif step < 0 and self._time < time < DAY and self._count_ns - self._leap_ns < 2 * _LAG_NS:
            step -= 1  # A late sentence is from before the leap second that has just passed.
        return round(step * NS)

    def _is_too_new(self, step_ns: int, delay_ns: int, source: Source) -> bool:
        offset = self.offset
        if (
            offset.is_settled
            and delay_ns <= LATE_NS
            and (not offset.backlog_ns or delay_ns < JITTER_NS)
        ):
            # A kind that comes for the first time may simply be quicker than the others.
            return delay_ns < -(LATE_NS if source.order > 0 else _LAG_NS)
        if self._live and not offset.is_settled:
            # With no offset to go by, only a kind that has kept step may take the clock far.
            return step_ns > _LAG_NS and self.newest - source.order > LONGEST_LAG
        if not source.period:
            return step_ns > _LAG_NS
        due = max(source.order + source.period - self.newest, 0.0)
        return step_ns / NS > due + _LEAP * source.period

    def _confirms(self, count_ns: int, delay_ns: int, source: Source, claim: Claim) -> bool:
        """Notes a doubted time, and tells whether it proves the one before it right."""
        doubt, is_position = self._doubt, source.is_position
        if doubt is None or not self._continues(doubt, count_ns, delay_ns, source, claim):
            if doubt is None or is_position >= doubt.has_position:
                self._doubt = _Doubt(count_ns, count_ns, delay_ns, source, is_position)
            return False
        is_gap = 0 < count_ns - self._count_ns <= _LAG_NS and delay_ns >= -LATE_NS
        has_lasted = count_ns - doubt.first_ns > _LONGEST_DOUBT_NS
        has_standing = doubt.has_position or not self.has_fix or is_gap or has_lasted
        doubt.has_position |= is_position
        if count_ns == doubt.last_ns:
            return False
        doubt.last_ns, doubt.times = count_ns, doubt.times + 1
        return has_standing and (claim is not Claim.REPEATS or doubt.times >= LEVEL_ARRIVALS)

    def _continues(
        self, doubt: _Doubt, count_ns: int, delay_ns: int, source: Source, claim: Claim
    ) -> bool:
        gap_ns = count_ns - doubt.last_ns
        if claim is Claim.REPEATS:
            # Lines that come twice prove a step only by coming in order and at the receiver's pace.
            keeps_pace = abs(delay_ns - doubt.delay_ns) <= min(gap_ns // 2, JITTER_NS)
            return self._live and (gap_ns == 0 or keeps_pace)
        # Another kind may lag behind the doubted time, but its own kind must advance.
        is_near = (0 if source is doubt.source else -_LAG_NS) <= gap_ns <= _LAG_NS
        return is_near or (gap_ns > 0 and source.is_position >= doubt.has_position)

    def _add_late(self, arrival_ns: int, delay_ns: int, source: Source, agrees: bool) -> None:
        offset, quickest = self.offset, self._quickest
        # Some kinds take longer than others, which says nothing while the quickest still comes.
        if quickest is not None and quickest is not source and delay_ns <= _LAG_NS:
            silence = self.newest - quickest.order
            if silence <= 2 * (quickest.period or LONGEST_LAG):
                return
        # A read that goes on from the last time, and is late to its end, is a backlog.
        last_ns, came_ns = self._freshest(arrival_ns)
        goes_on = self._last_in_read is not None and self.step_ns <= _LAG_NS
        if offset.is_settled or (goes_on and came_ns - offset.earliest_arrival(last_ns) > LATE_NS):
            # After a step back by one period, the next time advances again, and is merely late.
            is_step = agrees and not offset.backlog_ns
            self._tally.restarts += is_step
            offset.add_late(self._count_ns, arrival_ns, is_step=is_step)
        else:
            offset.learn(last_ns, came_ns)
            self._quickest = source

    def _jump(
        self,
        time: float,
        count_ns: int,
        arrival_ns: int,
        delay_ns: int,
        *,
        is_restart: bool,
        is_level: bool,
    ) -> None:
        if is_restart:
            self._shift_ns += self._count_ns - count_ns + _AFTER_RESTART_NS
            self.era += 1
        self._time, self._count_ns, self.step_ns = time, count_ns, LATE_NS
        self.newest = (count_ns + self._shift_ns) / NS
        self._doubt, self._quickest, self._expects_jump = None, None, False
        self.jumps += 1
        # The old offset may still fit, as after a reconnect or a gap within a backlog.
        offset = self.offset
        is_late = is_restart and delay_ns > offset.backlog_ns + LATE_NS
        if self._live and (not offset.is_settled or delay_ns < -JITTER_NS or is_late):
            offset.start(*self._freshest(arrival_ns), is_level=is_level)

    def _freshest(self, arrival_ns: int) -> tuple[int, int]:
        """Gives the newest time and its arrival, or the read's last if that was foreseen."""
        if self._last_in_read is not None:
            ahead_ns = self._step_to(self._last_in_read)
            if 0 < ahead_ns < _LONGEST_BACKLOG_NS:
                return self._count_ns + ahead_ns, self._heard_ns
        return self._count_ns, arrival_ns

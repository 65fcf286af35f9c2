"""Places the sentences that have a field for their time.

One whose time the clock believes goes to the epoch of that time. One whose time is empty or
doubted goes by its place in the cycle, and is stamped by its arrival.
"""

import math
from typing import Protocol

from ...protocol import Sentence
from .._clock.clock import Claim, Clock
from .._model import epoch as slot
from .._model.epoch import Part
from .._model.quality import Quality
from .._model.tally import Tally
from .._model.timescales import seconds_between
from .cycle import Cycle, Epochs
from .kind import Kind, is_same, observed_alone
from .schedule import Schedule
from .window import SAME_TIME, OpenEpoch, Window

# A sentence without a position begins a cycle only if that much of the period has passed.
_NEXT_CYCLE = 0.8
_MOST_DOUBTED = 64
_NO_FIX = (None, Quality.NONE)


class TimedEpochs(Epochs, Protocol):
    def open_timed(self, time: float, order: float, began_ns: int) -> OpenEpoch: ...

    def open_doubted(self, time: float, began_ns: int) -> OpenEpoch: ...

    def set_time(self, epoch: OpenEpoch, time: float, order: float) -> None: ...


class Placement:
    def __init__(
        self,
        epochs: TimedEpochs,
        schedule: Schedule,
        clock: Clock,
        window: Window,
        cycle: Cycle,
        tally: Tally,
        *,
        live: bool,
    ) -> None:
        self._epochs, self._schedule, self._clock = epochs, schedule, clock
        self._window, self._cycle, self._tally, self._live = window, cycle, tally, live
        self._doubted: list[OpenEpoch] = []
        """These epochs wait for the next believed time to show whether theirs was right."""

    def place(
        self, record: Sentence, kind: Kind, time: float | None, began_ns: int, idle_ns: int
    ) -> OpenEpoch | None:
        """Gives the sentence's epoch, or None if it is dropped."""
        if time is None:
            return self._by_cycle(kind, None, began_ns, idle_ns)
        cycle = self._cycle
        epoch = cycle.latest
        if (
            epoch is not None
            and epoch.time == time
            and epoch.ranks[slot.POSITION]
            and not epoch.time_is_doubted
            and kind not in epoch.lines
        ):
            cycle.go_on(epoch, kind)
            return _believed(kind, epoch)
        return self._by_time(record, kind, time, began_ns, idle_ns)

    def _by_time(
        self, record: Sentence, kind: Kind, time: float, began_ns: int, idle_ns: int
    ) -> OpenEpoch | None:
        clock, cycle = self._clock, self._cycle
        order = clock.order_of(time)
        known, latest = self._window.find(order, time, kind), cycle.latest
        is_pause = cycle.is_pause(idle_ns)
        claim = Claim.GOES_BACK if known is None and order < kind.order else Claim.ADVANCES
        twin = latest.lines.get(kind) if latest and latest.time_is_doubted else None
        if is_same(twin, record) and not self._has_no_fix(record, kind):
            self._tally.repeated += 1
            return None
        if known is not None and kind not in known.lines:
            time = known.time or 0.0
        elif known is not None:
            # A receiver that has lost the sky may stop its clock, and the loss is still news.
            may_be_news = is_pause or known.values[slot.QUALITY] is not Quality.NONE
            if may_be_news and self._has_no_fix(record, kind):
                claim = Claim.GOES_BACK
            elif is_same(known.lines[kind], record):
                claim = Claim.REPEATS
            elif known is not latest or is_pause:
                claim = Claim.GOES_BACK
            else:
                # A second line of one kind may be another system's, or a sentence's other half.
                self._tally.repeated += 1
                cycle.go_on(known, kind)
                return known

        jumps = clock.jumps
        first_ns = cycle.first_byte(began_ns, idle_ns) if cycle.held else began_ns
        is_first_fix = kind.is_position and not clock.has_fix
        is_first_fix = is_first_fix and self._quality_of(record, kind) not in _NO_FIX
        is_believed = clock.believes(time, first_ns, kind, claim, is_first_fix=is_first_fix)
        if clock.jumps != jumps:
            order, known = clock.order_of(time), None
        elif claim is Claim.REPEATS:
            assert known is not None
            self._tally.repeated += 1
            cycle.drop_repeats(known)
            cycle.go_on(known, kind)
            return None
        elif not is_believed and (known is not None or not self._fills_gap(kind, order)):
            return self._doubt(kind, time, began_ns, idle_ns)
        return _believed(kind, self._by_order(kind, time, order, known, began_ns, idle_ns))

    def _fills_gap(self, kind: Kind, order: float) -> bool:
        """Tells whether a sentence has merely been overtaken by the next one of its kind."""
        behind, period = kind.order - order, kind.period
        if not period or not 0 < behind < 2.5 * period:
            return False
        return abs(math.remainder(behind, period)) < SAME_TIME

    def _by_order(
        self,
        kind: Kind,
        time: float,
        order: float,
        epoch: OpenEpoch | None,
        began_ns: int,
        idle_ns: int,
    ) -> OpenEpoch:
        cycle, latest = self._cycle, self._cycle.latest
        is_newest = (timed := self._window.timed) is None or order > timed.order
        if epoch is None and is_newest:
            if latest is not None and self._lacks_only_time(latest, kind, time, began_ns, idle_ns):
                if latest in self._doubted:
                    self._doubted.remove(latest)
                self._epochs.set_time(latest, time, order)
                epoch = latest
            if self._doubted:
                self._judge_doubted(order)
        if latest is not None and (epoch is latest or order < latest.order):
            epoch = epoch or self._epochs.open_timed(time, order, began_ns)
            cycle.go_on(epoch, kind)
            return epoch
        step = 0.0
        if latest is not None and latest.time is not None:
            step = seconds_between(latest.time, time)
        # One of a faster stream begins no cycle, nor does a late one among the next one's leaders.
        is_fast = 0 < step < _NEXT_CYCLE * self._schedule.period
        if not kind.is_position and (is_fast or (kind.follows and cycle.holds_leaders)):
            return epoch or self._epochs.open_timed(time, order, began_ns)
        leaders = cycle.end(kind, step, idle_ns)
        first_ns = leaders[0].began_ns if leaders else began_ns
        epoch = epoch or self._epochs.open_timed(time, order, first_ns)
        cycle.begin(epoch, leaders)
        return epoch

    def _lacks_only_time(
        self, epoch: OpenEpoch, kind: Kind, time: float, began_ns: int, idle_ns: int
    ) -> bool:
        """Tells whether this sentence belongs to a cycle that began without a believed time."""
        if epoch.time is not None and not epoch.time_is_doubted and not epoch.time_is_loose:
            return False
        if kind in epoch.lines or epoch not in self._window.epochs:
            return False
        if epoch.time_is_doubted and epoch.time == time:
            return True
        is_placed = kind.follows is not None and bool(epoch.timed_kinds)
        return is_placed and self._cycle.fits(epoch, kind, began_ns, idle_ns)

    def _doubt(self, kind: Kind, time: float, began_ns: int, idle_ns: int) -> OpenEpoch | None:
        clock = self._clock
        if kind.doubted is None or kind.doubted[1] != clock.jumps:
            kind.doubted = (clock.newest, clock.jumps)
        if clock.newest > kind.doubted[0] or kind.is_late:
            # The other sentences go on without it, so its arrival says little about its time.
            self._tally.dropped += 1
            return None
        return self._by_cycle(kind, time, began_ns, idle_ns)

    def _by_cycle(
        self, kind: Kind, doubted: float | None, began_ns: int, idle_ns: int
    ) -> OpenEpoch:
        cycle, latest = self._cycle, self._cycle.latest
        step = 0.0
        if latest is not None and kind not in latest.lines:
            if doubted is None:
                # Some receivers change their order when they lose the time, so only a pause counts.
                joins = cycle.is_in_time(latest, began_ns, idle_ns)
            elif latest.time_is_doubted:
                joins = latest.time == doubted
            else:
                # In a log, a wrong time in the middle of a cycle may as well be a cut in the file.
                is_due = self._live and kind.is_due(latest.moment, latest.step)
                joins = is_due and cycle.fits(latest, kind, began_ns, idle_ns)
            if joins:
                self._tally.doubted += doubted is not None and not latest.time_is_doubted
                cycle.go_on(latest, kind)
                return latest
        if latest is not None and latest.time is not None and doubted is not None:
            step = 0.0 if self._live else seconds_between(latest.time, doubted)
        leaders = cycle.end(kind, step, idle_ns)
        first_ns = leaders[0].began_ns if leaders else began_ns
        if doubted is None:
            epoch = self._epochs.open_untimed(first_ns, is_cycle=True)
        else:
            epoch = self._epochs.open_doubted(doubted, first_ns)
            self._doubted = [*self._doubted[-_MOST_DOUBTED:], epoch]
        cycle.begin(epoch, leaders)
        return epoch

    def _judge_doubted(self, newest: float) -> None:
        """A doubted time was right if it lies between its neighbours."""
        doubted, self._doubted = self._doubted, []
        for epoch in doubted:
            if epoch.time is None or epoch not in self._window.epochs:
                continue
            order = self._clock.order_of(epoch.time)
            if epoch.order + SAME_TIME < order < newest - SAME_TIME:
                self._epochs.set_time(epoch, epoch.time, order)
                continue
            if epoch.announced or epoch.scores[slot.QUALITY] or self._live:
                self._tally.doubted += 1
                if not epoch.announced:
                    epoch.time, epoch.time_is_doubted = None, False
            else:
                self._tally.dropped += len(epoch.lines)
                epoch.announced |= Part.CLOSED

    def _has_no_fix(self, record: Sentence, kind: Kind) -> bool:
        return self._quality_of(record, kind) is Quality.NONE

    def _quality_of(self, record: Sentence, kind: Kind) -> Quality | None:
        alone = observed_alone(record, kind.observer, self._epochs.settings)
        quality: Quality | None = alone.values[slot.QUALITY]
        return quality


def _believed(kind: Kind, epoch: OpenEpoch) -> OpenEpoch:
    kind.doubted = None
    if epoch.order > kind.order:
        kind.order = epoch.order
    return epoch

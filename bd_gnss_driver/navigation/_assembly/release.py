"""Decides when each part of an epoch goes out.

A part waits for the kinds of sentence that are due in its epoch and give it best. Each kind is
waited for until its usual lag has passed and the line has been quiet for a moment. A newer epoch
never waits for an older one: before it hands on a part, the older ones hand on theirs as they are.
"""

from bisect import insort

from .._model import epoch as slot
from .._model.epoch import Part
from .._model.quality import Quality
from .._model.tally import Tally
from .._model.timescales import NS
from .kind import Kind
from .leaders import BATCH_NS
from .parts import Parts
from .schedule import Schedule
from .window import OpenEpoch, by_order

# Receivers that send a date at all send it at least once a second.
_DATE_WAIT_NS = 6 * NS // 5
_ANY_KIND = -1
_MEASURED = Part.FIX | Part.VELOCITY | Part.ATTITUDE


class Release:
    def __init__(self, parts: Parts, schedule: Schedule, tally: Tally) -> None:
        self.deadline: int | None = None
        """At this time `settle` has something to do, even if no bytes come."""
        self.heard_ns = 0
        self.orientation_first = False
        """The fix lets an orientation from the same read go before it."""
        self.skips_satellites = False
        """GSV has come, and was not decoded."""
        self._parts, self._schedule, self._tally = parts, schedule, tally
        self._waiting: list[OpenEpoch] = []
        self._newest: OpenEpoch | None = None
        """This is the newest epoch in which sentences are due."""
        self._date_deadline: int | None = None

    @property
    def quiet_ns(self) -> int:
        """A line that has been quiet for this long has finished its burst."""
        return max(round(self._parts.settings.max_wait * NS), BATCH_NS)

    def begin(self, epoch: OpenEpoch) -> None:
        """A newer epoch begins, so the last one waits only for kinds that are usually late."""
        last, self._newest = self._newest, epoch
        if last is None:
            return
        if last.is_done:
            self._close(last)
            return
        last.is_unfamiliar = False
        self.settle(self.heard_ns)
        if not last.is_done and self._date_deadline is None:
            self._parts.remember(last)

    def add(self, epoch: OpenEpoch) -> None:
        epoch.is_done = False
        insort(self._waiting, epoch, key=by_order)

    def on_sentence(self, epoch: OpenEpoch, kind: Kind) -> None:
        """The fix goes out from here, before the rest of the read is decoded."""
        epoch.fed_ns = self.heard_ns
        if epoch.is_done:
            self.add(epoch)
        newest = self._newest
        if epoch is not newest and newest is not None and epoch.order < newest.order:
            self._note_late(epoch, kind, newest)
            return
        if kind.too_late:
            self._schedule.learn_lateness(kind, 0)
        if epoch.announced & Part.FIX or not epoch.ranks[slot.POSITION]:
            return
        # The rest of the read costs little to wait for, so even kinds that are not due count.
        best, quality = self._schedule.best, epoch.values[slot.QUALITY]
        wanted = best.position | best.accuracy
        if quality is Quality.SINGLE or not epoch.ranks[slot.ACCURACY]:
            wanted |= best.geometry
        if wanted & ~epoch.kinds or quality is None or quality is Quality.NONE:
            return
        if not (epoch.is_unfamiliar or self.orientation_first or self._awaits_date(self.heard_ns)):
            self._make_way(Part.FIX, epoch)
            self._parts.fix(epoch)

    def settle(self, now_ns: int) -> None:
        """Hands on all that is ready or has waited long enough."""
        self.deadline = None
        if self._awaits_date(now_ns):
            self.deadline = self._date_deadline
            return
        is_oldest = True
        for epoch in self._waiting.copy():
            awaited = self._awaited(epoch, now_ns)
            self._hand_on(epoch, awaited, now_ns)
            is_oldest = is_oldest and not awaited & ~self._schedule.sky
            if is_oldest:
                self._solve(epoch)
                if not awaited:
                    self._finish(epoch)

    def finish(self, epoch: OpenEpoch) -> None:
        """Nothing more can come for this epoch, which is the oldest."""
        if not epoch.is_done:
            self._hand_on(epoch, 0, self.heard_ns)
            self._solve(epoch)
            self._finish(epoch)

    def close(self) -> None:
        last, self._newest = self._newest, None
        if last is not None and last.is_done:
            self._close(last)
        while self._waiting:
            self.finish(self._waiting[0])
        self.deadline = None

    def _note_late(self, epoch: OpenEpoch, kind: Kind, newest: OpenEpoch) -> None:
        epoch.heard = newest.moment
        # This is done at once, since it may tell the next fix that RTK is lost.
        self._parts.remember(epoch)
        passed = self._parts.passed(epoch) & (_MEASURED | Part.TIME)
        if passed != kind.too_late:
            self._schedule.learn_lateness(kind, passed)
        if passed & kind.parts & ~epoch.announced:
            self._tally.dropped += 1
        else:
            self._tally.late += 1

    def _awaited(self, epoch: OpenEpoch, now_ns: int) -> int:
        """Gives the bits of the kinds that the epoch still waits for."""
        schedule = self._schedule
        missing = schedule.all & ~epoch.kinds
        if self.skips_satellites:
            missing &= ~schedule.sky
        if epoch.has_ended or not (missing or epoch.is_unfamiliar):
            return 0
        is_newest = epoch is self._newest
        last_ns, quiet_ns = self.heard_ns if is_newest else epoch.fed_ns, self.quiet_ns
        if epoch.is_unfamiliar and self._waits_until(last_ns + quiet_ns, now_ns):
            return _ANY_KIND
        epoch.is_unfamiliar, awaited = False, 0
        for kind in schedule.kinds.values():
            if kind.bit & missing and kind.is_due(epoch.moment, epoch.step):
                can_come = is_newest or kind.lag_ns > epoch.step * NS / 2
                due_ns = max(epoch.began_ns + kind.lag_ns, last_ns)
                if can_come and self._waits_until(due_ns + quiet_ns, now_ns):
                    awaited |= kind.bit
        return awaited

    def _waits_until(self, deadline: int, now_ns: int) -> bool:
        if now_ns >= deadline:
            return False
        if self.deadline is None or deadline < self.deadline:
            self.deadline = deadline
        return True

    def _hand_on(self, epoch: OpenEpoch, awaited: int, now_ns: int) -> None:
        """Hands on each part that none of the awaited kinds would improve."""
        if awaited == _ANY_KIND:
            return
        parts, schedule, scores = self._parts, self._schedule, epoch.scores
        held = 0
        if awaited:
            held = Part.SKY
            sources = schedule.sources(awaited | epoch.kinds)
            held |= Part.ATTITUDE * bool(awaited & sources.attitude)
            held |= Part.VELOCITY * bool(awaited & sources.velocity)
            held |= Part.TIME * bool(awaited & sources.date and parts.calendar.today is None)
            if not epoch.announced & Part.FIX and self._fix_waits(epoch, awaited, now_ns):
                # Whether there is a fix also decides whether to believe the velocity and the time.
                held |= Part.FIX | Part.VELOCITY | Part.TIME
        ready = ~(held | epoch.announced)
        has_attitude = ready & Part.ATTITUDE and scores[slot.HEADING]
        if has_attitude and self.orientation_first:
            self._make_way(Part.ATTITUDE, epoch)
            parts.attitude(epoch)
        if ready & Part.FIX and scores[slot.QUALITY]:
            self._make_way(Part.FIX, epoch)
            parts.fix(epoch)
        if ready & Part.VELOCITY and scores[slot.VELOCITY]:
            self._make_way(Part.VELOCITY, epoch)
            parts.velocity(epoch)
        if has_attitude and not self.orientation_first:
            self._make_way(Part.ATTITUDE, epoch)
            parts.attitude(epoch)
        if ready & Part.TIME:
            parts.time(epoch, only_dated=bool(awaited))
        if ready & Part.SKY and epoch.has_sky:
            parts.sky(epoch)

    def _fix_waits(self, epoch: OpenEpoch, awaited: int, now_ns: int) -> bool:
        schedule = self._schedule
        sources = schedule.sources(awaited | epoch.kinds)
        if not epoch.ranks[slot.POSITION] or epoch.values[slot.QUALITY] in (None, Quality.NONE):
            # Before "no fix" goes out, any other sentence gets its chance to give one.
            kinds = (kind for kind in schedule.kinds.values() if kind.bit & awaited)
            return any(kind.is_position and not kind.too_late & Part.FIX for kind in kinds)
        if awaited & sources.position:
            return True
        wanted = (
            sources.accuracy if epoch.ranks[slot.ACCURACY] else sources.accuracy | sources.geometry
        )
        if not awaited & wanted:
            return False
        if epoch.accuracy_deadline is None:
            epoch.accuracy_deadline = now_ns + round(self._parts.settings.max_wait * NS)
        # On a slow line the accuracy may always come after `max_wait`, so waiting is in vain.
        lag_ns = min(kind.lag_ns for kind in schedule.kinds.values() if kind.bit & awaited & wanted)
        is_in_vain = epoch.began_ns + lag_ns > epoch.accuracy_deadline + BATCH_NS
        return not is_in_vain and self._waits_until(epoch.accuracy_deadline, now_ns)

    def _make_way(self, part: int, epoch: OpenEpoch) -> None:
        parts = self._parts
        for older in self._waiting:
            if older is epoch:
                return
            # A velocity is believed only beside a fix, so the fix goes first.
            needs_fix = part != Part.ATTITUDE and not older.announced & Part.FIX
            if needs_fix and older.scores[slot.QUALITY]:
                parts.fix(older)
            if part == Part.VELOCITY and not older.announced & part:
                parts.velocity(older)
            elif part == Part.ATTITUDE and not older.announced & part:
                parts.attitude(older)

    def _solve(self, epoch: OpenEpoch) -> None:
        if not epoch.announced & Part.SOLUTION:
            if not epoch.announced & Part.TIME:
                self._parts.time(epoch)
            self._parts.solution(epoch)

    def _finish(self, epoch: OpenEpoch) -> None:
        epoch.is_done = True
        self._waiting.remove(epoch)
        self._parts.remember(epoch)
        self._schedule.learn_sources(epoch, self._parts.settings)
        if epoch is not self._newest:
            self._close(epoch)

    def _close(self, epoch: OpenEpoch) -> None:
        if epoch.announced & Part.CLOSED:
            return
        # A receiver that sends no GSV has only its lists of the satellites in use for a sky.
        if epoch.gsa and not (self._schedule.sky or self.skips_satellites or epoch.has_sky):
            self._parts.sky(epoch)
        self._parts.closed(epoch)

    def _awaits_date(self, now_ns: int) -> bool:
        """A `gnss` stamp needs the receiver's date, so the first fixes wait for one."""
        parts = self._parts
        if parts.settings.time_source != "gnss" or parts.calendar.today is not None:
            self._date_deadline = None
            return False
        fixes = [each for each in self._waiting if each.ranks[slot.POSITION] and each.time]
        for epoch in fixes:
            if epoch.values[slot.DATE] is not None:
                parts.date(epoch)
        if fixes and self._date_deadline is None:
            self._date_deadline = now_ns + _DATE_WAIT_NS
        return parts.calendar.today is None and now_ns < (self._date_deadline or 0)

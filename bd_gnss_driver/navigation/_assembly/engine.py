"""One engine makes epochs of sentences, from a live line and from a log, by four rules.

Place. A sentence with a time goes to the epoch of that time (`placement.py`). One with none goes by
its place in the receiver's cycle (`cycle.py`). Both go by the schedule, the one table that learns
each kind's period, lag, place and parts (`schedule.py`). A lost line does not unlearn it.

Resolve. A part, such as the fix or the velocity, is made from its epoch and from one table of what
carries over (`parts.py`, `_resolve`). What has not come yet is the carried value.

Release. A part goes out when the sentences that it expects have come, or its patience is over:
once, and in order (`release.py`). A log has more patience, and keeps each epoch until no late
sentence can come for it.

Stamp. One clock holds the least offset of arrival from receiver time, for epochs and for samples
(`_clock`). Arrivals are facts, and nothing changes them before the clock has seen them. A time that
arrives before it could have been measured, or does not advance, is doubted: its sentence goes by
the cycle, is stamped by its arrival, and moves neither the clock nor the order until the next time
agrees. A time that is merely late is a stall.

Inertial samples pass by the epochs. They take the stamp and the latest attitude, and never wait.
"""

import dataclasses
from functools import cache

from ...protocol import Sentence
from ...protocol.groups import GroupCollector
from ...protocol.sentences.sky import GSA, GSV
from .._clock.clock import Claim, Clock, Source
from .._clock.stamps import Stamper, gnss_stamp
from .._model import epoch as slot
from .._model.epoch import Epoch, Part
from .._model.settings import Settings
from .._model.tally import Tally
from .._model.timescales import leap_seconds_on, seconds_between
from ..inertial._streams import SampleStreams
from ..inertial.readings import READERS
from ..inertial.sample import Sample
from ..inertial.sampler import SampleSink
from ..observers import OBSERVERS, time_of
from ..observers.registry import JOINERS
from .cycle import Cycle, repeats_list
from .kind import Kind
from .parts import Listener, Parts
from .placement import Placement
from .release import Release
from .schedule import Schedule
from .window import OpenEpoch, Window

# Some receivers send one part of a group of GSV with each epoch, but none takes longer than this.
_LONGEST_GSV_GROUP = 10.0  # s
# ZDA may state the time of sending, so it times an epoch only when no other time is this near.
_LONE_CLOCK = 10.0  # s


class Engine:
    """A live line has a `stamper`. A log has none, and may give any number for an arrival."""

    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally,
        stamper: Stamper | None = None,
        sink: SampleSink | None = None,
    ) -> None:
        live = stamper is not None
        self.settings = settings
        self.schedule = schedule = Schedule()
        self.near_time: float | None = None
        """This is the newest believed time of day, or else the first one of the log."""
        self._tally, self._stamper = tally, stamper
        self._clock = clock = stamper.clock if stamper else Clock(tally, live=False)
        clock.expect_jump()
        self._window = Window(live=live)
        self._parts = Parts(listener, settings, tally, live=live)
        self.release = Release(self._parts, schedule, tally)
        self.release.orientation_first = not live
        self.cycle = Cycle(self, schedule, clock.offset, tally, live=live)
        self._placement = Placement(
            self, schedule, clock, self._window, self.cycle, tally, live=live
        )
        stamp = self._stamp_sample if live else None
        self._samples = SampleStreams(sink, tally, self._parts.calendar, stamp) if sink else None
        self._joiner_of = cache(lambda make: make())
        self._gsv: GroupCollector[GSV] = GroupCollector()
        self._idle_ns = 0
        self._last_moment: float | None = None

    def configure(self, settings: Settings) -> None:
        self.settings = self._parts.settings = self._parts.calendar.settings = settings
        if self._stamper is not None:
            self._stamper.settings = settings

    def time_of(self, record: Sentence) -> float | None:
        """Gives the UTC time of day that a measurement or a sample states."""
        if (reader := READERS.get(record.__class__)) is None:
            return time_of(record, self.settings)
        utc = reader.utc(record, self.settings)
        return utc and utc.time_of_day

    def kind_of(self, record: Sentence) -> Kind | None:
        kind = self.schedule.kinds.get((record.__class__, record.talker))
        if kind is None and (observer := OBSERVERS.get(record.__class__)):
            return self.schedule.add(record, observer, self.settings)
        return kind

    def add(self, record: Sentence, began_ns: int, idle_ns: int = 0) -> None:
        """`idle_ns` is how long the line had been idle before the record's first byte."""
        cls = record.__class__
        if self._idle_ns:
            idle_ns, self._idle_ns = max(idle_ns, self._idle_ns), 0
        epoch = None
        kind = self.schedule.kinds.get((cls, record.talker)) or self.kind_of(record)
        if kind is None:
            # The pause then counts for the next sentence that feeds an epoch.
            self._idle_ns = idle_ns
            if (make := JOINERS.get(cls)) and (joined := self._joiner_of(make).add(record)):
                self.add(joined, began_ns)
        elif not kind.has_time:
            self.cycle.add(record, kind, began_ns, idle_ns)
        else:
            time = kind.observer.time_of(record, self.settings)  # type: ignore[misc]
            epoch = self._placement.place(record, kind, time, began_ns, idle_ns)
            if epoch is not None:
                self.observe(record, kind, epoch)
                if (leap := epoch.values[slot.LEAP_SECONDS]) not in (
                    None,
                    self.settings.leap_seconds,
                ):
                    self.settings = dataclasses.replace(self.settings, leap_seconds=leap)
        if (samples := self._samples) is not None:
            if epoch is not None and (
                epoch.ranks[slot.INS_STATE]
                or epoch.ranks[slot.ATTITUDE_SIGMA]
                or epoch.ranks[slot.HEADING] >= slot.INERTIAL_RANK
            ):
                samples.orienter.add(epoch)
            if (reader := READERS.get(cls)) and (epoch is not None or not reader.has_pose):
                samples.add(record, reader, began_ns, epoch, self.settings)

    def close(self) -> None:
        """The stream has ended, or breaks off. All that has come goes out."""
        self.cycle.release()
        self.cycle.epoch = self.cycle.latest = None
        for epoch in self._window.epochs:
            self._finish(epoch)
        self.release.close()

    # A live line calls these around the records of each read.

    @property
    def deadline(self) -> int | None:
        """`advance` has something to do at this time, if no bytes come first."""
        release = self.release
        if not self.cycle.held:
            return release.deadline
        held_until = release.heard_ns + max(self.cycle.patience_ns, release.quiet_ns)
        return min(held_until, release.deadline or held_until)

    def hear(self, now_ns: int) -> None:
        self.advance(now_ns)
        self.release.heard_ns = now_ns
        self._clock.hear(now_ns)

    def settle(self) -> None:
        self.release.settle(self.release.heard_ns)
        self._expire()

    def advance(self, now_ns: int) -> None:
        release = self.release
        # A host's clock that was set back must not make anything wait for it to catch up.
        while (deadline := self.deadline) is not None and not release.heard_ns <= now_ns < deadline:
            if deadline != release.deadline:
                self.cycle.release()
            release.settle(deadline)

    # A log that is still being written calls this.

    def release_all_but_newest(self) -> None:
        for epoch in self._window.epochs:
            if (
                epoch is self._window.timed
                or epoch is self.cycle.latest
                or epoch is self.cycle.epoch
            ):
                break
            self._finish(epoch)

    # `Placement` and `Cycle` call these.

    def open_timed(self, time: float, order: float, began_ns: int) -> OpenEpoch:
        epoch, window = OpenEpoch(began_ns), self._window
        window.insert(epoch, time, order)
        if self._stamper is not None:
            self._stamper.stamp_epoch(epoch, order, began_ns)
        if epoch is window.timed:
            self._note_time(time)
            self._begin(epoch)
        elif self._stamper is not None:
            epoch.step = self.schedule.period
        else:
            # A log is cut where its epochs begin, and one that came late begins nowhere.
            epoch.host_ns = window.after(epoch).host_ns
            epoch.announced |= self._parts.passed(epoch) & Part.CLOSED
        self._add_epoch(epoch)
        return epoch

    def open_doubted(self, time: float, began_ns: int) -> OpenEpoch:
        epoch = self.open_untimed(began_ns, is_cycle=True)
        epoch.time, epoch.time_is_doubted = time, True
        self._gsv = GroupCollector()
        return epoch

    def open_untimed(self, began_ns: int, *, is_cycle: bool) -> OpenEpoch:
        epoch = OpenEpoch(began_ns)
        if self._stamper is not None:
            self._stamper.stamp_epoch(epoch, None, began_ns)
        self._window.append(epoch)
        if is_cycle:
            self._begin(epoch)
        self._add_epoch(epoch)
        return epoch

    def set_time(self, epoch: OpenEpoch, time: float, order: float) -> None:
        self._window.set_time(epoch, time, order)
        self._note_time(time)
        self._last_moment = order
        if self._stamper is not None and not epoch.announced:
            self._stamper.stamp_epoch(epoch, order, epoch.began_ns)

    def observe(self, record: Sentence, kind: Kind, epoch: OpenEpoch) -> None:
        release = self.release
        if kind not in epoch.lines:
            if kind.moment is None:
                epoch.is_unfamiliar = True
            if not epoch.time_is_doubted:
                kind.note(epoch.moment, release.heard_ns - epoch.began_ns if self._stamper else 0)
                if kind.is_position and kind.period != self.schedule.period:
                    self.schedule.learn_period(kind, epoch)
            epoch.lines[kind] = record
            epoch.seen.add(kind.key)
            if kind.count == 1:
                epoch.kinds |= kind.bit
            if kind.has_time:
                epoch.timed_kinds |= kind.bit
        elif isinstance(record, GSA) and repeats_list(epoch, record):
            self._tally.repeated += 1
            return
        else:
            count = epoch.counts[kind] = epoch.counts.get(kind, 1) + 1
            if count >= kind.count:
                epoch.kinds |= kind.bit
        if kind.observer.time_is_loose and epoch.time is None:
            self._take_loose_time(record, kind, epoch)
        if kind.bit & self.schedule.sky:
            self._add_gsv(record, epoch)  # type: ignore[arg-type]
        else:
            epoch.speaker = kind.key
            kind.observer.observe(record, epoch, self.settings)
        timed = self._window.timed
        kind.is_late = timed is not epoch and timed is not None and epoch.order < timed.order
        if self._stamper is not None:
            release.on_sentence(epoch, kind)
        elif epoch.announced & Part.CLOSED:
            self._tally.dropped += 1
        else:
            self._tally.late += kind.is_late

    def _begin(self, epoch: OpenEpoch) -> None:
        if self._last_moment is not None:
            epoch.step = max(epoch.moment - self._last_moment, 0.0)
        self._last_moment = epoch.moment
        if self._stamper is not None:
            self.release.begin(epoch)

    def _add_epoch(self, epoch: OpenEpoch) -> None:
        if epoch.announced & Part.CLOSED:
            epoch.is_done = True
        else:
            self.release.add(epoch)
        # A live line leaves this until its fix is out.
        if self._stamper is None:
            self._expire()

    def _expire(self) -> None:
        while (epoch := self._window.pop_expired()) is not None:
            if not epoch.is_done:
                self._finish(epoch)

    def _finish(self, epoch: OpenEpoch) -> None:
        if self._stamper is None:
            # No later time has refuted it.
            epoch.time_is_doubted = False
        self.release.finish(epoch)

    def _note_time(self, time: float) -> None:
        near, self.near_time = self.near_time, time
        if near is not None and abs(seconds_between(near, time)) > _LONGEST_GSV_GROUP:
            self._gsv = GroupCollector()
        today = self._tally.rollovers and self._parts.calendar.today
        if today and self.settings.leap_seconds is None:
            # GPS time of a week that has wrapped would get the leap seconds of 19.6 years ago.
            self.settings = dataclasses.replace(self.settings, leap_seconds=leap_seconds_on(today))

    def _take_loose_time(self, record: Sentence, kind: Kind, epoch: OpenEpoch) -> None:
        time, near = kind.observer.time_of(record, self.settings), self.near_time  # type: ignore[misc]
        if time is not None and (near is None or abs(seconds_between(near, time)) >= _LONE_CLOCK):
            epoch.time, epoch.time_is_loose = time, True

    def _add_gsv(self, gsv: GSV, epoch: OpenEpoch) -> None:
        group = self._gsv.add((gsv.talker, gsv.system_id), gsv.total, gsv.number, gsv)
        if group is not None and gsv.in_view in (group[0].in_view, None):
            epoch.gsv_groups.append(group)

    def _stamp_sample(self, sample: Sample, source: Source, epoch: Epoch | None) -> None:
        if epoch is not None:
            sample.host_ns, sample.stamp_ns = epoch.host_ns, self._parts.stamp(epoch)
            return
        assert self._stamper is not None
        clock, utc, order = self._clock, sample.utc, None
        if utc is not None:
            time = utc.time_of_day
            claim = Claim.ADVANCES if clock.order_of(time) > source.order else Claim.GOES_BACK
            if clock.believes(time, sample.host_ns, source, claim):
                order = source.order = clock.order_of(time)
        sample.host_ns, sample.stamp_ns = self._stamper.times_of(order, sample.host_ns)
        if self.settings.time_source == "gnss":
            calendar = self._parts.calendar
            sample.stamp_ns = gnss_stamp(None if order is None else utc, sample.host_ns, calendar)

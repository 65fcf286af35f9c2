"""Sorts sentences into epochs: by their own time, or else by the receiver's cycle."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Hashable

from ..protocol import Sentence
from ..protocol.groups import GroupCollector
from ..protocol.sentences.sky import GSV
from ._clock.dates import ROLLOVER_DAYS
from ._model import epoch as slot
from ._model.epoch import Epoch
from ._model.quality import Quality
from ._model.settings import Settings
from ._model.tally import Tally
from ._model.timescales import leap_seconds_on, seconds_between
from .announcer import Announcer, Listener
from .cycle import MOST_LISTS, CyclePlacer
from .inertial.readings import READERS
from .inertial.sampler import Sampler, SampleSink
from .jumps import JumpJudge
from .observers import OBSERVERS, Observer, time_of
from .observers.casic import FramePairer
from .stamping import Stamper
from .window import LONGEST_LAG, Window

_MAX_SENTENCES = 256
_NO_FIX = (None, Quality.NONE)
_LONGEST_GSV_GROUP = 10.0  # s; some receivers send one part an epoch
_LONE_CLOCK = 10.0  # s without another time, after which ZDA's makes the epochs


class Sorter(ABC):
    """When an epoch is announced is for its subclasses: one for live lines, one for logs."""

    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally | None,
        stamper: Stamper | None,
        sink: SampleSink | None,
        *,
        live: bool,
    ) -> None:
        self.tally = tally or Tally()
        self._stamper = stamper or Stamper(settings)
        self._announcer = Announcer(listener, settings, self._stamper if live else None, self.tally)
        self.sampler = Sampler(sink, self._announcer, self.tally, live=live) if sink else None
        self._settings = settings
        self._window = Window(live=live)
        self._cycle = CyclePlacer(
            self._open_untimed, self._add_untimed, self._count_repeat, live=live
        )
        self._jumps = JumpJudge()
        self._pairer = FramePairer()
        self._coming_time: float | None = None
        """The first time of a log that has been looked into."""
        self._gsv: GroupCollector[GSV] = GroupCollector()

    @property
    def settings(self) -> Settings:
        return self._announcer.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._settings = self._announcer.stamper.settings = settings
        self._announcer.settings = self._announcer.calendar.settings = settings

    def time_of(self, record: Sentence) -> float | None:
        """The UTC time of day of a measurement or sample, unless its kind is out of step."""
        if self._jumps.strays and (record.type, record.talker) in self._jumps.strays:
            return None
        if (reader := READERS.get(record.__class__)) is None:
            return time_of(record, self._settings)
        utc = reader.utc(record, self._settings)
        return utc and utc.time_of_day

    def add(self, record: Sentence, began_ns: int) -> None:
        observer = OBSERVERS.get(record.__class__)
        if observer is None and (pair := self._pairer.add(record)):
            record, observer = pair, OBSERVERS[pair.__class__]
        epoch = None
        if observer is not None:
            key, (_, read_time, is_loose) = (record.type, record.talker), observer
            time = None if read_time is None or is_loose else read_time(record, self._settings)
            if time is None:
                self._cycle.add(record, key, began_ns)
            else:
                epoch = self._add_timed(record, key, observer, time, began_ns)
        sampler = self.sampler
        if sampler is None:
            return
        if epoch is not None and (epoch.ranks[slot.INS_STATE] or epoch.ranks[slot.ATTITUDE_SIGMA]):
            sampler.orienter.add(epoch)
        if reader := READERS.get(record.__class__):
            sampler.add(record, reader, began_ns, epoch, self._settings)

    def _add_timed(
        self, record: Sentence, key: Hashable, observer: Observer, time: float, began_ns: int
    ) -> Epoch | None:
        """The sentence's epoch, unless it was dropped."""
        epoch = self._window.timed
        if time != self._window.time or epoch is None or key in epoch.seen:
            epoch = self._timed_epoch(record, key, observer, time, began_ns)
            if epoch is None:
                return None
        elif epoch is self._cycle.epoch:
            self._cycle.on_same_time()
        self._observe(record, key, observer, epoch)
        self._jumps.strays.discard(key)
        self._jumps.times[key] = time
        if epoch.scores[slot.QUALITY] and epoch is self._window.timed:
            self._jumps.position_time = time
        return epoch

    @abstractmethod
    def _on_superseded(self, epoch: Epoch) -> None:
        """A newer epoch is about to begin."""

    @abstractmethod
    def _on_placed(self, epoch: Epoch, record: Sentence | None, began_ns: int) -> None:
        """A sentence has opened the epoch, or `record` has given it its time."""

    @abstractmethod
    def _on_sentence(self, epoch: Epoch) -> None:
        """A sentence has been observed."""

    def _count_repeat(self) -> None:
        self.tally.repeated += 1

    def _open_untimed(self, began_ns: int) -> Epoch:
        cycle = self._cycle
        if cycle.epoch is not None:
            self._on_superseded(cycle.epoch)
        epoch = Epoch(began_ns)
        self._window.append(epoch)
        cycle.begin(epoch)
        return epoch

    def _timed_epoch(
        self, record: Sentence, key: Hashable, observer: Observer, time: float, began_ns: int
    ) -> Epoch | None:
        """None if the sentence has been dealt with."""
        window, cycle = self._window, self._cycle
        step = 0.0 if window.timed is None else seconds_between(window.time, time)
        if abs(step) > LONGEST_LAG:
            has_position = self._quality_alone(record, observer) is not None
            if not self._jumps.believes(time, window, key, has_position):
                self._jumps.strays.add(key)
                self.tally.dropped += 1
                return None
            self.tally.restarts += step < 0
            if abs(step) > _LONGEST_GSV_GROUP:
                self._gsv = GroupCollector()
        elif step < 0 and self._is_first_fix(record, observer):
            self.tally.restarts += 1
        elif (
            step < window.reach
            and (known := window.find(time, key, self._jumps.times.get(key))) is not None
        ):
            if key in known.seen and self._is_loss_on_stopped_clock(record, observer, known):
                cycle.add(record, key, began_ns)
                return None
            if known is cycle.epoch:
                cycle.on_same_time(is_repeat=key in known.seen)
            elif known is not window.timed:
                cycle.on_earlier_time(known, record)
            # A second line of one kind may be another system's, or a sentence's other half.
            self.tally.repeated += key in known.seen
            return known
        elif step < 0:
            epoch = window.insert(time)
            cycle.on_earlier_time(epoch, record)
            self._on_placed(epoch, record, began_ns)
            return epoch
        epoch = cycle.on_new_time(began_ns, step)
        window.set_time(epoch, time)
        self._on_placed(epoch, record, began_ns)
        if self.tally.rollovers and self._settings.leap_seconds is None:
            self._use_leap_seconds_of_true_date()
        return epoch

    def _is_first_fix(self, record: Sentence, observer: Observer) -> bool:
        """The receiver then sets its clock, which may have been a little ahead."""
        qualities = (each.values[slot.QUALITY] for each in reversed(self._window.epochs))
        if self._jumps.times.get((record.type, record.talker)) != self._window.time:
            return False
        if next(qualities) is not Quality.NONE or any(q not in _NO_FIX for q in qualities):
            return False
        return self._quality_alone(record, observer) not in _NO_FIX

    def _is_loss_on_stopped_clock(self, record: Sentence, observer: Observer, known: Epoch) -> bool:
        """A receiver that has lost the sky may stop its clock; the loss is still news."""
        is_repeat = known.values[slot.QUALITY] is Quality.NONE and known is self._cycle.epoch
        if known is not self._window.timed or (is_repeat and not self._cycle.after_pause):
            return False
        return self._quality_alone(record, observer) is Quality.NONE

    def _quality_alone(self, record: Sentence, observer: Observer) -> Quality | None:
        alone = Epoch(0)
        observer.observe(record, alone, self._settings)
        quality: Quality | None = alone.values[slot.QUALITY]
        return quality

    def _use_leap_seconds_of_true_date(self) -> None:
        """GPS time of a week that has wrapped would get those of 19.6 years ago."""
        dated = next((each.utc for each in reversed(self._window.epochs) if each.utc), None)
        if dated is not None and dated.day > ROLLOVER_DAYS:
            self._settings = dataclasses.replace(
                self._settings, leap_seconds=leap_seconds_on(dated)
            )

    def _add_untimed(self, record: Sentence, key: Hashable, epoch: Epoch) -> None:
        if not epoch.seen and not epoch.gsv_groups and epoch.time is None:
            self._on_placed(epoch, None, epoch.host_ns)
        if isinstance(record, GSV):
            self._add_gsv(record, epoch)
            return
        observer = OBSERVERS[record.__class__]
        if observer.time_is_loose and observer.time_of and epoch.time is None:
            time = observer.time_of(record, self._settings)
            if time is not None and not self._has_time_near(time):
                epoch.time, epoch.time_is_loose = time, True
        self._observe(record, key, observer, epoch)

    def _has_time_near(self, time: float) -> bool:
        other = self._coming_time if self._window.timed is None else self._window.time
        return other is not None and abs(seconds_between(other, time)) < _LONE_CLOCK

    def _add_gsv(self, gsv: GSV, epoch: Epoch) -> None:
        group = self._gsv.add((gsv.talker, gsv.system_id), gsv.total, gsv.number, gsv)
        if group is None or gsv.in_view not in (group[0].in_view, None):
            return
        if len(epoch.gsv_groups) >= MOST_LISTS:
            epoch = self._open_untimed(epoch.host_ns)
        epoch.gsv_groups.append(group)
        self._on_sentence(epoch)

    def _observe(self, record: Sentence, key: Hashable, observer: Observer, epoch: Epoch) -> None:
        if len(epoch.seen) < _MAX_SENTENCES:
            epoch.seen.add(key)
        epoch.speaker = key
        observer.observe(record, epoch, self._settings)
        self._on_sentence(epoch)

"""Sorts sentences into epochs.

An epoch is known by its UTC time. A sentence without a time joins the epoch in progress, unless
that epoch already has one like it, the line has been quiet, or it has been seen to lead its cycle.
"""

import re
from collections import deque
from collections.abc import Hashable

from ..protocol import Sentence
from ..protocol.groups import GroupCollector
from ..protocol.sentences.sky import GSA, GSV
from . import epoch as slot
from .announcer import Announcer, Listener
from .epoch import Epoch, Part
from .observers import OBSERVERS, Observer
from .punctuality import Punctuality
from .quality import Quality
from .rhythm import Rhythm
from .settings import Settings
from .timescales import NS, seconds_between

# Sentences of one epoch may round its time differently: 120827.523 and 120827.52.
_SAME_TIME = 0.0099
_IDENTICAL_TIME = 0.0005
# Some receivers put the moment of sending into ZDA.
_SAME_LOOSE_TIME = 0.09
_LONGEST_LAG = 2.0  # s; further back, the receiver has reset its clock
RECENT_EPOCHS = 8
"""How many closed epochs a late sentence can still reach."""
_MAX_SENTENCES = 256
_MAX_GSV_GROUPS = 32
_LONGEST_GSV_GROUP = 10.0  # s; some receivers send one part an epoch
_SENTENCE_TAIL = re.compile(rb"[^$#!]*\*[0-9A-F]{2}\s").match


class Assembler:
    """With `live` false there are no arrival times, and each epoch ends when the next begins."""

    def __init__(self, listener: Listener, settings: Settings, *, live: bool) -> None:
        self._announcer = Announcer(listener, settings)
        self._live = live
        self._epoch: Epoch | None = None
        self._recent: deque[Epoch] = deque(maxlen=RECENT_EPOCHS)
        self._asides: list[Epoch] = []
        self.hears_late_sentences = False
        """A sentence has come for an epoch that was no longer in progress."""
        self._gsv: GroupCollector[GSV] = GroupCollector()
        self._leaders: set[Hashable] = set()
        self._held: list[tuple[Sentence, int]] = []
        self._rhythm = Rhythm()
        self.opener: Sentence | None = None
        """The sentence that brought the latest new time."""
        self.last_timed: tuple[float, int] | None = None
        """That time, and when the sentence came."""
        self._waiting = False
        self._has_seen_gsv = False
        self._concluded = False
        self._has_closed = False
        """Until then, the port may have opened in the middle of the epoch in progress."""
        self._punctuality = Punctuality()
        self._opens_cycle = False
        """The epoch in progress began after a pause."""
        self.after_pause = not live
        """The next sentence begins a cycle. A log is taken to begin with one."""

    @property
    def settings(self) -> Settings:
        return self._announcer.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._announcer.settings = settings

    @property
    def deadline(self) -> int | None:
        """When `advance` next has something to do."""
        if not self._waiting:
            return None
        quiet = self._rhythm.quiet_at(self.settings.max_wait)
        accuracy = self._announcer.accuracy_deadline
        return quiet if accuracy is None else min(quiet, accuracy)

    def advance(self, now_ns: int) -> None:
        """Announces what has waited long enough."""
        while self._epoch and (deadline := self.deadline) is not None:
            # A clock that was set back must not make anything wait for it to catch up.
            if self._rhythm.heard_ns <= now_ns < deadline:
                return
            if deadline == self._announcer.accuracy_deadline:
                self._announcer.announce_fix(self._epoch)
                self.settle()
            else:
                self._release(new_cycle=True)
                self._announcer.announce_all(self._epoch)
                self._waiting = False

    def hear(self, now_ns: int) -> None:
        """Bytes have come, or the port has just opened."""
        if self._waiting:
            self.advance(now_ns)
        if self._rhythm.hear(now_ns, self._announcer.settings.max_wait):
            self.after_pause = True

    def see_start_of_log(self, data: bytes) -> None:
        """A log that begins in the middle of a sentence does not begin with a cycle."""
        if _SENTENCE_TAIL(data):
            self.after_pause = False

    def add(self, record: Sentence, began_ns: int) -> None:
        observer = OBSERVERS.get(record.__class__)
        if observer is None:
            return
        settings = self._announcer.settings
        key = (record.type, record.talker)
        time = observer.time_of(record, settings) if observer.time_of else None
        if self._leaders and self._hold_back(record, key, time, began_ns):
            return
        epoch = None if time is None else self._timed_epoch(time, key, observer, record, began_ns)
        if epoch is None:
            epoch = self._untimed_epoch(key, record, began_ns)
        self.after_pause = self._concluded = False

        if isinstance(record, GSV):
            self._add_gsv(record, epoch)
            return
        if len(epoch.seen) < _MAX_SENTENCES:
            epoch.seen.add(key)
        observer.observe(record, epoch, settings)
        if epoch is not self._epoch:
            self.hears_late_sentences = True
            # Its epoch is closed, but what that has not yet announced is still news.
            deadline = self._announcer.accuracy_deadline
            self._announcer.announce_all(epoch)
            self._announcer.accuracy_deadline = deadline
        elif self._live and not epoch.announced & Part.FIX:
            self._announcer.try_fix(epoch, self._rhythm.heard_ns, more_at_hand=True)

    def settle(self) -> None:
        """All the bytes at hand have been added. Only the fix does not wait for this."""
        if self._epoch is not None and self._live:
            if not self._epoch.announced & Part.FIX:
                self._announcer.try_fix(self._epoch, self._rhythm.heard_ns, more_at_hand=False)
            self._waiting = not self._announcer.announce_ready(self._epoch) or bool(self._held)
            if not self._waiting and not self._concluded and self._epoch.announced & Part.FIX:
                # Now, while the line is quiet, and not when the next fix is waiting.
                self._conclude(self._epoch)

    def _conclude(self, epoch: Epoch) -> None:
        self._announcer.conclude(epoch, whole=self._opens_cycle or self._has_closed)
        self._concluded = True

    def close(self) -> None:
        """Ends the epoch in progress."""
        self._release(new_cycle=True)
        epoch, self._epoch = self._epoch, None
        self._waiting = False
        if epoch is not None:
            self._announcer.announce_all(epoch)
            if not self._concluded:
                self._conclude(epoch)
            self._announcer.announce_closed(epoch)
            self._has_closed = True
            if epoch.time is not None and not epoch.time_is_loose:
                self._recent.append(epoch)
        while self._asides:
            self._recent.append(aside := self._asides.pop(0))
            self._announcer.announce_closed(aside)

    def _hold_back(
        self, record: Sentence, key: Hashable, time: float | None, began_ns: int
    ) -> bool:
        """Keeps supposed leaders until the next time shows whether a new cycle has begun."""
        epoch, held = self._epoch, self._held
        if epoch is None or epoch.time is None:
            return False
        if time is None and not self.after_pause and (held or key in self._leaders):
            repeated = key in self._leaders and any(record.type == each.type for each, _ in held)
            if not repeated and len(held) < _MAX_SENTENCES:
                held.append((record, began_ns))
                return True
        same_cycle = time is not None and abs(seconds_between(epoch.time, time)) < _IDENTICAL_TIME
        if held and same_cycle:
            self._leaders.clear()
        self._release(new_cycle=not same_cycle)
        return False

    def _release(self, *, new_cycle: bool) -> None:
        held, self._held = self._held, []
        if held:
            after_pause, self.after_pause = self.after_pause, False
            if new_cycle:
                self._open(held[0][1])
            for record, began_ns in held:
                self.add(record, began_ns)
            self.after_pause = after_pause

    def _open(self, began_ns: int) -> Epoch:
        self.close()
        self._opens_cycle = self.after_pause
        epoch = self._epoch = Epoch(began_ns)
        return epoch

    def _timed_epoch(
        self, time: float, key: Hashable, observer: Observer, record: Sentence, began_ns: int
    ) -> Epoch | None:
        """None if the time means nothing."""
        epoch = self._epoch
        loose = observer.time_is_loose
        if epoch and epoch.time == time and key not in epoch.seen and not epoch.time_is_loose:
            return epoch
        known = self._find(time, key, loose)
        if known is not None and not (known.time_is_loose and self.after_pause):
            if key in known.seen and _reports_no_fix(observer, record, self.settings):
                # A receiver that has lost the sky may stop its clock; the loss is still news.
                return None
            if known.time_is_loose and not loose:
                known.time, known.time_is_loose = time, False
            return known
        if epoch is not None and not loose and self._is_aside(epoch, time, key):
            lag_ns = round(seconds_between(time, epoch.time or 0.0) * NS)
            aside = Epoch(max(epoch.host_ns - lag_ns, 0) if self._live else began_ns)
            aside.time = time
            self._asides.append(aside)
            return aside

        if epoch is None or epoch.time is not None or not self._leads(epoch, loose):
            if self.after_pause:
                self._leaders.clear()
            epoch = self._open(began_ns)
        epoch.time, epoch.time_is_loose = time, loose
        if self._live and not epoch.announced:
            epoch.host_ns += (
                self._punctuality.measured_at(time, began_ns, self._rhythm.heard_ns) - began_ns
            )
        if self.last_timed is not None:
            self._rhythm.add_period(began_ns - self.last_timed[1])
            if abs(seconds_between(self.last_timed[0], time)) > _LONGEST_GSV_GROUP:
                self._gsv = GroupCollector()
        self.opener, self.last_timed = record, (time, began_ns)
        return epoch

    def _is_aside(self, epoch: Epoch, time: float, key: Hashable) -> bool:
        """Whether a sentence speaks of a moment just before the epoch, which then goes on."""
        return (
            epoch.time is not None
            and not epoch.time_is_loose
            and key not in epoch.seen
            and 0 < seconds_between(time, epoch.time) <= _LONGEST_LAG
            and len(self._asides) < RECENT_EPOCHS
        )

    def _find(self, time: float, key: Hashable, loose: bool) -> Epoch | None:
        epoch = self._epoch
        if epoch is not None and epoch.time is not None:
            apart = seconds_between(epoch.time, time)
            tolerance = _SAME_LOOSE_TIME if loose or epoch.time_is_loose else _SAME_TIME
            if abs(apart) < (_IDENTICAL_TIME if key in epoch.seen else tolerance):
                return epoch
            if apart > 0 and not epoch.time_is_loose and key in epoch.seen:
                return None
        for epoch in (*self._asides, *self._recent):
            if abs(seconds_between(epoch.time or 0.0, time)) < _IDENTICAL_TIME:
                return epoch
        return None

    def _leads(self, epoch: Epoch, loose: bool) -> bool:
        """Whether these sentences without a time belong to the timed one that follows them."""
        if self.after_pause:
            return False
        if epoch.scores[slot.QUALITY]:
            return loose
        if epoch.announced & Part.SOLUTION:
            return False
        # A log has no pauses to go by. One that begins with satellites most likely begins with
        # the tail of a cycle.
        if self._opens_cycle and (self._live or not (epoch.gsa or self._has_seen_gsv)):
            self._leaders = set(epoch.seen)
        only_sky = not epoch.scores[slot.VELOCITY] and not epoch.scores[slot.HEADING]
        return only_sky or epoch.seen <= self._leaders

    def _untimed_epoch(self, key: Hashable, record: Sentence, began_ns: int) -> Epoch:
        epoch = self._epoch
        if epoch is None or self.after_pause:
            return self._open(began_ns)
        if key in epoch.seen and (not isinstance(record, GSA) or _repeats_list(epoch, record)):
            return self._open(began_ns)
        return epoch

    def _add_gsv(self, gsv: GSV, epoch: Epoch) -> None:
        self._has_seen_gsv = True
        group = self._gsv.add((gsv.talker, gsv.system_id), gsv.total, gsv.number, gsv)
        if group is not None and gsv.in_view in (group[0].in_view, None):
            if len(epoch.gsv_groups) >= _MAX_GSV_GROUPS:
                epoch = self._open(self._rhythm.heard_ns or epoch.host_ns)
            epoch.gsv_groups.append(group)


def _repeats_list(epoch: Epoch, gsa: GSA) -> bool:
    """One epoch may have several GSA with the same address, but each lists other satellites."""
    return len(epoch.gsa) >= _MAX_GSV_GROUPS or any(
        gsa.satellites
        and (gsa.talker, gsa.system_id, gsa.satellites)
        == (earlier.talker, earlier.system_id, earlier.satellites)
        for earlier in epoch.gsa
    )


def _reports_no_fix(observer: Observer, record: Sentence, settings: Settings) -> bool:
    alone = Epoch(0)
    observer.observe(record, alone, settings)
    return alone.values[slot.QUALITY] is Quality.NONE

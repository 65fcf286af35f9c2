"""One class that sorts sentences into epochs, for a live line and for a log."""

import re
from collections.abc import Hashable

from ..navigation._model.settings import Settings
from ..navigation._model.timescales import seconds_between
from ..navigation.observers import OBSERVERS
from ..protocol import Sentence
from ..protocol.sentences.sky import GSA, GSV
from .announcer import Listener
from .live_assembler import LiveAssembler
from .log_assembler import LogAssembler
from .rhythm import Rhythm

RECENT_EPOCHS = 8
"""How many closed epochs a caller keeps, so that late sentences can still add to them."""
# Sentences of one epoch may round its time differently: 120827.523 and 120827.52.
_SAME_TIME = 0.0099
# A time that is more seconds behind than this shows that the receiver has reset its clock.
_LONGEST_LAG = 2.0
_SENTENCE_TAIL = re.compile(rb"[^$#!]*\*[0-9A-F]{2}\s").match


class Assembler:
    """With `live` false there are no arrival times, and each epoch ends when the next begins."""

    def __init__(self, listener: Listener, settings: Settings, *, live: bool) -> None:
        self.hears_late_sentences = False
        """A sentence has come for an epoch that was no longer in progress."""
        self.opener: Sentence | None = None
        """The sentence that brought the latest new time."""
        self.last_timed: tuple[float, int] | None = None
        """That time, and when the sentence came."""
        self.after_pause = not live
        """The next sentence begins a cycle. A log is taken to begin with one."""
        self._inner = (LiveAssembler if live else LogAssembler)(listener, settings)
        self._rhythm = Rhythm()
        self._first_kind: Hashable = None
        self._begins_with_cycle = False

    @property
    def settings(self) -> Settings:
        return self._inner.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._inner.settings = settings

    @property
    def deadline(self) -> int | None:
        """When `advance` next has something to do."""
        return self._inner.deadline if isinstance(self._inner, LiveAssembler) else None

    def advance(self, now_ns: int) -> None:
        """Announces what has waited long enough."""
        if isinstance(self._inner, LiveAssembler):
            self._inner.advance(now_ns)

    def hear(self, now_ns: int) -> None:
        """Bytes have come, or the port has just opened."""
        if isinstance(self._inner, LiveAssembler):
            self._inner.hear(now_ns)
        if self._rhythm.hear(now_ns, self.settings.max_wait):
            self.after_pause = True

    def see_start_of_log(self, data: bytes) -> None:
        """A log that begins in the middle of a sentence does not begin with a cycle."""
        if isinstance(self._inner, LogAssembler):
            self._inner.see_start_of_log(data)
        if _SENTENCE_TAIL(data):
            self.after_pause = False

    def add(self, record: Sentence, began_ns: int) -> None:
        if isinstance(self._inner, LogAssembler):
            self._add_to_log(self._inner, record, began_ns)
        else:
            self._inner.add(record, began_ns)
        if record.__class__ in OBSERVERS:
            self.after_pause = False
            self._note_time(record, began_ns)

    def settle(self) -> None:
        """All the bytes at hand have been added. Only the fix does not wait for this."""
        if isinstance(self._inner, LiveAssembler):
            self._inner.settle()

    def close(self) -> None:
        """Ends the epoch in progress."""
        self._inner.close()

    def _add_to_log(self, log: LogAssembler, record: Sentence, began_ns: int) -> None:
        kind = (record.type, record.talker)
        if self._first_kind is None and record.__class__ in OBSERVERS:
            self._first_kind = kind
            # Lists of satellites end a cycle, so a log that begins with them was cut.
            self._begins_with_cycle = self.after_pause and not isinstance(record, GSA | GSV)
        elif kind == self._first_kind:
            # A rest at this point shows that the log's first sentence leads each cycle.
            log.rest(between_sentences=self._begins_with_cycle)
        log.add(record, began_ns)
        if log.newest is not None:
            # Without a rest, an epoch would wait two seconds for late sentences.
            log.rest(between_sentences=False)

    def _note_time(self, record: Sentence, began_ns: int) -> None:
        time = self._inner.time_of(record)
        if time is None:
            return
        if self.last_timed is not None:
            step = seconds_between(self.last_timed[0], time)
            if -_LONGEST_LAG <= step < _SAME_TIME:
                self.hears_late_sentences |= step <= -_SAME_TIME
                return
            self._rhythm.add_period(began_ns - self.last_timed[1])
        self.opener, self.last_timed = record, (time, began_ns)


def make_assembler(
    listener: Listener, settings: Settings, *, live: bool
) -> LiveAssembler | LogAssembler:
    """It serves a caller that has sentences and not bytes."""
    return (LiveAssembler if live else LogAssembler)(listener, settings)

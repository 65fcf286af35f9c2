"""Epochs from a log, each announced when no late sentence can come for it any more."""

import re
from collections.abc import Callable

from ..protocol import Sentence
from ..protocol.sentences.clock import ZDA
from ..protocol.sentences.grids import DTM
from ..protocol.sentences.sky import GSA, GSV
from ._model.epoch import Epoch, Part
from ._model.settings import Settings
from ._model.tally import Tally
from .announcer import Listener
from .inertial.readings import READERS
from .inertial.sampler import SampleSink
from .log_start import LOOKAHEAD, can_have_time, first_cycle, key_of, last_sentence
from .observers import OBSERVERS
from .sorter import Sorter

Ending = Callable[[], bytes]
"""Gives a log's last bytes. It is asked only where the first ones leave the cycle's order open."""

_SENTENCE_TAIL = re.compile(rb"[^$#!]*\*[0-9A-F]{2}\s").match
_CYCLES_THAT_SHOW_THE_ORDER = 3


class LogAssembler(Sorter):
    """A log has no arrival times, so `began_ns` is whatever the caller wants as `host_ns`."""

    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally | None = None,
        ending: Ending | None = None,
        sink: SampleSink | None = None,
    ) -> None:
        super().__init__(listener, settings, tally, None, sink, live=False)
        self._start: list[tuple[Sentence, int]] | None = []
        """The first sentences, until it is known which of them lead their cycle."""
        self._ending = ending
        self._begins_cut = False
        self._has_gsv = False

    @property
    def newest(self) -> Epoch | None:
        return self._cycle.epoch

    def see_start_of_log(self, data: bytes) -> None:
        """A log that begins in the middle of a sentence does not begin with a cycle."""
        self._begins_cut = bool(_SENTENCE_TAIL(data))

    def add(self, record: Sentence, began_ns: int) -> None:
        start, cls = self._start, record.__class__
        if start is not None and (cls in OBSERVERS or (start and cls in READERS)):
            start.append((record, began_ns))
            if len(start) >= LOOKAHEAD or can_have_time(start[0][0]):
                self._begin(is_whole=False)
        else:
            super().add(record, began_ns)

    def rest(self, *, between_sentences: bool) -> None:
        """A pipe has no more for now. It should not lag, unless sentences are known to be late."""
        if start := self._start:
            first = key_of(start[0][0])
            if sum(key_of(record) == first for record, _ in start) < _CYCLES_THAT_SHOW_THE_ORDER:
                return
            self._begin(is_whole=between_sentences)
        if not self.tally.late and not self.tally.dropped:
            for epoch in self._window.epochs:
                if epoch is self._window.timed or epoch is self._cycle.epoch:
                    break
                self._announce(epoch)

    def close(self, *, between_sentences: bool = True) -> None:
        """Announces all that has come."""
        if self._start:
            self._begin(is_whole=between_sentences)
        self._cycle.release()
        self._cycle.epoch = None
        for epoch in self._window.epochs:
            self._announce(epoch)

    def _begin(self, *, is_whole: bool) -> None:
        start, self._start = self._start or [], None
        records = [record for record, _ in start if record.__class__ in OBSERVERS]
        last = records[-1] if is_whole else None
        if last is None and self._ending is not None and not can_have_time(records[0]):
            last = last_sentence(self._ending())
        leading = first_cycle(records, self.settings, last)
        if self._begins_cut and len(set(map(key_of, records))) == len(records):
            leading = range(leading.stop, leading.stop)
        self._coming_time = next((t for t in map(self.time_of, records) if t is not None), None)
        self._cycle.leaders = {key_of(records[index]) for index in leading}
        # The tail of an epoch that is not in the log. Its sky and its date still hold.
        tail = records[: leading.start]
        stale = {id(each) for each in tail if not isinstance(each, GSA | GSV | ZDA | DTM)}
        for record, began_ns in start:
            if id(record) not in stale:
                super().add(record, began_ns)

    def _announce(self, epoch: Epoch) -> None:
        if epoch.announced & Part.CLOSED:
            return
        announcer = self._announcer
        announcer.announce_rest(epoch, lists_are_sky=not self._has_gsv)
        announcer.announce_solution(epoch)
        announcer.remember(epoch)
        announcer.announce(Part.CLOSED, epoch)
        self._has_gsv = self._has_gsv or bool(epoch.gsv_groups)

    def _on_superseded(self, epoch: Epoch) -> None:
        while expired := self._window.pop_expired():
            self._announce(expired)

    def _on_placed(self, epoch: Epoch, record: Sentence | None, began_ns: int) -> None:
        if not self._announcer.can_announce(Part.CLOSED, epoch):
            epoch.announced |= Part.CLOSED

    def _on_sentence(self, epoch: Epoch) -> None:
        if epoch.announced & Part.CLOSED:
            self.tally.dropped += 1
        elif epoch is not self._window.timed and epoch is not self._cycle.epoch:
            self.tally.late += 1

"""Epochs from the sentences of a live line, as an adapter to the engine."""

from ..navigation._assembly.parts import Listener
from ..navigation._model.settings import Settings
from ..navigation._model.tally import Tally
from ..navigation._model.timescales import seconds_between
from ..navigation.inertial.sampler import SampleSink
from ..protocol import Sentence
from .sorter import Sorter
from .window import LONGEST_LAG


class LiveAssembler(Sorter):
    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally | None = None,
        stamper: object = None,
        sink: SampleSink | None = None,
    ) -> None:
        super().__init__(listener, settings, tally, stamper, sink, live=True)
        self.opener: Sentence | None = None
        """This sentence brought the latest new time."""
        self.last_timed: tuple[float, int] | None = None
        """This is that time, and when the sentence came."""
        self.orientation_first = self.skips_satellites = False
        self._idle_ns = 0

    @property
    def deadline(self) -> int | None:
        return self._engine.deadline

    def advance(self, now_ns: int) -> None:
        self._engine.advance(now_ns)

    def hear(self, now_ns: int, *, in_sentence: bool = False, after_backlog: bool = False) -> None:
        release = self._engine.release
        is_gap = release.heard_ns and not in_sentence
        self._idle_ns = max(now_ns - release.heard_ns, 0) if is_gap else 0
        release.orientation_first = self.orientation_first
        release.skips_satellites = self.skips_satellites
        self._engine.hear(now_ns)

    def add(self, record: Sentence, began_ns: int) -> None:
        idle_ns, self._idle_ns = self._idle_ns, 0
        self._engine.add(record, began_ns, idle_ns)
        if (time := self.time_of(record)) is not None:
            step = self.last_timed and seconds_between(self.last_timed[0], time)
            if step is None or not -LONGEST_LAG <= step <= 0:
                self.opener, self.last_timed = record, (time, began_ns)

    def settle(self) -> None:
        self._engine.settle()

    def close(self) -> None:
        self._engine.close()

"""Epochs from the sentences of a log, as an adapter to the engine."""

from ..navigation._assembly.look_ahead import Ending as Ending
from ..navigation._assembly.look_ahead import LogReader
from ..navigation._assembly.parts import Listener
from ..navigation._model.epoch import Epoch
from ..navigation._model.settings import Settings
from ..navigation._model.tally import Tally
from ..navigation.inertial.sampler import SampleSink
from ..protocol import Sentence
from .sorter import Sorter


class LogAssembler(Sorter):
    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally | None = None,
        ending: Ending | None = None,
        sink: SampleSink | None = None,
    ) -> None:
        self._reader = reader = LogReader(listener, settings, tally, ending, sink)
        self.tally, self._engine = reader.tally, reader.engine

    @property
    def newest(self) -> Epoch | None:
        return self._reader.newest

    def see_start_of_log(self, data: bytes) -> None:
        self._reader.see_start_of_log(data)

    def add(self, record: Sentence, began_ns: int) -> None:
        self._reader.add(record, began_ns)

    def rest(self, *, between_sentences: bool) -> None:
        self._reader.rest(between_sentences=between_sentences)

    def close(self, *, between_sentences: bool = True) -> None:
        self._reader.close(between_sentences=between_sentences)

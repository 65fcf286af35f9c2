"""The base of the two assemblers, as an adapter to the engine."""

from ..navigation._assembly.engine import Engine
from ..navigation._assembly.parts import Listener
from ..navigation._clock.stamps import Stamper
from ..navigation._model.settings import Settings
from ..navigation._model.tally import Tally
from ..navigation.inertial.sampler import SampleSink
from ..protocol import Sentence


class Sorter:
    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally | None,
        stamper: object,
        sink: SampleSink | None,
        *,
        live: bool,
    ) -> None:
        """A stamper of an earlier release is left alone, and the engine gets one of its own."""
        self.tally = tally or Tally()
        own = stamper if isinstance(stamper, Stamper) else Stamper(settings, self.tally)
        self._engine = Engine(listener, settings, self.tally, own if live else None, sink)

    @property
    def settings(self) -> Settings:
        return self._engine.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._engine.configure(settings)

    def time_of(self, record: Sentence) -> float | None:
        return self._engine.time_of(record)

    def add(self, record: Sentence, began_ns: int) -> None:
        self._engine.add(record, began_ns)

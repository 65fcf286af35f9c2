"""What a receiver sends at present, learned by listening."""

from collections import deque
from dataclasses import dataclass, field

from ..navigation import Settings
from ..navigation._model.timescales import seconds_between
from ..navigation.observers import time_of
from ..protocol import Sentence
from ._watch import Watch

_SYSTEMS = {"GP": "gps", "BD": "beidou", "GB": "beidou", "GL": "glonass", "GA": "galileo"}
_SETTINGS = Settings()
_KEPT_EPOCHS = 500
_SLOW_PERIOD = 1.0  # s; that of the sentences that a fast receiver sends less often


@dataclass
class Cycle:
    """The output from one change of the receiver's time to the next."""

    names: set[str] = field(default_factory=set)
    systems: set[str] = field(default_factory=set)
    """Those that have a GSV."""
    seconds: float = 0.0


def name_of(record: Sentence) -> str:
    return record.type.replace(",", "")


class Survey(Watch):
    """Done once it has seen a whole second of the receiver's time."""

    patience = 2.3

    def __init__(self) -> None:
        self.cycles: deque[Cycle] = deque(maxlen=_KEPT_EPOCHS)
        """Whole ones only."""
        self.names: set[str] = set()
        self.systems: set[str] = set()
        self._open: Cycle | None = None
        self._time: float | None = None

    def feed(self, record: Sentence) -> None:
        self._advance(time_of(record, _SETTINGS))
        self.names.add(name_of(record))
        system = _SYSTEMS.get(record.talker or "") if record.type == "GSV" else None
        if system:
            self.systems.add(system)
        if self._open is not None:
            self._open.names.add(name_of(record))
            self._open.systems.update([system] if system else [])

    def _advance(self, time: float | None) -> None:
        if time is None:
            return
        if self._time is not None:
            step = round(seconds_between(self._time, time), 3)
            # A slow sentence may still carry the time of an earlier epoch.
            if -_SLOW_PERIOD <= step <= 0:
                return
            closed, self._open = self._open, Cycle()
            if closed is not None and step > 0:
                closed.seconds = step
                self.cycles.append(closed)
                self.on_cycle()
        self._time = time

    def on_cycle(self) -> None:
        self.done = sum(each.seconds for each in self.cycles) >= _SLOW_PERIOD - 1e-6

    @property
    def rate_hz(self) -> float | None:
        steps = sorted(each.seconds for each in self.cycles)
        return 1 / steps[(len(steps) - 1) // 2] if steps else None

    @property
    def sentences(self) -> dict[str, int]:
        """Each name, and on every how-manieth epoch it comes."""
        counts = {name: sum(name in each.names for each in self.cycles) for name in self.names}
        return {
            name: max(round(len(self.cycles) / max(count, 1)), 1)
            for name, count in sorted(counts.items())
        }

"""The one table of what the receiver sends, with a row for each kind of sentence.

A row learns the kind's period, its lag, its place in the cycle and the parts that it feeds. A
period or a lag changes only when two sentences in a row agree on a new one, and a place only when
a sentence is seen elsewhere. So a lost line or a stall unlearns nothing.
"""

from typing import NamedTuple

from ...protocol import Sentence
from ...protocol.sentences.sky import GSV
from .._model import epoch as slot
from .._model.epoch import Part
from .._model.settings import Settings
from .._model.timescales import NS
from ..observers import Observer
from .kind import Kind, observed_alone
from .leaders import Leaders
from .window import OpenEpoch

_MOST_KINDS = 60
# These are shares of the cycle's period. A gap of the first is a pause, and a sentence that comes
# within the second cannot belong to the next cycle.
_PAUSE_SHARE, _CYCLE_SHARE = 0.25, 0.8
FIRST_PAUSE_NS = 5_000_000
"""While the period is unknown, a longer gap is a pause."""


class Sources(NamedTuple):
    """For each thing that a part needs, the bits of the kinds that give it best."""

    position: int
    accuracy: int
    geometry: int
    velocity: int
    attitude: int
    date: int


# For each field of `Sources`, the part that needs it and the slots that hold it.
_NEEDS = (
    (Part.FIX, (slot.QUALITY, slot.POSITION, slot.HEIGHT, slot.SEPARATION)),
    (Part.FIX, (slot.ACCURACY,)),
    (Part.FIX, (slot.VDOP,)),
    (Part.VELOCITY, (slot.VELOCITY,)),
    (Part.ATTITUDE, (slot.HEADING, slot.PITCH, slot.ROLL)),
    (Part.TIME, (slot.DATE,)),
)


class Schedule:
    def __init__(self) -> None:
        self.kinds: dict[tuple[type, str | None], Kind] = {}
        self.all = self.positions = self.sky = 0
        """These are the bits of all kinds, of those with a position, and of GSV."""
        self.period = 0.0
        """The seconds between two cycles, by the fastest position; zero while that is unknown."""
        self.pause_ns, self.cycle_ns = FIRST_PAUSE_NS, 0
        self.leaders = Leaders()
        self.last_extra: dict[Kind, int] = {}
        self.best = Sources(0, 0, 0, 0, 0, 0)
        """These are the best sources among all kinds, whether or not they are due."""
        self._sequence: list[Kind] = []
        self._scores: list[list[int]] = []
        self._sources: dict[int, Sources] = {}

    def add(self, record: Sentence, observer: Observer, settings: Settings) -> Kind:
        if len(self.kinds) >= _MOST_KINDS:
            # No receiver sends so many, so those are noise with a valid checksum.
            self.kinds.clear()
            self.all = self.positions = self.sky = 0
            self.leaders = Leaders()
        kind = Kind(record, observer, 1 << len(self.kinds), settings)
        self.kinds[record.__class__, record.talker] = kind
        self.all |= kind.bit
        self.positions |= kind.bit * kind.is_position
        self.sky |= kind.bit * isinstance(record, GSV)
        self._forget_sources()
        return kind

    def sources(self, among: int) -> Sources:
        if (found := self._sources.get(among)) is None:
            if len(self._sources) > _MOST_KINDS:
                self._sources.clear()
            kinds = [kind for kind in self.kinds.values() if kind.bit & among]
            found = self._sources[among] = Sources(*(_best(kinds, *need) for need in _NEEDS))
        return found

    def learn_lateness(self, kind: Kind, parts: int) -> None:
        kind.too_late = parts
        self._forget_sources()

    def learn_sources(self, epoch: OpenEpoch, settings: Settings) -> None:
        """A kind's scores are known in full only once it has come with a fix."""
        counts = epoch.counts
        for kind in epoch.lines:
            kind.count = counts.get(kind, 1)
        if epoch.scores in self._scores:
            return
        self._scores = [epoch.scores.copy(), *self._scores[:7]]
        for kind, record in epoch.lines.items():
            scores = observed_alone(record, kind.observer, settings).scores
            kind.scores = list(map(max, kind.scores, scores))
        self._forget_sources()

    def learn_places(self, epoch: OpenEpoch) -> None:
        """A kind's place among timed kinds that this cycle lacks stays as it was."""
        sequence = list(epoch.lines)
        if sequence == self._sequence:
            return
        self._sequence, before = sequence, 0
        for kind in sequence:
            kind.follows = (kind.follows or 0) & ~epoch.timed_kinds | before
            self.leaders.placed |= kind.bit * bool(before)
            before |= kind.bit * kind.has_time

    def learn_period(self, position: Kind, epoch: OpenEpoch) -> None:
        """The cycle's period is that of the fastest position in the epoch."""
        is_first = not epoch.timed_kinds & self.positions
        if position.period and (is_first or position.period < self.period):
            self.period = position.period
            self.pause_ns = round(self.period * NS * _PAUSE_SHARE)
            self.cycle_ns = round(self.period * NS * _CYCLE_SHARE)

    def learn_fast_kinds(self, extra: dict[Kind, int], cycles: int) -> None:
        """`extra` counts the sentences that had no room in so many cycles.

        One may be a fault, so it takes two to make a kind fast: in one cycle, or in two running.
        """
        extra = {kind: count // cycles for kind, count in extra.items() if count >= cycles}
        for kind in extra.keys() | self.last_extra.keys():
            count = extra.get(kind, 0)
            kind.per_cycle = 1 + count if count > 1 or kind in self.last_extra else 1
        self.last_extra = extra

    def _forget_sources(self) -> None:
        self._sources.clear()
        self.best = self.sources(self.all)


def _best(kinds: list[Kind], part: int, slots: tuple[int, ...]) -> int:
    """Of equal kinds the first is best, as it is within an epoch."""
    bits = 0
    kinds = [kind for kind in kinds if not kind.too_late & part]
    for index in slots:
        best = max(kinds, key=lambda kind: kind.scores[index], default=None)
        if best is not None and best.scores[index]:
            bits |= best.bit
    return bits

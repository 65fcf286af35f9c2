"""One row of the schedule: what has been learned of one kind of sentence."""

from collections.abc import Hashable

from ...protocol import Sentence
from .._clock.clock import LONGEST_LAG, Source
from .._model import epoch as slot
from .._model.epoch import Epoch, Part
from .._model.settings import Settings
from .._model.timescales import NS
from ..observers import Observer

_PERIOD_SHARE = 0.1
_LAG_JITTER_NS = 5_000_000
_MISSES = 2
"""A kind is no longer expected when it has failed to come this often."""
# Beside epochs that are this many seconds apart or less, a slower kind mostly comes once a second.
_FAST_STEP = 0.4


def is_same(one: Sentence | None, other: Sentence) -> bool:
    """Comparing the bytes is many times faster than comparing the fields."""
    return one is not None and (one.wire == other.wire if other.wire else one == other)


def observed_alone(record: Sentence, observer: Observer, settings: Settings) -> Epoch:
    alone = Epoch(0)
    observer.observe(record, alone, settings)
    return alone


class Kind(Source):
    """One row: the sentences of one type and talker."""

    __slots__ = (
        *(
            "_odd_lag",
            "_odd_period",
            "bit",
            "count",
            "doubted",
            "follows",
            "has_time",
            "is_late",
            "is_measurement",
        ),
        *(
            "key",
            "name",
            "lag_ns",
            "moment",
            "observer",
            "parts",
            "per_cycle",
            "scores",
            "too_late",
        ),
    )

    def __init__(self, record: Sentence, observer: Observer, bit: int, settings: Settings) -> None:
        self.scores = scores = observed_alone(record, observer, settings).scores
        """These are the best scores that it has had for each slot."""
        super().__init__(is_position=bool(scores[slot.QUALITY]))
        self.key: Hashable = (record.type, record.talker)
        self.name, self.observer, self.bit = record.type, observer, bit
        self.has_time = observer.time_of is not None and not observer.time_is_loose
        """It has a field for the time of measurement, even if that may be empty."""
        self.parts = Part.FIX * self.is_position | Part.VELOCITY * bool(scores[slot.VELOCITY])
        self.parts |= Part.ATTITUDE * bool(scores[slot.HEADING])
        self.is_measurement = bool(self.has_time or self.parts or scores[slot.ACCURACY])
        """An epoch has room for only one of it. It may have many lists, dates and datums."""
        self.moment: float | None = None
        """This is the moment of the latest epoch that it came for."""
        self.lag_ns = 0
        """It usually comes this long after its epoch's first byte."""
        self.is_late = False
        """A newer epoch had begun when it last came."""
        self.too_late = 0
        """These parts had moved on to a newer epoch when it last came."""
        self.follows: int | None = None
        """These are the bits of the timed kinds that come before it in a cycle."""
        self.count = 1
        """Its latest epoch had this many of it, as with lists or a sentence in two halves."""
        self.per_cycle = 1
        """So many come in a cycle, each for an epoch of its own."""
        self.doubted: tuple[float, int] | None = None
        """While its times are doubted, this is where the clock stood at the first of them."""
        self._odd_period = self._odd_lag = (0.0, 0.0)

    def note(self, moment: float, lag_ns: int) -> None:
        """One has come, for the epoch of that moment."""
        last, self.moment = self.moment, moment
        if last is None:
            self.lag_ns = lag_ns
            return
        gap = moment - last
        if gap <= 0:
            self.moment = moment if gap < -LONGEST_LAG else last
            return
        if abs(gap - self.period) > _PERIOD_SHARE * gap:
            when, odd = self._odd_period
            if not self.period or (when == last and abs(gap - odd) <= _PERIOD_SHARE * gap):
                self.period = gap
            self._odd_period = (moment, gap)
        if abs(lag_ns - self.lag_ns) > _LAG_JITTER_NS:
            when, odd = self._odd_lag
            if when == last:
                self.lag_ns = min(lag_ns, round(odd), key=lambda each: abs(each - self.lag_ns))
            self._odd_lag = (moment, lag_ns)

    def is_due(self, moment: float, step: float) -> bool:
        if self.moment is None or not step or moment < self.moment:
            return False
        elapsed = moment - self.moment
        # Counting up to the epoch before this one, a gap in all sentences is no miss of any.
        silence = elapsed - step - self.lag_ns / NS
        periods = (self.period,) if self.period else (step, 1.0)
        for period in periods[: 1 if step > _FAST_STEP else 2]:
            off_beat = abs((elapsed + period / 2) % period - period / 2)
            if off_beat <= step / 2 and silence < _MISSES * period - step / 2:
                return True
        return False

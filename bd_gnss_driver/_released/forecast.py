"""Learns what the receiver sends, so that nothing waits for a sentence that will not come."""

from typing import NamedTuple

from ..navigation._model.epoch import Epoch

Scores = list[int]

_MAX_PATTERNS = 8
_MISSES_BEFORE_GIVING_UP = 2
# Damage can leave two equal gaps by chance, and must not be taken for a slower rate.
_GAPS_THAT_MAKE_A_RATE = 3
_MEMORY = 1000  # epochs
_SAME_TIME = 0.002  # s
_FAST_STEP = 0.4  # s; beside a faster stream, a slower sentence most often comes once a second


class _Seen(NamedTuple):
    """When a pattern of scores last came, the seconds since the time before, and how often so."""

    number: int
    moment: float
    gap: float
    repeats: int


class SourceForecast:
    """Predicts an epoch's sources, also where some come at a lower rate."""

    def __init__(self) -> None:
        self.due: Scores | None = None
        """The score to expect for each slot; None until one epoch has been seen."""
        self.best: Scores | None = None
        """The best that has come lately, due or not."""
        self._count = 0
        self._patterns: dict[tuple[int, ...], _Seen] = {}
        self._replaced: tuple[tuple[int, ...], _Seen | None] = ((), None)
        self._epoch: Epoch | None = None
        self._scores: Scores = []
        self._step = self._expected = 0.0
        self._is_steady = False
        """Every epoch is alike, and only the last one is noted."""

    def learn(self, scores: Scores, epoch: Epoch) -> None:
        """Learning from the same epoch again replaces what it taught before."""
        patterns, moment = self._patterns, epoch.moment
        if self._is_steady and scores == self._scores and epoch is not self._epoch:
            self._epoch = epoch
            return
        if self._is_steady and self._epoch is not None:
            self._catch_up(self._epoch)
        if epoch is self._epoch:
            pattern, before = self._replaced
            del patterns[pattern]
            if before is not None:
                patterns[pattern] = before
        else:
            self._step = 0.0 if self._epoch is None else moment - self._epoch.moment
            self._epoch, self._count = epoch, self._count + 1
        pattern = tuple(scores)
        before = patterns.pop(pattern, None)
        self._replaced = (pattern, before)
        gap = 0.0 if before is None else moment - before.moment
        repeats = before.repeats + 1 if before and abs(gap - before.gap) < _SAME_TIME else 1
        patterns[pattern] = _Seen(self._count, moment, gap, repeats)
        self.due = self.best = self._scores = scores
        self._is_steady = len(patterns) == 1 and repeats >= _GAPS_THAT_MAKE_A_RATE
        if len(patterns) == 1:
            return
        oldest = next(iter(patterns))
        if len(patterns) > _MAX_PATTERNS or self._count - patterns[oldest].number > _MEMORY:
            del patterns[oldest]
        self.best = list(map(max, scores, *patterns))
        self._predict(moment + self._step)

    def expect(self, moment: float) -> None:
        """An epoch has begun. It may not be the next one, if some were lost."""
        if len(self._patterns) > 1 and abs(moment - self._expected) > _SAME_TIME:
            self._predict(moment)

    def _catch_up(self, last: Epoch) -> None:
        ((pattern, seen),) = self._patterns.items()
        self._patterns[pattern] = seen._replace(moment=last.moment)
        self._replaced = (pattern, seen._replace(moment=last.moment - seen.gap))

    def _predict(self, moment: float) -> None:
        due = [each for each, seen in self._patterns.items() if self._is_due(seen, moment)]
        self.due = list(map(max, due[0], *due)) if due else self._scores
        self._expected = moment

    def _is_due(self, seen: _Seen, moment: float) -> bool:
        is_fast = 0 < self._step < _FAST_STEP
        has_rate = seen.repeats >= _GAPS_THAT_MAKE_A_RATE and seen.gap > _SAME_TIME
        if has_rate or (is_fast and abs(seen.gap - 1) < _SAME_TIME):
            return _is_on_beat(moment - seen.moment, seen.gap)
        is_recent = self._count - seen.number < _MISSES_BEFORE_GIVING_UP
        return is_recent or (is_fast and _is_on_beat(moment - seen.moment, 1.0))


def _is_on_beat(elapsed: float, gap: float) -> bool:
    turns = round(elapsed / gap)
    return turns <= _MISSES_BEFORE_GIVING_UP and abs(elapsed - turns * gap) < _SAME_TIME

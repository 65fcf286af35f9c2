"""Learns what the receiver sends, so that nothing waits for a sentence that will not come."""

Scores = list[int]

_MAX_PATTERNS = 8
_MISSES_BEFORE_GIVING_UP = 2
# Damage can leave two equal gaps by chance, and must not be taken for a slower rate.
_GAPS_THAT_MAKE_A_RATE = 3
_MEMORY = 100  # epochs


class Cadence:
    """Predicts the next epoch's sources, also where some come only every n-th epoch."""

    def __init__(self) -> None:
        self.due: Scores | None = None
        """The score to expect for each slot; None until one epoch has been seen."""
        self.best: Scores | None = None
        """The best that has come lately, due or not."""
        self._count = 0
        # For each pattern of scores: when it last came, the gap before, and how often that gap.
        self._patterns: dict[tuple[int, ...], tuple[int, int, int]] = {}
        self._patterns_before = self._patterns
        self._epoch: object = None

    def learn(self, scores: Scores, epoch: object) -> None:
        """Learning from the same epoch again replaces what it taught before."""
        if epoch is self._epoch:
            self._patterns = self._patterns_before
        else:
            self._epoch = epoch
            self._count += 1
        self._patterns_before = dict(self._patterns)
        count = self._count
        patterns, pattern = self._patterns, tuple(scores)
        last, gap, repeats = patterns.pop(pattern, (count - 1, 0, 0))
        patterns[pattern] = (count, count - last, repeats + 1 if count - last == gap else 1)
        self.best = scores
        if len(patterns) == 1:
            self.due = scores
            return
        oldest = next(iter(patterns))
        if len(patterns) > _MAX_PATTERNS or count - patterns[oldest][0] > _MEMORY:
            del patterns[oldest]

        due = None
        for pattern, (last, gap, repeats) in patterns.items():
            self.best = list(map(max, self.best, pattern))
            turns, off_beat = divmod(
                count + 1 - last, gap if repeats >= _GAPS_THAT_MAKE_A_RATE else 1
            )
            if not off_beat and turns <= _MISSES_BEFORE_GIVING_UP:
                due = list(pattern if due is None else map(max, due, pattern))
        self.due = due or scores

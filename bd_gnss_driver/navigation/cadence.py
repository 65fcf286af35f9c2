"""Learns what the receiver sends, so that nothing waits for a sentence that will not come."""

Scores = list[int]

_MAX_PATTERNS = 8
_MISSES_BEFORE_GIVING_UP = 2


class Cadence:
    """Predicts the next epoch's sources, also where some come only every n-th epoch."""

    def __init__(self) -> None:
        self.due: Scores | None = None
        """The score to expect for each slot; None until one epoch has been seen."""
        self._count = 0
        # For each pattern of scores: when it last came, its last gap, and its stride.
        self._patterns: dict[tuple[int, ...], tuple[int, int | None, int]] = {}

    def learn(self, scores: Scores) -> None:
        count = self._count = self._count + 1
        pattern = tuple(scores)
        if before := self._patterns.pop(pattern, None):
            gap = count - before[0]
            # The smaller of two gaps, so that one damaged epoch is not taken for a slower rate.
            self._patterns[pattern] = (count, gap, min(gap, before[1] or 1))
        else:
            self._patterns[pattern] = (count, None, 1)
            if len(self._patterns) > _MAX_PATTERNS:
                del self._patterns[next(iter(self._patterns))]

        due = None
        for pattern, (last, _, stride) in self._patterns.items():
            turns, off_beat = divmod(count + 1 - last, stride)
            if not off_beat and turns <= _MISSES_BEFORE_GIVING_UP:
                due = list(pattern if due is None else map(max, due, pattern))
        self.due = due or scores

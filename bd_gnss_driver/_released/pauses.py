"""The pauses on a live line, which show where the receiver's cycle ends."""

from collections import deque

from ..navigation._model.timescales import NS

# A pause of this share of the receiver's period ends its cycle.
_PAUSE_SHARE = 0.4
# A sentence that comes within this share of it cannot lead the next cycle.
_CYCLE_SHARE = 0.8
_SPARE = 1.3
_SHORTEST_PAUSE_NS = 2_000_000
_SHORTEST_WAIT_NS = 20_000_000
_LONGEST_WAIT_NS = 250_000_000


class PauseDetector:
    def __init__(self) -> None:
        self.heard_ns = 0
        """When bytes last came."""
        self._has_heard = False
        self._inner_gap_ns = 0
        self._pause_ns = 0.0
        """Zero until the period is known."""
        self._periods: deque[int] = deque(maxlen=3)

    def add_period(self, period_ns: int) -> None:
        self._periods.append(period_ns)
        self._pause_ns = max(max(self._periods) * _PAUSE_SHARE, _SHORTEST_PAUSE_NS)

    def hear(self, now_ns: int, max_wait: float) -> bool:
        """True if this ends a pause."""
        pause_ns = self._pause_ns or max(max_wait * NS, _SHORTEST_WAIT_NS)
        paused = self._has_heard and now_ns - self.heard_ns > pause_ns
        self.heard_ns, self._has_heard = now_ns, True
        return paused

    def note_gap_within_cycle(self, gap_ns: int) -> None:
        """The cycle went on after it had been given up."""
        self._inner_gap_ns = gap_ns

    def cycle_ends(self, began_ns: int) -> int:
        """For one that began then; 0 until the period is known."""
        return began_ns + round(min(self._periods) * _CYCLE_SHARE) if self._periods else 0

    def quiet_at(self, max_wait: float) -> int:
        """When to stop waiting for the rest of the cycle, if nothing comes until then."""
        pause_ns = min(max(self._pause_ns, _SPARE * self._inner_gap_ns), _LONGEST_WAIT_NS)
        return self.heard_ns + round(max(max_wait * NS, pause_ns, _SHORTEST_WAIT_NS))

"""The pauses on a live line, which show where the receiver's cycle ends."""

from collections import deque

from ..navigation._model.timescales import NS

# A pause of this share of the receiver's period ends its cycle.
_PAUSE_SHARE = 0.4
_SHORTEST_PAUSE_NS = 2_000_000
_SHORTEST_WAIT_NS = 20_000_000
_LONGEST_WAIT_NS = 250_000_000


class Rhythm:
    def __init__(self) -> None:
        self.heard_ns = 0
        """When bytes last came."""
        self._has_heard = False
        self._periods: deque[int] = deque(maxlen=3)

    def add_period(self, period_ns: int) -> None:
        self._periods.append(period_ns)

    def hear(self, now_ns: int, max_wait: float) -> bool:
        """True if this ends a pause."""
        pause_ns = self._pause_ns() or max(max_wait * NS, _SHORTEST_WAIT_NS)
        paused = self._has_heard and now_ns - self.heard_ns > pause_ns
        self.heard_ns, self._has_heard = now_ns, True
        return paused

    def quiet_at(self, max_wait: float) -> int:
        """When to stop waiting for the rest of the cycle, if nothing comes until then."""
        pause_ns = min(self._pause_ns(), _LONGEST_WAIT_NS)
        return self.heard_ns + round(max(max_wait * NS, pause_ns, _SHORTEST_WAIT_NS))

    def _pause_ns(self) -> float:
        """Zero until the period is known."""
        return max(max(self._periods) * _PAUSE_SHARE, _SHORTEST_PAUSE_NS) if self._periods else 0

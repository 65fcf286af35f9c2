"""Decides what `trusted` says, and when it says it."""

from collections.abc import Callable

from .._model.timescales import NS

_HEARTBEAT_NS = 2 * NS // 5
# A receiver is silent after this long, or after this many of its periods if that is longer. One
# lost fix is then no silence.
_SILENCE_NS, _SILENT_PERIODS = NS // 2, 2.5


class Trust:
    """Times are nanoseconds on any steady clock."""

    def __init__(self, tell: Callable[[bool], None]) -> None:
        self._tell = tell
        self._is_trusted = False
        self._repeat_at = self._silent_at = 0

    @property
    def deadline(self) -> int:
        """`advance` has something to tell at this time."""
        return min(self._repeat_at, self._silent_at) if self._is_trusted else self._repeat_at

    def on_verdict(self, passes: bool, period: float, now_ns: int) -> None:
        """`period` is the receiver's, in seconds."""
        self._silent_at = now_ns + max(_SILENCE_NS, round(_SILENT_PERIODS * period * NS))
        if passes != self._is_trusted:
            self._say(passes, now_ns)

    def advance(self, now_ns: int) -> None:
        if now_ns >= self.deadline:
            self._say(self._is_trusted and now_ns < self._silent_at, now_ns)

    def _say(self, is_trusted: bool, now_ns: int) -> None:
        self._is_trusted, self._repeat_at = is_trusted, now_ns + _HEARTBEAT_NS
        self._tell(is_trusted)

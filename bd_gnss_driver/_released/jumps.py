"""Tells a jump of the receiver's clock from one kind of sentence that is out of step."""

from collections.abc import Hashable

from ..navigation._model.timescales import seconds_between
from .window import LONGEST_LAG, Window

_MOST_SPEAKERS = 64
_LONGEST_DOUBT = 2.5  # s
_FAST_STEP = 0.6  # s; at slower rates, doubting a position would cost more than believing it
_POSITIONS_THAT_TAKE_OVER = 3


class JumpJudge:
    """The fastest positions own the clock. A wrong leap second must not cost the fixes."""

    def __init__(self) -> None:
        self.times: dict[Hashable, float] = {}
        """The latest time that each kind of sentence gave."""
        self.strays: set[Hashable] = set()
        """The kinds whose latest time was not believed."""
        self.position_time: float | None = None
        self._doubted: tuple[float, float] | None = None
        """The newest epoch's time when the doubts began, and the first time that was doubted."""
        self._doubted_positions: set[float] = set()

    def believes(self, time: float, window: Window, key: Hashable, has_position: bool) -> bool:
        """For a time that is too far from the newest epoch's to be its neighbour."""
        if len(self.times) > _MOST_SPEAKERS:
            self.times.clear()
            self.strays.clear()
        own, self.times[key], newest = self.times.get(key), time, window.time
        if self.position_time is None:
            return has_position or own is None or _moves_clock(own, newest, time)
        is_ahead = seconds_between(newest, time) > 0
        if has_position and is_ahead and window.step > _FAST_STEP:
            return True
        in_step = own is not None and abs(seconds_between(own, self.position_time)) <= LONGEST_LAG
        if (
            own is not None
            and in_step
            and key not in self.strays
            and _moves_clock(own, newest, time)
        ):
            return True
        if self._doubted is None or self._doubted[0] != newest:
            self._doubted, self._doubted_positions = (newest, time), set()
        if has_position:
            self._doubted_positions.add(time)
        # The doubted positions are the faster stream, or else the clock that was believed is gone.
        takes_over = (
            len(self._doubted_positions) >= _POSITIONS_THAT_TAKE_OVER
            or abs(seconds_between(self._doubted[1], time)) > _LONGEST_DOUBT
        )
        if takes_over:
            self.strays = set(self.times)
        return takes_over


def _moves_clock(own: float, newest: float, time: float) -> bool:
    """A sentence that is merely far behind still counts upwards."""
    return seconds_between(newest, time) > 0 or seconds_between(own, time) < 0

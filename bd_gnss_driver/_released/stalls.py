"""Notices epochs that were held up on the way, as by a stalled network link."""

from ..navigation._model.timescales import NS, seconds_between

# The host's clock and the receiver's must have kept step for this long before one judges the other.
_STEADY_EPOCHS, _STEADY_SECONDS = 5, 2.0
_JITTER = 0.2  # s
_LONGEST_DELAY = 60.0  # s; more is a jump of either clock


class StallCorrector:
    def __init__(self) -> None:
        self._time: float | None = None
        self._due_ns = self._heard_ns = 0
        self._epochs, self._seconds = 0, 0.0
        self._was_late = False

    def measured_at(self, time: float, began_ns: int, heard_ns: int) -> int:
        """`began_ns`, or for an epoch that is late, when it would have come in time."""
        step = 0.0 if self._time is None else seconds_between(self._time, time)
        due_ns = self._due_ns + round(step * NS)
        delay = (began_ns - due_ns) / NS
        # A backlog drains faster than it was made. A delay that stays is the new normal.
        draining = not self._was_late or heard_ns - self._heard_ns < 0.9 * step * NS
        steady = self._epochs >= _STEADY_EPOCHS and self._seconds >= _STEADY_SECONDS
        late = steady and draining and step > 0 and _JITTER < delay < _LONGEST_DELAY
        self._time, self._heard_ns, self._was_late = time, heard_ns, late
        self._due_ns = due_ns if late else began_ns
        if late or (step > 0 and abs(delay) <= (_JITTER if steady else min(_JITTER, step / 2))):
            self._epochs, self._seconds = self._epochs + 1, self._seconds + step
        else:
            self._epochs, self._seconds = 0, 0.0
        return self._due_ns

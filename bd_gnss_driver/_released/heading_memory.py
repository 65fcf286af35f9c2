"""Carries a heading's validity and sigma over to the HDT sentences that follow it."""

from ..navigation._model import epoch as slot
from ..navigation._model.epoch import Attitude, Epoch
from ..navigation._model.timescales import NS, seconds_between
from ..navigation._resolve.attitude import vehicle_attitude

_VERDICT_LASTS = 1.05  # s


class HeadingMemory:
    """Where HDT comes faster than the sentence that judges it, the verdict carries over."""

    def __init__(self) -> None:
        self._judged: Epoch | None = None
        self._time: float | None = None

    def attitude(self, epoch: Epoch, heading_offset: float) -> Attitude | None:
        attitude, judged = vehicle_attitude(epoch, heading_offset), self._judged
        if attitude is None or judged is None or not self._still_holds(judged, epoch):
            return attitude
        verdict = judged.values[slot.HEADING]
        if verdict is slot.INVALID:
            return None
        heading = attitude.heading._replace(sigma=verdict.sigma)
        return attitude._replace(heading=heading, quality=judged.values[slot.HEADING_QUALITY])

    def remember(self, epoch: Epoch) -> None:
        if epoch.time is not None:
            self._time = epoch.time
        heading, plain = epoch.values[slot.HEADING], epoch.values[slot.PLAIN_HEADING]
        if heading is not plain:
            # Without an HDT beside it, nothing says that the two speak of the same thing.
            self._judged = None if plain is None else epoch

    def _still_holds(self, judged: Epoch, epoch: Epoch) -> bool:
        if epoch.values[slot.HEADING] is not epoch.values[slot.PLAIN_HEADING]:
            return False
        time = self._time if epoch.time is None else epoch.time
        age = 0.0 if time is None or judged.time is None else seconds_between(judged.time, time)
        return max(abs(age), abs(epoch.host_ns - judged.host_ns) / NS) <= _VERDICT_LASTS

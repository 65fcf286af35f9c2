"""The recent epochs in order of time, so that a late sentence finds its own."""

import math
from bisect import bisect_left, insort
from operator import attrgetter

from ...protocol import Sentence
from .._clock.clock import LONGEST_LAG
from .._model.epoch import Epoch
from .._model.timescales import NS
from .kind import Kind

MOST_EPOCHS = 1024
SAME_TIME = 0.0005  # s
# Sentences of one epoch may round its time differently, as in 120827.523 and 120827.52. Above
# 40 Hz such times are neighbours, and those of up to 200 Hz are multiples of 5 ms.
_ROUNDING, _FAST_PERIOD, _FASTEST_PERIOD_MS = 0.0099, 0.024, 5
# In a log, an epoch with no time is taken to last this many seconds.
_UNTIMED_STEP = 0.01
# Epochs that come before the first time lie far before it, so that nothing expires early.
_BEFORE_ANY_TIME = -1e7

by_order = attrgetter("order")


class OpenEpoch(Epoch):
    """An epoch with what the engine needs to know of it while sentences can still come."""

    __slots__ = (
        *("accuracy_deadline", "began_ns", "fed_ns", "is_done", "is_unfamiliar", "kinds"),
        *("counts", "lines", "step", "timed_kinds"),
    )

    def __init__(self, began_ns: int) -> None:
        Epoch.__init__(self, began_ns)
        self.began_ns = self.fed_ns = began_ns
        """These are the true arrivals of its first byte and of its latest sentence."""
        self.lines: dict[Kind, Sentence] = {}
        """This holds the first sentence of each kind, in their order of arrival."""
        self.counts: dict[Kind, int] = {}
        """This holds the number of sentences of each kind that has come more than once."""
        self.kinds = 0
        """These are the bits of the kinds that have come as often as they usually do."""
        self.timed_kinds = 0
        """These are the bits of the kinds in `lines` that have a field for the time."""
        self.step = 0.0
        """It follows the epoch before it by this many seconds; zero if nothing is due in it."""
        self.is_unfamiliar = False
        """It has a kind of sentence that never came before, so anything may follow."""
        self.is_done = False
        self.accuracy_deadline: int | None = None


class Window:
    def __init__(self, *, live: bool) -> None:
        self.epochs: list[OpenEpoch] = []
        self.timed: OpenEpoch | None = None
        """This is the newest epoch whose time is believed."""
        self._live = live

    def find(self, order: float, time: float, kind: Kind) -> OpenEpoch | None:
        """Gives the epoch of a time, if there is one."""
        if self.timed is None or order - self.timed.order >= _ROUNDING:
            return None
        epochs, rounded = self.epochs, None
        for index in range(bisect_left(epochs, order - _ROUNDING, key=by_order), len(epochs)):
            epoch = epochs[index]
            if epoch.order - order >= _ROUNDING:
                break
            if epoch.time is None or epoch.time_is_loose or epoch.time_is_doubted:
                continue
            if abs(epoch.order - order) < SAME_TIME:
                return epoch
            if kind not in epoch.lines and _may_be_rounded(time, kind, epoch):
                rounded = epoch
        return rounded

    def append(self, epoch: OpenEpoch) -> None:
        """Adds an epoch with no believed time. Its moment is an estimate."""
        epoch.moment = _BEFORE_ANY_TIME
        if self.epochs:
            last = self.epochs[-1]
            epoch.order = math.nextafter(last.order, math.inf)
            step = max(epoch.host_ns - last.host_ns, 0) / NS if self._live else _UNTIMED_STEP
            epoch.moment = last.moment + step
        epoch.heard = epoch.moment
        self.epochs.append(epoch)

    def insert(self, epoch: OpenEpoch, time: float, order: float) -> None:
        epoch.time, epoch.time_is_loose, epoch.time_is_doubted = time, False, False
        epoch.order = epoch.moment = epoch.heard = order
        if self.timed is None or order > self.timed.order:
            self.timed = epoch
        if self.epochs and order < self.epochs[-1].order:
            insort(self.epochs, epoch, key=by_order)
        else:
            self.epochs.append(epoch)

    def set_time(self, epoch: OpenEpoch, time: float, order: float) -> None:
        """Gives a believed time to an epoch that had none. Those behind it stay behind it."""
        at = self.epochs.index(epoch)
        later = self.epochs[at + 1 :]
        del self.epochs[at:]
        self.insert(epoch, time, order)
        for each in later:
            self.append(each)

    def after(self, epoch: OpenEpoch) -> OpenEpoch:
        return self.epochs[bisect_left(self.epochs, epoch.order, key=by_order) + 1]

    def pop_expired(self) -> OpenEpoch | None:
        """Gives the oldest epoch, if no sentence can come for it any more."""
        epochs, newest = self.epochs, self.timed
        if newest is None:
            has_expired = len(epochs) > 2
        else:
            has_expired = bool(epochs) and newest.order - epochs[0].order > LONGEST_LAG
        return epochs.pop(0) if has_expired or len(epochs) > MOST_EPOCHS else None


def _may_be_rounded(time: float, kind: Kind, epoch: OpenEpoch) -> bool:
    periods = [kind.period, *(each.period for each in epoch.lines)]
    if all(periods):
        return min(periods) >= _FAST_PERIOD
    return any(round((each or 0.0) * 1000) % _FASTEST_PERIOD_MS for each in (time, epoch.time))

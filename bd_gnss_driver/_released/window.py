"""The recent epochs in order of time, so that a late sentence finds its own."""

import math
from bisect import bisect_left
from collections.abc import Hashable
from operator import attrgetter

from ..navigation._model.epoch import Epoch
from ..navigation._model.timescales import NS, seconds_between

LONGEST_LAG = 2.01
"""Seconds by which a sentence may be behind the newest epoch."""
MOST_EPOCHS = 1024

# Sentences of one epoch may round its time differently: 120827.523 and 120827.52.
_SAME_TIME = 0.0099
_IDENTICAL_TIME = 0.0005
# At rates above 40 Hz such times are neighbours, and those of up to 200 Hz are multiples of 5 ms.
_FAST_STEP, _FASTEST_STEP_MS = 0.024, 5
_AFTER_RESTART = 1000.0  # s of order, which no value that carries over outlasts
_UNTIMED_STEP = 0.01  # s that an epoch with no time is taken to last in a log

_order = attrgetter("order")


class Window:
    def __init__(self, *, live: bool) -> None:
        self.epochs: list[Epoch] = []
        self.timed: Epoch | None = None
        """The newest epoch that has a time of its own."""
        self.time = 0.0
        """Its time of day."""
        self._live = live
        self.step = math.inf
        """Seconds from the epoch that was made last to its neighbour."""

    @property
    def reach(self) -> float:
        """How far ahead of the newest epoch a time can still be its own."""
        return _IDENTICAL_TIME if self.step < _FAST_STEP else _SAME_TIME

    def find(self, time: float, key: Hashable, previous: float | None) -> Epoch | None:
        """`previous` is the time that this kind of sentence gave before."""
        if self.timed is None:
            return None
        epochs, order = self.epochs, self.timed.order + seconds_between(self.time, time)
        rounded = None
        for index in range(bisect_left(epochs, order - _SAME_TIME, key=_order), len(epochs)):
            epoch = epochs[index]
            apart = epoch.order - order
            if apart >= _SAME_TIME:
                break
            if epoch.time is None or epoch.time_is_loose:
                continue
            if abs(apart) < _IDENTICAL_TIME:
                return epoch
            if key not in epoch.seen and self._may_be_rounded(time, epoch.time, previous):
                rounded = epoch
        return rounded

    def _may_be_rounded(self, time: float, other: float, previous: float | None) -> bool:
        if self.step < _FAST_STEP:
            return False
        if previous is None or self.step == math.inf:
            return any(round(each * 1000) % _FASTEST_STEP_MS for each in (time, other))
        return abs(seconds_between(previous, time)) >= _FAST_STEP

    def append(self, epoch: Epoch) -> None:
        """As an epoch with no time, until `set_time`."""
        if self.epochs:
            last = self.epochs[-1]
            epoch.order = math.nextafter(last.order, math.inf)
            step = max(epoch.host_ns - last.host_ns, 0) / NS if self._live else _UNTIMED_STEP
            epoch.moment = epoch.heard = last.moment + step
        self.epochs.append(epoch)

    def set_time(self, epoch: Epoch, time: float) -> None:
        """For the last epoch. A time that is not later than the newest one is a restart."""
        step = 0.0 if self.timed is None else seconds_between(self.time, time)
        if self.timed is None or step <= 0:
            epoch.order = epoch.moment + _AFTER_RESTART
        else:
            epoch.order = self.timed.order + step
            self.step = step
        epoch.moment = epoch.heard = epoch.order
        epoch.time, epoch.time_is_loose = time, False
        self.timed, self.time = epoch, time

    def insert(self, time: float) -> Epoch:
        """A new epoch before the newest timed one. It arrives between its neighbours."""
        assert self.timed is not None
        order = self.timed.order + seconds_between(self.time, time)
        index = bisect_left(self.epochs, order, key=_order)
        later = self.epochs[index]
        self.step = min(self.step, later.order - order)
        host_ns = later.host_ns
        if self._live:
            host_ns -= round((later.order - order) * NS)
            if index and host_ns <= (earlier_ns := self.epochs[index - 1].host_ns):
                host_ns = (earlier_ns + later.host_ns) // 2
        epoch = Epoch(max(host_ns, 0))
        epoch.time = time
        epoch.order = epoch.moment = epoch.heard = order
        self.epochs.insert(index, epoch)
        return epoch

    def pop_expired(self) -> Epoch | None:
        """The oldest epoch, if no sentence can come for it any more."""
        epochs = self.epochs
        if len(epochs) <= MOST_EPOCHS:
            newest = self.timed
            if newest is None:
                expired = len(epochs) > 1
            else:
                expired = newest.order - epochs[0].order > LONGEST_LAG
            if not expired:
                return None
        return epochs.pop(0)

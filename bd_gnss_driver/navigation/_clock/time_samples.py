"""Decides when the receiver's time is good enough to set a clock by, and picks the best sample."""

import datetime
from typing import NamedTuple

from .._model.quality import Quality
from .._model.timescales import DAY, NS, Utc

_FROM_SATELLITES = frozenset(
    {Quality.SINGLE, Quality.SBAS, Quality.DIFFERENTIAL}
    | {Quality.PPP, Quality.RTK_FLOAT, Quality.RTK_FIXED}
)
# Earlier dates are refused, because an old receiver that missed a GPS week rollover reports a good
# fix with a date that is 19.6 years behind.
_EARLIEST = Utc.on(datetime.date(2024, 1, 1), 0.0)
# A receiver may still correct its time during its first fixes, so those give no sample.
_STEADY_FIXES, _STEADY_NS = 4, 3 * NS
_JUMP_NS = NS // 2
_SETTLING = "The receiver's time has not yet been steady for 3 s"


class TimeSample(NamedTuple):
    system_ns: int
    true_ns: int

    @property
    def offset_ns(self) -> int:
        """The system's clock is this far behind the receiver's."""
        return self.true_ns - self.system_ns


class TimeSampler:
    """Pairs the receiver's time with the system's, for a daemon that steers the system's clock.

    It uses plain times of arrival, because a smoothed offset would lag the daemon's corrections.
    """

    def __init__(self) -> None:
        self.doubt: str | None = "The receiver has sent no fix"
        """This says why no sample is given, and is None while the time can be trusted."""
        self._first: TimeSample | None = None
        self._last: TimeSample | None = None
        self._best: TimeSample | None = None
        self._fixes = 0

    def add(self, utc: Utc | None, quality: Quality, system_ns: int) -> None:
        """Takes one epoch's time. `utc` is None unless its date came from the receiver."""
        if quality not in _FROM_SATELLITES:
            self.reset("The receiver has no fix from satellites")
        elif utc is None:
            self.reset("The receiver sends no date. Turn on RMC or ZDA with `configure`")
        elif utc < _EARLIEST:
            self.reset(f"The receiver's date, {utc.date}, is in the past. Update its firmware")
        elif utc.time_of_day >= DAY:
            self.reset("A leap second has no Unix time")
        else:
            self._add_sample(TimeSample(system_ns, utc.ns))

    def reset(self, reason: str) -> None:
        """Drops all samples, and gives no more until the time has been steady again."""
        self.doubt, self._first, self._last, self._best = reason, None, None, None

    def take(self) -> TimeSample | None:
        """Gives the sample since the last call that was delayed least on its way."""
        best, self._best = self._best, None
        return best

    # Programs of an earlier release call the methods by these names.
    hear, distrust = add, reset

    def _add_sample(self, sample: TimeSample) -> None:
        last, self._last = self._last, sample
        if self._first is None or last is None or abs(sample.offset_ns - last.offset_ns) > _JUMP_NS:
            self.doubt, self._first, self._best, self._fixes = _SETTLING, sample, None, 0
        self._fixes += 1
        # The time must have passed on both clocks, since a backlog of fixes arrives all at once.
        first = self._first
        passed_ns = min(sample.true_ns - first.true_ns, sample.system_ns - first.system_ns)
        if self._fixes >= _STEADY_FIXES and passed_ns >= _STEADY_NS:
            self.doubt = None
            best = self._best
            if best is None or sample.offset_ns > best.offset_ns:
                self._best = sample

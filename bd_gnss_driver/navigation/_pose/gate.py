"""Decides which fixes are good enough for a consumer that ignores status and covariance."""

import math
from collections import deque
from dataclasses import dataclass
from typing import ClassVar

from .._model import epoch as slot
from .._model.covariance import Covariance
from .._model.epoch import Epoch
from .._model.quality import Quality
from .._model.timescales import DAY, NS, seconds_between

RISING_QUALITIES = (
    *(Quality.DEAD_RECKONING, Quality.SINGLE, Quality.SBAS, Quality.DIFFERENTIAL),
    *(Quality.PPP, Quality.RTK_FLOAT, Quality.RTK_FIXED),
)
_RANKS = {quality: rank for rank, quality in enumerate(RISING_QUALITIES)} | {Quality.SIMULATED: 0}
_UNCORRECTED = (Quality.DEAD_RECKONING, Quality.SIMULATED, Quality.SINGLE)
# A reported correction age also counts for the fixes within this many seconds of it.
_AGE_VALID_FOR = 10.0
# This many fixes are kept, since a fix's correction age may come after several newer fixes.
_FIXES_KEPT_FOR_AGE = 32
# A gap between fixes is an outage only if it exceeds both this many seconds and this many of the
# receiver's periods, so that a slow receiver can settle too.
_OUTAGE, _OUTAGE_PERIODS = 2.0, 2.5
# The period is the shortest of this many steps, so that outages do not pass for it.
_STEPS_KEPT = 8
# A period of more seconds is believed only once all of those steps have shown it.
_SLOW_PERIOD = 10.0
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Limits:
    """A fix must meet all of these to pass. A limit of zero is switched off."""

    HIGHEST: ClassVar[float] = 10_000.0

    min_quality: Quality = Quality.DEAD_RECKONING
    max_sigma: float = 0.0
    """The sigma is in metres, along the longer axis of the horizontal error ellipse."""
    max_correction_age: float = 0.0
    settle: float = 0.0
    """The fixes must have met the other limits for this many seconds without a break."""
    refuse_doubts: bool = False
    need_heading: bool = False

    @property
    def need_whole_epoch(self) -> bool:
        """The heading and the doubts come after the fix, so the gate must wait for them."""
        return self.refuse_doubts or self.need_heading


class Gate:
    """Passes or refuses each fix by the limits.

    It goes by the receiver's clock, so that a replay at any speed passes the same fixes.
    """

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.fault: str | None = None
        """This says why the latest fix was refused, and is None if it passed."""
        self.last_fault: str | None = None
        """This keeps the reason for the latest refusal after later fixes have passed."""
        self.passed = self.refused = 0
        self.period = 1.0
        """The receiver gives a fix every so many seconds."""
        self._unaged: deque[Epoch] = deque(maxlen=_FIXES_KEPT_FOR_AGE)
        self._aged: Epoch | None = None
        self._good_for = 0.0
        self._good_at: float | None = None
        self._time: float | None = None
        self._steps: deque[float] = deque(maxlen=_STEPS_KEPT)

    def admits(self, epoch: Epoch) -> bool:
        """Call it once for each fix, NO_FIX included, since a bad one restarts the settling."""
        fault, time = self._fault_of(epoch), _time_of(epoch)
        if fault is None and self.limits.settle:
            fault = self._settling_fault(time)
        else:
            self._good_at = None
        if self._time is not None and (step := time - self._time) > 0:
            self._steps.append(step)
            if (shortest := min(self._steps)) <= _SLOW_PERIOD or len(self._steps) == _STEPS_KEPT:
                self.period = shortest
        self._time = time
        self.fault = fault
        if fault is None:
            self.passed += 1
            return True
        self.last_fault = fault
        self.refused += 1
        return False

    def interrupt(self) -> None:
        """Fixes may have been missed, so the next ones must settle again."""
        self._good_at = None

    def _fault_of(self, epoch: Epoch) -> str | None:
        fix, limits = epoch.fix, self.limits
        if fix is None or (rank := _RANKS.get(fix.quality)) is None:
            return "There is no measured fix"
        age = self._correction_age(epoch, fix.quality) if limits.max_correction_age else None
        if rank < _RANKS[limits.min_quality]:
            return (
                f"The quality is {fix.quality.value}, and gate.min_quality is "
                f"{limits.min_quality.value}"
            )
        if fix.height is None:
            return "The fix has no height. Turn on GGA"
        if limits.max_sigma and (sigma := _semi_major_sigma(fix.covariance)) > limits.max_sigma:
            return f"The sigma is {sigma:.3g} m, and gate.max_sigma is {limits.max_sigma:g}"
        if age is not None and age > limits.max_correction_age:
            return (
                f"The corrections are {age:g} s old, and gate.max_correction_age is "
                f"{limits.max_correction_age:g}"
            )
        if limits.refuse_doubts and epoch.doubts:
            return f"{epoch.doubts[0].detail}, and gate.refuse_doubts is set"
        if limits.need_heading and epoch.attitude is None:
            return "The fix has no heading, and gate.need_heading is set"
        return None

    def _correction_age(self, epoch: Epoch, quality: Quality) -> float | None:
        """Gives the age of the corrections from the latest epoch that states one.

        Often only GGA states it, and GGA may come less often than the fixes, or after them.
        """
        self._unaged.append(epoch)
        for index in reversed(range(len(self._unaged))):
            if self._unaged[index].values[slot.CORRECTION_AGE] is not None:
                for _ in range(index + 1):
                    self._aged = self._unaged.popleft()
                break
        aged = self._aged
        if aged is None or (aged is not epoch and quality in _UNCORRECTED):
            return None
        age: float = aged.values[slot.CORRECTION_AGE]
        return (
            age if abs(seconds_between(_time_of(aged), _time_of(epoch))) <= _AGE_VALID_FOR else None
        )

    def _settling_fault(self, time: float) -> str | None:
        if self._good_at is None:
            self._good_for, self._good_at = 0.0, time
        step = seconds_between(self._good_at, time)
        # A small step back in time is only a fix that came late, so it does not restart settling.
        if not -_OUTAGE <= step <= 0:
            unbroken = 0 < step <= max(_OUTAGE, _OUTAGE_PERIODS * self.period)
            self._good_for = self._good_for + step if unbroken else 0.0
            self._good_at = time
        if self._good_for + _ROUNDING >= self.limits.settle:
            return None
        return (
            f"The fixes have been good for {self._good_for:.1f} s, and gate.settle is "
            f"{self.limits.settle:g}"
        )


def _time_of(epoch: Epoch) -> float:
    return (epoch.stamp_ns or 0) % (DAY * NS) / NS if epoch.time is None else epoch.time


def _semi_major_sigma(error: Covariance) -> float:
    mean, half_difference = (error.east + error.north) / 2, (error.east - error.north) / 2
    # The result is rounded, so that a reported sigma equal to the limit passes.
    return round(math.sqrt(mean + math.hypot(half_difference, error.east_north)), 9)

"""Gives epochs and inertial samples their stamps, by the `time_source`."""

from ..navigation._clock.dates import Calendar
from ..navigation._model import epoch as slot
from ..navigation._model.epoch import Epoch
from ..navigation._model.quality import Quality
from ..navigation._model.settings import Settings
from ..navigation._model.timescales import DAY, NS, Utc
from .receiver_clock import ReceiverClock, Series

STAMP_STEP_NS = 1000
"""The least between two stamps: filters keep time in a double, which has no finer steps."""
_LEAP_SECOND_NS = 1_000_000


class Stamper:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.clock = ReceiverClock()
        """It hears nothing unless the source is `measured`."""
        self.epochs = Series()
        self._untimed, self._samples = Series(), (Series(), Series())
        self._calendar = Calendar(settings)
        self._heard: Epoch | None = None
        self._first_quality: Quality | None = None
        """Of the first fix since the port opened; until then NONE, if the receiver says so."""

    def start(self, calendar: Calendar) -> None:
        """A stream begins: the port has opened, or was lost."""
        self._calendar, self._first_quality = calendar, None
        self.clock.expect_jump()

    def hear(self, epoch: Epoch, began_ns: int) -> None:
        """On a live line: an epoch has got its own time, or a sentence with none has opened one."""
        if self.settings.time_source != "measured":
            return
        before, self._heard = self._heard, epoch
        # One epoch late, since after a jump back the first fix joins an epoch that had none.
        may_jump = self._first_quality is Quality.NONE
        if before is epoch:
            # Sentences with no time led the cycle.
            began_ns = min(began_ns, epoch.host_ns)
        elif before is not None and (may_jump or self._first_quality is None):
            self._first_quality = before.values[slot.QUALITY] or self._first_quality
        if may_jump:
            self.clock.expect_jump()
        if epoch.time is not None:
            epoch.measured_ns = self._measure(self.epochs, epoch.time, began_ns)

    def of_epoch(self, epoch: Epoch) -> int:
        """Asked once an epoch, not always in order. Unless the source is `host`, it is dated."""
        source = self.settings.time_source
        # A log has no arrivals to measure by.
        if source == "measured" and self._heard is not None:
            if epoch.measured_ns is None:
                # In a series of its own, so that an estimate never moves the stamp of a fix.
                self._untimed.delay_ns = self.epochs.delay_ns
                epoch.measured_ns = self._measure(self._untimed, None, epoch.host_ns)
            return epoch.measured_ns
        if source != "gnss":
            return epoch.host_ns
        if epoch.receiver_ns is not None and epoch.utc is not None:
            return _rising_ns(epoch.utc)
        return self._calendar.receiver_stamp(epoch)

    def of_sample(self, raw: bool, utc: Utc | None, began_ns: int) -> int:
        """`utc` is None while the unit does not know the time."""
        source = self.settings.time_source
        if source == "measured":
            return self._measure(self._samples[raw], utc and utc.time_of_day, began_ns)
        if source != "gnss":
            return began_ns
        return self._calendar.on_receivers_clock(began_ns) if utc is None else _rising_ns(utc)

    def _measure(self, series: Series, time_of_day: float | None, began_ns: int) -> int:
        latency_ns = round(self.settings.receiver_latency * NS)
        return self.clock.stamp(series, time_of_day, began_ns, latency_ns)


def _rising_ns(utc: Utc) -> int:
    """ROS time has no leap second, so one is squeezed into its day's last millisecond."""
    if utc.time_of_day < DAY:
        return utc.ns
    return (utc.day + 1) * DAY * NS - round((DAY + 1 - utc.time_of_day) * _LEAP_SECOND_NS)

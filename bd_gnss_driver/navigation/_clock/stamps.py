"""Gives epochs and inertial samples their stamps, by the `time_source`.

A measurement with a believed time takes its stamp from the clock, and any other from its arrival.
The clock's offset moves as it learns, so one table keeps the stamps in the order of the
measurements, and gives an epoch and a sample of the same instant the same stamp.
"""

import math
from bisect import bisect_left

from .._model.epoch import Epoch
from .._model.settings import Settings
from .._model.tally import Tally
from .._model.timescales import DAY, NS, Utc
from .clock import Clock
from .dates import Calendar
from .offset import LATE_NS

STAMP_STEP_NS = 1000
"""Two stamps are at least this far apart, since filters keep time in a double."""
_LEAP_SECOND_NS = 1_000_000
_REMEMBERED = 1024  # This many stamps cover the longest lag at 400 Hz.
_AVERAGED = 100  # arrivals


class Delays:
    """The running mean and spread of how much later than the earliest the newest times arrive."""

    def __init__(self) -> None:
        self.delay_ns = self.variance = 0.0
        self.count = 0

    @property
    def jitter(self) -> float:
        """This is the standard deviation in seconds."""
        return math.sqrt(self.variance) / NS

    def add(self, delay_ns: int) -> None:
        self.count += 1
        weight, deviation = 1 / min(self.count, _AVERAGED), delay_ns - self.delay_ns
        self.delay_ns += weight * deviation
        self.variance = (1 - weight) * (self.variance + weight * deviation * deviation)


class Stamper:
    """It outlasts a reconnect, and so does what its clock has learned."""

    def __init__(self, settings: Settings, tally: Tally) -> None:
        self.settings = settings
        self.clock = Clock(tally, live=True)
        self.epochs = Delays()
        self._era = self._last_estimate_ns = 0
        self._orders: list[float] = []
        self._stamps: list[int] = []

    def stamp_epoch(self, epoch: Epoch, order: float | None, began_ns: int) -> None:
        """A `gnss` stamp needs the date, so `gnss_stamp` gives it when the first part goes out."""
        source = self.settings.time_source
        epoch.host_ns, stamp_ns = self.times_of(order, began_ns)
        epoch.stamp_ns = None if source == "gnss" else stamp_ns
        if source == "measured":
            epoch.measured_ns = stamp_ns

    def times_of(self, order: float | None, began_ns: int) -> tuple[int, int]:
        """Gives when a measurement came, or would have come without a stall, and its stamp."""
        clock, settings = self.clock, self.settings
        if clock.era != self._era:
            self._era, self._last_estimate_ns = clock.era, 0
            self._orders, self._stamps = [], []
        is_measured = settings.time_source == "measured"
        latency_ns = round(settings.receiver_latency * NS) if is_measured else 0
        if order is None:
            # In a backlog, it is taken to be one step younger than the newest time.
            host_ns = began_ns - max(clock.offset.backlog_ns - clock.step_ns, 0)
            usual_ns = round(self.epochs.delay_ns) if is_measured and clock.offset.is_in_step else 0
            stamp_ns = self._after_all_others(host_ns - usual_ns - latency_ns)
        else:
            earliest_ns = clock.earliest_arrival(order)
            delay_ns = began_ns - earliest_ns
            if is_measured and order >= clock.newest and delay_ns <= LATE_NS:
                self.epochs.add(max(delay_ns, 0))
            is_held_up = clock.is_held_up(order, delay_ns)
            host_ns = max(earliest_ns, 0) if is_held_up else began_ns
            if is_measured and (clock.offset.is_in_step or is_held_up):
                stamp_ns = min(earliest_ns, began_ns) - latency_ns
            elif is_held_up:
                stamp_ns = host_ns
            else:
                stamp_ns = began_ns - latency_ns
                if 0 < self._last_estimate_ns >= stamp_ns:
                    stamp_ns = self._last_estimate_ns + STAMP_STEP_NS
                    began_ns = max(began_ns, stamp_ns)
            stamp_ns = max(self._in_order(order, stamp_ns, began_ns), 0)
        return (host_ns if is_measured else stamp_ns), stamp_ns

    def _after_all_others(self, stamp_ns: int) -> int:
        """An estimate stays out of the table, so that it never moves a measured stamp."""
        if last_ns := max(self._last_estimate_ns, self._stamps[-1] if self._stamps else 0):
            stamp_ns = max(stamp_ns, last_ns + STAMP_STEP_NS)
        self._last_estimate_ns = stamp_ns = max(stamp_ns, 0)
        return stamp_ns

    def _in_order(self, order: float, stamp_ns: int, began_ns: int) -> int:
        orders, stamps = self._orders, self._stamps
        if orders and order <= orders[-1]:
            at = bisect_left(orders, order)
            before = orders[at] - order
            pace = (stamps[at] - stamps[at - 1]) / (orders[at] - orders[at - 1]) if at else NS
            return stamps[at] - round(before * pace)
        stamp_ns = min(stamp_ns, began_ns)
        if orders:
            # A filter divides by the time between stamps, so a correction takes at most half of it.
            least_ns = min(round((order - orders[-1]) * NS) // 2, LATE_NS // 4)
            stamp_ns = max(
                stamp_ns, min(stamps[-1] + least_ns, began_ns), stamps[-1] + STAMP_STEP_NS
            )
            if len(orders) == 2 * _REMEMBERED:
                del orders[:_REMEMBERED], stamps[:_REMEMBERED]
        orders.append(order)
        stamps.append(stamp_ns)
        return stamp_ns


def gnss_stamp(utc: Utc | None, host_ns: int, calendar: Calendar) -> int:
    """Without a trusted time, it is the host's time moved to the receiver's scale."""
    if utc is None:
        return calendar.on_receivers_clock(host_ns)
    if utc.time_of_day < DAY:
        return utc.ns
    # ROS time has no leap second, so one is squeezed into the last millisecond of its day.
    return (utc.day + 1) * DAY * NS - round((DAY + 1 - utc.time_of_day) * _LEAP_SECOND_NS)

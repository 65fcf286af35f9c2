"""Gives each epoch its date."""

from .._model import epoch as slot
from .._model.epoch import Epoch
from .._model.quality import Quality
from .._model.settings import Settings
from .._model.tally import Tally
from .._model.timescales import DAY, NS, Utc, seconds_between

ROLLOVER_DAYS = 1024 * 7
# After this long the nearest midnight is no longer a safe guess.
_FORGET_DATE_NS = 6 * 3600 * NS
_YEAR_2000 = 10957  # in days since 1970
_SAME_CLOCK = 60  # s
_HOST_ERROR_DAYS = 2


class Calendar:
    """Carries the receiver's date from the sentences that have one to those that do not."""

    def __init__(self, settings: Settings | None = None, tally: Tally | None = None) -> None:
        self.settings = settings or Settings()
        self.tally = tally or Tally()
        self._last: Utc | None = None
        self._last_host_ns = 0
        self._told: Utc | None = None
        """From a ZDA between epochs, where no status says whether to believe it."""
        self._receiver_minus_host: int | None = None
        self._stated: Utc | None = None
        self._is_sure = False
        """Two epochs have stated the date that is carried on."""

    @property
    def today(self) -> Utc | None:
        """This is the latest time whose date came from the receiver and was believed."""
        return self._last

    def date(self, epoch: Epoch, last_quality: Quality | None) -> None:
        """Sets `utc` and `receiver_ns`. It may be called again, once the epoch knows more."""
        stated = epoch.values[slot.DATE]
        if stated is not None:
            stated = self.corrected(stated, epoch.host_ns)
        if epoch.time is None:
            self._told = stated or self._told
            return
        if epoch.time_is_doubted:
            return
        if abs(epoch.host_ns - self._last_host_ns) > _FORGET_DATE_NS:
            self._last = None
        if stated and self._is_doubted(stated.nearest(epoch.time)):
            stated = None
        known, told = stated or self._last, self._told
        if told and not known and abs(seconds_between(told.time_of_day, epoch.time)) < _SAME_CLOCK:
            known = told
        epoch.utc = utc = known and known.nearest(epoch.time)
        # Until its first fix a receiver counts from a made-up date. After that its clock keeps
        # going through an outage, unless it restarts, which shows as a jump.
        quality = epoch.values[slot.QUALITY] or last_quality
        doubtful = quality is Quality.NONE or (quality is None and utc and utc.day < _YEAR_2000)
        if doubtful and not (utc and self._last and abs(utc.ns - self._last.ns) < _SAME_CLOCK * NS):
            epoch.receiver_ns = None
            return
        if utc:
            self._last, self._last_host_ns = utc, epoch.host_ns
        epoch.receiver_ns = (utc or Utc.from_ns(epoch.host_ns).nearest(epoch.time)).ns
        self._receiver_minus_host = epoch.receiver_ns - epoch.host_ns

    def _is_doubted(self, stated: Utc) -> bool:
        """A date that jumps while the time of day runs on is believed only when it comes again."""
        time, before, last = stated.time_of_day, self._stated, self._last
        self._stated = stated
        if before is not None and before.time_of_day != time and before.nearest(time) == stated:
            self._is_sure = True
        elif last is not None and last.nearest(time) != stated:
            self._is_sure &= abs(seconds_between(last.time_of_day, time)) < _SAME_CLOCK
            return self._is_sure
        return False

    def corrected(self, stated: Utc, host_ns: int) -> Utc:
        """GPS sends its week in ten bits, and old firmware falls back 19.6 years when they wrap."""
        settings, periods = self.settings, 0
        if settings.latest_date is not None:
            behind = Utc.on(settings.latest_date, 0.0).day + 1 - stated.day
            periods = behind // ROLLOVER_DAYS
        elif settings.week_rollover:
            behind = host_ns // (DAY * NS) - stated.day
            periods, rest = divmod(behind + _HOST_ERROR_DAYS, ROLLOVER_DAYS)
            if rest > 2 * _HOST_ERROR_DAYS:
                periods = 0
        if periods <= 0:
            self.tally.rollovers = 0
            return stated
        self.tally.rollovers = periods
        return Utc(stated.day + periods * ROLLOVER_DAYS, stated.time_of_day)

    def on_receivers_clock(self, host_ns: int) -> int:
        return host_ns + (self._receiver_minus_host or 0)

    def receiver_stamp(self, epoch: Epoch) -> int:
        """An epoch with no time of its own goes by the host's clock, shifted to the receiver's."""
        if epoch.receiver_ns is not None:
            return epoch.receiver_ns
        return self.on_receivers_clock(epoch.host_ns)

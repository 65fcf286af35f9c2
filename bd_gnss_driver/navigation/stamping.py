"""Gives each epoch its date and its stamp."""

from . import epoch as slot
from .epoch import Epoch
from .quality import Quality
from .timescales import NS, Utc

# After this long the nearest midnight is no longer a safe guess.
_FORGET_DATE_NS = 6 * 3600 * NS
_YEAR_2000 = 10957  # in days since 1970


class Calendar:
    """Carries the receiver's date from the sentences that have one to those that do not."""

    def __init__(self) -> None:
        self._last: Utc | None = None
        self._last_host_ns = 0
        self._receiver_minus_host: int | None = None

    def date(self, epoch: Epoch, last_quality: Quality | None) -> None:
        """Sets `utc` and `receiver_ns`. It may be called again, once the epoch knows more."""
        if epoch.time is None:
            return
        if abs(epoch.host_ns - self._last_host_ns) > _FORGET_DATE_NS:
            self._last = None
        known = epoch.values[slot.DATE] or self._last
        epoch.utc = utc = known and known.nearest(epoch.time)
        # Until its first fix a receiver counts from a made-up date. After that its clock keeps
        # going through an outage, unless it restarts, which shows as a jump.
        quality = epoch.values[slot.QUALITY] or last_quality
        doubtful = quality is Quality.NONE or (quality is None and utc and utc.day < _YEAR_2000)
        if doubtful and not (utc and self._last and abs(utc.ns - self._last.ns) < 60 * NS):
            epoch.receiver_ns = None
            return
        if utc:
            self._last, self._last_host_ns = utc, epoch.host_ns
        epoch.receiver_ns = (utc or Utc.from_ns(epoch.host_ns).nearest(epoch.time)).ns
        self._receiver_minus_host = epoch.receiver_ns - epoch.host_ns

    def receiver_stamp(self, epoch: Epoch) -> int:
        """An epoch with no time of its own goes by the host's clock, shifted to the receiver's."""
        if epoch.receiver_ns is not None:
            return epoch.receiver_ns
        return epoch.host_ns + (self._receiver_minus_host or 0)

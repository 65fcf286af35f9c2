"""CASIC's binary position, which has no clock time until NAV-TIMEUTC gives it one."""

import dataclasses
import datetime
import math
from typing import ClassVar

from ...protocol import Sentence
from ...protocol.declaration import Layout
from ...protocol.sentences.casic import NavPV, NavTimeUTC
from .._model import epoch as slot
from .._model.covariance import reported_accuracy
from .._model.epoch import Epoch, Height
from .._model.numbering import System
from .._model.quality import CASIC_QUALITY, Quality
from .._model.settings import Settings
from .._model.timescales import Utc
from . import ranks
from .offers import offer_position
from .precision_offers import offer_dop, quality_of
from .registry import JOINERS, observes
from .velocity_offers import enu_velocity, offer_velocity_sigma

_TIME_OF_WEEK, _WEEK, _LEAP_SECONDS = 1, 2, 4
_FLAT = 6
_SYSTEMS = (System.GPS, System.BEIDOU, System.GLONASS)
# The frames follow all of the epoch's NMEA, so a fix that GGA gives must not wait for them.
_BEHIND_GGA = ranks.DETAIL


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class TimedPV(Sentence):
    """The two frames of one epoch."""

    type: ClassVar[str] = NavPV.type
    layout: ClassVar[Layout] = Layout()

    motion: NavPV
    clock: NavTimeUTC

    @property
    def signature(self) -> bytes:
        return self.motion.signature


class FramePairer:
    """Joins a NAV-PV and a NAV-TIMEUTC of the same run time, in either order."""

    def __init__(self) -> None:
        self._motion: NavPV | None = None
        self._clock: NavTimeUTC | None = None

    def add(self, record: Sentence) -> TimedPV | None:
        """The pair that `record` completes."""
        if isinstance(record, NavPV):
            self._motion = record
        elif isinstance(record, NavTimeUTC):
            self._clock = record
        motion, clock = self._motion, self._clock
        if motion is None or clock is None or motion.run_time != clock.run_time:
            return None
        self._motion = self._clock = None
        return TimedPV(motion=motion, clock=clock)


JOINERS.update(dict.fromkeys((NavPV, NavTimeUTC), FramePairer))


def _has(clock: NavTimeUTC, bits: int) -> bool:
    return (clock.valid or 0) & bits == bits


def _time_of(pair: TimedPV, _settings: Settings) -> float | None:
    clock = pair.clock
    if not _has(clock, _TIME_OF_WEEK):
        return None
    seconds = ((clock.hour or 0) * 60 + (clock.minute or 0)) * 60 + (clock.second or 0)
    return (seconds * 1000 + (clock.millisecond or 0)) / 1000


def _utc(clock: NavTimeUTC, time: float | None) -> Utc | None:
    if time is None or not clock.date_status or not _has(clock, _WEEK | _LEAP_SECONDS):
        return None
    try:
        date = datetime.date(clock.year or 0, clock.month or 0, clock.day or 0)
    except ValueError:
        return None
    return Utc.on(date, time) if 1980 <= date.year < 2100 else None


def _sigma(variance: float | None) -> float | None:
    return variance and math.sqrt(variance)


@observes(TimedPV, time_of=_time_of)
def observe_casic(pair: TimedPV, epoch: Epoch, settings: Settings) -> None:
    pv = pair.motion
    epoch.offer(slot.DATE, ranks.SECOND_HAND, _utc(pair.clock, _time_of(pair, settings)))
    if pv.velocity_status in CASIC_QUALITY:
        velocity = enu_velocity(pv.velocity_east, pv.velocity_north, pv.velocity_up)
        epoch.offer(slot.VELOCITY, ranks.ENU_VELOCITY, velocity)
        level = _sigma(pv.speed_variance)
        offer_velocity_sigma(epoch, ranks.ENU_VELOCITY, level, level, None)
    else:
        epoch.offer(slot.VELOCITY, ranks.GUESSED_QUALITY, slot.INVALID)
    quality = quality_of(CASIC_QUALITY, pv.position_status)
    epoch.offer(slot.QUALITY, ranks.COARSE_QUALITY, quality)
    offer_position(epoch, _BEHIND_GGA, quality, pv.latitude, pv.longitude)
    if quality is Quality.NONE:
        return
    metres = None if pv.position_status == _FLAT else pv.height
    height = None if metres is None else Height(metres, ellipsoidal=True)
    epoch.offer(slot.HEIGHT, _BEHIND_GGA, height)
    epoch.offer(slot.SEPARATION, _BEHIND_GGA, pv.geoid_separation)
    # Whether the variance is of each axis or of both is not stated; this is the larger reading.
    level = _sigma(pv.horizontal_variance)
    accuracy = reported_accuracy(level, level, _sigma(pv.vertical_variance))
    epoch.offer(slot.ACCURACY, ranks.GFA_ACCURACY, accuracy)
    epoch.offer(slot.SATELLITES_USED, _BEHIND_GGA, pv.satellites_used)
    offer_dop(epoch, slot.PDOP, _BEHIND_GGA, pv.pdop)
    used = (system for bit, system in enumerate(_SYSTEMS) if (pv.systems or 0) >> bit & 1)
    epoch.named_systems |= sum(system.value for system in used)

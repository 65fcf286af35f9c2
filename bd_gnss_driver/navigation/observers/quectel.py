"""Quectel's PQTM sentences."""

from ...protocol.sentences.quectel import PQTMEPE, PQTMNAV, PQTMPVT, PQTMTAR, PQTMVEL
from .._model import epoch as slot
from .._model.covariance import reported_accuracy
from .._model.epoch import Epoch, Height, Velocity
from .._model.quality import GGA_QUALITY, Quality
from .._model.settings import Settings
from .._model.timescales import Utc
from . import ranks
from .offers import ground_velocity, offer_position
from .precision_offers import (
    angle,
    measured_roll,
    offer_corrections,
    offer_dop,
    offer_qualified_attitude,
    quality_of,
)
from .registry import observes
from .velocity_offers import enu_velocity, offer_velocity_sigma

_FLAT, _SPATIAL = 2, 3
_NAV_QUALITY = {
    0: Quality.NONE,
    1: Quality.SINGLE,
    2: Quality.SBAS,
    5: Quality.DIFFERENTIAL,
    8: Quality.RTK_FLOAT,
    12: Quality.RTK_FIXED,
}


def _velocity(record: PQTMPVT | PQTMVEL) -> Velocity | None:
    down = record.velocity_down
    return enu_velocity(record.velocity_east, record.velocity_north, down and -down)


@observes(PQTMPVT)
def observe_pqtmpvt(pvt: PQTMPVT, epoch: Epoch, _settings: Settings) -> None:
    quality = Quality.SINGLE if pvt.dimension in (_FLAT, _SPATIAL) else Quality.NONE
    epoch.offer(slot.QUALITY, ranks.COARSE_QUALITY, quality)
    offer_position(epoch, ranks.REFINING_POSITION, quality, pvt.latitude, pvt.longitude)
    if quality is Quality.NONE:
        epoch.offer(slot.VELOCITY, ranks.GUESSED_QUALITY, slot.INVALID)
        return
    if pvt.date is not None and pvt.time is not None:
        epoch.offer(slot.DATE, ranks.DETAIL, Utc.on(pvt.date, pvt.time))
    # In a 2-D fix the height is one that the receiver assumes.
    altitude = pvt.altitude if pvt.dimension == _SPATIAL else None
    height = None if altitude is None else Height(altitude, ellipsoidal=False)
    epoch.offer(slot.HEIGHT, ranks.GRID_HEIGHT, height)
    epoch.offer(slot.SEPARATION, ranks.GRID_HEIGHT, pvt.geoid_separation)
    epoch.offer(slot.VELOCITY, ranks.ENU_VELOCITY, _velocity(pvt))
    epoch.offer(slot.SATELLITES_USED, ranks.DETAIL, pvt.satellites_used)
    offer_dop(epoch, slot.HDOP, ranks.DETAIL, pvt.hdop)
    offer_dop(epoch, slot.PDOP, ranks.DETAIL, pvt.pdop)


@observes(PQTMNAV)
def observe_pqtmnav(nav: PQTMNAV, epoch: Epoch, _settings: Settings) -> None:
    quality = quality_of(_NAV_QUALITY, nav.status)
    rank = ranks.RTK_QUALITY if nav.status in _NAV_QUALITY else ranks.GUESSED_QUALITY
    epoch.offer(slot.QUALITY, rank, quality)
    offer_position(epoch, ranks.REFINING_POSITION, quality, nav.latitude, nav.longitude)
    if quality is Quality.NONE:
        epoch.offer(slot.VELOCITY, ranks.GUESSED_QUALITY, slot.INVALID)
        return
    if nav.time_status and nav.date is not None and nav.time is not None:
        epoch.offer(slot.DATE, ranks.DETAIL, Utc.on(nav.date, nav.time))
    height = None if nav.altitude is None else Height(nav.altitude, ellipsoidal=False)
    epoch.offer(slot.HEIGHT, ranks.GRID_HEIGHT, height)
    epoch.offer(slot.SEPARATION, ranks.GRID_HEIGHT, nav.geoid_separation)
    accuracy = reported_accuracy(nav.longitude_sigma, nav.latitude_sigma, nav.height_sigma)
    epoch.offer(slot.ACCURACY, ranks.LOG_ACCURACY, accuracy)
    epoch.offer(slot.VELOCITY, ranks.LOG_VELOCITY, ground_velocity(nav.ground_speed, nav.course))
    level = nav.ground_speed_sigma
    offer_velocity_sigma(epoch, ranks.LOG_VELOCITY, level, level, None)
    epoch.offer(slot.SATELLITES_USED, ranks.DETAIL, nav.satellites_used)
    offer_corrections(epoch, quality, nav.correction_age, nav.station)


@observes(PQTMVEL)
def observe_pqtmvel(vel: PQTMVEL, epoch: Epoch, _settings: Settings) -> None:
    rank, level = ranks.ENU_VELOCITY + 1, vel.ground_speed_sigma
    epoch.offer(slot.VELOCITY, rank, _velocity(vel))
    # The error of the whole speed bounds that of its vertical part.
    offer_velocity_sigma(epoch, rank, level, level, vel.speed_sigma)


@observes(PQTMEPE, time_of=None)
def observe_pqtmepe(epe: PQTMEPE, epoch: Epoch, _settings: Settings) -> None:
    epoch.offer(slot.ACCURACY, ranks.GFA_ACCURACY, reported_accuracy(epe.east, epe.north, epe.down))


@observes(PQTMTAR)
def observe_pqtmtar(tar: PQTMTAR, epoch: Epoch, _settings: Settings) -> None:
    heading = angle(tar.heading, tar.heading_sigma)
    offer_qualified_attitude(
        epoch,
        ranks.LOG,
        quality_of(GGA_QUALITY, tar.status) if heading else Quality.NONE,
        heading,
        angle(tar.pitch, tar.pitch_sigma),
        measured_roll(tar.roll, tar.roll_sigma),
        tar.baseline,
    )

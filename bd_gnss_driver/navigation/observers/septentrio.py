"""What Septentrio's SBF blocks say.

EndOfPVT ends no epoch, since the attitude comes after it.
"""

import math
from collections.abc import Iterable

from ...protocol.sentences import septentrio as sbf
from .._geometry.geodesy import Vector
from .._model import epoch as slot
from .._model.covariance import accuracy_from_variances, believable, reported_accuracy, sigma_of
from .._model.datum import Datum
from .._model.doubt import ANTENNA, JAMMING, SHORT, SPOOFING, Alarm
from .._model.epoch import Epoch, Height, InsState
from .._model.numbering import System
from .._model.quality import Quality
from .._model.settings import Settings
from .._model.timescales import Utc, leap_seconds_on, utc_from_gps
from . import ranks
from ._readers import READERS, Motion, Reader
from .alarm_registry import raises_alarms
from .grids import state_datums
from .offers import offer_position
from .precision_offers import (
    angle,
    offer_attitude,
    offer_corrections,
    offer_dop,
    offer_qualified_attitude,
    quality_of,
)
from .registry import observes
from .velocity_offers import enu_velocity, offer_velocity_sigma

_PVT, _COVARIANCE = ranks.LOG, ranks.LOG + 1
_QUALITY = {
    1: Quality.SINGLE,
    2: Quality.DIFFERENTIAL,
    3: Quality.MANUAL,
    6: Quality.SBAS,
    10: Quality.PPP,
    **dict.fromkeys((4, 7), Quality.RTK_FIXED),
    **dict.fromkeys((5, 8), Quality.RTK_FLOAT),
}
_ATTITUDE_QUALITY = dict.fromkeys((1, 3), Quality.RTK_FLOAT) | dict.fromkeys(
    (2, 4), Quality.RTK_FIXED
)
_WITH_ROLL = (3, 4)
_ATTITUDE_OFF = 128
# A position from corrections is in the base's datum, here as with every other receiver.
_USUAL_DATUMS = (None, 0, 19)
_SIGNAL_BITS = {
    System.GPS: 0x3F,
    System.GLONASS: 0x1F << 8,
    System.BEIDOU: 0x3 << 13 | 0x7 << 28,
    System.GALILEO: 0x3D << 17,
}
_LONGEST_UNAIDED = 2  # s since the last aid from GNSS, beyond which the unit coasts
_ACCELERATION, _TURN_RATE = 0, 1
_NOT_CANCELLED = 8


def _utc(block: sbf.Block, settings: Settings) -> Utc | None:
    return utc_from_gps(block.week, block.time_of_week, settings.leap_seconds)


def _time_of(block: sbf.Block, settings: Settings) -> float | None:
    utc = _utc(block, settings)
    return None if utc is None else utc.time_of_day


def _offer_place(block: sbf.PVTGeodetic | sbf.INSNavGeod, epoch: Epoch, rank: int) -> None:
    latitude, longitude = (
        each and math.degrees(each) for each in (block.latitude, block.longitude)
    )
    offer_position(epoch, rank, None, latitude, longitude)
    height = None if block.height is None else Height(block.height, ellipsoidal=True)
    epoch.offer(slot.HEIGHT, rank, height)
    epoch.offer(slot.SEPARATION, rank, block.geoid_separation)
    is_usual = block.datum in _USUAL_DATUMS
    state_datums(epoch, own=Datum("WGS84" if is_usual else f"SBF {block.datum}", is_usual))


@observes(sbf.PVTGeodetic, time_of=_time_of)
def observe_pvt(pvt: sbf.PVTGeodetic, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, _utc(pvt, settings))
    quality = Quality.NONE if pvt.error else quality_of(_QUALITY, pvt.mode)
    epoch.offer(slot.QUALITY, _PVT, quality)
    if quality is Quality.NONE:
        epoch.offer(slot.POSITION, _PVT, None)
        epoch.offer(slot.VELOCITY, _PVT, slot.INVALID)
        return
    _offer_place(pvt, epoch, _PVT)
    epoch.offer(slot.IS_FLAT, _PVT, pvt.is_flat)
    level = pvt.horizontal_accuracy and pvt.horizontal_accuracy / math.sqrt(8)
    accuracy = reported_accuracy(level, level, pvt.vertical_accuracy and pvt.vertical_accuracy / 2)
    epoch.offer(slot.ACCURACY, _PVT, accuracy)
    epoch.offer(slot.OWN_ACCURACY, _PVT, accuracy)
    velocity = enu_velocity(pvt.velocity_east, pvt.velocity_north, pvt.velocity_up)
    epoch.offer(slot.VELOCITY, _PVT, velocity)
    epoch.offer(slot.SATELLITES_USED, _PVT, pvt.satellites_used)
    station = None if pvt.station is None else f"{pvt.station:04d}"
    offer_corrections(epoch, quality, pvt.correction_age, station)
    used = (system for system, bits in _SIGNAL_BITS.items() if (pvt.signals or 0) & bits)
    epoch.named_systems |= sum(system.value for system in used)


@observes(sbf.PosCovGeodetic, time_of=_time_of)
def observe_position_covariance(cov: sbf.PosCovGeodetic, epoch: Epoch, _settings: Settings) -> None:
    accuracy = None if cov.error else accuracy_from_variances(cov.ee, cov.nn, cov.uu, cov.ne)
    epoch.offer(slot.ACCURACY, _COVARIANCE, accuracy)
    epoch.offer(slot.OWN_ACCURACY, _COVARIANCE, accuracy)


@observes(sbf.VelCovGeodetic, time_of=_time_of)
def observe_velocity_covariance(cov: sbf.VelCovGeodetic, epoch: Epoch, _settings: Settings) -> None:
    # This makes the velocity wait for its sigmas.
    epoch.offer(slot.VELOCITY, _COVARIANCE, None)
    if not cov.error:
        offer_velocity_sigma(epoch, _COVARIANCE, *map(sigma_of, (cov.ee, cov.nn, cov.uu)))


@observes(sbf.DOP, time_of=_time_of)
def observe_dop(dop: sbf.DOP, epoch: Epoch, _settings: Settings) -> None:
    offer_dop(epoch, slot.HDOP, ranks.DOP, dop.hdop)
    offer_dop(epoch, slot.VDOP, ranks.DOP, dop.vdop)
    offer_dop(epoch, slot.PDOP, ranks.DOP, dop.pdop)
    levels = (dop.horizontal_protection or None, dop.vertical_protection or None)
    epoch.offer(slot.PROTECTION, ranks.DOP, levels if any(levels) else None)


@observes(sbf.ReceiverTime, time_of=_time_of)
def observe_time(time: sbf.ReceiverTime, epoch: Epoch, settings: Settings) -> None:
    utc = _utc(time, settings)
    epoch.offer(slot.DATE, ranks.DETAIL, utc)
    # The date tells the leap seconds, unless there has been one that this driver does not know of.
    if utc and settings.leap_seconds is None and (time.leap_seconds or 0) > leap_seconds_on(utc):
        epoch.offer(slot.LEAP_SECONDS, ranks.DETAIL, time.leap_seconds)


@observes(sbf.AttEuler, time_of=_time_of)
def observe_attitude(att: sbf.AttEuler, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, _utc(att, settings))
    if (att.error or 0) & _ATTITUDE_OFF:
        return
    heading, roll = angle(att.heading), angle(att.roll) if att.mode in _WITH_ROLL else None
    # `error` also tells of a third antenna that is missing, so the mode decides.
    quality = quality_of(_ATTITUDE_QUALITY, att.mode) if heading else Quality.NONE
    offer_qualified_attitude(epoch, _PVT, quality, heading, angle(att.pitch), roll)


@observes(sbf.AttCovEuler, time_of=_time_of)
def observe_attitude_covariance(cov: sbf.AttCovEuler, epoch: Epoch, _settings: Settings) -> None:
    if not (cov.error or 0) & _ATTITUDE_OFF:
        # This makes the heading wait for its sigma.
        epoch.offer(slot.PITCH, _COVARIANCE, None)
        variances = (cov.heading_variance, cov.pitch_variance, cov.roll_variance)
        epoch.offer(slot.ATTITUDE_SIGMA, _COVARIANCE, tuple(map(sigma_of, variances)))


@observes(sbf.INSNavGeod, time_of=_time_of)
def observe_ins(ins: sbf.INSNavGeod, epoch: Epoch, settings: Settings) -> None:
    epoch.offer(slot.DATE, ranks.DETAIL, _utc(ins, settings))
    rank = ranks.FULL_INERTIAL
    if ins.error or ins.latitude is None or ins.longitude is None:
        # The antenna's position then stands alone.
        epoch.offer(slot.INS_STATE, rank, InsState.ALIGNING)
        epoch.offer(slot.QUALITY, ranks.GUESSED_QUALITY, Quality.NONE)
        return
    is_aided = ins.mode in _QUALITY and (ins.gnss_age or 0) <= _LONGEST_UNAIDED
    epoch.offer(slot.INS_STATE, rank, InsState.GOOD if is_aided else InsState.COASTING)
    epoch.offer(slot.QUALITY, rank, _QUALITY[ins.mode] if is_aided else Quality.DEAD_RECKONING)
    _offer_place(ins, epoch, rank)
    if sigma := ins.position_sigma:
        epoch.offer(slot.ACCURACY, rank, reported_accuracy(sigma.east, sigma.north, sigma.up))
    if speed := ins.velocity:
        epoch.offer(slot.VELOCITY, rank, enu_velocity(speed.east, speed.north, speed.up))
    if spread := ins.velocity_sigma:
        offer_velocity_sigma(epoch, rank, spread.east, spread.north, spread.up)
    if angles := ins.attitude:
        offer_attitude(epoch, rank, angle(angles.heading), angle(angles.pitch), angle(angles.roll))
        epoch.offer(slot.HEADING_QUALITY, rank, None if is_aided else Quality.DEAD_RECKONING)
    if doubt := ins.attitude_sigma:
        sigmas = (doubt.heading, doubt.pitch, doubt.roll)
        epoch.offer(slot.ATTITUDE_SIGMA, rank, tuple(map(believable, sigmas)))


def _vector(block: sbf.ExtSensorMeas, sensor: int, scale: float) -> Vector | None:
    for each in block.readings:
        if (
            each.sensor == sensor
            and each.x is not None
            and each.y is not None
            and each.z is not None
        ):
            return each.x * scale, each.y * scale, each.z * scale
    return None


def _from_sensors(block: sbf.ExtSensorMeas, _spacing: object, _settings: Settings) -> Motion | None:
    """The block does not say how its axes lie, so they stay as they are."""
    rates, forces = _vector(block, _TURN_RATE, math.pi / 180), _vector(block, _ACCELERATION, 1.0)
    return (rates, forces) if rates and forces else None


READERS[sbf.ExtSensorMeas] = Reader(_from_sensors, lambda block: block.time_of_week, _utc, raw=True)


@raises_alarms(sbf.RFStatus)
def alarms_of_radio(radio: sbf.RFStatus) -> Iterable[Alarm]:
    """Interference that the receiver has cancelled is no reason for doubt."""
    is_jammed = any(band.mode == _NOT_CANCELLED for band in radio.bands)
    yield Alarm(JAMMING, "interference could not be cancelled" if is_jammed else None)
    is_spoofed = radio.is_misleading or radio.is_inauthentic
    yield Alarm(SPOOFING, "false signals are suspected" if is_spoofed else None)


@raises_alarms(sbf.ReceiverStatus)
def alarms_of_status(status: sbf.ReceiverStatus) -> Iterable[Alarm]:
    """An antenna that draws no current may be passive or behind a splitter, so it is not open."""
    yield Alarm(ANTENNA, SHORT if status.antenna_overcurrent else None)

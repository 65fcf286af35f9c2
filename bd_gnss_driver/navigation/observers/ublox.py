"""What u-blox's UBX messages say.

A fused position is not treated as an INS's. The unit's GGA holds the same solution, and it passes
in and out of fusion without a jump, so there is no second point to keep apart.
"""

import dataclasses
import datetime
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, ClassVar

from ...protocol import Sentence
from ...protocol.declaration import Layout
from ...protocol.sentences import ublox as u
from .._model import epoch as slot
from .._model.covariance import Accuracy, accuracy_from_variances, reported_accuracy, sigma_of
from .._model.doubt import ANTENNA, JAMMING, OPEN, SHORT, SPOOFING, Alarm
from .._model.epoch import Angle, Epoch, Height, InsState
from .._model.numbering import System, signal_name
from .._model.quality import Quality
from .._model.satellites import Satellite, Signal
from .._model.settings import Settings
from .._model.timescales import DAY, Utc, time_of_day_from_gps, utc_from_gps
from . import ranks
from ._readers import READERS, Motion, Reader, Unusable
from .alarm_registry import raises_alarms
from .ins_codes import SOLVED
from .offers import offer_position
from .precision_offers import (
    angle,
    offer_attitude,
    offer_base_to_rover,
    offer_dop,
    offer_qualified_attitude,
)
from .registry import JOINERS, observes
from .velocity_offers import enu_velocity, offer_velocity_sigma

_Fix = u.NavPVT | u.NavPVAT
_Vector = u.NavRelPosNED | u.NavRelPosNED0

_BARE, _PVT, _PVAT, _FINE, _COVARIANCE = range(ranks.LOG, ranks.LOG + 5)
_DEAD_RECKONING, _FLAT, _SOLID, _FUSED, _TIME_ONLY = 1, 2, 3, 4, 5
_CARRIER_QUALITY = {1: Quality.RTK_FLOAT, 2: Quality.RTK_FIXED}
_STATE_BY_FIX: dict[int | None, InsState] = {
    _DEAD_RECKONING: InsState.COASTING,
    _FUSED: InsState.GOOD,
}
_STATE_BY_MODE: dict[int | None, InsState] = {0: InsState.ALIGNING, 1: InsState.GOOD}
# A code names a range of ages, and its upper end is taken.
_CORRECTION_AGES = dict(enumerate((1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 120, 120), start=1))
_MOST_LEAP_SECONDS = 60
_LARGEST_SEPARATION = 1000.0  # m


def _time_of(record: Any, settings: Settings) -> float | None:
    return time_of_day_from_gps(record.time_of_week, settings.leap_seconds)


def _calendar_seconds(fix: _Fix) -> int:
    return ((fix.hour or 0) * 60 + (fix.minute or 0)) * 60 + (fix.second or 0)


def _leap_seconds(fix: _Fix) -> int | None:
    """The offset that the receiver uses, in its NMEA too. After a cold start it may be stale."""
    if not fix.valid_time or fix.time_of_week is None:
        return None
    offset = round(fix.time_of_week - _calendar_seconds(fix) - (fix.nanosecond or 0) / 1e9) % DAY
    return offset if offset <= _MOST_LEAP_SECONDS else None


def _time_of_fix(fix: _Fix, _settings: Settings) -> float | None:
    leap_seconds = _leap_seconds(fix)
    return None if leap_seconds is None else time_of_day_from_gps(fix.time_of_week, leap_seconds)


def _date(fix: _Fix, leap_seconds: int | None) -> Utc | None:
    if leap_seconds is None or not fix.valid_date:
        return None
    if (day := _day(fix.year or 0, fix.month or 0, fix.day or 0)) is None:
        return None
    # A negative `nanosecond` may take the time back into the day before.
    time = time_of_day_from_gps(fix.time_of_week, leap_seconds) or 0.0
    return Utc(day + round((_calendar_seconds(fix) - time) / DAY), time)


@lru_cache(maxsize=1)  # a date changes once a day
def _day(year: int, month: int, day: int) -> int | None:
    try:
        return Utc.on(datetime.date(year, month, day), 0.0).day if 1980 <= year < 2100 else None
    except ValueError:
        return None


def _quality(record: _Fix | _Vector | u.NavStatus, fix_type: int | None) -> Quality:
    if not record.fix_ok or not fix_type or fix_type > _TIME_ONLY:
        return Quality.NONE
    if fix_type == _DEAD_RECKONING:
        return Quality.DEAD_RECKONING
    if fix_type == _TIME_ONLY:
        return Quality.MANUAL
    coarse = Quality.DIFFERENTIAL if record.differential else Quality.SINGLE
    return _CARRIER_QUALITY.get(record.carrier_solution, coarse)


def _offer_accuracy(epoch: Epoch, rank: int, accuracy: Accuracy | None) -> None:
    epoch.offer(slot.ACCURACY, rank, accuracy)
    epoch.offer(slot.OWN_ACCURACY, rank, accuracy)


def _offer_place(
    record: _Fix | u.NavPosLLH | u.NavHPPosLLH,
    epoch: Epoch,
    rank: int,
    place: Iterable[float | None] | None = None,
) -> None:
    latitude, longitude, height, altitude = place or (
        *(record.latitude, record.longitude, record.height, record.altitude),
    )
    offer_position(epoch, rank, None, latitude, longitude)
    if height is not None:
        epoch.offer(slot.HEIGHT, rank, Height(height, ellipsoidal=True))
        if altitude is not None and abs(height - altitude) <= _LARGEST_SEPARATION:
            epoch.offer(slot.SEPARATION, rank, _sum(height, -altitude))
    level = record.horizontal_accuracy and record.horizontal_accuracy / math.sqrt(2)
    _offer_accuracy(epoch, rank, reported_accuracy(level, level, record.vertical_accuracy))


@observes(u.NavPVT, u.NavPVAT, time_of=_time_of_fix)
def observe_fix(fix: _Fix, epoch: Epoch, _settings: Settings) -> None:
    rank, quality = _PVAT, _quality(fix, fix.fix_type)
    if isinstance(fix, u.NavPVT):
        rank, quality = _PVT, Quality.NONE if fix.invalid_position else quality
    leap_seconds = _leap_seconds(fix)
    epoch.offer(slot.LEAP_SECONDS, rank, leap_seconds)
    epoch.offer(slot.DATE, rank, _date(fix, leap_seconds))
    epoch.offer(slot.QUALITY, rank, quality)
    epoch.offer(slot.SATELLITES_USED, rank, fix.satellites_used)
    if quality is Quality.NONE:
        epoch.offer(slot.POSITION, rank, None)
        epoch.offer(slot.VELOCITY, rank, slot.INVALID)
        return
    _offer_place(fix, epoch, rank)
    epoch.offer(slot.IS_FLAT, rank, fix.fix_type == _FLAT)
    up = fix.velocity_down and -fix.velocity_down
    epoch.offer(slot.VELOCITY, rank, enu_velocity(fix.velocity_east, fix.velocity_north, up))
    offer_velocity_sigma(epoch, rank, *[fix.speed_accuracy] * 3)
    if isinstance(fix, u.NavPVT):
        offer_dop(epoch, slot.PDOP, rank, fix.pdop)
        if fix.differential and (age := _CORRECTION_AGES.get(fix.correction_age_code)):
            epoch.offer(slot.CORRECTION_AGE, ranks.DETAIL, float(age))
        if fix.vehicle_heading_valid:
            heading = _measured(fix.vehicle_heading, fix.course_accuracy)
            epoch.offer(slot.UNPROVEN_ATTITUDE, ranks.INERTIAL, (heading, None, None))
    else:
        angles = (
            _measured(fix.heading, fix.heading_accuracy) if fix.heading_valid else None,
            _measured(fix.pitch, fix.pitch_accuracy) if fix.pitch_valid else None,
            _measured(fix.roll, fix.roll_accuracy) if fix.roll_valid else None,
        )
        epoch.offer(slot.UNPROVEN_ATTITUDE, ranks.INERTIAL + 1, angles)
    if state := _STATE_BY_FIX.get(fix.fix_type):
        epoch.offer(slot.INS_STATE, ranks.FULL_INERTIAL, state)
    _prove_attitude(epoch)


@observes(u.NavPosLLH, time_of=_time_of)
def observe_position(position: u.NavPosLLH, epoch: Epoch, _settings: Settings) -> None:
    _offer_place(position, epoch, _BARE)
    _join_quality(epoch)


def _sum(coarse: float | None, fine: float | None) -> float | None:
    # Rounding to a whole number costs a fraction of rounding to nine decimals.
    return None if coarse is None else round((coarse + (fine or 0.0)) * 1e9) / 1e9


@observes(u.NavHPPosLLH, time_of=_time_of)
def observe_fine_position(fine: u.NavHPPosLLH, epoch: Epoch, _settings: Settings) -> None:
    latitude = _sum(fine.latitude, fine.latitude_fine)
    longitude = _sum(fine.longitude, fine.longitude_fine)
    if fine.invalid_position or abs(latitude or 0) > 90 or abs(longitude or 0) > 180:
        epoch.offer(slot.POSITION, _FINE, None)
        return
    heights = _sum(fine.height, fine.height_fine), _sum(fine.altitude, fine.altitude_fine)
    _offer_place(fine, epoch, _FINE, (latitude, longitude, *heights))
    _join_quality(epoch)


def _join_quality(epoch: Epoch) -> None:
    """A status alone would pass for a lost fix, so it counts only beside a position."""
    if (quality := epoch.values[slot.BARE_QUALITY]) and (epoch.scores[slot.POSITION] >= 2 * _BARE):
        epoch.offer(slot.QUALITY, epoch.ranks[slot.BARE_QUALITY], quality)


@observes(u.NavStatus, time_of=_time_of)
def observe_status(status: u.NavStatus, epoch: Epoch, _settings: Settings) -> None:
    epoch.offer(slot.BARE_QUALITY, ranks.RTK_QUALITY + 1, _quality(status, status.fix_type))
    _join_quality(epoch)


@observes(u.NavCov, time_of=_time_of)
def observe_covariance(cov: u.NavCov, epoch: Epoch, _settings: Settings) -> None:
    terms = (cov.position_ee, cov.position_nn, cov.position_dd, cov.position_ne)
    accuracy = accuracy_from_variances(*terms) if cov.position_valid else None
    _offer_accuracy(epoch, _COVARIANCE, accuracy)
    if cov.velocity_valid:
        sigmas = map(sigma_of, (cov.velocity_ee, cov.velocity_nn, cov.velocity_dd))
        offer_velocity_sigma(epoch, _COVARIANCE, *sigmas)


@observes(u.NavDOP, time_of=_time_of)
def observe_dop(dop: u.NavDOP, epoch: Epoch, _settings: Settings) -> None:
    offer_dop(epoch, slot.HDOP, _PVT, dop.hdop)
    offer_dop(epoch, slot.VDOP, _PVT, dop.vdop)
    offer_dop(epoch, slot.PDOP, _PVT, dop.pdop)


@observes(u.NavTimeGPS, time_of=_time_of)
def observe_time(time: u.NavTimeGPS, epoch: Epoch, settings: Settings) -> None:
    utc = utc_from_gps(time.week, time.time_of_week, settings.leap_seconds)
    is_known = time.time_of_week_valid and time.week_valid
    epoch.offer(slot.DATE, ranks.DETAIL, utc if is_known else None)
    if is_known and time.leap_seconds_valid and settings.leap_seconds is None:
        epoch.offer(slot.LEAP_SECONDS, ranks.DETAIL, time.leap_seconds)


@observes(u.NavEOE, time_of=_time_of)
def observe_end(_end: u.NavEOE, epoch: Epoch, _settings: Settings) -> None:
    epoch.has_ended = True


# Heading and attitude


@observes(u.NavRelPosNED, u.NavRelPosNED0, time_of=_time_of)
def observe_vector(vector: _Vector, epoch: Epoch, _settings: Settings) -> None:
    epoch.offer(slot.BARE_QUALITY, ranks.RTK_QUALITY, _quality(vector, _SOLID))
    _join_quality(epoch)
    north = _sum(vector.north, vector.north_fine) or 0.0
    east = _sum(vector.east, vector.east_fine) or 0.0
    up = -(_sum(vector.down, vector.down_fine) or 0.0)
    is_valid = vector.fix_ok and vector.vector_valid
    is_real = not (isinstance(vector, u.NavRelPosNED) and vector.normalized)
    if not vector.is_moving:
        # The receiver calls the bearing from a fixed base a valid heading too.
        if is_valid and is_real:
            offer_base_to_rover(epoch, east, north, up)
            epoch.offer(slot.STATION, ranks.DETAIL, f"{vector.station:04d}")
        return
    level, length = math.hypot(east, north), math.hypot(east, north, up)
    if isinstance(vector, u.NavRelPosNED):
        heading = angle(vector.heading, vector.heading_accuracy) if vector.heading_valid else None
    else:
        across = max(vector.east_accuracy or 0.0, vector.north_accuracy or 0.0)
        heading = angle(_degrees(east, north), _degrees(across, level)) if level else None
    quality = _CARRIER_QUALITY.get(vector.carrier_solution) if is_valid and heading else None
    pitch_sigma = _degrees(vector.down_accuracy or 0.0, length) if is_real else None
    pitch = angle(_degrees(up, level), pitch_sigma)
    baseline = round(length * 1e4) / 1e4 if is_real else None
    offer_qualified_attitude(
        epoch, ranks.LOG, quality or Quality.NONE, heading, pitch, baseline=baseline
    )


def _degrees(opposite: float, adjacent: float) -> float:
    return math.degrees(math.atan2(opposite, adjacent))


def _measured(degrees: float | None, accuracy: float | None) -> Angle | None:
    return angle(degrees, accuracy) if accuracy else None


def _prove_attitude(epoch: Epoch) -> None:
    """Before fusion the angles are rubbish, even where their own flags call them valid."""
    if angles := epoch.values[slot.UNPROVEN_ATTITUDE]:
        state, rank = epoch.values[slot.INS_STATE], epoch.ranks[slot.UNPROVEN_ATTITUDE]
        offer_attitude(epoch, rank, *(angles if state in SOLVED else (None, None, None)))
        if state is InsState.COASTING:
            epoch.offer(slot.HEADING_QUALITY, rank, Quality.DEAD_RECKONING)


@observes(u.NavAtt, time_of=_time_of)
def observe_attitude(att: u.NavAtt, epoch: Epoch, _settings: Settings) -> None:
    angles = (
        _measured(att.heading, att.heading_accuracy),
        _measured(att.pitch, att.pitch_accuracy),
        _measured(att.roll, att.roll_accuracy),
    )
    epoch.offer(slot.UNPROVEN_ATTITUDE, ranks.FULL_INERTIAL, angles)
    _prove_attitude(epoch)


@observes(u.EsfStatus, time_of=_time_of)
def observe_fusion(status: u.EsfStatus, epoch: Epoch, _settings: Settings) -> None:
    state = _STATE_BY_MODE.get(status.fusion_mode, InsState.INACTIVE)
    epoch.offer(slot.INS_STATE, ranks.INERTIAL, state)
    _prove_attitude(epoch)


# The sky

_SYSTEMS = {
    0: System.GPS,
    1: System.SBAS,
    2: System.GALILEO,
    3: System.BEIDOU,
    5: System.QZSS,
    6: System.GLONASS,
    7: System.NAVIC,
}
_UNKNOWN_SLOT = 255
# From u-blox's id of a signal to NMEA's, so that a signal has one name in both.
_SIGNAL_IDS = {
    System.GPS: {0: 1, 3: 6, 4: 5, 6: 7, 7: 8},
    System.SBAS: {0: 1},
    System.GALILEO: {0: 7, 1: 7, 3: 1, 4: 1, 5: 2, 6: 2, 8: 5, 9: 5, 10: 4},
    System.BEIDOU: {0: 1, 1: 1, 2: 11, 3: 11, 4: 8, 10: 8, 5: 3, 6: 3, 7: 5, 8: 5},
    System.QZSS: {0: 1, 1: 4, 4: 5, 5: 6, 8: 7, 9: 8},
    System.GLONASS: {0: 1, 2: 3},
    System.NAVIC: {0: 1},
}


def _satellites(sky: u.NavSat, epoch: Epoch) -> Iterable[Satellite]:
    signals: dict[tuple[int, int], list[u.SignalInfo]] = {}
    for signal in epoch.values[slot.SIGNALS] or ():
        signals.setdefault((signal.system, signal.number), []).append(signal)
    for each in sky.satellites:
        system = _SYSTEMS.get(each.system, System.UNKNOWN)
        if each.number == _UNKNOWN_SLOT:
            continue
        ids = _SIGNAL_IDS.get(system, {})
        heard = tuple(
            Signal(signal_name(system, ids.get(signal.signal), "nmea411"), signal.snr or None)
            for signal in signals.get((each.system, each.number), ())
        )
        elevation = each.elevation if abs(each.elevation) <= 90 else None
        azimuth = None if elevation is None else each.azimuth % 360
        heard = heard or (Signal(None, each.snr or None),)
        yield Satellite(system, each.number, each.number, each.used, elevation, azimuth, heard)


@observes(u.NavSat, time_of=_time_of)
def observe_sky(sky: u.NavSat, epoch: Epoch, _settings: Settings) -> None:
    epoch.offer(slot.SKY, _PVT, lambda whole: _satellites(sky, whole))
    for system in {each.system for each in sky.satellites if each.used}:
        epoch.used_systems |= _SYSTEMS.get(system, System.UNKNOWN).value


@observes(u.NavSig, time_of=_time_of)
def observe_signals(signals: u.NavSig, epoch: Epoch, _settings: Settings) -> None:
    epoch.offer(slot.SIGNALS, _PVT, signals.signals)


# Inertial samples

_DEGREE = math.pi / 180
_GYROSCOPE, _ACCELEROMETER = (14, 13, 5), (16, 17, 18)
_RATE_STEP, _FORCE_STEP = _DEGREE / 2**12, 1 / 2**10
_RAW_TICK = 1 / 25_600  # s
_SAME_SAMPLE = 0.01  # s; the two sensors' messages are tagged 5 ms apart
_MOST_RAW_BETWEEN = 20


def _from_vehicle(ins: u.EsfIns, _spacing: object, _settings: Settings) -> Motion:
    rates_valid = ins.rate_x_valid and ins.rate_y_valid and ins.rate_z_valid
    valid = ins.acceleration_x_valid and ins.acceleration_y_valid and ins.acceleration_z_valid
    if not (rates_valid and valid):
        raise Unusable("The unit marks ESF-INS as not valid. Drive until it is in fusion")
    x, y, z = ((each or 0.0) * _DEGREE for each in (ins.rate_x, ins.rate_y, ins.rate_z))
    ahead, right, down = (
        each or 0.0 for each in (ins.acceleration_x, ins.acceleration_y, ins.acceleration_z)
    )
    return (x, -y, -z), (ahead, -right, -down)


READERS[u.EsfIns] = Reader(
    _from_vehicle, lambda ins: ins.time_of_week, lacks_gravity=True, time_of=_time_of
)


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class RawSample(Sentence):
    """Both sensors' values of one moment, in the IMU's own axes."""

    type: ClassVar[str] = u.EsfMeas.type
    layout: ClassVar[Layout] = Layout()

    seconds: float
    """By the receiver's own clock, which has no known offset from GPS time."""
    motion: Motion


class SensorPairer:
    """Joins the gyroscope's values with the accelerometer's, which may come in another message."""

    def __init__(self) -> None:
        self._values: dict[int, tuple[int, float]] = {}
        self._raw_ignored = 0

    def add(self, record: Sentence) -> RawSample | None:
        if isinstance(record, u.EsfMeas):
            seconds = (record.time_tag or 0) / 1000
            self._values |= {each.sensor: (each.value, seconds) for each in record.measurements}
            if sample := _sample_of(self._values):
                self._values, self._raw_ignored = {}, _MOST_RAW_BETWEEN
            return sample
        assert isinstance(record, u.EsfRaw)
        # The two messages have clocks of their own, so only one of them can feed a topic.
        if self._raw_ignored:
            self._raw_ignored -= 1
            return None
        # A sample is stamped by its arrival, which is true only of the last one in a message.
        values = {
            each.sensor: (each.value, each.time_tag * _RAW_TICK) for each in record.measurements
        }
        return _sample_of(values)


def _sample_of(values: dict[int, tuple[int, float]]) -> RawSample | None:
    try:
        counts, times = zip(*(values[each] for each in _GYROSCOPE + _ACCELEROMETER), strict=True)
    except KeyError:
        return None
    if max(times) - min(times) >= _SAME_SAMPLE:
        return None
    x, y, z = (count * _RATE_STEP for count in counts[:3])
    ahead, left, up = (count * _FORCE_STEP for count in counts[3:])
    return RawSample(seconds=times[0], motion=((x, y, z), (ahead, left, up)))


JOINERS.update(dict.fromkeys((u.EsfMeas, u.EsfRaw), SensorPairer))
READERS[RawSample] = Reader(
    lambda sample, _spacing, _settings: sample.motion,
    lambda sample: sample.seconds,
    raw=True,
    awaits_solution=True,
)


# Alarms. A state that is in no table is unknown, and neither raises an alarm nor ends one.

_JAMMING = {1: None, 2: "interference is seen", 3: "interference prevents a fix"}
_SPOOFING = {2: "false signals are indicated", 3: "false signals are strongly indicated"}
_ANTENNA = {2: None, 3: SHORT, 4: OPEN}
# The detector sees only the change from true signals to false ones, and then falls silent again.
_SPOOFING_LASTS = 30.0  # s


def _worst(doubt: str, table: dict[int, str | None], *states: int | None) -> Iterable[Alarm]:
    if known := [state for state in states if state in table]:
        yield Alarm(doubt, table[max(known)])


def _spoofing(state: int) -> Iterable[Alarm]:
    if trouble := _SPOOFING.get(state):
        yield Alarm(SPOOFING, trouble, _SPOOFING_LASTS)


@raises_alarms(u.MonRF, u.MonRFShort)
def alarms_of_radio(radio: u.MonRF | u.MonRFShort) -> Iterable[Alarm]:
    yield from _worst(ANTENNA, _ANTENNA, *(band.antenna_state for band in radio.bands))
    if isinstance(radio, u.MonRF):
        yield from _worst(JAMMING, _JAMMING, *(band.jamming_state for band in radio.bands))


@raises_alarms(u.MonHW)
def alarms_of_hardware(hardware: u.MonHW) -> Iterable[Alarm]:
    yield from _worst(ANTENNA, _ANTENNA, hardware.antenna_state)
    yield from _worst(JAMMING, _JAMMING, hardware.jamming_state)


@raises_alarms(u.SecSig, u.SecSig1)
def alarms_of_detectors(detectors: u.SecSig | u.SecSig1) -> Iterable[Alarm]:
    if detectors.detects_jamming:
        yield from _worst(JAMMING, _JAMMING, detectors.jamming_state)
    if detectors.detects_spoofing:
        yield from _spoofing(detectors.spoofing_state)


@raises_alarms(u.NavStatus)
def alarms_of_status(status: u.NavStatus) -> Iterable[Alarm]:
    return _spoofing(status.spoofing_state)

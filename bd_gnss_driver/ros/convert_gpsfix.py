"""An epoch as gps_msgs/GPSFix. Where that message leaves a meaning open, the manual states ours."""

import math
from array import array
from collections.abc import Sequence
from functools import lru_cache

from ..navigation import Epoch, Quality, Settings
from ..navigation._model import epoch as slot
from ..navigation._model.numbering import System
from ..navigation._model.satellites import Satellite, sky_view
from ..navigation._model.timescales import DAY, NS, Utc, gps_from_utc, leap_seconds_on
from ..navigation._pose.orientation import angle_variances
from ..navigation._pose.vehicle import velocity_sigmas
from .convert import NAN, Converter, Message, measured_fix, or_nan

# By number, since older releases of the package lack the names of the RTK statuses.
_NO_FIX = -1
_STATUS = {
    Quality.SINGLE: 0,
    Quality.DEAD_RECKONING: 0,
    Quality.SIMULATED: 0,
    Quality.SBAS: 1,
    Quality.DIFFERENTIAL: 18,
    Quality.PPP: 18,
    Quality.RTK_FIXED: 19,
    Quality.RTK_FLOAT: 20,
}
_NONE, _SATELLITES, _POINTS, _DOPPLER, _INERTIAL = 0, 1, 2, 4, 32 | 64
# The message names no system, so each gets numbers of its own.
_PRN_OFFSETS = {
    System.GLONASS: 64,
    System.QZSS: 192,
    System.GALILEO: 300,
    System.BEIDOU: 400,
    System.NAVIC: 500,
}
_UNKNOWN = -1
_SKY_STANDS_NS = 10 * NS
_SIGMAS = 2  # in a 95 % bound


def fill_gpsfix(message: Message, epoch: Epoch, sky: Epoch | None, converter: Converter) -> None:
    """`sky` is the latest epoch with a sky view, which may come less often than fixes."""
    fix, status = measured_fix(epoch), message.status
    converter.position(message, epoch)
    east, north, up = message.position_covariance[::4] if fix else (NAN, NAN, NAN)
    message.err = _SIGMAS * math.sqrt(east + north + up)
    message.err_horz = _SIGMAS * math.sqrt(east + north)
    message.err_vert = _SIGMAS * math.sqrt(up)
    message.time, message.err_time = _gps_seconds(epoch, converter.settings), NAN
    for name, index in (("pdop", slot.PDOP), ("hdop", slot.HDOP), ("vdop", slot.VDOP)):
        setattr(message, name, float(epoch.values[index] or _UNKNOWN))
    message.gdop = message.tdop = float(_UNKNOWN)
    _fill_motion(message, epoch, converter.style.velocity_sigma)
    _fill_attitude(message, epoch, converter.style.heading_sigma)

    inertial = _INERTIAL if fix and fix.inertial else _NONE
    from_satellites = fix is not None and fix.quality is not Quality.DEAD_RECKONING
    status.status = _STATUS[fix.quality] if fix else _NO_FIX
    status.position_source = inertial | (_SATELLITES if from_satellites else _NONE)
    status.motion_source = (inertial or _DOPPLER) if epoch.velocity else _NONE
    status.orientation_source = (inertial or _POINTS) if epoch.attitude else _NONE
    _fill_satellites(status, epoch, sky, converter)


def _gps_seconds(epoch: Epoch, settings: Settings) -> float:
    if epoch.receiver_ns is None:
        return NAN
    utc = epoch.utc or Utc.from_ns(epoch.receiver_ns)
    week, seconds = gps_from_utc(utc)
    if settings.leap_seconds is not None:
        seconds += settings.leap_seconds - leap_seconds_on(utc)
    return week * 7 * DAY + seconds


def _fill_motion(message: Message, epoch: Epoch, assumed_sigma: float) -> None:
    east, north, up = epoch.velocity or (NAN, NAN, None)
    east_sigma, north_sigma, up_sigma = velocity_sigmas(epoch, assumed_sigma)
    message.climb = or_nan(up)
    message.err_climb = NAN if up is None else _SIGMAS * up_sigma
    message.speed = speed = math.hypot(east, north)
    if speed > 0:
        message.track = math.degrees(math.atan2(east, north)) % 360 % 360
        message.err_speed = _SIGMAS * math.hypot(east * east_sigma, north * north_sigma) / speed
        across = math.hypot(north * east_sigma, east * north_sigma) / speed
        message.err_track = min(_SIGMAS * math.degrees(across / speed), 180.0)
    else:
        message.track = message.err_track = NAN
        message.err_speed = _SIGMAS * max(east_sigma, north_sigma) if epoch.velocity else NAN


def _fill_attitude(message: Message, epoch: Epoch, heading_sigma: float) -> None:
    attitude, unknown = epoch.attitude, (None, None, None)
    angles = (attitude.roll, attitude.pitch, attitude.heading) if attitude else unknown
    variances = angle_variances(attitude, heading_sigma) if attitude else unknown
    for name, angle, variance in zip(("roll", "pitch", "dip"), angles, variances, strict=True):
        setattr(message, name, float(angle.degrees) if angle else NAN)
        setattr(message, f"err_{name}", _SIGMAS * math.degrees(math.sqrt(or_nan(variance))))


def _fill_satellites(
    status: Message, epoch: Epoch, sky: Epoch | None, converter: Converter
) -> None:
    if sky is None or abs((epoch.stamp_ns or 0) - (sky.stamp_ns or 0)) > _SKY_STANDS_NS:
        sky = epoch
    satellites = converter.sky_views.of(sky, converter.settings)
    listed = sky_view(epoch, converter.settings) if epoch.gsa and not sky.gsa else satellites
    used = _used(listed)
    count = epoch.values[slot.SATELLITES_USED]
    status.satellites_used = min(len(used) if count is None else count, 2**16 - 1)
    status.satellite_used_prn = used
    status.satellites_visible = len(satellites)
    (
        status.satellite_visible_prn,
        status.satellite_visible_z,
        status.satellite_visible_azimuth,
        status.satellite_visible_snr,
    ) = _visible(satellites)


@lru_cache(maxsize=1)
def _used(satellites: tuple[Satellite, ...]) -> "array[int]":
    return _integers([_number(each) for each in satellites if each.used])


@lru_cache(maxsize=1)
def _visible(satellites: tuple[Satellite, ...]) -> list["array[int]"]:
    strengths = [
        max((cn0 for _, cn0 in each.signals if cn0 is not None), default=None)
        for each in satellites
    ]
    return [
        _integers([_number(each) for each in satellites]),
        _integers([each.elevation for each in satellites]),
        _integers([each.azimuth for each in satellites]),
        _integers(strengths),
    ]


def _number(satellite: Satellite) -> int:
    return satellite.prn + _PRN_OFFSETS.get(satellite.system, 0)


def _integers(values: Sequence[float | None]) -> "array[int]":
    return array("i", [_UNKNOWN if v is None or abs(v) >= 2**30 else round(v) for v in values])

"""Epochs to ROS messages. It needs no rclpy: it fills whatever objects it is given."""

import dataclasses
import json
import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ..navigation import Epoch, Quality, Sample, Settings, Solution
from ..navigation._geometry.geodesy import Vector
from ..navigation._geometry.vectors import Quaternion, quaternion
from ..navigation._model.covariance import UNKNOWN_VARIANCE
from ..navigation._model.epoch import Attitude
from ..navigation._model.fix import Fix
from ..navigation._model.satellites import Satellite, SkyViews
from ..navigation._model.timescales import NS
from ..navigation._pose.angles import rep103_angles
from ..navigation._pose.orientation import angle_variances
from ..navigation._pose.vehicle import Twist, antenna_twist
from ..protocol import Sentence
from ..recordings.cdr import Unchanging
from ..terminal._caster_gga import caster_gga

Message = Any
MessageFactory = Callable[[str], Message]
"""Gives a new message with default values from a name such as `sensor_msgs/msg/NavSatFix`."""

NAN = math.nan
_LAST_STAMP_NS = 2**31 * NS  # the seconds of a ROS time are an int32

_NO_FIX, _FIX, _SBAS_FIX, _GBAS_FIX = -1, 0, 1, 2
FIX_STATUS = {
    Quality.NONE: _NO_FIX,
    Quality.MANUAL: _NO_FIX,  # typed in, not measured
    Quality.SINGLE: _FIX,
    Quality.DEAD_RECKONING: _FIX,
    Quality.SIMULATED: _FIX,
    Quality.SBAS: _SBAS_FIX,
    # Users take GBAS to mean RTK, so the lesser corrections stay below it.
    Quality.DIFFERENTIAL: _SBAS_FIX,
    Quality.PPP: _SBAS_FIX,
    Quality.RTK_FLOAT: _GBAS_FIX,
    Quality.RTK_FIXED: _GBAS_FIX,
}
QUALITY_CODES: dict[Quality | None, int] = {
    None: 255,
    Quality.NONE: 0,
    Quality.SINGLE: 1,
    Quality.SBAS: 2,
    Quality.DIFFERENTIAL: 3,
    Quality.PPP: 4,
    Quality.RTK_FLOAT: 5,
    Quality.RTK_FIXED: 6,
    Quality.DEAD_RECKONING: 7,
    Quality.MANUAL: 8,
    Quality.SIMULATED: 9,
}
_SKY_SENTENCES, _REMEMBERED_LINES = ("GSA", "GSV"), 256
_SERVICE_BITS = 0b1111
_WITHOUT_FIX = Fix(Quality.NONE)


@dataclasses.dataclass(frozen=True)
class Style:
    """The user's choices that shape messages, but not solutions."""

    frame_id: str = "gps"
    time_ref_source: str = "gps"
    heading_convention: str = "enu"
    heading_sigma: float = 1.0
    """Degrees, where the receiver reports none."""
    velocity_sigma: float = 0.1
    """Metres a second on each axis, where the receiver reports none."""
    imu_frame_id: str = "gps_imu"
    gyro_sigma: float = 0.002
    """Radians a second on each axis of a sample. No unit reports it."""
    accelerometer_sigma: float = 0.05
    """Metres a second squared, likewise."""


def set_time(time: Message, nanoseconds: int) -> None:
    time.sec, time.nanosec = divmod(nanoseconds, NS)


def fits_ros_time(nanoseconds: int | None) -> bool:
    return nanoseconds is not None and 0 <= nanoseconds < _LAST_STAMP_NS


def stamp_of(epoch: Epoch) -> int:
    stamp_ns = epoch.stamp_ns
    return stamp_ns if stamp_ns is not None and 0 <= stamp_ns < _LAST_STAMP_NS else epoch.host_ns


def set_vector(message: Message, vector: Vector) -> None:
    message.x, message.y, message.z = vector


def set_quaternion(message: Message, parts: Quaternion) -> None:
    message.x, message.y, message.z, message.w = parts


def fill_twist(message: Message, twist: Twist) -> None:
    set_vector(message.twist.linear, twist.linear)
    set_vector(message.twist.angular, twist.angular)
    message.covariance[:] = twist.covariance


def or_nan(value: float | None) -> float:
    return NAN if value is None else float(value)


_word_as_json = lru_cache(maxsize=64, typed=True)(json.dumps)


def _as_json(value: Any) -> str:
    """Nearly all are numbers or a few words, for which `json.dumps` takes ten times as long."""
    cls = value.__class__
    if (cls is float and math.isfinite(value)) or cls is int:
        return repr(value)
    return _word_as_json(value) if value is None or cls is str or cls is bool else json.dumps(value)


def measured_fix(epoch: Epoch) -> Fix | None:
    fix = epoch.fix
    return None if fix is None or FIX_STATUS[fix.quality] == _NO_FIX else fix


class Converter:
    """Each method fills its topic's message from an epoch, and says whether to publish it.

    A message may be reused, so a method sets every field that it ever sets.
    """

    def __init__(self, create: MessageFactory, settings: Settings, style: Style) -> None:
        self.settings, self.style = settings, style
        self.create = create
        self.sky_views = SkyViews()
        self._sky: tuple[tuple[Satellite, ...], list[Message]] = ((), [])
        """The last view that was converted, and its entries."""
        self._fields_by_line: dict[bytes, list[Message]] = {}
        self._refilled: tuple[Message, list[Message]] = (None, [])
        """The last `decoded` message, and pairs that only it has held."""

    def header(self, message: Message, stamp_ns: int) -> None:
        header = message.header
        header.frame_id = self.style.frame_id
        stamp = header.stamp
        stamp.sec, stamp.nanosec = divmod(stamp_ns, NS)

    def fix(self, message: Message, epoch: Epoch) -> bool:
        fix = self.position(message, epoch)
        status = message.status
        status.status = FIX_STATUS[fix.quality]
        status.service = fix.systems & _SERVICE_BITS
        return True

    def position(self, message: Message, epoch: Epoch) -> Fix:
        """Fills the place and covariance, as GPSFix has them too. Gives the fix that it used."""
        fix = measured_fix(epoch) or _WITHOUT_FIX
        self._place(message, fix)
        east, north, up, shared, message.position_covariance_type = fix.covariance
        if fix is _WITHOUT_FIX:
            east = north = up = self.settings.range_errors[Quality.NONE] ** 2
        matrix = message.position_covariance
        matrix[0], matrix[4], matrix[8] = east, north, up
        matrix[1] = matrix[3] = shared
        return fix

    def geopoint(self, message: Message, epoch: Epoch) -> bool:
        if fix := measured_fix(epoch):
            self._place(message.position, fix)
        return fix is not None

    def geopose(self, message: Message, epoch: Epoch) -> bool:
        fix = measured_fix(epoch)
        if fix is None or epoch.attitude is None:
            return False
        self._place(message.pose.position, fix)
        set_quaternion(message.pose.orientation, quaternion(*rep103_angles(epoch.attitude)))
        return True

    def nmea(self, message: Message, epoch: Epoch) -> bool:
        message.sentence = caster_gga(epoch) or ""
        return bool(message.sentence)

    def vel(self, message: Message, epoch: Epoch) -> bool:
        if epoch.velocity is None:
            return False
        linear = message.twist.linear
        linear.x, linear.y, up = epoch.velocity
        linear.z = up or 0.0
        return True

    def twist(self, message: Message, epoch: Epoch) -> bool:
        if twist := antenna_twist(epoch, self.style.heading_sigma, self.style.velocity_sigma):
            fill_twist(message.twist, twist)
        return twist is not None

    def heading(self, message: Message, epoch: Epoch) -> bool:
        attitude = epoch.attitude
        if attitude is None:
            return False
        if self.style.heading_convention == "compass":
            set_quaternion(
                message.quaternion, quaternion(0.0, 0.0, math.radians(attitude.heading.degrees))
            )
        else:
            set_quaternion(message.quaternion, quaternion(*rep103_angles(attitude)))
        return True

    def heading_imu(self, message: Message, epoch: Epoch) -> bool:
        attitude = epoch.attitude
        if attitude is None:
            return False
        set_quaternion(message.orientation, quaternion(*rep103_angles(attitude)))
        self._orientation_covariance(message, attitude)
        message.angular_velocity_covariance[0] = message.linear_acceleration_covariance[0] = -1.0
        return True

    def imu(self, message: Message, sample: Sample) -> None:
        style = self.style
        self.header(message, sample.stamp_ns if fits_ros_time(sample.stamp_ns) else sample.host_ns)
        if sample.raw:
            message.header.frame_id = style.imu_frame_id
        set_vector(message.angular_velocity, sample.angular_velocity)
        set_vector(message.linear_acceleration, sample.linear_acceleration)
        message.angular_velocity_covariance[::4] = [style.gyro_sigma**2] * 3
        message.linear_acceleration_covariance[::4] = [style.accelerometer_sigma**2] * 3
        set_quaternion(message.orientation, sample.orientation or (0.0, 0.0, 0.0, 1.0))
        if sample.attitude is None:
            message.orientation_covariance[::4] = (-1.0, 0.0, 0.0)
        else:
            self._orientation_covariance(message, sample.attitude)

    def _orientation_covariance(self, message: Message, attitude: Attitude) -> None:
        roll, pitch, yaw = angle_variances(attitude, self.style.heading_sigma)
        message.orientation_covariance[::4] = (
            UNKNOWN_VARIANCE if roll is None else roll,
            UNKNOWN_VARIANCE if pitch is None else pitch,
            yaw,
        )

    def time_reference(self, message: Message, epoch: Epoch) -> bool:
        if epoch.receiver_ns is None or not fits_ros_time(epoch.receiver_ns):
            return False
        set_time(message.time_ref, epoch.receiver_ns)
        message.source = self.style.time_ref_source
        return True

    def solution(self, message: Message, epoch: Epoch) -> bool:
        solution = Solution.of(epoch, self.settings, with_sky=False)
        fix = solution.fix or _WITHOUT_FIX
        message.quality = QUALITY_CODES[solution.fix and solution.fix.quality]
        dated = solution.utc is not None and fits_ros_time(epoch.receiver_ns)
        set_time(message.utc, (dated and epoch.receiver_ns) or 0)
        message.height_is_sea_level = fix.height_is_sea_level
        message.datum = fix.datum or ""
        message.station = solution.station or ""
        used = solution.satellites_used
        message.satellites_used = -1 if used is None else min(used, 2**15 - 1)
        heading, pitch, roll, heading_quality = solution.attitude or (None, None, None, None)
        message.heading_quality = QUALITY_CODES[heading_quality]
        message.heading, message.heading_sigma = map(or_nan, heading or (None, None))
        message.pitch, message.pitch_sigma = map(or_nan, pitch or (None, None))
        message.roll, message.roll_sigma = map(or_nan, roll or (None, None))
        for name in ("latitude", "longitude", "height", "geoid_separation"):
            setattr(message, name, or_nan(getattr(fix, name)))
        for name in ("time_of_day", "baseline", "hdop", "vdop", "pdop", "correction_age"):
            setattr(message, name, or_nan(getattr(solution, name)))
        for name in ("sigma", "velocity", "base_to_rover"):
            vector = getattr(solution, name) or (None, None, None)
            getattr(message, name)[:] = [or_nan(part) for part in vector]
        horizontal, vertical = solution.protection_levels
        message.horizontal_protection_level = or_nan(horizontal)
        message.vertical_protection_level = or_nan(vertical)
        extra = {
            "ins_state": solution.ins_state and solution.ins_state.value,
            "velocity_sigma": solution.velocity_sigma and json.dumps(solution.velocity_sigma),
            "doubts": solution.doubt_details and ",".join(solution.doubts),
        }
        message.extra = [self._pair(key, value) for key, value in extra.items() if value]
        return True

    def satellites(self, message: Message, epoch: Epoch) -> bool:
        view = self.sky_views.of(epoch, self.settings)
        if view is not self._sky[0]:
            self._sky = (view, Unchanging(self._entries(view)))
        message.satellites = self._sky[1]
        return True

    def _entries(self, view: tuple[Satellite, ...]) -> list[Message]:
        entries = []
        for satellite in view:
            entry = self.create("bd_gnss_driver/msg/Satellite")
            entry.system = satellite.system.name.lower()
            entry.prn, entry.number = satellite.prn, satellite.number
            entry.used = bool(satellite.used)
            entry.elevation = or_nan(satellite.elevation)
            entry.azimuth = or_nan(satellite.azimuth)
            for name, cn0 in satellite.signals:
                signal = self.create("bd_gnss_driver/msg/Signal")
                signal.name, signal.cn0 = name or "", or_nan(cn0)
                entry.signals.append(signal)
            entries.append(entry)
        return entries

    def decoded(self, message: Message, record: Sentence) -> None:
        message.type, message.talker = record.type, record.talker or ""
        if record.type not in _SKY_SENTENCES or record.wire is None:
            if message is not self._refilled[0]:
                self._refilled = (message, [])
            message.fields = self._fields(record, self._refilled[1])
            return
        # Half of a stream's lines are the sky's, and those come again and again.
        known = self._fields_by_line
        if (pairs := known.get(record.wire)) is None:
            if len(known) >= _REMEMBERED_LINES:
                known.clear()
            pairs = known[record.wire] = Unchanging(self._fields(record, []))
        message.fields = pairs

    def _fields(self, record: Sentence, pairs: list[Message]) -> list[Message]:
        """Fills as many of `pairs` as it needs, and adds those that are missing."""
        fields = record.as_dict()
        del fields["type"], fields["talker"]
        while len(pairs) < len(fields):
            pairs.append(self._pair("", ""))
        for pair, (key, value) in zip(pairs, fields.items(), strict=False):
            pair.key, pair.value = key, _as_json(value)
        return pairs[: len(fields)]

    def _pair(self, key: str, value: str) -> Message:
        pair = self.create("diagnostic_msgs/msg/KeyValue")
        pair.key, pair.value = key, value
        return pair

    @staticmethod
    def _place(point: Message, fix: Fix) -> None:
        _, latitude, longitude, height = fix[:4]
        point.latitude = NAN if latitude is None else latitude
        point.longitude = NAN if longitude is None else longitude
        point.altitude = NAN if height is None else height

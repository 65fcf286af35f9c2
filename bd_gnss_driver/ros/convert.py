"""Epochs to ROS messages. It needs no rclpy: it fills whatever objects it is given."""

import dataclasses
import json
import math
from collections.abc import Callable
from typing import Any

from ..navigation import Epoch, Quality, Settings, Solution
from ..navigation.attitude import in_vehicle_axes, quaternion, rep103_angles
from ..navigation.covariance import UNKNOWN_VARIANCE, believable
from ..navigation.epoch import Angle, Attitude
from ..navigation.fix import Fix
from ..navigation.ntrip import caster_gga
from ..navigation.satellites import sky_view
from ..navigation.timescales import NS
from ..protocol import Sentence

Message = Any
MessageFactory = Callable[[str], Message]
"""Gives a new message with default values from a name such as `sensor_msgs/msg/NavSatFix`."""

NAN = math.nan
_LAST_STAMP_NS = 2**31 * NS  # the seconds of a ROS time are an int32

_NO_FIX, _FIX, _SBAS_FIX, _GBAS_FIX = -1, 0, 1, 2
_STATUS = {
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
_QUALITY_CODES: dict[Quality | None, int] = {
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
_SERVICE_BITS = 0b1111
_WITHOUT_FIX = Fix(Quality.NONE)
# Until its ambiguities are fixed, a heading from two antennas can be far off.
_UNFIXED_HEADING_SIGMA = 30.0


@dataclasses.dataclass(frozen=True)
class Style:
    """The user's choices that shape messages, but not solutions."""

    frame_id: str = "gps"
    time_ref_source: str = "gps"
    heading_convention: str = "enu"
    heading_sigma: float = 1.0
    """Degrees, where the receiver reports none."""
    velocity_sigma: float = 0.1
    """Metres a second on each axis; no sentence reports it."""


def set_time(time: Message, nanoseconds: int) -> None:
    time.sec, time.nanosec = divmod(nanoseconds, NS)


def fits_ros_time(nanoseconds: int | None) -> bool:
    return nanoseconds is not None and 0 <= nanoseconds < _LAST_STAMP_NS


def _or_nan(value: float | None) -> float:
    return NAN if value is None else float(value)


def _measured_fix(epoch: Epoch) -> Fix | None:
    fix = epoch.fix
    return None if fix is None or _STATUS[fix.quality] == _NO_FIX else fix


class Converter:
    """Each method fills its topic's message from an epoch, and says whether to publish it.

    A message may be reused, so a method sets every field that it ever sets.
    """

    def __init__(self, create: MessageFactory, settings: Settings, style: Style) -> None:
        self.settings, self.style = settings, style
        self._create = create

    def header(self, message: Message, stamp_ns: int) -> None:
        header = message.header
        header.frame_id = self.style.frame_id
        stamp = header.stamp
        stamp.sec, stamp.nanosec = divmod(stamp_ns, NS)

    def fix(self, message: Message, epoch: Epoch) -> bool:
        fix = _measured_fix(epoch) or _WITHOUT_FIX
        status = message.status
        status.status = _STATUS[fix.quality]
        status.service = fix.systems & _SERVICE_BITS
        self._place(message, fix)
        east, north, up, shared, message.position_covariance_type = fix.covariance
        if fix is _WITHOUT_FIX:
            east = north = up = self.settings.range_errors[Quality.NONE] ** 2
        matrix = message.position_covariance
        matrix[0], matrix[4], matrix[8] = east, north, up
        matrix[1] = matrix[3] = shared
        return True

    def geopoint(self, message: Message, epoch: Epoch) -> bool:
        if fix := _measured_fix(epoch):
            self._place(message.position, fix)
        return fix is not None

    def geopose(self, message: Message, epoch: Epoch) -> bool:
        fix = _measured_fix(epoch)
        if fix is None or epoch.attitude is None:
            return False
        self._place(message.pose.position, fix)
        self._orient(message.pose.orientation, *rep103_angles(epoch.attitude))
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
        velocity, attitude = epoch.velocity, epoch.attitude
        if velocity is None or attitude is None:
            return False
        linear = message.twist.twist.linear
        forward, left, linear.z = in_vehicle_axes(*velocity, attitude)
        linear.x, linear.y = forward, left
        own, yaw = self.style.velocity_sigma**2, self._heading_variance(attitude)
        matrix = message.twist.covariance
        # An error in the heading turns the velocity, so it shows across the direction of travel.
        matrix[0], matrix[7] = own + left * left * yaw, own + forward * forward * yaw
        matrix[1] = matrix[6] = -forward * left * yaw
        matrix[14] = UNKNOWN_VARIANCE if velocity.up is None else 4 * own
        matrix[21] = matrix[28] = matrix[35] = UNKNOWN_VARIANCE
        return True

    def heading(self, message: Message, epoch: Epoch) -> bool:
        attitude = epoch.attitude
        if attitude is None:
            return False
        if self.style.heading_convention == "compass":
            self._orient(message.quaternion, 0.0, 0.0, math.radians(attitude.heading.degrees))
        else:
            self._orient(message.quaternion, *rep103_angles(attitude))
        return True

    def heading_imu(self, message: Message, epoch: Epoch) -> bool:
        attitude = epoch.attitude
        if attitude is None:
            return False
        self._orient(message.orientation, *rep103_angles(attitude))
        matrix = message.orientation_covariance
        matrix[0] = self._tilt_variance(attitude.roll, attitude)
        matrix[4] = self._tilt_variance(attitude.pitch, attitude)
        matrix[8] = self._heading_variance(attitude)
        message.angular_velocity_covariance[0] = message.linear_acceleration_covariance[0] = -1.0
        return True

    def time_reference(self, message: Message, epoch: Epoch) -> bool:
        if epoch.receiver_ns is None or not fits_ros_time(epoch.receiver_ns):
            return False
        set_time(message.time_ref, epoch.receiver_ns)
        message.source = self.style.time_ref_source
        return True

    def solution(self, message: Message, epoch: Epoch) -> bool:
        solution = Solution.of(epoch, self.settings, with_sky=False)
        fix = solution.fix or _WITHOUT_FIX
        message.quality = _QUALITY_CODES[solution.fix and solution.fix.quality]
        dated = solution.utc is not None and fits_ros_time(epoch.receiver_ns)
        set_time(message.utc, (dated and epoch.receiver_ns) or 0)
        message.height_is_sea_level = fix.height_is_sea_level
        message.datum = fix.datum or ""
        message.station = solution.station or ""
        used = solution.satellites_used
        message.satellites_used = -1 if used is None else min(used, 2**15 - 1)
        heading, pitch, roll, heading_quality = solution.attitude or (None, None, None, None)
        message.heading_quality = _QUALITY_CODES[heading_quality]
        for name, angle in (("heading", heading), ("pitch", pitch), ("roll", roll)):
            degrees, sigma = angle or (None, None)
            setattr(message, name, _or_nan(degrees))
            setattr(message, f"{name}_sigma", _or_nan(sigma))
        for name in ("latitude", "longitude", "height", "geoid_separation"):
            setattr(message, name, _or_nan(getattr(fix, name)))
        for name in ("time_of_day", "baseline", "hdop", "vdop", "pdop", "correction_age"):
            setattr(message, name, _or_nan(getattr(solution, name)))
        for name in ("sigma", "velocity", "base_to_rover"):
            vector = getattr(solution, name) or (None, None, None)
            getattr(message, name)[:] = [_or_nan(part) for part in vector]
        horizontal, vertical = solution.protection_levels
        message.horizontal_protection_level = _or_nan(horizontal)
        message.vertical_protection_level = _or_nan(vertical)
        return True

    def satellites(self, message: Message, epoch: Epoch) -> bool:
        entries = []
        for satellite in sky_view(epoch, self.settings):
            entry = self._create("bd_gnss_driver/msg/Satellite")
            entry.system = satellite.system.name.lower()
            entry.prn, entry.number = satellite.prn, satellite.number
            entry.used = bool(satellite.used)
            entry.elevation = _or_nan(satellite.elevation)
            entry.azimuth = _or_nan(satellite.azimuth)
            for name, cn0 in satellite.signals:
                signal = self._create("bd_gnss_driver/msg/Signal")
                signal.name, signal.cn0 = name or "", _or_nan(cn0)
                entry.signals.append(signal)
            entries.append(entry)
        message.satellites = entries
        return True

    def decoded(self, message: Message, record: Sentence) -> None:
        fields = record.as_dict()
        message.type, message.talker = fields.pop("type"), fields.pop("talker") or ""
        pairs = []
        for key, value in fields.items():
            pair = self._create("diagnostic_msgs/msg/KeyValue")
            pair.key, pair.value = key, json.dumps(value)
            pairs.append(pair)
        message.fields = pairs

    @staticmethod
    def _place(point: Message, fix: Fix) -> None:
        _, latitude, longitude, height = fix[:4]
        point.latitude = NAN if latitude is None else latitude
        point.longitude = NAN if longitude is None else longitude
        point.altitude = NAN if height is None else height

    @staticmethod
    def _orient(orientation: Message, roll: float, pitch: float, yaw: float) -> None:
        orientation.x, orientation.y, orientation.z, orientation.w = quaternion(roll, pitch, yaw)

    def _assumed_sigma(self, attitude: Attitude) -> float:
        if attitude.quality in (None, Quality.RTK_FIXED):
            return self.style.heading_sigma
        return max(self.style.heading_sigma, _UNFIXED_HEADING_SIGMA)

    def _heading_variance(self, attitude: Attitude) -> float:
        sigma = believable(attitude.heading.sigma) or self._assumed_sigma(attitude)
        return math.radians(sigma) ** 2

    def _tilt_variance(self, tilt: Angle | None, attitude: Attitude) -> float:
        if tilt is None:
            return UNKNOWN_VARIANCE
        # Height is about half as precise as position, and so is an angle made from heights.
        return math.radians(believable(tilt.sigma) or 2 * self._assumed_sigma(attitude)) ** 2

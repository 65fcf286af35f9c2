"""From the antenna baseline's angles to the vehicle's, and on to REP-103."""

import math

from . import epoch as slot
from .epoch import Angle, Attitude, Epoch
from .timescales import NS, seconds_between

Quaternion = tuple[float, float, float, float]

# An unmeasured tilt may enter a result with up to this weight: a mounting error of 6 degrees.
_NEGLIGIBLE = 0.1
_VERDICT_LASTS = 1.05  # s


class HeadingMemory:
    """Where HDT comes faster than the sentence that judges it, the verdict carries over."""

    def __init__(self) -> None:
        self._judged: Epoch | None = None
        self._time: float | None = None

    def attitude(self, epoch: Epoch, heading_offset: float) -> Attitude | None:
        attitude, judged = vehicle_attitude(epoch, heading_offset), self._judged
        if attitude is None or judged is None or not self._still_holds(judged, epoch):
            return attitude
        verdict = judged.values[slot.HEADING]
        if verdict is slot.INVALID:
            return None
        heading = attitude.heading._replace(sigma=verdict.sigma)
        return attitude._replace(heading=heading, quality=judged.values[slot.HEADING_QUALITY])

    def remember(self, epoch: Epoch) -> None:
        if epoch.time is not None:
            self._time = epoch.time
        heading, plain = epoch.values[slot.HEADING], epoch.values[slot.PLAIN_HEADING]
        if heading is not plain:
            # Without an HDT beside it, nothing says that the two speak of the same thing.
            self._judged = None if plain is None else epoch

    def _still_holds(self, judged: Epoch, epoch: Epoch) -> bool:
        if epoch.values[slot.HEADING] is not epoch.values[slot.PLAIN_HEADING]:
            return False
        time = self._time if epoch.time is None else epoch.time
        age = 0.0 if time is None or judged.time is None else seconds_between(judged.time, time)
        return max(abs(age), abs(epoch.host_ns - judged.host_ns) / NS) <= _VERDICT_LASTS


def vehicle_attitude(epoch: Epoch, heading_offset: float) -> Attitude | None:
    values = epoch.values
    heading, pitch, roll = values[slot.HEADING], values[slot.PITCH], values[slot.ROLL]
    if heading is None or heading is slot.INVALID:
        return None
    if heading_offset:
        # With the antennas across the vehicle, the baseline's pitch is the vehicle's roll.
        turn = math.radians(heading_offset)
        sine, cosine = round(math.sin(turn), 12), round(math.cos(turn), 12)
        pitch, roll = _mix(pitch, cosine, roll, -sine), _mix(pitch, sine, roll, cosine)
    turned = Angle((heading.degrees + heading_offset) % 360 % 360, heading.sigma)
    return Attitude(turned, pitch, roll, values[slot.HEADING_QUALITY])


def _mix(first: Angle | None, weight: float, second: Angle | None, other: float) -> Angle | None:
    degrees = variance = 0.0
    sigma_known = True
    for angle, share in ((first, weight), (second, other)):
        if angle is not None:
            degrees += share * angle.degrees
            variance += (share * (angle.sigma or 0.0)) ** 2
        if abs(share) > _NEGLIGIBLE:
            if angle is None:
                return None
            sigma_known = sigma_known and angle.sigma is not None
    return Angle(degrees, math.sqrt(variance) if sigma_known else None)


def rep103_angles(attitude: Attitude) -> tuple[float, float, float]:
    """Roll, pitch and yaw in radians: x forward, y left, z up, and yaw from east."""
    heading, pitch, roll, _ = attitude
    return (
        math.radians(roll.degrees) if roll else 0.0,
        -math.radians(pitch.degrees) if pitch else 0.0,
        math.radians(180 - (heading.degrees + 90) % 360),
    )


def quaternion(roll: float, pitch: float, yaw: float) -> Quaternion:
    """x, y, z, w."""
    sy, cy = math.sin(yaw / 2), math.cos(yaw / 2)
    if not roll and not pitch:
        return 0.0, 0.0, sy, cy
    sr, cr = math.sin(roll / 2), math.cos(roll / 2)
    sp, cp = math.sin(pitch / 2), math.cos(pitch / 2)
    return (
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
        cr * cp * cy + sr * sp * sy,
    )


def in_vehicle_axes(
    east: float, north: float, up: float | None, attitude: Attitude
) -> tuple[float, float, float]:
    """Forward, left, up. Without a vertical speed the vehicle is taken as level."""
    roll, pitch, yaw = rep103_angles(attitude)
    forward = east * math.cos(yaw) + north * math.sin(yaw)
    left = north * math.cos(yaw) - east * math.sin(yaw)
    if up is None:
        return forward, left, 0.0
    forward, up = (
        forward * math.cos(pitch) - up * math.sin(pitch),
        forward * math.sin(pitch) + up * math.cos(pitch),
    )
    return (
        forward,
        left * math.cos(roll) + up * math.sin(roll),
        up * math.cos(roll) - left * math.sin(roll),
    )

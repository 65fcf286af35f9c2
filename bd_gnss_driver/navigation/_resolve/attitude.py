"""From the antenna baseline's angles to the vehicle's."""

import math

from .._model import epoch as slot
from .._model.epoch import INERTIAL_RANK, Angle, Attitude, Epoch
from .carry_over import CarryOver, growth

# An unmeasured tilt may enter a result with up to this weight: a mounting error of 6 degrees.
_NEGLIGIBLE = 0.1


class AttitudeMaker:
    """Makes an epoch's attitude, with the sigmas and verdicts of slower sentences."""

    def __init__(self, carried: CarryOver | None = None) -> None:
        self._carried = carried or CarryOver()

    def attitude(self, epoch: Epoch, heading_offset: float) -> Attitude | None:
        values, carried = epoch.values, self._carried
        heading, pitch, roll = values[slot.HEADING], values[slot.PITCH], values[slot.ROLL]
        if (
            heading is None
            or heading is slot.INVALID
            or carried.belongs_to_ins(slot.HEADING, epoch)
        ):
            return None
        quality = values[slot.HEADING_QUALITY]
        if epoch.ranks[slot.HEADING] >= INERTIAL_RANK:
            source = carried.source(slot.ATTITUDE_SIGMA, epoch, inertial=True)
            if source and (sigmas := source.values[slot.ATTITUDE_SIGMA]):
                heading, pitch, roll = (
                    angle and Angle(angle.degrees, _aged(sigma, source, epoch))
                    for angle, sigma in zip((heading, pitch, roll), sigmas, strict=True)
                )
            if epoch.ranks[slot.HEADING_QUALITY] < INERTIAL_RANK:
                # The antennas' ambiguities say nothing of an INS's heading.
                quality = None
        elif heading is values[slot.PLAIN_HEADING]:
            judge = carried.recall(slot.PLAIN_HEADING, epoch)
            # Without an HDT beside it, nothing says that the two speak of the same thing.
            if judge and judge.values[slot.PLAIN_HEADING]:
                verdict = judge.values[slot.HEADING]
                if verdict is slot.INVALID:
                    return None
                heading = Angle(heading.degrees, _aged(verdict.sigma, judge, epoch))
                quality = judge.values[slot.HEADING_QUALITY]
        return turned(Attitude(heading, pitch, roll, quality), heading_offset)

    def remember(self, epoch: Epoch) -> None:
        self._carried.remember(epoch)


def _aged(sigma: float | None, source: Epoch, epoch: Epoch) -> float | None:
    return sigma and sigma * math.sqrt(growth(max(epoch.moment - source.moment, 0.0)))


def vehicle_attitude(epoch: Epoch, heading_offset: float) -> Attitude | None:
    """From the epoch's own sentences alone."""
    return AttitudeMaker().attitude(epoch, heading_offset)


def turned(attitude: Attitude, heading_offset: float) -> Attitude:
    heading, pitch, roll, quality = attitude
    if heading_offset:
        # With the antennas across the vehicle, the baseline's pitch is the vehicle's roll.
        turn = math.radians(heading_offset)
        sine, cosine = round(math.sin(turn), 12), round(math.cos(turn), 12)
        pitch, roll = _mix(pitch, cosine, roll, -sine), _mix(pitch, sine, roll, cosine)
    heading = Angle((heading.degrees + heading_offset) % 360 % 360, heading.sigma)
    return Attitude(heading, pitch, roll, quality)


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

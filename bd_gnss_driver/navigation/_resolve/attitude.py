"""Makes the vehicle's attitude from the angles of the antenna baseline or of an INS."""

import math

from .._model import epoch as slot
from .._model.epoch import INERTIAL_RANK, Angle, Attitude, Epoch
from .carry_over import CarryOver, growth

# A tilt that was not measured is taken as zero if its weight in the result is at most this. That
# allows for antennas that are mounted up to 6 degrees off the vehicle's axes.
_NEGLIGIBLE_WEIGHT = 0.1


class AttitudeMaker:
    """Makes an epoch's attitude. Its sigmas and validity may come from slower sentences."""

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
            if source and source.ranks[slot.ATTITUDE_SIGMA] >= INERTIAL_RANK:
                sigmas = source.values[slot.ATTITUDE_SIGMA]
                heading, pitch, roll = (
                    angle and Angle(angle.degrees, _grown_sigma(sigma, source, epoch))
                    for angle, sigma in zip((heading, pitch, roll), sigmas, strict=True)
                )
            if epoch.ranks[slot.HEADING_QUALITY] < INERTIAL_RANK:
                # The RTK status of the two antennas says nothing of a heading that an INS made.
                quality = None
        elif 0 < epoch.ranks[slot.ATTITUDE_SIGMA] < INERTIAL_RANK:
            # The antennas' sigmas come in a sentence of their own.
            heading, pitch, roll = (
                angle and Angle(angle.degrees, angle.sigma or sigma)
                for angle, sigma in zip(
                    (heading, pitch, roll), values[slot.ATTITUDE_SIGMA], strict=True
                )
            )
        elif heading is values[slot.PLAIN_HEADING]:
            earlier = carried.recall(slot.PLAIN_HEADING, epoch)
            # HDT has no status, so it takes that of a recent, fuller heading sentence. That one's
            # epoch must have had an HDT too, or the two may be headings of different things.
            if earlier and earlier.values[slot.PLAIN_HEADING]:
                stated = earlier.values[slot.HEADING]
                if stated is slot.INVALID:
                    return None
                heading = Angle(heading.degrees, _grown_sigma(stated.sigma, earlier, epoch))
                quality = earlier.values[slot.HEADING_QUALITY]
        return turned(Attitude(heading, pitch, roll, quality), heading_offset)

    def remember(self, epoch: Epoch) -> None:
        self._carried.remember(epoch)


def _grown_sigma(sigma: float | None, source: Epoch, epoch: Epoch) -> float | None:
    return sigma and sigma * math.sqrt(growth(max(epoch.moment - source.moment, 0.0)))


def vehicle_attitude(epoch: Epoch, heading_offset: float) -> Attitude | None:
    """Gives the attitude from the epoch's own sentences, with nothing carried over."""
    return AttitudeMaker().attitude(epoch, heading_offset)


def turned(attitude: Attitude, heading_offset: float) -> Attitude:
    """Gives the vehicle's attitude from that of a baseline that is mounted at an angle to it."""
    heading, pitch, roll, quality = attitude
    if heading_offset:
        # With the antennas across the vehicle, the baseline's pitch is the vehicle's roll.
        turn = math.radians(heading_offset)
        sine, cosine = round(math.sin(turn), 12), round(math.cos(turn), 12)
        pitch, roll = (
            _weighted_sum(pitch, cosine, roll, -sine),
            _weighted_sum(pitch, sine, roll, cosine),
        )
    heading = Angle((heading.degrees + heading_offset) % 360 % 360, heading.sigma)
    return Attitude(heading, pitch, roll, quality)


def _weighted_sum(
    first: Angle | None, weight: float, second: Angle | None, other: float
) -> Angle | None:
    """Gives the weighted sum of two tilts, or None if one that matters was not measured."""
    degrees = variance = 0.0
    sigma_known = True
    for angle, share in ((first, weight), (second, other)):
        if angle is not None:
            degrees += share * angle.degrees
            variance += (share * (angle.sigma or 0.0)) ** 2
        if abs(share) > _NEGLIGIBLE_WEIGHT:
            if angle is None:
                return None
            sigma_known = sigma_known and angle.sigma is not None
    return Angle(degrees, math.sqrt(variance) if sigma_known else None)

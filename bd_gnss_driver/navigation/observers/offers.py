"""Rules that all sentences with a position or a velocity share."""

import math

from .._model import epoch as slot
from .._model.epoch import Epoch, Velocity
from .._model.quality import Quality

# Receivers leave the course empty when they stand still. Up to this speed that means zero.
_STANDING_STILL = 0.1  # m/s
_FASTEST = 20_000.0  # m/s; twice the speed of anything in orbit


def offer_position(
    epoch: Epoch,
    rank: int,
    quality: Quality | None,
    latitude: float | None,
    longitude: float | None,
) -> None:
    """Exactly 0,0 is how some receivers say that they have no position."""
    usable = (
        quality is not Quality.NONE
        and latitude is not None
        and longitude is not None
        and (latitude or longitude)
    )
    epoch.offer(slot.POSITION, rank, (latitude, longitude) if usable else None)


def ground_velocity(
    speed: float | None, course: float | None, up: float | None = None
) -> Velocity | None:
    """From metres a second and degrees clockwise from true north."""
    if speed is None or speed > _FASTEST:
        return None
    if course is None:
        return Velocity(0.0, 0.0, up) if speed <= _STANDING_STILL else None
    direction = math.radians(course)
    return Velocity(speed * math.sin(direction), speed * math.cos(direction), up)

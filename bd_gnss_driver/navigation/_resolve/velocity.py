"""Makes an epoch's velocity and its sigmas."""

import math

from .._geometry.geodesy import ecef_to_enu
from .._model import epoch as slot
from .._model.epoch import INERTIAL_RANK, EcefVelocity, Epoch, Velocity
from .._model.quality import Quality
from .carry_over import CarryOver, growth
from .position import FixMaker


def velocity_of(epoch: Epoch, carried: CarryOver, fixes: FixMaker) -> Velocity | None:
    """Gives None without a fix, and for the antenna's velocity between those of an INS."""
    velocity = epoch.values[slot.VELOCITY]
    if velocity is None or velocity is slot.INVALID:
        return None
    if epoch.fix is None:
        unvouched = epoch.ranks[slot.VELOCITY] <= slot.UNVOUCHED
        no_fix = unvouched and fixes.quality is Quality.NONE
    else:
        no_fix = epoch.fix.quality is Quality.NONE
    if no_fix or carried.belongs_to_ins(slot.VELOCITY, epoch):
        return None
    if velocity.__class__ is EcefVelocity:
        position = epoch.values[slot.POSITION] or fixes.position
        return position and Velocity(*ecef_to_enu(velocity, *position))
    enu: Velocity | None = velocity
    return enu


def velocity_sigma_of(epoch: Epoch, carried: CarryOver) -> tuple[float, float, float | None] | None:
    """An INS's sigmas say nothing of the antenna's velocity, and the reverse."""
    inertial = epoch.ranks[slot.VELOCITY] >= INERTIAL_RANK
    source = carried.source(slot.VELOCITY_SIGMA, epoch, inertial=inertial)
    if source is None or source.values[slot.VELOCITY_SIGMA] is None:
        return None
    if inertial != (source.ranks[slot.VELOCITY_SIGMA] >= INERTIAL_RANK):
        return None
    east, north, up = source.values[slot.VELOCITY_SIGMA]
    scale = math.sqrt(growth(epoch.moment - source.moment))
    return east * scale, north * scale, up and up * scale

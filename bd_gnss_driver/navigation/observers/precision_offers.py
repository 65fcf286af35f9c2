"""Rules that the high-precision sentences share, most of them about placeholders."""

import math
from collections.abc import Mapping

from .._model import epoch as slot
from .._model.epoch import Angle, Epoch
from .._model.quality import Quality
from . import ranks

# A heading with a sigma of a quarter turn is no better than a guess.
_USELESS_SIGMA = 90.0
# No corrections reach this far: larger offsets are grid coordinates.
FARTHEST_BASE = 1e6  # m
_NO_DOP = 99.0  # what receivers give when they have no value
CORRECTED = (Quality.DIFFERENTIAL, Quality.RTK_FLOAT, Quality.RTK_FIXED)


def quality_of(table: Mapping[int, Quality], code: int | None) -> Quality:
    return Quality.NONE if code is None else table.get(code, Quality.NONE)


def angle(degrees: float | None, sigma: float | None = None) -> Angle | None:
    """A sigma of zero is not reported."""
    if degrees is None or (sigma or 0.0) >= _USELESS_SIGMA:
        return None
    return Angle(degrees, sigma or None)


def measured_roll(degrees: float | None, sigma: float | None = None) -> Angle | None:
    """Two antennas cannot measure roll, and their receivers write 0."""
    return angle(degrees, sigma) if degrees or sigma else None


def offer_attitude(
    epoch: Epoch, rank: int, heading: Angle | None, pitch: Angle | None, roll: Angle | None
) -> None:
    epoch.offer(slot.HEADING, rank, heading)
    epoch.offer(slot.PITCH, rank, heading and pitch)
    epoch.offer(slot.ROLL, rank, heading and roll)


def offer_qualified_attitude(
    epoch: Epoch,
    rank: int,
    quality: Quality,
    heading: Angle | None,
    pitch: Angle | None,
    roll: Angle | None = None,
    baseline: float | None = None,
) -> None:
    """For a sentence with a status of the heading itself."""
    if quality is Quality.NONE or quality is Quality.MANUAL:
        epoch.offer(slot.HEADING, max(rank, ranks.NO_HEADING), slot.INVALID)
        return
    offer_attitude(epoch, rank, heading, pitch, roll)
    epoch.offer(slot.HEADING_QUALITY, rank, quality)
    offer_baseline(epoch, rank, baseline)


def offer_baseline(epoch: Epoch, rank: int, baseline: float | None) -> None:
    if baseline is not None and baseline > 0:
        epoch.offer(slot.BASELINE, rank, baseline)


def offer_base_to_rover(
    epoch: Epoch, east: float | None, north: float | None, up: float | None
) -> None:
    """Zeros mean that there is no reference station."""
    if east is None or north is None or up is None:
        return
    if 0 < math.hypot(east, north, up) < FARTHEST_BASE:
        epoch.offer(slot.BASE_TO_ROVER, ranks.DETAIL, (east, north, up))


def offer_corrections(
    epoch: Epoch, quality: Quality, age: float | None, station: str | None = None
) -> None:
    """Without corrections, both fields hold zeros."""
    if age or quality in CORRECTED:
        epoch.offer(slot.CORRECTION_AGE, ranks.DETAIL, age)
        epoch.offer(slot.STATION, ranks.DETAIL, station)


def offer_dop(epoch: Epoch, dop_slot: int, rank: int, dop: float | None) -> None:
    if dop and dop < _NO_DOP:
        epoch.offer(dop_slot, rank, dop)

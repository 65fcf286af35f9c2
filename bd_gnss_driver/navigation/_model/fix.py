"""An epoch's position, as it is published."""

from typing import NamedTuple

from .covariance import NO_POSITION, Covariance
from .quality import Quality


class Fix(NamedTuple):
    quality: Quality
    latitude: float | None = None
    longitude: float | None = None
    height: float | None = None
    """The height is in metres above the ellipsoid, unless `height_is_sea_level` is set."""
    height_is_sea_level: bool = False
    geoid_separation: float | None = None
    covariance: Covariance = NO_POSITION
    systems: int = 0
    """Each satellite system in use sets its bit, which is its value in `numbering.System`."""
    datum: str | None = None
    """This names the receiver's datum if it differs from WGS 84.

    The position has then been converted to WGS 84, or left out if that cannot be done.
    """
    inertial: bool = False
    """The position is that of an INS's reference point, which need not be the antenna."""

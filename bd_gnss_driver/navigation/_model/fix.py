"""An epoch's position, as it is published."""

from typing import NamedTuple

from .covariance import NO_POSITION, Covariance
from .quality import Quality


class Fix(NamedTuple):
    quality: Quality
    latitude: float | None = None
    longitude: float | None = None
    height: float | None = None
    """Above the ellipsoid, unless `height_is_sea_level`."""
    height_is_sea_level: bool = False
    geoid_separation: float | None = None
    covariance: Covariance = NO_POSITION
    systems: int = 0
    """The bits of numbering.System."""
    datum: str | None = None
    """The receiver's, if that is not as good as WGS 84. The position is converted or withheld."""
    inertial: bool = False
    """The position is that of an INS's reference point, which need not be the antenna."""

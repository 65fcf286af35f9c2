"""Positions on another datum than WGS 84."""

import math
from typing import NamedTuple

from .._geometry.geodesy import radii

# These datums need no conversion, since they agree with WGS 84 to centimetres. C00 is NMEA's code
# for CGCS2000.
_AS_GOOD_AS_WGS84 = ("W84", "WGS84", "C00", "CGCS", "CGS2000", "BDCS", "ITRF")


def is_wgs84(name: str) -> bool:
    return "".join(filter(str.isalnum, name.upper())).startswith(_AS_GOOD_AS_WGS84)


class Offsets(NamedTuple):
    """Each offset is a coordinate in the local datum minus the same one in WGS 84."""

    latitude: float
    """The latitude, the longitude and the rounding are in degrees."""
    longitude: float
    rounding: float
    """The receiver rounds the offsets to this step, which adds an error to the position."""
    height: float | None

    def removed_from(self, latitude: float, longitude: float) -> tuple[float, float] | None:
        latitude, longitude = latitude - self.latitude, longitude - self.longitude
        if abs(longitude) > 180:
            longitude -= math.copysign(360, longitude)
        return (latitude, longitude) if abs(latitude) <= 90 else None

    def variances(self, latitude: float) -> tuple[float, float]:
        """Gives the east and north variances that the offsets' rounding adds, in square metres."""
        along, across = radii(latitude)
        step = math.radians(self.rounding)
        return (step * across * math.cos(math.radians(latitude))) ** 2 / 12, (
            step * along
        ) ** 2 / 12


class Datum(NamedTuple):
    name: str
    is_wgs84: bool
    offsets: Offsets | None = None


class StatedDatums(NamedTuple):
    """The datums that an epoch names. They are kept apart, as a DTM holds only for what follows."""

    before_position: Datum | None = None
    latest: Datum | None = None
    """This is from the epoch's last DTM, and holds for the epochs that follow."""
    own: Datum | None = None
    """This one is named in the position's own sentence, so it overrules any DTM."""

"""Positions on another datum than WGS 84."""

import math
from typing import NamedTuple

from .._geometry.geodesy import radii

# These agree with WGS 84 to centimetres. C00 is NMEA's code for CGCS2000.
_AS_GOOD_AS_WGS84 = ("W84", "WGS84", "C00", "CGCS", "CGS2000", "BDCS", "ITRF")


def is_wgs84(name: str) -> bool:
    return "".join(filter(str.isalnum, name.upper())).startswith(_AS_GOOD_AS_WGS84)


class Offsets(NamedTuple):
    """The local coordinates minus those in WGS 84."""

    latitude: float
    """Degrees, as are the next two."""
    longitude: float
    rounding: float
    """The step in which the receiver states them."""
    height: float | None

    def removed_from(self, latitude: float, longitude: float) -> tuple[float, float] | None:
        latitude, longitude = latitude - self.latitude, longitude - self.longitude
        if abs(longitude) > 180:
            longitude -= math.copysign(360, longitude)
        return (latitude, longitude) if abs(latitude) <= 90 else None

    def variances(self, latitude: float) -> tuple[float, float]:
        """What their rounding adds, east and north, in square metres."""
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
    """What an epoch's DATUM slot holds. A DTM speaks of the positions that follow it."""

    before_position: Datum | None = None
    latest: Datum | None = None
    """The last DTM of the epoch."""
    own: Datum | None = None
    """Named in the position's own sentence."""

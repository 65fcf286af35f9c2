"""Position covariance in east, north, up: as reported, or else from DOP and quality."""

import math
from typing import Final, NamedTuple

APPROXIMATED: Final = 1
DIAGONAL_KNOWN: Final = 2
KNOWN: Final = 3

UNKNOWN_VARIANCE: Final = 1e12
"""A filter gives no weight to a value with this variance. Infinity would break its arithmetic."""
GEOID_VARIANCE: Final = 30.0**2
"""A sea-level height with no geoid separation is this uncertain as a height above the ellipsoid."""
_HDOP_IF_UNKNOWN = 2.0
_SMALLEST_SPREAD = 1e-5


class Accuracy(NamedTuple):
    """Holds reported sigmas in metres, and the east-north covariance if the ellipse is known."""

    east: float
    north: float
    up: float | None
    east_north: float | None = None
    partial: bool = False
    """A horizontal sigma is missing, and another stands in for it."""


class Covariance(NamedTuple):
    """The entries are in square metres, and `kind` is NavSatFix's `position_covariance_type`."""

    east: float
    north: float
    up: float
    east_north: float
    kind: int


NO_POSITION: Final = Covariance(UNKNOWN_VARIANCE, UNKNOWN_VARIANCE, UNKNOWN_VARIANCE, 0.0, 0)


def believable(spread: float | None) -> float | None:
    """Gives None for a sigma or DOP near zero, which is a placeholder or was lost in rounding."""
    return spread if spread is not None and spread >= _SMALLEST_SPREAD else None


def reported_accuracy(
    east: float | None,
    north: float | None,
    up: float | None,
    semi_major: float | None = None,
    semi_minor: float | None = None,
    orientation: float | None = None,
) -> Accuracy | None:
    east, north, up = believable(east), believable(north), believable(up)
    semi_major, semi_minor = believable(semi_major), believable(semi_minor)
    if not semi_major or not semi_minor or orientation is None:
        if east and north:
            return Accuracy(east, north, up)
        other = east or north or up
        return Accuracy(other, other, up, partial=True) if other else None
    sine, cosine = math.sin(math.radians(orientation)), math.cos(math.radians(orientation))
    ellipse_east = math.hypot(semi_major * sine, semi_minor * cosine)
    ellipse_north = math.hypot(semi_major * cosine, semi_minor * sine)
    east_north = (semi_major * semi_major - semi_minor * semi_minor) * sine * cosine
    if not east or not north:
        east, north = ellipse_east, ellipse_north
    elif abs(east_north) >= east * north or not 0.5 < ellipse_east / east < 2:
        # The receiver's error ellipse disagrees with its sigmas in size. Only the ellipse's
        # correlation is taken, which keeps the matrix positive definite.
        east_north *= east / ellipse_east * north / ellipse_north
    return Accuracy(east, north, up, east_north)


def sigma_of(variance: float | None) -> float | None:
    return math.sqrt(variance) if variance is not None and variance > 0 else None


def accuracy_from_variances(
    east: float | None, north: float | None, up: float | None, east_north: float | None
) -> Accuracy | None:
    """A cross term that no real covariance could have is left out."""
    accuracy = reported_accuracy(sigma_of(east), sigma_of(north), sigma_of(up))
    if accuracy is None or accuracy.partial or east_north is None:
        return accuracy
    is_possible = abs(east_north) < accuracy.east * accuracy.north
    return accuracy._replace(east_north=east_north) if is_possible else accuracy


def covariance(
    accuracy: Accuracy | None, range_error: float, hdop: float | None, vdop: float | None
) -> Covariance:
    hdop = believable(hdop) or _HDOP_IF_UNKNOWN
    up = range_error * (believable(vdop) or 2 * hdop)
    if accuracy is None:
        horizontal = (range_error * hdop) ** 2
        return Covariance(horizontal, horizontal, up * up, 0.0, APPROXIMATED)
    east, north, reported_up, east_north, partial = accuracy
    up = reported_up or max(up, 2 * east, 2 * north)
    kind = APPROXIMATED if partial else DIAGONAL_KNOWN if east_north is None else KNOWN
    return Covariance(east * east, north * north, up * up, east_north or 0.0, kind)

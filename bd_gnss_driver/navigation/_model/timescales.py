"""UTC and GPS time. UTC is kept as a day and a time of day, so that it can hold a leap second."""

import datetime
from functools import lru_cache
from typing import NamedTuple

NS = 1_000_000_000
DAY = 86400
_UNIX_ORDINAL = datetime.date(1970, 1, 1).toordinal()


class Utc(NamedTuple):
    day: int
    """Days are counted from 1970-01-01."""
    time_of_day: float

    @classmethod
    def on(cls, date: datetime.date, time_of_day: float) -> "Utc":
        return cls(date.toordinal() - _UNIX_ORDINAL, time_of_day)

    @classmethod
    def from_ns(cls, unix_ns: int) -> "Utc":
        day, rest = divmod(unix_ns, DAY * NS)
        return cls(day, rest / NS)

    def nearest(self, time_of_day: float) -> "Utc":
        """Gives the closest moment with that time of day, which may lie across a midnight."""
        return Utc(self.day + round((self.time_of_day - time_of_day) / DAY), time_of_day)

    @property
    def date(self) -> datetime.date:
        return datetime.date.fromordinal(self.day + _UNIX_ORDINAL)

    @property
    def ns(self) -> int:
        """Gives Unix time. That has no leap second, so one runs on into the next day."""
        return self.day * DAY * NS + round(self.time_of_day * NS)

    def isoformat(self) -> str:
        seconds, fraction = divmod(round(self.time_of_day * NS), NS)
        minutes = min(seconds, DAY - 1) // 60
        clock = f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds - minutes * 60:02d}"
        return f"{self.date}T{clock}.{fraction // 1000:06d}".removesuffix("000") + "Z"


def seconds_between(earlier: float, later: float) -> float:
    """Gives the seconds from one time of day to another, across midnight if that is shorter."""
    difference = later - earlier
    if difference > DAY / 2:
        return difference - DAY - (later >= DAY)
    if difference < -DAY / 2:
        return difference + DAY + (earlier >= DAY)
    return difference


_MICRO = 1_000_000
_WEEK = 7 * DAY
_GPS_FIRST_DAY = Utc.on(datetime.date(1980, 1, 6), 0.0).day
# A lower week gives no date. Either the receiver does not know the week yet and counts from 0, or
# it sends only ten bits of it, which repeat every 19.6 years.
_FIRST_FULL_WEEK = 1024
# From the start of each of these days, GPS time is that many seconds ahead of UTC. The latest comes
# first, since a search takes the first that has begun.
_LEAP_SECONDS = tuple(
    (Utc.on(datetime.date(year, month, 1), 0.0).day - _GPS_FIRST_DAY, count)
    for year, month, count in (
        *((2017, 1, 18), (2015, 7, 17), (2012, 7, 16)),
        *((2009, 1, 15), (2006, 1, 14), (1999, 1, 13)),
    )
)
BEIDOU_FIRST_WEEK, BEIDOU_LAG = 1356, 14
"""BeiDou time began in that GPS week, and runs that many seconds behind GPS time."""


# The result is cached, since one sentence's time is needed for its epoch, its date and its sample.
@lru_cache(maxsize=2)
def utc_from_gps(
    week: int | None, seconds: float | None, leap_seconds: int | None = None
) -> Utc | None:
    """Converts GPS time to UTC, or gives None if the receiver does not know the time yet.

    Without `leap_seconds`, those that were in force on that date apply.
    """
    if week is None or seconds is None or week < _FIRST_FULL_WEEK:
        return None
    # Counting in whole microseconds gives exactly the float that the same time has in an NMEA
    # sentence, so that both fall into one epoch.
    count = week * _WEEK * _MICRO + round(seconds * _MICRO)
    if leap_seconds is None:
        for day, leap_seconds in _LEAP_SECONDS:
            since = count - (day * DAY + leap_seconds) * _MICRO
            if since >= 0:
                break
            if since >= -_MICRO:
                return Utc(_GPS_FIRST_DAY + day - 1, ((DAY + 1) * _MICRO + since) / _MICRO)
    day, rest = divmod(count - (leap_seconds or 0) * _MICRO, DAY * _MICRO)
    return Utc(_GPS_FIRST_DAY + day, rest / _MICRO)


def leap_seconds_on(utc: Utc) -> int:
    days = utc.day - _GPS_FIRST_DAY
    return next((count for day, count in _LEAP_SECONDS if days >= day), _LEAP_SECONDS[-1][1])


def gps_from_utc(utc: Utc) -> tuple[int, float]:
    """Gives the GPS week and the seconds into that week."""
    whole = (utc.day - _GPS_FIRST_DAY) * DAY + leap_seconds_on(utc)
    week, rest = divmod(whole * _MICRO + round(utc.time_of_day * _MICRO), _WEEK * _MICRO)
    return week, rest / _MICRO


@lru_cache(maxsize=1)  # the sentences of an epoch repeat it
def time_of_day_from_gps(seconds: float | None, leap_seconds: int | None = None) -> float | None:
    """Gives the UTC time of day from a time of week alone. With no date to go by, the latest known
    leap seconds are the default.
    """
    if seconds is None:
        return None
    leap = _LEAP_SECONDS[0][1] if leap_seconds is None else leap_seconds
    return (round(seconds * _MICRO) - leap * _MICRO) % (DAY * _MICRO) / _MICRO

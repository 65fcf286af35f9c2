"""UTC as a day number and a time of day, which can hold a leap second."""

import datetime
from typing import NamedTuple

NS = 1_000_000_000
DAY = 86400
_UNIX_ORDINAL = datetime.date(1970, 1, 1).toordinal()


class Utc(NamedTuple):
    day: int
    """Days since 1970-01-01."""
    time_of_day: float

    @classmethod
    def on(cls, date: datetime.date, time_of_day: float) -> "Utc":
        return cls(date.toordinal() - _UNIX_ORDINAL, time_of_day)

    @classmethod
    def from_ns(cls, unix_ns: int) -> "Utc":
        day, rest = divmod(unix_ns, DAY * NS)
        return cls(day, rest / NS)

    def nearest(self, time_of_day: float) -> "Utc":
        """The moment with that time of day that is closest to this one."""
        return Utc(self.day + round((self.time_of_day - time_of_day) / DAY), time_of_day)

    @property
    def date(self) -> datetime.date:
        return datetime.date.fromordinal(self.day + _UNIX_ORDINAL)

    @property
    def ns(self) -> int:
        """Unix time, in which a leap second runs on into the next day."""
        return self.day * DAY * NS + round(self.time_of_day * NS)

    def isoformat(self) -> str:
        seconds, fraction = divmod(round(self.time_of_day * NS), NS)
        minutes = min(seconds, DAY - 1) // 60
        clock = f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds - minutes * 60:02d}"
        return f"{self.date}T{clock}.{fraction // 1000:06d}".removesuffix("000") + "Z"


def seconds_between(earlier: float, later: float) -> float:
    """From one time of day to another, the short way round midnight."""
    difference = later - earlier
    if difference > DAY / 2:
        return difference - DAY - (later >= DAY)
    if difference < -DAY / 2:
        return difference + DAY + (earlier >= DAY)
    return difference

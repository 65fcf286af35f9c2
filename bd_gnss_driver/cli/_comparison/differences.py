"""Sums up how two runs differ, in a memory that does not grow with their length."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ...navigation._geometry.geodesy import to_ecef
from .pairing import Timed, pairs
from .runs import Point, Run, Time

UNITS = {"position": "m", "height": "m", "velocity": "m/s", "heading": "degrees"}
_DISTANCES: dict[str, Callable[[Any, Any], float]] = {
    "position": lambda a, b: math.dist(to_ecef(a[0], a[1], 0), to_ecef(b[0], b[1], 0)),
    "height": lambda a, b: b - a,
    "velocity": lambda a, b: math.dist(a[:2], b[:2]) if None in (a[2], b[2]) else math.dist(a, b),
    "heading": lambda a, b: math.remainder(b - a, 360),
}
_STATUS_NAMES = {-1: "STATUS_NO_FIX", 0: "STATUS_FIX", 1: "STATUS_SBAS_FIX", 2: "STATUS_GBAS_FIX"}
_MOST_MARKS = 4000
_ROUNDING = 1e-8


@dataclass
class Series:
    """Counts events, and keeps the largest of each stretch of them for the plot."""

    count: int = 0
    first: Time | None = None
    last: Time | None = None
    marks: list[tuple[float, float]] = field(default_factory=list)
    _stride: int = 1

    def add(self, time: Time, elapsed: float, value: float = 0.0) -> None:
        marks, self.first, self.last = self.marks, self.first or time, time
        if self.count % self._stride:
            marks[-1] = max(marks[-1], (elapsed, value), key=_size)
        else:
            if len(marks) == _MOST_MARKS:
                twos = zip(marks[::2], marks[1::2], strict=True)
                marks[:], self._stride = [max(two, key=_size) for two in twos], 2 * self._stride
            marks.append((elapsed, value))
        self.count += 1

    def as_dict(self) -> dict[str, Any]:
        return {"epochs": self.count, "first": _text(self.first), "last": _text(self.last)}


def _size(mark: tuple[float, float]) -> float:
    return abs(mark[1])


def _text(time: Time | None) -> str | None:
    return None if time is None else str(time)


class Quantity:
    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self.differences, self.one_sided = Series(), Series()
        self.worst, self._squares = 0.0, 0.0
        self.worst_time: Time | None = None

    def add(self, time: Time, elapsed: float, difference: float) -> None:
        self.differences.add(time, elapsed, difference)
        self._squares += difference * difference
        if self.worst_time is None or abs(difference) > self.worst:
            self.worst, self.worst_time = abs(difference), time

    @property
    def rms(self) -> float:
        return math.sqrt(self._squares / max(self.differences.count, 1))

    @property
    def is_within(self) -> bool:
        return self.worst <= self.tolerance + _ROUNDING

    def as_dict(self) -> dict[str, Any]:
        count = self.differences.count
        return {
            "epochs": count,
            "rms": self.rms if count else None,
            "worst": self.worst if count else None,
            "worst_time": _text(self.worst_time),
            "tolerance": self.tolerance,
            "within": self.is_within,
            "only_one_has_it": self.one_sided.as_dict(),
        }


class Comparison:
    """Only what both runs can hold is compared: a bag may lack a topic."""

    def __init__(self, a: Run, b: Run, tolerances: dict[str, float], window: float) -> None:
        self.runs = a, b
        self.by_stamps = bool(a.topics and b.topics) and not (
            a.has_receiver_time and b.has_receiver_time
        )
        self._fields = a.fields & b.fields
        self.quantities = {n: Quantity(tolerances[n]) for n in UNITS if n in self._fields}
        self.paired, self.qualities = Series(), Series()
        self.all, self.unpaired = (Series(), Series()), (Series(), Series())
        self.untimed = [0, 0]
        self.first_qualities: tuple[str, str] | None = None
        self.start: Time | None = None
        elapsed, last = 0.0, None
        for one, other in pairs(self._timed(0), self._timed(1), window):
            time, point = one or other  # type: ignore[misc]
            self.start = self.start or time
            elapsed, last = elapsed + time.since(last or time), time
            if one and other:
                self._add(time, elapsed, point, other[1])
            else:
                self.unpaired[one is None].add(time, elapsed)

    @property
    def agrees(self) -> bool:
        counts = (*self.unpaired, self.qualities, *(q.one_sided for q in self.quantities.values()))
        is_within = all(each.is_within for each in self.quantities.values())
        return is_within and not any(each.count for each in counts)

    def as_dict(self) -> dict[str, Any]:
        return {
            "agree": self.agrees,
            "paired": self.paired.count,
            "paired_by": "stamp" if self.by_stamps else "receiver_time",
            "only_in_a": self.unpaired[0].as_dict(),
            "only_in_b": self.unpaired[1].as_dict(),
            "without_time": self.untimed,
            "quality_differs": self.qualities.as_dict(),
            **{n: self.quantities[n].as_dict() if n in self.quantities else None for n in UNITS},
        }

    def _timed(self, side: int) -> Iterator[Timed]:
        # A terminal has room for one bar, and the two runs are read in step.
        for point in self.runs[side].points(by_stamps=self.by_stamps, bar=not side):
            if all(getattr(point, name) is None for name in self._fields):
                continue
            if point.time is None:
                self.untimed[side] += 1
            else:
                self.all[side].add(point.time, 0.0)
                yield point.time, point

    def _add(self, time: Time, elapsed: float, a: Point, b: Point) -> None:
        self.paired.add(time, elapsed)
        if differing := _differing_qualities(a, b):
            self.qualities.add(time, elapsed)
            self.first_qualities = self.first_qualities or differing
        for name, quantity in self.quantities.items():
            one, other = getattr(a, name), getattr(b, name)
            if one is not None and other is not None:
                quantity.add(time, elapsed, _DISTANCES[name](one, other))
            elif one is not other:
                quantity.one_sided.add(time, elapsed)


def _differing_qualities(a: Point, b: Point) -> tuple[str, str] | None:
    """A NavSatFix has only a status, which is coarser."""
    if a.quality and b.quality and a.quality != b.quality:
        return a.quality, b.quality
    return None if a.status == b.status else (_status_name(a.status), _status_name(b.status))


def _status_name(status: int | None) -> str:
    return "nothing" if status is None else _STATUS_NAMES.get(status, f"status {status}")

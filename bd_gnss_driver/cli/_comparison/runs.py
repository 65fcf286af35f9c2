"""One side of a comparison: a log as it decodes today, or a bag's topics as they were stored."""

import argparse
import heapq
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...navigation import Solution
from ...navigation._model.timescales import Utc, seconds_between
from ...recordings.bag_files import Topic
from ...recordings.bags import (
    CHOICE,
    RAW,
    SENTENCE,
    is_bag,
    named_topic,
    stamp_of,
    stored_messages,
    stored_topics,
)
from ...recordings.logs import log_name
from ...ros.convert import FIX_STATUS, QUALITY_CODES
from ..errors import CommandError
from ..reading import Reading, with_progress
from ..remarks import report_damage
from ..text import clock, visible

_FIX, _SOLUTION = "sensor_msgs/msg/NavSatFix", "bd_gnss_driver/msg/Solution"
_VELOCITY, _HEADING = "geometry_msgs/msg/TwistStamped", "geometry_msgs/msg/QuaternionStamped"
_NAMES = {_SOLUTION: "solution", _FIX: "fix", _VELOCITY: "vel", _HEADING: "heading"}
_FIELDS = {
    _SOLUTION: ("status", "position", "height", "velocity", "heading"),
    _FIX: ("status", "position", "height"),
    _VELOCITY: ("velocity",),
    _HEADING: ("heading",),
}
_QUALITIES = {code: quality for quality, code in QUALITY_CODES.items()}
# The topics of one epoch are recorded within this many epochs of each other.
_OPEN_EPOCHS = 512

_Numbered = tuple[int, tuple[int, int], str, Any]
"""A message's time of recording, its stamp with that stamp's turn, its type, and the message."""


@dataclass(frozen=True, slots=True)
class Time:
    of_day: float
    day: int | None = None

    def since(self, other: "Time") -> float:
        """Without both dates, it goes by the time of day."""
        if self.day is None or other.day is None:
            return seconds_between(other.of_day, self.of_day)
        return (self.day - other.day) * 86400 + self.of_day - other.of_day

    def __str__(self) -> str:
        if self.day is not None:
            return Utc(self.day, self.of_day).isoformat()
        return f"{clock(self.of_day)}{f'{min(self.of_day % 1, 0.999):.3f}'[1:]}"


@dataclass(slots=True)
class Point:
    """What a run has of one epoch."""

    time: Time | None = None
    quality: str | None = None
    status: int | None = None
    position: tuple[float, float] | None = None
    height: float | None = None
    velocity: tuple[float, float, float | None] | None = None
    heading: float | None = None


class Run:
    def __init__(self, path: str, options: argparse.Namespace) -> None:
        self.name = visible(log_name(path))
        self._path, self._options = path, options
        self.topics = _topics_of(path) if path != "-" and is_bag(path) else {}
        """They go by type. There are none if the receiver's bytes are decoded."""
        self.fields = {name for kind in self.topics or _FIELDS for name in _FIELDS[kind]}
        self.has_receiver_time = not self.topics or _SOLUTION in self.topics

    def points(self, *, by_stamps: bool, bar: bool) -> Iterator[Point]:
        return self._stored(by_stamps, bar) if self.topics else self._decoded(bar)

    def _decoded(self, bar: bool) -> Iterator[Point]:
        reading = Reading(self._path, self._options)
        yield from map(_point_of, reading.solutions(reading.chunks(bar=bar)))
        if reading.error is not None:
            raise reading.error
        if not reading.parser.sentences:
            report_damage(reading.parser, self._path)

    def _stored(self, by_stamps: bool, bar: bool) -> Iterator[Point]:
        """The messages of an epoch have the same stamp."""
        streams: list[Iterator[_Numbered]] = []
        for kind, topic in self.topics.items():
            read = partial(stored_messages, self._path, topic)
            messages = with_progress(self._path, read) if bar and not streams else read()
            streams.append(_numbered(kind, messages))
        epochs: dict[tuple[int, int], dict[str, Any]] = {}
        for _, key, kind, message in heapq.merge(*streams, key=lambda each: each[0]):
            epochs.setdefault(key, {})[kind] = message
            if len(epochs) > _OPEN_EPOCHS:
                oldest = next(iter(epochs))
                yield _stored_point(oldest[0], epochs.pop(oldest), by_stamps)
        for (stamp_ns, _), found in epochs.items():
            yield _stored_point(stamp_ns, found, by_stamps)


def _numbered(kind: str, messages: Iterator[tuple[Any, int]]) -> Iterator[_Numbered]:
    """A stamp comes again in a backlog or a loop, so each of its turns has a number."""
    turns: Counter[int] = Counter()
    for message, recorded_ns in messages:
        stamp_ns = stamp_of(message) or recorded_ns
        turns[stamp_ns] += 1
        yield recorded_ns, (stamp_ns, turns[stamp_ns]), kind, message
        if len(turns) > 2 * _OPEN_EPOCHS:
            del turns[next(iter(turns))]


def _topics_of(path: str) -> dict[str, Topic]:
    offered, wanted = stored_topics(path, (_FIX, _SOLUTION, RAW, SENTENCE)), named_topic(path)
    named = sorted(each for each in offered if wanted in (None, each[0]))
    found = [each for each in named if each[1] in (_FIX, _SOLUTION)]
    usual = [each for each in found if each[0].endswith(f"/{_NAMES[each[1]]}")]
    if not found:
        if any(kind in (RAW, SENTENCE) for _, kind in named):
            return {}
        held = visible(", ".join(sorted(name for name, _ in offered))) or "no message at all"
        raise CommandError(
            f"{visible(path)} has no NavSatFix, solution or raw{f' named {wanted}' * bool(wanted)}"
            f": it holds {held}"
        )
    spaces = {name.rpartition("/")[0] for name, _ in usual}
    if len(spaces) == 1:
        space = spaces.pop()
        beside = ((f"{space}/{name}", kind) for kind, name in _NAMES.items())
        return {topic[1]: topic for topic in beside if topic in offered}
    if len(found) > 1:
        names = visible(", ".join(name for name, _ in usual or found))
        raise CommandError(
            f"{visible(path)} has several positions ({names}): pick one with "
            f"{visible(path)}{CHOICE}NAME"
        )
    return {found[0][1]: found[0]}


def _point_of(solution: Solution) -> Point:
    point = Point(velocity=solution.velocity)
    if solution.time_of_day is not None:
        point.time = Time(solution.time_of_day, solution.utc and solution.utc.day)
    if solution.attitude:
        point.heading = solution.attitude.heading.degrees
    if fix := solution.fix:
        point.quality = fix.quality.value
        _place(point, FIX_STATUS[fix.quality], fix.latitude, fix.longitude, fix.height)
    return point


def _stored_point(stamp_ns: int, found: dict[str, Any], by_stamps: bool) -> Point:
    """The standard topics overrule `solution`, since they are what a filter gets."""
    stamp = Utc.from_ns(stamp_ns)
    point = Point(Time(stamp.time_of_day, stamp.day))
    if solution := found.get(_SOLUTION):
        if not by_stamps:
            time, day = _known(solution.time_of_day), None
            if time is not None and solution.utc.sec:
                day = Utc.from_ns(solution.utc.sec * 10**9).nearest(time).day
            point.time = None if time is None else Time(time, day)
        if quality := _QUALITIES.get(solution.quality):
            point.quality = quality.value
            place = solution.latitude, solution.longitude, solution.height
            _place(point, FIX_STATUS[quality], *place)
        point.velocity, point.heading = _velocity(*solution.velocity), _known(solution.heading)
    if fix := found.get(_FIX):
        _place(point, fix.status.status, fix.latitude, fix.longitude, fix.altitude)
    if velocity := found.get(_VELOCITY):
        linear = velocity.twist.linear
        point.velocity = _velocity(linear.x, linear.y, linear.z)
    if heading := found.get(_HEADING):
        x, y, z, w = (getattr(heading.quaternion, name) for name in "xyzw")
        yaw = math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
        point.heading = _known(90 - math.degrees(yaw))
    return point


def _place(point: Point, status: int, *place: float | None) -> None:
    latitude, longitude, height = (_known(each) if status >= 0 else None for each in place)
    point.status, point.height = status, height
    point.position = None if latitude is None or longitude is None else (latitude, longitude)


def _velocity(*parts: float) -> tuple[float, float, float | None] | None:
    east, north, up = map(_known, parts)
    return None if east is None or north is None else (east, north, up)


def _known(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None

"""What the monitor shows. A source's thread replaces whole values, and the view reads them."""

import time
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...navigation import Quality
from ...navigation._geometry.geodesy import Vector
from ...navigation._model.epoch import InsState
from ...navigation._model.timescales import Utc
from ...protocol import Cause
from ..text import counted

MAX_ENTRIES = 20
"""Of the outbox and of the inbox."""
STALE_AFTER = 3.0  # s, or three periods of a slower receiver


class Navigation(NamedTuple):
    """The latest epoch. Its names are those of `decode --solutions`."""

    quality: Quality | None = None
    utc: Utc | None = None
    time_of_day: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    height: float | None = None
    height_is_sea_level: bool = False
    datum: str | None = None
    sigma: tuple[float, float, float | None] | None = None
    velocity: tuple[float, float, float | None] | None = None
    heading: float | None = None
    heading_sigma: float | None = None
    pitch: float | None = None
    roll: float | None = None
    hdop: float | None = None
    vdop: float | None = None
    pdop: float | None = None
    satellites_used: int | None = None
    correction_age: float | None = None
    station: str | None = None
    ins_state: InsState | None = None
    doubts: Sequence[str] = ()


class Inertial(NamedTuple):
    """The latest sample of one stream, in the axes and units of the topics."""

    angular_velocity: Vector
    linear_acceleration: Vector
    heard_at: float


class Bar(NamedTuple):
    """A satellite, with its strongest signal."""

    system: str
    prn: int
    cn0: float
    """0 if it is not tracked."""
    used: bool | None


class Entry(NamedTuple):
    """A short message, in or out."""

    time: str
    party: int | None
    text: str
    state: str = ""


@dataclass
class State:
    source: str
    navigation: Navigation = field(default_factory=Navigation)
    sky: tuple[Bar, ...] = ()
    link: str = ""
    """Counts of sentences and errors."""
    problem: str = ""
    base: str = ""
    """What it sends as a base station."""
    survey: str = ""
    card: str = ""
    beams: tuple[tuple[int, float], ...] | None = None
    """The number and power of those that are locked; None until the terminal has told."""
    outbox: tuple[tuple[int, Entry], ...] = ()
    """By id, the latest change last."""
    inbox: tuple[Entry, ...] = ()
    heard: bool = False
    """Something has come from the source."""
    is_live: bool = True
    """What it shows grows old."""
    period: float | None = None
    imu_problem: str = ""
    """Why samples come but cannot be used."""
    _samples: list[Inertial | None] = field(default_factory=lambda: [None, None])
    _navigation_at: float | None = None
    _sky_at: float = 0.0
    _steps: deque[float] = field(default_factory=lambda: deque(maxlen=9))

    def set_navigation(self, navigation: Navigation) -> None:
        before, now = self.navigation.time_of_day, navigation.time_of_day
        if before is not None and now is not None and now > before:
            self._steps.append(now - before)
            self.period = sorted(self._steps)[len(self._steps) // 2]
        self.navigation, self._navigation_at, self.heard = navigation, time.monotonic(), True

    def set_sky(self, sky: tuple[Bar, ...]) -> None:
        # Many receivers list the satellites in use more often than their signals.
        if any(bar.cn0 for bar in sky) or not self.sky or self.sky_is_stale:
            self.sky, self._sky_at, self.heard = sky, time.monotonic(), True

    def set_sample(self, raw: bool, angular_velocity: Vector, linear_acceleration: Vector) -> None:
        self._samples[raw] = Inertial(angular_velocity, linear_acceleration, time.monotonic())
        self.heard = True

    def sample(self, *, raw: bool) -> Inertial | None:
        """None once it has grown old."""
        sample = self._samples[raw]
        is_old = sample and self.is_live and time.monotonic() - sample.heard_at > STALE_AFTER
        return None if is_old else sample

    @property
    def has_ins(self) -> bool:
        return bool(self.navigation.ins_state or any(self._samples) or self.imu_problem)

    def receive(self, entry: Entry) -> None:
        self.inbox = (*self.inbox, entry)[-MAX_ENTRIES:]

    def update_outbox(self, number: int, entry: Entry) -> None:
        others = (each for each in self.outbox if each[0] != number)
        self.outbox = (*others, (number, entry))[-MAX_ENTRIES:]

    @property
    def silence(self) -> float | None:
        """Seconds since the last epoch, once that is too long."""
        if self._navigation_at is None or not self.is_live:
            return None
        age = time.monotonic() - self._navigation_at
        return age if age > STALE_AFTER * max(1.0, self.period or 0) else None

    @property
    def sky_is_stale(self) -> bool:
        """The sky may come less often than the position, so it has longer while that comes."""
        patience = STALE_AFTER * (1 if self.silence else 4) * max(1.0, self.period or 0)
        return self.is_live and time.monotonic() - self._sky_at > patience

    @property
    def has_rdss(self) -> bool:
        return bool(self.card or self.outbox or self.inbox) or self.beams is not None


def link_counts(sentences: int, damage: Mapping[Cause, int], skipped: int) -> str:
    errors = ", ".join(f"{count:,} {cause.value}" for cause, count in damage.items() if count)
    noise = f", {counted(skipped, 'byte')} skipped" if skipped else ""
    return f"{counted(sentences, 'sentence')}, {errors or 'no errors'}{noise}"


def message_text(data: bytes, text: str | None) -> str:
    return text or f"{len(data)} bytes: {data[:40].hex(' ').upper()}"

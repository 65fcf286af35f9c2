"""A simulated terminal. It does no I/O and reads no clock: `now` is seconds since its start."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from ..navigation import Quality
from ..navigation._model.numbering import System
from ..navigation._model.timescales import Utc
from ..protocol import Sentence
from .imu import Sample
from .nmea import NMEA, Speaker
from .receiver import Measurement, Receiver
from .route import Truth, truth_at
from .scenario import Scenario

Sampler = Callable[[Sample, int, Measurement], Iterator[Sentence]]
"""Takes a sample, how many of the IMU's own it sums up, and the latest epoch."""


class Behaviour:
    """Something that a terminal does besides navigating, such as answering commands."""

    next_event = math.inf
    """When `poll` is next wanted."""

    def receive(self, data: bytes, now: float) -> bytes:
        """Takes the host's bytes as they come, and gives any immediate answer."""
        return b""

    def poll(self, now: float) -> bytes:
        return b""

    def refine(self, measured: Measurement) -> Measurement:
        """Sees each epoch before the sentences are made of it."""
        return measured


@dataclass(frozen=True)
class Profile:
    """A kind of device."""

    meaning: str
    sentences: tuple[str, ...]
    speakers: Mapping[str, Speaker] = field(default_factory=lambda: NMEA)
    quality: Quality = Quality.SINGLE
    samplers: Mapping[str, Sampler] = field(default_factory=dict)
    """The logs that follow the IMU's clock rather than the epochs."""
    periods: Mapping[str, float] = field(default_factory=dict)
    """Seconds, for those of `sentences` that come less often than the epochs."""
    defaults: Mapping[str, str] = field(default_factory=dict)
    """Options that it sets unless the user does."""

    def output(self, scenario: Scenario) -> dict[str, int]:
        """Each sentence to send, and on every how-manieth epoch or sample. Raises ValueError."""
        if scenario.sentences is None:
            epochs = {name: self.periods.get(name, 0) * scenario.rate for name in self.sentences}
            return {name: max(round(count), 1) for name, count in epochs.items()}
        chosen = {}
        for item in scenario.sentences:
            name, colon, every = item.partition(":")
            if name not in self.speakers and name not in self.samplers:
                known = ", ".join([*self.speakers, *self.samplers])
                raise ValueError(f"the profile has no sentence {name}; it has {known}")
            if colon and not (every.isdecimal() and int(every)):
                raise ValueError(f"sentences cannot have {item}; write it as {name} or {name}:5")
            chosen[name] = int(every or 1)
        return chosen


class Device:
    """Behaviours may change `sentences`, `systems`, `rate` and the like while it runs."""

    def __init__(self, profile: Profile, scenario: Scenario, start_time: float) -> None:
        self.profile = profile
        self.scenario = scenario
        output = profile.output(scenario)
        listed = profile.sentences if scenario.sentences is None else scenario.sentences
        names = [item.partition(":")[0] for item in listed]
        self.sentences = [name for name in names if name in profile.speakers]
        self.sample_logs = {name: output[name] for name in names if name in profile.samplers}
        """Each with the number of the IMU's samples that it sums up."""
        self.speakers = dict(profile.speakers)
        self.every = {name: output[name] for name in self.sentences if output[name] > 1}
        """For a sentence that comes only on every n-th epoch, that n."""
        self.imu_rate = 0.0
        """0 where the IMU has no clock of its own."""
        self.baud = 0
        """0 suits whatever rate the host has."""
        self.searching_until = 0.0
        """There is no fix before then, as after a restart."""
        self.systems = {System.GPS, System.BEIDOU}
        self.rate = scenario.rate
        best = Quality.RTK_FIXED if scenario.corrections == "rtcm" else profile.quality
        self.quality = scenario.quality or best
        self.behaviours: list[Behaviour] = []
        self.latest: Measurement | None = None
        self.on_measurement: Callable[[Measurement], None] | None = None
        """For whoever wants the truth."""
        self._receiver = Receiver(scenario, start_time)
        self.next_epoch = 0.0
        self._epochs = 0

    @property
    def next_event(self) -> float:
        return min([self.next_epoch, *(each.next_event for each in self.behaviours)])

    def truth_at(self, now: float) -> Truth:
        return truth_at(self.scenario, now)

    def utc_at(self, now: float) -> Utc:
        return self._receiver.utc_at(now)

    def receive(self, data: bytes, now: float) -> bytes:
        if self._receiver.corrections is not None:
            self._receiver.corrections.receive(data, now)
        return b"".join([each.receive(data, now) for each in self.behaviours])

    def say(self, name: str) -> bytes:
        """A sentence about the latest epoch. Raises KeyError if the profile has no such one."""
        speaker = self.speakers[name]
        return b"".join([each.encode() for each in speaker(self.latest)]) if self.latest else b""

    def poll(self, now: float) -> bytes:
        """What the terminal sends up to `now`, with one epoch at most."""
        output = [each.poll(now) for each in self.behaviours if each.next_event <= now]
        if self.next_epoch <= now:
            quality = Quality.NONE if self.next_epoch < self.searching_until else self.quality
            measured = self._receiver.measure(self.next_epoch, quality, self.systems)
            for each in self.behaviours:
                measured = each.refine(measured)
            self.latest = measured
            if self.on_measurement is not None:
                self.on_measurement(measured)
            due = (name for name in self.sentences if not self._epochs % self.every.get(name, 1))
            output += map(self.say, due)
            self._epochs += 1
            # Counting whole periods keeps rounding errors from adding up.
            self.next_epoch = (math.floor(self.next_epoch * self.rate + 1e-6) + 1) / self.rate
        return b"".join(output)

"""What the simulated receivers of all dialects share in taking commands."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..navigation._model.numbering import System
from ..protocol.checksums import xor
from ._station import Station
from .device import Behaviour, Device
from .scenario import one_of, option

SEARCH_TIMES = {"hot": 1.0, "warm": 3.0, "cold": 6.0}
"""Seconds from a restart to the first fix."""
_LONGEST_LINE = 8192
_SENTENCE = re.compile(rb"\$([^$*]*)\*([0-9A-Fa-f]{2})\Z").search


@dataclass(frozen=True)
class CommandOptions:
    commands: str = option(
        "obey", one_of("obey", "ignore", "reject"), "obey, ignore or reject settings and restarts"
    )


class _Settings(NamedTuple):
    sentences: list[str]
    every: dict[str, int]
    systems: set[System]
    rate: float
    baud: int
    sample_logs: dict[str, int]


class Commanded(Behaviour):
    def __init__(self, device: Device, options: CommandOptions) -> None:
        self.device = device
        self.now = 0.0
        self._options = options
        self._pending = b""
        self._saved: _Settings | None = None

    @cached_property
    def station(self) -> Station:
        """It is fitted by the first command that concerns a base."""
        self.device.behaviours.append(station := Station(self.device))
        return station

    def receive(self, data: bytes, now: float) -> bytes:
        self.now = now
        if self._saved is None:
            self.save()
        return b"" if self._options.commands == "ignore" else self.answer_bytes(data)

    def answer_bytes(self, data: bytes) -> bytes:
        *lines, pending = re.split(rb"[\r\n]", self._pending + data)
        self._pending = pending[-_LONGEST_LINE:]
        return b"".join([self.answer_line(line) for line in lines if line])

    def answer_line(self, line: bytes) -> bytes:
        found = _SENTENCE(line)
        if not found or xor(found[1]) != int(found[2], 16):
            return b""
        address, *fields = found[1].decode("latin-1").split(",")
        return self.answer(address, fields)

    def answer(self, address: str, fields: list[str]) -> bytes:
        """To an intact sentence."""
        return b""

    def attempt(self, action: Callable[[], object]) -> bool:
        """An action raises LookupError or ValueError on a bad argument, before any change."""
        if self._options.commands == "reject":
            return False
        try:
            action()
        except (LookupError, ValueError):
            return False
        return True

    def save(self) -> None:
        device = self.device
        self._saved = _Settings(
            [*device.sentences],
            {**device.every},
            {*device.systems},
            device.rate,
            device.baud,
            {**device.sample_logs},
        )

    def restart(self, mode: str, *, forget_unsaved: bool = False) -> None:
        device = self.device
        device.searching_until = self.now + SEARCH_TIMES[mode]
        if forget_unsaved and self._saved is not None:
            for name, value in self._saved._asdict().items():
                setattr(device, name, value)
            self.save()

    def choose(self, name: str, every: int) -> None:
        """0 turns the sentence off. One that the profile lacks stays off."""
        device = self.device
        if every > 0 and name in device.speakers:
            device.every[name] = every
            if name not in device.sentences:
                device.sentences.append(name)
        elif name in device.sentences:
            device.sentences.remove(name)

    def set_period(self, name: str, period: float) -> None:
        """For dialects in which the fastest sentence sets the rate. 0 turns it off."""
        device = self.device
        if name in device.profile.samplers and 0 <= period <= 1:
            device.sample_logs.pop(name, None)
            if period:
                device.sample_logs[name] = max(round(period * device.imu_rate), 1)
            return
        if name not in device.speakers or not (period == 0 or 0.01 <= period <= 1e6):
            raise ValueError(name)
        periods = {each: device.every.get(each, 1) / device.rate for each in device.sentences}
        periods[name] = period
        device.rate = 1 / min([*filter(None, periods.values()), 1.0])
        for each, seconds in periods.items():
            self.choose(each, round(seconds * device.rate))

    def silence(self) -> None:
        self.device.sentences, self.device.sample_logs = [], {}

    def set_baud(self, text: str, allowed: Iterable[int]) -> None:
        self.device.baud = {str(each): each for each in allowed}[text]

"""A simulated receiver as a base station. Only a simulated rover will believe its observations."""

import math
from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

from ..navigation import Quality
from ..navigation._geometry.geodesy import Vector, from_ecef, to_ecef
from ..terminal.rtcm import BASE_POSITIONS, OBSERVATIONS, encode_base_position, encode_frame
from .device import Behaviour, Device
from .receiver import Measurement

_EMPTY_MSM_BYTES = 22


class Station(Behaviour):
    """Once a second it sends the RTCM that is on, and the maker's report on the survey."""

    def __init__(self, device: Device) -> None:
        self.messages: set[int] = set()
        self.report: Callable[[], bytes] | None = None
        self.position: Vector | None = None
        """In ECEF metres, once it is surveyed or given."""
        self.is_surveying = self.is_surveyed = False
        self.seconds, self.accuracy = 0.0, 0.0
        self.next_event = math.floor(device.next_epoch) + 1.01
        self._device = device
        self._limits = (0.0, math.inf)
        self._fixes: list[Vector] = []

    def leave(self) -> None:
        self.position, self.is_surveying, self.is_surveyed = None, False, False

    def survey(self, seconds: float, metres: float = math.inf) -> None:
        self.leave()
        self.is_surveying, self._limits = True, (seconds, metres)
        self.seconds, self._fixes = 0.0, []

    def fix(self, x: float, y: float, z: float) -> None:
        self.leave()
        self.position = (x, y, z)

    def fix_at(self, latitude: float, longitude: float, height: float) -> None:
        self.fix(*to_ecef(latitude, longitude, height))

    def switch(self, number: int, is_on: object) -> None:
        self.messages = self.messages | {number} if is_on else self.messages - {number}

    def refine(self, measured: Measurement) -> Measurement:
        if self.is_surveying and measured.has_fix:
            self._fixes.append(to_ecef(measured.latitude, measured.longitude, measured.height))
            self.seconds += 1 / self._device.rate
            self.accuracy = math.hypot(*measured.sigma) / math.sqrt(len(self._fixes))
            if self.seconds >= self._limits[0] and self.accuracy <= self._limits[1]:
                self.fix(*map(fmean, zip(*self._fixes, strict=True)))
                self.is_surveyed = True
        if self.position is None or not measured.has_fix:
            return measured
        latitude, longitude, height = from_ecef(*self.position)
        return replace(
            measured, quality=Quality.MANUAL, latitude=latitude, longitude=longitude, height=height
        )

    def poll(self, now: float) -> bytes:
        self.next_event = math.floor(now) + 1.01
        output = [self.report()] if self.report else []
        if self.position and self.messages & BASE_POSITIONS:
            output.append(encode_base_position(self.position))
        for number in sorted(self.messages & OBSERVATIONS):
            start = (number << 4).to_bytes(2, "big")
            output.append(encode_frame(start.ljust(_EMPTY_MSM_BYTES, b"\0")))
        return b"".join(output)

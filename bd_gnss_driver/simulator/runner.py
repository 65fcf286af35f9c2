"""Runs a simulated device in real time: on a line, or inside the process that reads it."""

import math
import threading
import time

from ..transport.base import Transport
from .device import Device


class Runner:
    """Plays the device on an open transport, such as a pseudo-terminal or a serial port."""

    def __init__(self, device: Device, line: Transport) -> None:
        self._device, self._line = device, line
        self._stopping = False
        self._thread = threading.Thread(target=self.run, name="simulator", daemon=True)

    def __enter__(self) -> "Runner":
        self._thread.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._stopping = True
        self._line.interrupt()
        self._thread.join()

    def run(self, duration: float = math.inf) -> None:
        device, line, start = self._device, self._line, time.monotonic()
        while not self._stopping and (now := time.monotonic() - start) < duration:
            line.write(device.poll(now))
            if data := line.read(
                max(min(device.next_event, duration) + start - time.monotonic(), 0)
            ):
                line.write(device.receive(data, time.monotonic() - start))


class SimulatedTransport(Transport):
    """The host's side of a device in the same process. Its clock starts with its creation."""

    reaches_device = False

    def __init__(self, name: str, device: Device) -> None:
        self.name = name
        self._device = device
        self._start = time.monotonic()
        self._changed = threading.Condition()
        self._answers = b""
        self._interrupted = False

    def open(self) -> None:
        with self._changed:
            # What the device said while nobody listened is lost, as on a real line.
            while self._device.next_event < self._now() - 0.5:
                self._device.poll(self._device.next_event)

    def read(self, timeout: float | None) -> bytes:
        end = self._now() + (math.inf if timeout is None else timeout)
        with self._changed:
            while True:
                data, self._answers = self._answers + self._device.poll(self._now()), b""
                if data:
                    return data
                if self._interrupted or self._now() >= end:
                    self._interrupted = False
                    return b""
                self._changed.wait(min(self._device.next_event, end) - self._now())

    def write(self, data: bytes) -> None:
        with self._changed:
            self._answers += self._device.receive(data, self._now())
            self._changed.notify()

    def interrupt(self) -> None:
        with self._changed:
            self._interrupted = True
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._answers = b""

    def _now(self) -> float:
        return time.monotonic() - self._start

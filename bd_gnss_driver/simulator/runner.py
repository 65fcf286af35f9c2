"""Runs a simulated device in real time: on a line, or inside the process that reads it."""

import math
import threading
import time

from ..transport.base import Transport
from ..transport.pseudo_terminal import PseudoTerminal
from .device import Device

_NOISE = bytes(byte * 37 % 256 | 0x80 for byte in range(256))


def _poll(device: Device, now: float, host_baud: int) -> bytes:
    """What a host at that rate reads: noise, unless the device has the same."""
    data = device.poll(now)
    return data if device.baud in (0, host_baud) else data.translate(_NOISE)


def _receive(device: Device, data: bytes, now: float, host_baud: int) -> bytes:
    """The answer to a command that changes the rate still comes at the old one."""
    return device.receive(data, now) if device.baud in (0, host_baud) else b""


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
            line.write(_poll(device, now, self._host_baud()))
            if data := line.read(
                max(min(device.next_event, duration) + start - time.monotonic(), 0)
            ):
                line.write(_receive(device, data, time.monotonic() - start, self._host_baud()))
                if line.baud and device.baud not in (0, line.baud):
                    time.sleep(line.backlog)
                    line.set_baud(device.baud)

    def _host_baud(self) -> int:
        """A real line makes its own noise, but a pseudo-terminal passes bytes at any rate."""
        return self._line.host_baud if isinstance(self._line, PseudoTerminal) else self._device.baud


class SimulatedTransport(Transport):
    """The host's side of a device in the same process. Its clock starts with its creation."""

    reaches_device = False

    def __init__(self, name: str, device: Device, baud: int = 115200) -> None:
        self.name = name
        self.baud = baud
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

    def set_baud(self, baud: int) -> None:
        self.baud = baud

    def read(self, timeout: float | None) -> bytes:
        end = self._now() + (math.inf if timeout is None else timeout)
        with self._changed:
            while True:
                data = self._answers + _poll(self._device, self._now(), self.baud)
                self._answers = b""
                if data:
                    return data
                if self._interrupted or self._now() >= end:
                    self._interrupted = False
                    return b""
                self._changed.wait(min(self._device.next_event, end) - self._now())

    def write(self, data: bytes) -> None:
        with self._changed:
            self._answers += _receive(self._device, data, self._now(), self.baud)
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

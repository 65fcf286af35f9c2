"""A serial device, through pyserial."""

import errno
import select
import termios
import threading

import serial

from .base import PortError, Transport, Waiter

_TTY_BUFFER = 4095
_MAX_READ = 1 << 16
_WRITE_STALL = 5.0  # s without room for a single byte


class SerialTransport(Transport):
    def __init__(self, device: str, baud: int) -> None:
        self.name = device
        self.baud = baud
        self._port: serial.Serial | None = None
        self._readable: Waiter | None = None
        self._lock = threading.Lock()
        self._write_lock = threading.Lock()
        self._writable: Waiter | None = None

    def open(self) -> None:
        try:
            # pyserial empties the input buffer here, so old sentences are not taken for new.
            port = serial.Serial(self.name, self.baud, timeout=0, write_timeout=0, exclusive=True)
        except (OSError, ValueError, termios.error) as error:
            raise PortError(self._explain(error)) from error
        with self._lock:
            self._readable = Waiter(port.fileno())
            self._writable = Waiter(port.fileno(), select.POLLOUT)
            self._port = port

    def read(self, timeout: float | None) -> bytes:
        port, readable = self._port, self._readable
        if port is None or readable is None:
            raise PortError(f"{self.name} is closed")
        if not readable.wait(timeout):
            return b""
        try:
            data = more = port.read(_TTY_BUFFER)
            # A backlog must come in one piece, or its age cannot be told.
            while len(more) == _TTY_BUFFER and len(data) < _MAX_READ and readable.wait(0.002):
                more = port.read(_TTY_BUFFER)
                data += more
        except OSError as error:
            raise PortError(
                f"Lost {self.name}: it was unplugged, or another program reads it too"
            ) from error
        return data

    def write(self, data: bytes) -> None:
        with self._write_lock:
            while data:
                port, writable = self._port, self._writable
                if port is None or writable is None:
                    raise PortError(f"{self.name} is not connected")
                # pyserial spins on a full buffer, so wait for room here.
                if not writable.wait(_WRITE_STALL):
                    raise PortError(f"{self.name} takes no bytes: it is closing or has stalled")
                try:
                    data = data[port.write(data) or 0 :]
                except OSError as error:
                    raise PortError(f"Lost {self.name} while writing to it") from error

    def interrupt(self) -> None:
        with self._lock:
            if self._readable is not None:
                self._readable.interrupt()

    def close(self) -> None:
        with self._lock:
            port, readable, writable = self._port, self._readable, self._writable
            self._port = self._readable = self._writable = None
        if port is None or readable is None or writable is None:
            return
        writable.interrupt()
        with self._write_lock:
            readable.close()
            writable.close()
            port.close()

    def _explain(self, error: Exception) -> str:
        code = getattr(error, "errno", None)
        if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
            return (
                f"{self.name} does not exist. Plug the receiver in, or set `port` to one of the "
                "names in /dev/serial/by-id"
            )
        if code in (errno.EACCES, errno.EPERM):
            return (
                f"No permission to open {self.name}. Join its group, usually with "
                "`sudo usermod -aG dialout $USER`, and log in again"
            )
        if code in (errno.EBUSY, errno.EAGAIN):
            return (
                f"{self.name} is in use by another program, often gpsd, ModemManager or a second "
                f"driver. Find it with `fuser -v {self.name}` and stop it"
            )
        return f"{self.name} does not work as a serial port at {self.baud} baud: {error}"

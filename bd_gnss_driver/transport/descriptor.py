"""What serial ports and sockets share: waiting, interrupting, and writing whole frames."""

import os
import select
import threading
from typing import Generic, Protocol, TypeVar

from .base import NotWritten, PortError, Transport, Waiter


class _Handle(Protocol):
    def fileno(self) -> int: ...
    def close(self) -> None: ...


_H = TypeVar("_H", bound=_Handle)


class DescriptorTransport(Transport, Generic[_H]):
    write_stall = 5.0
    """Seconds without room for a single byte, after which a write fails."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._handle: _H | None = None
        self._readable: Waiter | None = None
        self._writable: Waiter | None = None
        self._lock = threading.Lock()
        self._write_lock = threading.Lock()
        self._interrupted = False
        self._unfinished = b""

    def _attach(self, handle: _H) -> None:
        """Takes an open handle that does not block."""
        with self._lock:
            self._readable = Waiter(handle.fileno())
            self._writable = Waiter(handle.fileno(), select.POLLOUT)
            self._handle, self._unfinished = handle, b""

    def write(self, data: bytes) -> None:
        with self._write_lock:
            try:
                # The rest of a frame that a stall cut short goes first, or both would be lost.
                while self._unfinished:
                    self._unfinished = self._write_some(self._unfinished)
                self._unfinished = self._write_some(data)
            except PortError as error:
                raise NotWritten(str(error)) from None
            while self._unfinished:
                self._unfinished = self._write_some(self._unfinished)

    def _write_some(self, data: bytes) -> bytes:
        while True:
            handle, writable = self._handle, self._writable
            if handle is None or writable is None:
                raise PortError(f"{self.name} is not connected")
            if not writable.wait(self.write_stall):
                raise PortError(f"{self.name} takes no bytes: it is closing or has stalled")
            try:
                return data[os.write(handle.fileno(), data) :]
            except BlockingIOError:
                continue
            except OSError as error:
                raise PortError(f"Lost {self.name} while writing to it") from error

    def interrupt(self) -> None:
        with self._lock:
            self._interrupted = True
            if self._readable is not None:
                self._readable.interrupt()

    def close(self) -> None:
        with self._lock:
            handle, readable, writable = self._handle, self._readable, self._writable
            self._handle = self._readable = self._writable = None
            self._interrupted = False
        if handle is None or readable is None or writable is None:
            return
        writable.interrupt()
        with self._write_lock:
            readable.close()
            writable.close()
            handle.close()

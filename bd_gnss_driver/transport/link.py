"""The one reader: keeps a transport open, and hands on its bytes as they come."""

import threading
import traceback
from collections.abc import Callable
from typing import Protocol

from .base import PortError, Transport

RETRY_INTERVAL = 0.25  # s
# Deadlines are in the caller's clock, which may jump or stand still.
_LONGEST_TIMED_WAIT = 0.5


class LinkListener(Protocol):
    """Called in the reader's thread, so nothing here may block. Times are nanoseconds."""

    @property
    def deadline(self) -> int | None:
        """When `on_deadline` is wanted, if no bytes come first."""

    def on_connect(self, now_ns: int) -> None: ...
    def on_data(self, data: bytes, now_ns: int) -> None: ...
    def on_deadline(self, now_ns: int) -> None: ...
    def on_disconnect(self, now_ns: int) -> None: ...

    def on_problem(self, message: str) -> None:
        """Told once, however often the same problem recurs."""


class Link:
    def __init__(
        self, transport: Transport, listener: LinkListener, clock: Callable[[], int]
    ) -> None:
        self.transport = transport
        self.connected = False
        self.connects = 0
        self.bytes_read = 0
        self.problem: str | None = None
        """Why the link is down."""
        self.faults = 0
        """Exceptions that the listener raised: each is a bug."""
        self._listener = listener
        self._clock = clock
        self._told: set[str] = set()
        self._stopping = threading.Event()
        self._staying = False
        self._thread = threading.Thread(target=self._run, name="reader", daemon=True)

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self.reconnect()
        if self._thread.ident is not None:
            self._thread.join()

    def reconnect(self) -> None:
        """Closes the transport and opens it again."""
        self._staying = False
        self.transport.interrupt()

    @property
    def is_dead(self) -> bool:
        """The reader's thread has ended without being told to."""
        started = self._thread.ident is not None
        return started and not self._thread.is_alive() and not self._stopping.is_set()

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self.transport.open()
                self._stay_connected()
            except PortError as error:
                self.problem = str(error)
                self._tell(f"{error}. Retrying.")
            except Exception:
                # A bug that one input sets off must not silence the receiver for good.
                self.faults += 1
                self.problem = "internal error"
                self._tell(f"Internal error, reconnecting:\n{traceback.format_exc()}")
            self._stopping.wait(RETRY_INTERVAL)

    def _stay_connected(self) -> None:
        transport, listener = self.transport, self._listener
        clock = transport.clock or self._clock
        self._staying = True
        if self._stopping.is_set():
            self._staying = False
        self.connects += 1
        self.connected, self.problem = True, None
        try:
            listener.on_connect(clock())
            if early := transport.heard_while_opening:
                listener.on_data(early, clock())
                self.bytes_read += len(early)
            while self._staying:
                deadline = listener.deadline
                if deadline is None:
                    data = transport.read(None)
                else:
                    left = (deadline - clock()) / 1e9
                    data = transport.read(min(max(left, 0.0), _LONGEST_TIMED_WAIT))
                if data:
                    listener.on_data(data, clock())
                    self.bytes_read += len(data)
                    self._told.clear()
                elif deadline is not None:
                    listener.on_deadline(clock())
        finally:
            self.connected = False
            transport.close()
            listener.on_disconnect(clock())

    def _tell(self, message: str) -> None:
        if message not in self._told and not self._stopping.is_set():
            self._told.add(message)
            self._listener.on_problem(message)

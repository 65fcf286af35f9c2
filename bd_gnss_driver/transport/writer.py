"""The one writer: every byte for the receiver goes through here, a whole frame at a time."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ..terminal.guard import Guard
from ..terminal.outcome import Refused
from .base import NotWritten, PortError
from .link import Link

__all__ = ["Destructive", "NotWritten", "Stream", "Writer"]

MAX_WAITING_FRAMES = 256
# What is in the port's buffer can be neither dropped nor overtaken, so streams keep it short.
_LONGEST_BACKLOG = 0.1  # s


class Destructive(NotWritten):
    """The guard's refusal. Trying again cannot help."""


@dataclass
class Stream:
    """Frames that lose their worth with time. The oldest are dropped, and commands go first."""

    max_bytes: int
    max_age: float
    written: int = 0
    dropped: int = 0
    refused: int = 0
    """By the guard."""
    waiting: deque[tuple[bytes, float]] = field(default_factory=deque)
    waiting_bytes: int = 0

    def pop(self) -> bytes:
        frame, _ = self.waiting.popleft()
        self.waiting_bytes -= len(frame)
        return frame

    def trim(self, now: float) -> None:
        while self.waiting and (
            self.waiting_bytes > self.max_bytes or now - self.waiting[0][1] > self.max_age
        ):
            self.pop()
            self.dropped += 1


class _Command(NamedTuple):
    frame: bytes
    connection: int
    written: Future[None]
    urgent: bool


class Writer:
    """Its thread starts with the first frame."""

    def __init__(self, link: Link, *, allow_destructive: bool = False) -> None:
        self.enabled = False
        """The node is active. While it is not, nothing is written."""
        self.bytes_written = 0
        self.before_write: Callable[[bytes], None] = lambda _frame: None
        """Told of each frame of `send`, before any answer to it can come."""
        self._link = link
        self._guard = None if allow_destructive else Guard()
        self._commands: deque[_Command] = deque()
        self._streams: list[Stream] = []
        self._changed = threading.Condition()
        self._paused = self._closed = False
        self._thread = threading.Thread(target=self._run, name="writer", daemon=True)

    def send(self, frame: bytes, *, urgent: bool = False) -> Future[None]:
        """Never blocks. The future fails with NotWritten, or with PortError if the frame may
        have gone out in part or whole. It can be cancelled until the write begins."""
        written: Future[None] = Future()
        with self._changed:
            if self._closed or self.is_dead:
                written.set_exception(NotWritten("the node is not active"))
            elif len(self._commands) >= MAX_WAITING_FRAMES:
                written.set_exception(NotWritten(f"{MAX_WAITING_FRAMES} frames are waiting"))
            else:
                self._commands.append(_Command(frame, self._link.connects, written, urgent))
                self._wake()
        return written

    def create_stream(self, max_bytes: int, max_age: float) -> Stream:
        with self._changed:
            self._streams.append(stream := Stream(max_bytes, max_age))
        return stream

    def offer(self, stream: Stream, frames: Iterable[bytes]) -> None:
        """Never blocks."""
        now = time.monotonic()
        with self._changed:
            for frame in frames:
                stream.waiting.append((frame, now))
                stream.waiting_bytes += len(frame)
            stream.trim(now)
            if stream.waiting and not self._closed:
                self._wake()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Holds back all but urgent frames, as while the two ends may differ in baud rate."""
        with self._changed:
            self._paused = True
        try:
            yield
        finally:
            with self._changed:
                self._paused = False
                self._changed.notify()

    @property
    def is_paused(self) -> bool:
        return self._paused

    @property
    def is_dead(self) -> bool:
        return self._thread.ident is not None and not self._thread.is_alive() and not self._closed

    def close(self) -> None:
        with self._changed:
            self.enabled, self._closed = False, True
            self._changed.notify()
        if self._thread.ident is not None:
            self._thread.join()

    def _wake(self) -> None:
        if self._thread.ident is None:
            self._thread.start()
        self._changed.notify()

    def _run(self) -> None:
        while (item := self._next()) is not None:
            if isinstance(item, _Command):
                self._write_command(item)
            else:
                self._write_streamed(*item)

    def _next(self) -> _Command | tuple[Stream, bytes] | None:
        with self._changed:
            while True:
                for command in self._commands:
                    if command.urgent or not self._paused or self._closed:
                        self._commands.remove(command)
                        return command
                if self._closed:
                    return None
                for stream in self._streams:
                    stream.trim(time.monotonic())
                waiting = [stream for stream in self._streams if stream.waiting]
                if self._paused or not waiting:
                    self._changed.wait()
                elif (backlog := self._link.transport.backlog) > _LONGEST_BACKLOG:
                    self._changed.wait(backlog - _LONGEST_BACKLOG / 2)
                else:
                    # Streams take turns, so that a fast one cannot starve another.
                    stream = waiting[0]
                    self._streams.sort(key=lambda each: each is stream)
                    return stream, stream.pop()

    def _write_command(self, command: _Command) -> None:
        if not command.written.set_running_or_notify_cancel():
            return
        try:
            frame = self._guard.set_apart(command.frame) if self._guard else command.frame
            self._admit(frame, command.connection, binary=False)
            self.before_write(command.frame)
            self._write(frame)
        except (NotWritten, PortError) as error:
            command.written.set_exception(error)
        except Exception as error:
            self._link.faults += 1
            command.written.set_exception(PortError(f"internal error while writing: {error!r}"))
        else:
            command.written.set_result(None)

    def _write_streamed(self, stream: Stream, frame: bytes) -> None:
        try:
            self._admit(frame, self._link.connects, binary=not frame.startswith(b"$"))
            self._write(frame)
        except Destructive:
            stream.refused += 1
        except (NotWritten, PortError):
            with self._changed:
                stream.dropped += 1
        else:
            stream.written += 1

    def _admit(self, frame: bytes, connection: int, *, binary: bool) -> None:
        if not self.enabled:
            raise NotWritten("the node is not active")
        if not self._link.connected or connection != self._link.connects:
            raise NotWritten("the receiver is not connected")
        try:
            if self._guard is not None:
                self._guard.check(frame, binary=binary)
        except Refused as error:
            raise Destructive(str(error)) from None

    def _write(self, frame: bytes) -> None:
        try:
            self._link.transport.write(frame)
        except PortError:
            self._note_written(frame)
            raise
        self._note_written(frame)

    def _note_written(self, frame: bytes) -> None:
        self.bytes_written += len(frame)
        if self._guard is not None:
            self._guard.note_written(frame)

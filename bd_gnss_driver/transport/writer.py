"""The one writer: every byte for the receiver goes through here, a whole frame at a time."""

import queue
import threading
from concurrent.futures import Future

from .base import PortError
from .link import Link


class NotWritten(Exception):
    """No byte of the frame left the driver, so sending it again cannot send it twice."""


class Writer:
    def __init__(self, link: Link) -> None:
        self.enabled = False
        """The node is active. While it is not, nothing is written."""
        self._link = link
        self._queue: queue.SimpleQueue[tuple[bytes, int, Future[None]] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="writer", daemon=True)
        self._thread.start()

    def send(self, frame: bytes) -> Future[None]:
        """Never blocks. The future fails with NotWritten, or with PortError if the frame may
        have gone out in part or whole. It can be cancelled until the write begins."""
        written: Future[None] = Future()
        self._queue.put((frame, self._link.connects, written))
        return written

    def close(self) -> None:
        self.enabled = False
        self._queue.put(None)
        self._thread.join()

    def _run(self) -> None:
        while item := self._queue.get():
            frame, connection, written = item
            if not written.set_running_or_notify_cancel():
                continue
            if not self.enabled:
                written.set_exception(NotWritten("the node is not active"))
            elif not self._link.connected or connection != self._link.connects:
                written.set_exception(NotWritten("the receiver is not connected"))
            else:
                try:
                    self._link.transport.write(frame)
                except PortError as error:
                    written.set_exception(error)
                else:
                    written.set_result(None)

"""Keeps `trusted` going while the reader waits for a silent receiver."""

import threading
import time

from ..navigation._model.timescales import NS
from ..navigation._pose.trust import Trust
from .topics import Outlet
from .trust_topics import publish_trusted


class TrustBeacon:
    """It has a thread of its own, since a timer of rclpy costs far more, and may wait its turn."""

    def __init__(self, outlet: Outlet) -> None:
        self._outlet = outlet
        self._trust = Trust(self._publish)
        self._lock = threading.Lock()
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        self._stopped.clear()
        self._thread = threading.Thread(target=self._run, name="trusted", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """Its last word is false."""
        self._stopped.set()
        if self._thread is not None:
            self._thread.join()
        self.on_verdict(False, 0.0)

    def on_verdict(self, passes: bool, period: float) -> None:
        with self._lock:
            passes = passes and not self._stopped.is_set()
            self._trust.on_verdict(passes, period, time.monotonic_ns())

    def _run(self) -> None:
        while not self._stopped.wait((self._trust.deadline - time.monotonic_ns()) / NS):
            with self._lock:
                self._trust.advance(time.monotonic_ns())

    def _publish(self, is_trusted: bool) -> None:
        try:
            if self._outlet.wanted():
                publish_trusted(self._outlet, is_trusted)
        except RuntimeError:
            # Ctrl-C shuts ROS down before the node is told to stop.
            self._stopped.set()

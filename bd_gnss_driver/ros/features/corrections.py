"""Whole RTCM 3 frames go to the receiver, from the `rtcm` topic, the NTRIP client or a radio."""

import math
import time
from typing import TYPE_CHECKING, Any

from rtcm_msgs.msg import Message

from ...navigation._geometry.geodesy import Vector
from ...protocol import Sentence
from ...terminal.rtcm import Framer
from ..feature import OK, WARN, Feature, Health
from ..host import Host
from .commands import dialect_in

if TYPE_CHECKING:
    from ...terminal._rtcm_stream import RtcmStream

MAX_MESSAGE_BYTES = 1 << 18
MAX_WAITING_BYTES = 1 << 18
MAX_AGE = 5.0  # s
_RECENT = 10.0  # s for which a loss or a gap is worth a warning
_UNUSED_FOR = 3.0  # s; a base sends observations once a second
_LOSSES = {
    "dropped": "Corrections are dropped: the line is down or too slow. Raise the baud rate, or "
    "choose a mountpoint with fewer messages",
    "refused": "Corrections are refused by the guard: they hold a destructive command. Check "
    "their source",
    "skipped": "The corrections hold bytes that are no intact RTCM 3 frame. Choose an RTCM 3 "
    "mountpoint",
}
_UNUSED = (
    "The receiver gets corrections but uses none. Choose a mountpoint with MSM and a base "
    "position near you, and check that the receiver has a fix"
)


class Corrections(Feature):
    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._framer = Framer()
        self._stream = driver.writer.create_stream(MAX_WAITING_BYTES, MAX_AGE)
        self._heard: float | None = None
        self._skipped_elsewhere = 0
        self._content: RtcmStream | None = None
        self._moves = 0
        self._counts = dict.fromkeys(_LOSSES, 0)
        self._loss: tuple[str, float] | None = None
        driver.create_input(Message, "rtcm", self._on_message, depth=1000)
        self.on_disconnect()
        self.on_parameters({"receiver"})

    def on_parameters(self, changed: set[str]) -> None:
        if "receiver" in changed:
            self._dialect = dialect_in(self.driver.parameters)
            self.driver.set_record_types(self, self._dialect.correction_reports())

    def on_disconnect(self) -> None:
        # The receiver's own reports on corrections, by whether it used them.
        self._reports = {True: 0, False: 0}
        self._last_report, self._unused_since = -math.inf, math.inf

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        if (used := self._dialect.used_correction(record)) is None:
            return
        now = time.monotonic()
        self._reports[used] += 1
        # Every stream has messages that a receiver has no use for, so only a run of them counts.
        if used:
            self._unused_since = math.inf
        elif self._unused_since == math.inf or now - self._last_report > _RECENT:
            self._unused_since = now
        self._last_report = now

    def offer(self, frames: list[bytes], skipped_bytes: int) -> None:
        """From another thread, what a `Framer` of its own has found. Never blocks."""
        self._heard = time.monotonic()
        self._skipped_elsewhere += skipped_bytes
        self._pass_on(frames)

    def _pass_on(self, frames: list[bytes]) -> None:
        self.driver.writer.offer(self._stream, frames)
        if self._content is None:
            from ...terminal._rtcm_stream import RtcmStream

            self._content = RtcmStream()
        for frame in frames:
            self._content.feed(frame, time.monotonic())

    def _rover(self) -> Vector | None:
        fix = self.driver.latest.fix if self.driver.latest else None
        if fix is None or fix.latitude is None or fix.longitude is None:
            return None
        return fix.latitude, fix.longitude, fix.height or 0.0

    @property
    def _skipped(self) -> int:
        return self._framer.skipped_bytes + self._skipped_elsewhere

    def _on_message(self, message: Any) -> None:
        if not self.driver.active:
            return
        self._heard = time.monotonic()
        self._framer.skipped_bytes += max(len(message.message) - MAX_MESSAGE_BYTES, 0)
        self._pass_on(self._framer.feed(bytes(message.message[-MAX_MESSAGE_BYTES:])))

    def tick(self) -> None:
        if self._heard is None:
            return
        stream = self._stream
        counts = (stream.dropped, stream.refused, self._skipped)
        before, self._counts = self._counts, dict(zip(_LOSSES, counts, strict=True))
        if grown := [name for name in _LOSSES if self._counts[name] > before[name]]:
            self._loss = (_LOSSES[grown[0]], time.monotonic())
            self.driver.log.warning(f"{self._loss[0]}.", throttle_duration_sec=30)
        if (content := self._content) and content.moves != self._moves:
            self._moves = content.moves
            self.driver.log.warning(f"{content.last_move}.", throttle_duration_sec=10)

    def health(self) -> list[Health]:
        # Corrections may also reach the receiver by a radio of its own.
        heard = self._last_report if self._heard is None else max(self._heard, self._last_report)
        if heard == -math.inf:
            return []
        now = time.monotonic()
        problem = _UNUSED if self._last_report - self._unused_since > _UNUSED_FOR else None
        if content := self._content:
            problem = content.problem(now, self._rover()) or problem
        if self._loss and now - self._loss[1] < _RECENT:
            problem = self._loss[0]
        if now - heard > _RECENT:
            problem = "Corrections have stopped. Check their source and its link"
        values = {
            **(content.values(now, self._rover()) if content else {}),
            "frames written": self._stream.written,
            "frames dropped": self._stream.dropped,
            "frames refused": self._stream.refused,
            "bytes skipped": self._skipped,
            "bytes waiting": self._stream.waiting_bytes,
            "seconds since the last": round(now - heard, 1),
        }
        if any(self._reports.values()):
            values["used by the receiver"] = self._reports[True]
            values["not used by the receiver"] = self._reports[False]
        return [Health("corrections", WARN if problem else OK, problem or "OK", values)]


FEATURE = Corrections

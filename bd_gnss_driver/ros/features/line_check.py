"""The diagnostics of the link. It also logs, once, why bytes give no sentence or no position."""

import time
from collections import deque

from ...protocol import Cause
from ...terminal._silence import NoPositionCheck
from ..feature import ERROR, OK, WARN, Feature, Health
from ..host import Host
from ..parameters import Spec

# The least that is more than a sentence cut off by the opening of the port.
_ENOUGH_BYTES = 200
_DAMAGE_WINDOW = 11  # ticks
_TOLERATED_DAMAGE = 0.01
_MOST_READS = 4096  # in one tick


class LineCheck(Feature):
    parameters = (
        Spec(
            "diagnostics.timeout",
            3.0,
            "Seconds without bytes, a position or a heading after which diagnostics say so.",
            low=1,
            high=86400,
        ),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self.problem: str | None = None
        self._sentences = self._skipped = self._unchecked = self._bytes = 0
        self._heard = self._understood = time.monotonic()
        self._sentences_at_connect = 0
        self._counts: deque[tuple[int, int]] = deque([(0, 0)], _DAMAGE_WINDOW)
        self._fixes = 0
        self._no_position = NoPositionCheck(driver.parameters["diagnostics.timeout"])
        self._has_explained = False
        driver.overheard = deque(maxlen=_MOST_READS)

    def on_connect(self) -> None:
        self._heard = time.monotonic()
        self._sentences_at_connect = self._intact()

    def tick(self) -> None:
        parser, link = self.driver.parser, self.driver.link
        self._counts.append((parser.sentences, sum(parser.damage[cause] for cause in Cause)))
        if link.bytes_read != self._bytes:
            self._bytes, self._heard = link.bytes_read, time.monotonic()
        self._await_position()
        if self._intact() != self._sentences:
            self._start_anew()
        elif self.problem is None and parser.skipped_bytes - self._skipped >= _ENOUGH_BYTES:
            self._explain_noise()
        if link.is_dead or self.driver.writer.is_dead:
            self.driver.log.error(f"{self._trouble()[1]}.", throttle_duration_sec=60)

    def _intact(self) -> int:
        """Frames that are not decoded also show that the baud rate is right."""
        # The reader may add a name meanwhile, hence the copy.
        return self.driver.parser.sentences + sum(dict(self.driver.parser.foreign).values())

    def _await_position(self) -> None:
        """The bytes are looked at only while no position comes."""
        driver, no_position = self.driver, self._no_position
        if driver.fixes != self._fixes:
            self._fixes, driver.overheard, self._has_explained = driver.fixes, None, False
            no_position.reset()
            return
        if (reads := driver.overheard) is None:
            driver.overheard = deque(maxlen=_MOST_READS)
            return
        for _ in range(len(reads)):
            no_position.feed(reads.popleft())
        no_position.patience = driver.parameters["diagnostics.timeout"]
        settings, checked = driver.converter.settings, driver.parameters["require_checksum"]
        no_position.check(time.monotonic(), settings, checked)
        if no_position.explanation and not self._has_explained:
            self._has_explained = True
            driver.log.warning(f"{no_position.explanation}.", throttle_duration_sec=60)

    def _start_anew(self) -> None:
        parser = self.driver.parser
        self._sentences, self._skipped = self._intact(), parser.skipped_bytes
        self._unchecked, self.problem = parser.damage[Cause.NO_CHECKSUM], None
        self._understood = time.monotonic()

    def _explain_noise(self) -> None:
        driver, line = self.driver, self.driver.link.transport
        if driver.parser.damage[Cause.NO_CHECKSUM] - self._unchecked > 1:
            self.problem = (
                f"The sentences from {line.name} have no checksum and are refused. Turn checksums "
                "on in the receiver, or set require_checksum to false."
            )
        elif driver.writer.is_paused:
            self._start_anew()
            return
        elif line.seeks_baud and self._intact() > self._sentences_at_connect:
            if time.monotonic() - self._understood < driver.parameters["diagnostics.timeout"]:
                return
            # The receiver has probably lost power, and with it the rate that it was set to.
            self._start_anew()
            driver.log.warning(
                f"Bytes from {line.name} no longer form a sentence; finding the baud rate again.",
                throttle_duration_sec=30,
            )
            driver.link.reconnect()
            return
        else:
            cure = (
                f"The baud rate ({line.baud}) is probably wrong: set baud to the receiver's, or "
                "to 0 to find it."
                if line.baud
                else "If they pass a serial server, its baud rate is probably wrong."
            )
            self.problem = (
                f"Bytes come from {line.name} but never form a sentence. {cure} Otherwise the "
                "receiver sends only a protocol of its own: turn its NMEA output on."
            )
        driver.log.warning(self.problem)

    def health(self) -> list[Health]:
        driver, link = self.driver, self.driver.link
        values = {
            "connected": link.connected,
            "reconnects": max(link.connects - 1, 0),
            "baud": link.transport.baud or None,
            "bytes read": link.bytes_read,
            "bytes written": driver.writer.bytes_written,
            "bytes skipped": driver.parser.skipped_bytes,
            "sentences": driver.parser.sentences,
            "damaged sentences": self._counts[-1][1],
            **{cause.value: count for cause in Cause if (count := driver.parser.damage[cause])},
            **{f"{name} frames": n for name, n in dict(driver.parser.foreign).items()},
            **{f"{name} read as empty": n for name, n in dict(driver.parser.bad_fields).items()},
            "silence (s)": round(time.monotonic() - self._heard),
            "internal errors": link.faults,
        }
        return [Health("link", *self._trouble(), values)]

    def _trouble(self) -> tuple[int, str]:
        link = self.driver.link
        if link.is_dead or self.driver.writer.is_dead:
            thread = "reader" if link.is_dead else "writer"
            return ERROR, f"The {thread}'s thread has died. Restart the node, and report its log"
        if not link.connected:
            if link.problem:
                return ERROR, link.problem
            return WARN, "Opening the port or finding its baud rate. Wait a few seconds"
        if self.problem:
            return ERROR, self.problem
        if time.monotonic() - self._heard > self.driver.parameters["diagnostics.timeout"]:
            return ERROR, (
                "The port is open but silent. Check the receiver's power and its TX wire, and that "
                "its output is on"
            )
        if self._no_position.explanation:
            return ERROR, self._no_position.explanation
        good, bad = (new - old for new, old in zip(self._counts[-1], self._counts[0], strict=True))
        if bad > 1 and bad > _TOLERATED_DAMAGE * (good + bad):
            return WARN, (
                f"{bad} of the last {good + bad} sentences were damaged. Check the cable and its "
                "ground, and that the output fits the baud rate"
            )
        if link.faults:
            return WARN, "An internal error was survived. Please report the traceback in the log"
        return OK, "OK"


FEATURE = LineCheck

"""Says so, once, when bytes keep coming but never form a sentence."""

from typing import TYPE_CHECKING

from ...protocol import Cause
from ..feature import Feature

if TYPE_CHECKING:
    from ..driver import Driver

_CHECK_INTERVAL = 1.0  # s
# The least that is more than a sentence cut off by the opening of the port.
_ENOUGH_BYTES = 200


class LineCheck(Feature):
    def __init__(self, driver: "Driver") -> None:
        super().__init__(driver)
        self.problem: str | None = None
        self._sentences = self._skipped = self._unchecked = 0
        driver.create_timer(_CHECK_INTERVAL, self._check)

    def _check(self) -> None:
        parser = self.driver.parser
        unchecked = parser.damage[Cause.NO_CHECKSUM]
        if parser.sentences != self._sentences:
            self._sentences, self._skipped = parser.sentences, parser.skipped_bytes
            self._unchecked, self.problem = unchecked, None
        elif self.problem is None and parser.skipped_bytes - self._skipped >= _ENOUGH_BYTES:
            name, baud = self.driver.link.transport.name, self.driver.parameters["baud"]
            if unchecked - self._unchecked > 1:
                self.problem = (
                    f"The sentences from {name} have no checksum and are refused. Turn checksums "
                    "on in the receiver, or set require_checksum to false."
                )
            else:
                self.problem = (
                    f"Bytes come from {name} but never form a sentence. The baud rate ({baud}) is "
                    "probably wrong: set baud to the receiver's, or to 0 to find it. Otherwise "
                    "the receiver sends only a binary protocol: turn its NMEA output on."
                )
            self.driver.log.warning(self.problem)


FEATURE = LineCheck

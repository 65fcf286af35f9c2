"""What the readers of all makers' reports on their own health are built from."""

from enum import IntEnum
from typing import ClassVar, NamedTuple

from ..protocol import Sentence

SERVICE = "Switch the unit off and on; if that does not help, it needs repair"


class Severity(IntEnum):
    """The values are those of /diagnostics."""

    NOTE = 0
    WARNING = 1
    FAULT = 2


class Trouble(NamedTuple):
    severity: Severity
    name: str
    advice: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.name}{self.detail and f' ({self.detail})'}. {self.advice}"


class Reporter:
    """Reads one maker's reports, for one connection. Times are seconds on any steady clock."""

    records: ClassVar[tuple[type[Sentence], ...]] = ()
    """What `feed` wants."""

    def feed(self, record: Sentence, now: float) -> None:
        raise NotImplementedError

    def review(self, now: float, expect_heading: bool) -> list[Trouble]:
        raise NotImplementedError

    @property
    def values(self) -> dict[str, object]:
        """Empty while the device has said nothing of its health."""
        raise NotImplementedError

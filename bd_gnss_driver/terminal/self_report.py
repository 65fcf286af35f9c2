"""What a terminal says of its own health, and what to do about it, whatever the dialect in use."""

from ..protocol import Sentence
from ._trouble import Severity, Trouble
from .dialects import DIALECTS

__all__ = ["SelfReport", "Severity", "Trouble"]

_REPORTERS = tuple(dict.fromkeys(each.reporter for each in DIALECTS.values() if each.reporter))
RECORDS = tuple(cls for each in _REPORTERS for cls in each.records)


class SelfReport:
    """Times are seconds on any steady clock."""

    def __init__(self) -> None:
        self._reporters = [create() for create in _REPORTERS]

    def feed(self, record: Sentence, now: float) -> None:
        for each in self._reporters:
            if isinstance(record, each.records):
                each.feed(record, now)

    def review(self, now: float, *, expect_heading: bool = False) -> list[Trouble]:
        """The worst first."""
        found = (x for each in self._reporters for x in each.review(now, expect_heading))
        return sorted(found, key=lambda each: -each.severity)

    @property
    def values(self) -> dict[str, object]:
        """Empty while the terminal has said nothing of its health."""
        return {name: x for each in self._reporters for name, x in each.values.items()}

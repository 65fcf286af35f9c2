"""How a command ended."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple


class Result(IntEnum):
    """From best to worst. The values are those of the services."""

    ACKNOWLEDGED = 1
    OBSERVED = 2
    SENT = 3
    REJECTED = 4
    TIMED_OUT = 5
    REFUSED = 6


class Outcome(NamedTuple):
    result: Result
    detail: str = ""
    replies: tuple[str, ...] = ()

    @property
    def success(self) -> bool:
        return self.result <= Result.SENT


class Refused(ValueError):
    """The driver will not write this. The text names what, and why."""


def combined(outcomes: Sequence[Outcome]) -> Outcome:
    """Several steps are as good as the worst of them."""
    details = dict.fromkeys(each.detail for each in outcomes if each.detail)
    return Outcome(
        max(each.result for each in outcomes),
        "; ".join(details),
        tuple(reply for each in outcomes for reply in each.replies),
    )

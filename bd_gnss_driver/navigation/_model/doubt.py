"""The reasons for which a position may not be trusted."""

from typing import Final, NamedTuple

POSITION_JUMP: Final = "position_jump"
HEADING_JUMP: Final = "heading_jump"
SIGNAL_LOSS: Final = "signal_loss"
JAMMING: Final = "jamming"
SPOOFING: Final = "spoofing"
ANTENNA: Final = "antenna"

# These are the troubles that an antenna can have.
OPEN: Final = "open"
SHORT: Final = "short"
UNPOWERED: Final = "unpowered"
FAULTY: Final = "faulty"


class Alarm(NamedTuple):
    """What a receiver itself says of jamming, spoofing or its antenna."""

    doubt: str
    """It is JAMMING, SPOOFING or ANTENNA."""
    trouble: str | None
    """None says that all is well. An antenna's is one of the four above, any other a few words."""
    lasts: float | None = None
    """A receiver that never says when it is over has its alarm end after this many seconds."""


class Doubt(NamedTuple):
    """One reason, from the epoch in which it began."""

    name: str
    detail: str
    """This says what was seen. Like the advice, it has no final full stop."""
    advice: str
    size: float | None = None
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.detail}. {self.advice}"

"""The card may transmit once in its service interval. What uses that slot, and when it is free."""

import math
import re
from typing import NamedTuple

# One-way timing (DSA with method 1) only listens.
_TRANSMITS = re.compile(
    rb"\$\s*[A-Z]{2}(TXA|TCQ|DWA|WAA|WBA|CXA|KLS|KLT|DSA(?!,[^,]*,1,))\s*,", re.IGNORECASE
).search


def slot_command(frame: bytes) -> str | None:
    """The name of the sentence, if it transmits by RDSS."""
    match = _TRANSMITS(frame)
    return match[1].decode().upper() if match else None


def uses_slot(frame: bytes) -> bool:
    return slot_command(frame) is not None


class Moment(NamedTuple):
    """All waiting is on the steady clock. The wall clock only carries a lifetime over a reboot."""

    steady: float
    wall: float
    boot: str
    """Steady times of different boots cannot be compared."""

    def continues(self, earlier: "Moment") -> bool:
        return self.boot == earlier.boot and self.steady >= earlier.steady


class Pace(NamedTuple):
    """The one pacing clock, in steady seconds."""

    used_at: float = -math.inf
    """The latest time at which the card may have transmitted."""
    not_before: float = -math.inf
    """A wait that the terminal asked for."""

    def next_slot(self, spacing: float) -> float:
        return max(self.used_at + spacing, self.not_before)

    def resumed(self, saved: Moment, now: Moment) -> "Pace":
        """After a reboot no time is taken to have passed, as the wall clock may have jumped."""
        if now.continues(saved):
            return self
        shift = now.steady - saved.steady
        return Pace(self.used_at + shift, self.not_before + shift)

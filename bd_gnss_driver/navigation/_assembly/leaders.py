"""Learns which sentences with no time begin the receiver's cycle, and so belong to the next time.

A leader stands close before its time, with a pause before it. A stall can fake that once, so each
pause only adds to the trust in what is known, or takes from it.
"""

from ...protocol._families import load
from ..observers import OBSERVERS
from .kind import Kind

BATCH_NS = 20_000_000
"""A USB adapter hands its bytes on every 16 ms, so a shorter gap may not be the receiver's."""
_FIRST_TRUST, _FULL_TRUST = 2, 6
_WEIGHT_OF_PAUSE, _WEIGHT_OF_BATCH = 3, 1


class Leaders:
    """Kinds are given by their bits. `start` is `cycle_start`, which overrules the pauses."""

    def __init__(self) -> None:
        self.bits = 0
        self.placed = 0
        """These kinds are known to lead or known not to."""
        self._trust = _FIRST_TRUST
        # The kinds since the last position, before and after the longest gap among them.
        self._before = self._after = self._gap_ns = 0

    def assume(self, leading: int, trailing: int = 0) -> None:
        self._learn(leading, trailing, _FULL_TRUST)

    def hear(self, kind: Kind, idle_ns: int, start: str | None) -> None:
        """A sentence with no time has come."""
        gap_ns = kind.name == start if start else idle_ns
        if gap_ns > self._gap_ns:
            self._before, self._after, self._gap_ns = self._before | self._after, 0, gap_ns
            if start:
                self.assume(kind.bit)
        self._after |= kind.bit

    def restart(self) -> None:
        self._before = self._after = self._gap_ns = 0

    def judge(
        self, timed: Kind, idle_ns: int, pause_ns: int, start: str | None, *, is_first: bool
    ) -> None:
        """A cycle's first time has come. `is_first` says that the port has just opened."""
        before, after, gap_ns = self._before, self._after, self._gap_ns
        if start:
            if timed.name == start:
                self.assume(0, before | after)
            elif gap_ns:
                self.assume(after, before)
        elif idle_ns > pause_ns:
            self._learn(0, before | after, _weight_of(idle_ns))
        elif gap_ns > pause_ns:
            self._learn(after, before, _weight_of(gap_ns))
        elif is_first:
            # The start of the stream only suggests a pause, so it adds no trust.
            self._learn(before | after, 0, 0)

    def _learn(self, leading: int, trailing: int, weight: int) -> None:
        shown = leading | trailing
        leading &= ~trailing
        if (self.bits ^ leading) & shown & self.placed:
            self._trust -= weight
            if self._trust > 0:
                return
            self._trust = 0
        if self._trust < _FULL_TRUST and shown and not self.bits & ~shown:
            self._trust = min(self._trust + weight, _FULL_TRUST)
        self.bits = self.bits & ~shown | leading
        self.placed |= shown


def check_cycle_start(name: str) -> str:
    """Raises ValueError unless a sentence of that type feeds an epoch."""
    if name and all(cls.type != name for cls in OBSERVERS):
        load()
    if name and all(cls.type != name for cls in OBSERVERS):
        raise ValueError("it must be a type of sentence without its talker, such as HDT or GGA")
    return name


def _weight_of(pause_ns: int) -> int:
    return _WEIGHT_OF_PAUSE if pause_ns > BATCH_NS else _WEIGHT_OF_BATCH

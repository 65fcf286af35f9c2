"""Tells when each record's first byte came, however long the parser has held it back."""

from collections import deque

_LINE_END = 2  # bytes


class Arrivals:
    """Places are counted in bytes from the start of the stream, as the parser counts them."""

    def __init__(self) -> None:
        self.reads: deque[tuple[int, int, bool]] = deque()
        """No record has reached these reads yet. Each has its place, its time, and whether it
        came between two records."""
        self.began_ns = 0
        """This is the time of the read that the latest record began in."""
        self._idle_ns = 0

    def reach(self, place: int) -> int:
        """A record begins here. Gives the line's longest gap since the record before it."""
        self.pass_up_to(place)
        idle_ns, self._idle_ns = self._idle_ns, 0
        return idle_ns

    def pass_up_to(self, place: int) -> None:
        reads = self.reads
        while reads and reads[0][0] <= place:
            start, arrival_ns, is_between = reads.popleft()
            if self.began_ns and (is_between or place - start <= _LINE_END):
                self._idle_ns = max(self._idle_ns, arrival_ns - self.began_ns)
            self.began_ns = arrival_ns

"""Pairs the epochs of two runs by time, in one pass."""

from collections import deque
from collections.abc import Iterator
from itertools import islice

from .runs import Point, Time

# A wrong time, or a clock that went back, is told from a gap by looking this many epochs ahead.
_LOOK_AHEAD = 16

Timed = tuple[Time, Point]


def pairs(
    first: Iterator[Timed], second: Iterator[Timed], window: float
) -> Iterator[tuple[Timed | None, Timed | None]]:
    """Each epoch comes once: with the nearest one within `window` seconds, or else with None."""
    a: deque[Timed] = deque()
    b: deque[Timed] = deque()
    while True:
        a.extend(islice(first, _LOOK_AHEAD - len(a)))
        b.extend(islice(second, _LOOK_AHEAD - len(b)))
        if not (a or b):
            return
        takes_a, takes_b = _next_step(a, b, window) if a and b else (bool(a), bool(b))
        yield a.popleft() if takes_a else None, b.popleft() if takes_b else None


def _next_step(a: deque[Timed], b: deque[Timed], window: float) -> tuple[bool, bool]:
    lead = a[0][0].since(b[0][0])
    if abs(lead) <= window:
        if _has_nearer(b, a[0][0], abs(lead), 2):
            return False, True
        return True, not _has_nearer(a, b[0][0], abs(lead), 2)
    a_waits = _has_nearer(b, a[0][0], window, _LOOK_AHEAD)
    if a_waits == _has_nearer(a, b[0][0], window, _LOOK_AHEAD):
        a_waits = lead > 0
    return not a_waits, a_waits


def _has_nearer(queue: deque[Timed], time: Time, seconds: float, depth: int) -> bool:
    return any(abs(time.since(other)) < seconds for other, _ in islice(queue, 1, depth))

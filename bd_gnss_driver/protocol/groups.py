"""Messages that span several sentences."""

from collections.abc import Hashable
from typing import Generic, TypeVar

MAX_OPEN_GROUPS = 8
MAX_PARTS = 99

_Part = TypeVar("_Part")


class GroupCollector(Generic[_Part]):
    """Joins numbered parts. A group with a lost, repeated or misplaced part is dropped whole."""

    def __init__(self) -> None:
        self._open: dict[Hashable, tuple[int, list[_Part]]] = {}

    def add(
        self, key: Hashable, total: int | None, number: int | None, part: _Part
    ) -> list[_Part] | None:
        """The whole group, if `part` ends it. A later part may leave `total` empty."""
        if number == 1 and total and total <= MAX_PARTS:
            if total == 1:
                self._open.pop(key, None)
                return [part]
            if len(self._open) >= MAX_OPEN_GROUPS and key not in self._open:
                del self._open[next(iter(self._open))]
            self._open[key] = (total, [part])
            return None
        if key not in self._open:
            return None
        expected, parts = self._open[key]
        parts.append(part)
        in_order = number == len(parts) and total in (expected, None)
        if in_order and number != expected:
            return None
        del self._open[key]
        return parts if in_order else None

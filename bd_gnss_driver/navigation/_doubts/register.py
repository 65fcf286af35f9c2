"""Keeps the doubts that are in force, and tells of each as it begins and ends."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._model.doubt import Doubt
from .._model.epoch import Epoch


class Change(NamedTuple):
    doubt: Doubt
    begins: bool
    epoch: Epoch
    in_force: tuple[Doubt, ...]


class Register:
    def __init__(self, on_change: Callable[[Change], None] | None) -> None:
        self.in_force: tuple[Doubt, ...] = ()
        self.by_name: dict[str, Doubt] = {}
        self.next_end = math.inf
        """No doubt runs out before this moment."""
        self._on_change = on_change
        self._ends: dict[str, float] = {}

    def begin(self, doubt: Doubt, epoch: Epoch, lasts: float | None = None) -> None:
        """A doubt of a name that is already in force only gets the new length."""
        self._ends[doubt.name] = end = math.inf if lasts is None else epoch.moment + lasts
        if end < self.next_end:
            self.next_end = end
        if doubt.name not in self.by_name:
            self.by_name[doubt.name] = doubt
            self._tell(doubt, True, epoch)

    def end(self, name: str, epoch: Epoch) -> None:
        if doubt := self.by_name.pop(name, None):
            del self._ends[name]
            self._tell(doubt, False, epoch)

    def end_expired(self, epoch: Epoch) -> None:
        for name in [name for name, end in self._ends.items() if end <= epoch.moment]:
            self.end(name, epoch)
        self.next_end = min(self._ends.values(), default=math.inf)

    def expire_all(self) -> None:
        """They end with the next epoch, since a change needs a stamp."""
        self._ends, self.next_end = dict.fromkeys(self._ends, -math.inf), -math.inf

    def _tell(self, doubt: Doubt, begins: bool, epoch: Epoch) -> None:
        self.in_force = tuple(self.by_name.values())
        if self._on_change is not None:
            self._on_change(Change(doubt, begins, epoch, self.in_force))

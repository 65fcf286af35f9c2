"""The last position and message of each card, and the way of positions into the store."""

import math
from collections import deque
from typing import NamedTuple

from .model import Incoming, Kind, Settings
from .positions import Position, Source
from .store import MOST_CARDS, STORE_RETRY, Store, StoreError

_DAY_NS = 86400 * 10**9
_CLOCKS_DIFFER_NS = 600 * 10**9


def measured_ns(stamp_ns: int, time_of_day: float | None) -> int:
    """A position has no date. It is taken to be from the 24 hours before it came in."""
    if time_of_day is None:
        return stamp_ns
    latest = stamp_ns + _CLOCKS_DIFFER_NS
    return latest - (latest - round(time_of_day * 1e9)) % _DAY_NS


class Member(NamedTuple):
    position: Position | None = None
    message: Incoming | None = None

    @property
    def heard_ns(self) -> int:
        return max(each.stamp_ns for each in self if each is not None)


class Fleet:
    """It works on without the store, and then holds the newest positions for it."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.members: dict[int, Member] = {}
        """By card. The longest silent comes first."""
        self.changed = True
        """Whoever publishes it clears this."""
        self.lost = 0
        """Positions that will never be stored."""
        self.unsaved: deque[tuple[Position, bool]] = deque(maxlen=settings.history_limit)
        self._store, self._settings = store, settings
        self._loaded = False
        self._retry_at = -math.inf

    def load(self) -> None:
        """Takes up what the last run knew, once. Raises StoreError."""
        if self._loaded:
            return
        positions = {each.address: each for each in self._store.latest_positions()}
        messages = {each.sender: each for each in self._store.latest_incoming()}
        stored = {card: Member(positions.get(card), messages.get(card)) for card in positions}
        stored |= {card: Member(None, messages[card]) for card in messages.keys() - positions}
        newer, self.members, self._loaded = self.members, {}, True
        for card, member in [*sorted(stored.items(), key=lambda e: e[1].heard_ns), *newer.items()]:
            self._update(card, member)

    def _update(self, card: int, news: Member) -> None:
        old = self.members.pop(card, Member())
        self.members[card] = Member(news.position or old.position, news.message or old.message)
        self.changed = True
        if len(self.members) > MOST_CARDS:
            del self.members[next(iter(self.members))]

    def on_message(self, message: Incoming) -> None:
        if message.sender and message.kind is not Kind.DAMAGED:
            self._update(message.sender, Member(message=message))

    def on_position(self, position: Position) -> None:
        """`advance` stores it."""
        if is_latest := self._is_latest(position):
            self._update(position.address, Member(position))
        self.lost += len(self.unsaved) == self.unsaved.maxlen
        self.unsaved.append((position, is_latest))

    def _is_latest(self, new: Position) -> bool:
        if new.source in (Source.OWN, Source.UNKNOWN) or new.ambiguous or not new.address:
            return False
        old = self.members.get(new.address, Member()).position
        # Only a query brings old positions. For the others, the order of arrival needs no clock.
        if old is None or new.source is not Source.QUERIED:
            return True
        return measured_ns(new.stamp_ns, new.time) >= measured_ns(old.stamp_ns, old.time)

    @property
    def next_event(self) -> float:
        return self._retry_at if self.unsaved else math.inf

    def advance(self, now: float) -> None:
        # A receiver that cannot transmit opens its store only once something has come.
        if now >= self._retry_at and (self.unsaved or (self.members and not self._loaded)):
            self.catch_up(now)

    def catch_up(self, now: float) -> None:
        try:
            self.load()
            if self.unsaved:
                self._store.add_positions(self.unsaved, self._settings.history_limit)
                self.unsaved.clear()
        except StoreError:
            self._retry_at = now + STORE_RETRY

"""The messages that wait to go out, and the changes of their states."""

import dataclasses
import math
from collections import deque
from collections.abc import Sequence

from .model import Outgoing, Refused, Settings, State
from .slot import Moment
from .store import Slot, Store

_MOST_UPDATES = 10_000
_SETBACKS = (State.FAILED, State.EXPIRED, State.UNCONFIRMED, State.UNANSWERED)
_SUCCESSES = (State.SENT, State.DELIVERED)


class Outbox:
    def __init__(self, store: Store, settings: Settings) -> None:
        self.queued: dict[int, Outgoing] = {}
        self.updates: deque[Outgoing] = deque(maxlen=_MOST_UPDATES)
        """A copy for each change, until it has been published."""
        self.setbacks: deque[Outgoing] = deque(maxlen=_MOST_UPDATES)
        """Likewise until it has been logged: each bad end, and each late answer that mends one."""
        self.unsaved: dict[int, Outgoing] = {}
        self._store, self._settings = store, settings

    @property
    def unfinished(self) -> dict[int, Outgoing]:
        return self.queued

    def _check_room(self, count: int) -> None:
        held, limit = len(self.unfinished), self._settings.queue_limit
        if held + count > limit:
            raise Refused(
                f"the queue is full: it holds {held} of {limit} messages "
                "(rdss.queue_limit); wait, or cancel some"
            )

    def add(self, messages: Sequence[Outgoing], lifetime: float, now: Moment) -> None:
        """All or none. They have their ids, and are on disk, when it returns."""
        self._check_room(len(messages))
        for message in messages:
            message.accepted_at = now.steady
            message.deadline = now.steady + (lifetime or math.inf)
        for message, number in zip(messages, self._store.add_outgoing(messages, now), strict=True):
            message.id = number
            self.queued[number] = message
            self.updates.append(dataclasses.replace(message))

    def first(self) -> Outgoing | None:
        return min(self.queued.values(), key=lambda each: (-each.priority, each.id), default=None)

    def change(self, message: Outgoing, state: State, detail: str) -> None:
        self.unsaved[message.id] = message
        if state is not State.QUEUED:
            self.queued.pop(message.id, None)
        if (state, detail) != (message.state, message.detail):
            is_setback = state in _SETBACKS or (message.state in _SETBACKS and state in _SUCCESSES)
            message.state, message.detail = state, detail
            self.updates.append(update := dataclasses.replace(message))
            if is_setback:
                self.setbacks.append(update)

    def cancel(self, messages: Sequence[Outgoing], slot: Slot) -> None:
        """On disk first: a message that was called cancelled must not go out after a restart."""
        detail = "cancelled by the user"
        self.save(slot, [self._cancelled(message, detail) for message in messages])
        for message in messages:
            self.change(message, State.CANCELLED, detail)
        self.unsaved.clear()

    def _cancelled(self, message: Outgoing, detail: str) -> Outgoing:
        return dataclasses.replace(message, state=State.CANCELLED, detail=detail)

    def save(self, slot: Slot, also: Sequence[Outgoing] = ()) -> None:
        self._store.save([*self.unsaved.values(), *also], slot, self._settings.history_limit)
        self.unsaved.clear()

"""The outbox, with the further life of a message that asks for an answer.

Each time that such a message is, or may have been, transmitted is a round. It then waits as SENT or
UNCONFIRMED for its patience, and is QUEUED again, or UNANSWERED after the last round. Repeating is
safe, since the receiver knows it by its tag.

FAILED, EXPIRED and CANCELLED promise that nothing was transmitted, so after a round they become
UNANSWERED. An answer makes it DELIVERED from any state, and nothing changes that.
"""

import dataclasses
import math
from collections.abc import Collection, Sequence

from ._tags import SERIALS
from .model import Job, Outgoing, Settings, State
from .outbox import Outbox
from .slot import Moment
from .store import ANSWERABLE_IDS, Store

USUAL_PATIENCE = 5  # of the card's intervals

_NOT_TRANSMITTED = (State.FAILED, State.EXPIRED, State.CANCELLED)


class ConfirmingOutbox(Outbox):
    def __init__(self, store: Store, settings: Settings) -> None:
        super().__init__(store, settings)
        self._awaiting: dict[int, Outgoing] = {}
        self._unanswered: dict[int, Outgoing] = {}

    def take_up(self, messages: Sequence[Outgoing]) -> None:
        """Those that the last run left queued or without an answer."""
        for message in messages:
            self._file(message)

    @property
    def unfinished(self) -> dict[int, Outgoing]:
        return self.queued | self._awaiting

    def add(self, messages: Sequence[Outgoing], lifetime: float, now: Moment) -> None:
        # A copy keeps its serial, so that the receiver does not show it again.
        if new := [each for each in messages if each.confirmed and each.serial is None]:
            self._check_room(len(messages))
            first = self._store.take_serials(new[0].recipient, len(new))
            for serial, message in enumerate(new, start=first):
                message.serial = serial % SERIALS
        super().add(messages, lifetime, now)
        oldest = messages[-1].id - ANSWERABLE_IDS
        self._unanswered = {key: each for key, each in self._unanswered.items() if key > oldest}

    def change(self, message: Outgoing, state: State, detail: str) -> None:
        if not message.confirmed:
            super().change(message, state, detail)
        elif message.state is State.QUEUED or (state is State.CANCELLED and message.awaits_answer):
            message.rounds += state in (State.SENT, State.UNCONFIRMED)
            self._move(message, *self._outcome(message, state, detail))
        elif (message.state, state) == (State.UNCONFIRMED, State.SENT):
            self._move(message, state, detail)

    def _outcome(self, message: Outgoing, state: State, detail: str) -> tuple[State, str]:
        if message.rounds and state in _NOT_TRANSMITTED:
            return State.UNANSWERED, f"it may have arrived, but is not repeated: {detail}"
        if state is State.SENT and not detail:
            detail = f"try {message.rounds} of {message.most_rounds} waits for the answer"
        return state, detail

    def _cancelled(self, message: Outgoing, detail: str) -> Outgoing:
        state, detail = self._outcome(message, State.CANCELLED, detail)
        return dataclasses.replace(message, state=state, detail=detail)

    def _move(self, message: Outgoing, state: State, detail: str) -> None:
        super().change(message, state, detail)
        self._awaiting.pop(message.id, None)
        self._unanswered.pop(message.id, None)
        self._file(message)

    def _file(self, message: Outgoing) -> None:
        if message.awaits_answer:
            self._awaiting[message.id] = message
            return
        message.answer_by = math.inf
        if message.state is State.QUEUED:
            self.queued[message.id] = message
        elif message.state is State.UNANSWERED:
            self._unanswered[message.id] = message
            if len(self._unanswered) > self._settings.history_limit:
                del self._unanswered[min(self._unanswered)]

    @property
    def next_event(self) -> float:
        return min((each.answer_by for each in self._awaiting.values()), default=math.inf)

    def advance(self, now: float, interval: float) -> list[Outgoing]:
        """Gives those that it has queued again."""
        again = []
        for message in [*self._awaiting.values()]:
            # This starts the wait, and cuts one short that a reboot with a wrong date drew out.
            latest = now + (message.patience or USUAL_PATIENCE * interval)
            if latest < message.answer_by:
                message.answer_by, self.unsaved[message.id] = latest, message
            if now < message.answer_by:
                continue
            rounds = f"try {message.rounds} of {message.most_rounds}"
            if message.rounds < message.most_rounds and now < message.deadline:
                message.tries = 0
                self._move(message, State.QUEUED, f"no answer to {rounds}")
                again.append(message)
            else:
                late = ", and its lifetime has ended" * (message.rounds < message.most_rounds)
                detail = f"no answer to {rounds}{late}; it may have arrived all the same"
                self._move(message, State.UNANSWERED, detail)
        return again

    def confirm(self, card: int, serials: Collection[int], in_flight: Job | None) -> None:
        """That card has answered. Its word cannot be for a message that never went out."""
        for message in (self.unfinished | self._unanswered).values():
            named = message.recipient == card and message.serial in serials
            if named and (message.rounds or message is in_flight):
                message.rounds += message is in_flight
                self._move(message, State.DELIVERED, "the recipient has it")

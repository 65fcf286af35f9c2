"""Answers the tagged messages that are in the store.

It works only from the store, so it never confirms what a crash could lose. Only one answer waits
for the slot at a time, as an errand: so it takes turns with the station's own messages and errands,
and neither starves the other. The card that has waited longest is answered first. An answer is
never repeated unless its message is.
"""

import math
from contextlib import suppress

from ...protocol.sentences.rdss_fields import Coding
from ._marks import Debt
from ._tags import write_answer
from .card import MOST_BITS, capacity
from .composing import request_for
from .errands import Errand, Errands
from .model import Outgoing, Settings, State
from .radio import Radio
from .store import STORE_RETRY, Store, StoreError


class Acknowledger:
    """Times are steady seconds."""

    def __init__(self, store: Store, radio: Radio, errands: Errands, settings: Settings) -> None:
        self.next_event = math.inf
        self._store, self._radio, self._errands, self._settings = store, radio, errands, settings
        self._errand: Errand | None = None
        self._debt = Debt(0, [], [])
        self._named: set[int] = set()

    def advance(self, now: float) -> None:
        self.next_event = math.inf
        if self._errand is not None and self._errand.state is State.QUEUED:
            if not self._settings.acknowledges:
                self._errands.change(self._errand, State.CANCELLED, "rdss.acknowledge is off")
                self._errand = None
            return
        try:
            if self._errand is not None:
                # Also after a refusal, or one message could keep the card busy for ever.
                self._store.settle_debt(self._debt.card, self._named)
                self._errand = None
            if self._settings.acknowledges and self._read_debt():
                self._errand, self._named = Errand(build=self._build, due=now), set()
                self._errands.waiting.append(self._errand)
        except StoreError:
            self.next_event = now + STORE_RETRY

    def _read_debt(self) -> bool:
        debt = self._store.first_debt(self._radio.card.address if self._radio.card else 0)
        self._debt = debt or self._debt
        return debt is not None

    def _build(self) -> bytes:
        # More may have come while it waited for the slot.
        with suppress(StoreError):
            self._read_debt()
        room = capacity(self._radio.bits or MOST_BITS, Coding.MIXED)
        data, self._named = write_answer(self._debt.owed, self._debt.recent, room)
        return request_for(Outgoing(recipient=self._debt.card, data=data), self._settings)

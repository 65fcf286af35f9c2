"""All RDSS work of one terminal, for one thread to drive."""

import dataclasses
import math
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ...protocol import Sentence
from ...protocol.sentences.rdss_bds3 import ICP, PWI, TCI, Bds3FKI
from ...protocol.sentences.rdss_fields import Coding
from ...protocol.sentences.rdss_messages import FKI, HZR, TXR
from ...protocol.sentences.rdss_positions import DWR, WAA, TerminalZDA
from ...protocol.sentences.rdss_subordinates import XSD, XST
from ...protocol.sentences.rdss_terminal import BSI, ICI, ICZ
from ._acknowledger import Acknowledger
from ._fleet import Fleet
from ._tags import answered_serials
from .answers import read_answer
from .card import Card, capacity
from .composing import Confirmation, Draft, compose, why_unfit
from .errands import LIFETIME, Errand
from .inbox import ADDRESSED, Inbox, read_message
from .model import Incoming, Inhibit, Job, Outgoing, Refused, Settings, State
from .positions import Position, read_position
from .radio import Beam, Radio
from .slot import Moment
from .store import STORE_RETRY, Store, StoreError
from .transmitter import Transmitter

_MOST_NEWS = 1000
_MOST_QUESTIONS = 4


class Receipts(NamedTuple):
    stamp_ns: int
    record: HZR


class Status(NamedTuple):
    card: Card | None
    interval: float
    payload_limit: int
    subordinates: tuple[int, ...]
    beams: tuple[Beam, ...]
    inhibit: Inhibit
    detail: str
    next_slot: float
    """Steady time."""
    queued: int


class Write(NamedTuple):
    frame: bytes
    job: Job | None = None
    """If it has one, the transmitter must be told how the write ended."""


class Station:
    """The methods for users raise Refused. Call `step` after anything, and at `next_event`."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.store, self.settings = store, settings
        self.radio = Radio(settings)
        self.transmitter = Transmitter(store, self.radio, settings)
        self.outbox, self.errands = self.transmitter.outbox, self.transmitter.errands
        self.fleet = Fleet(store, settings)
        self.inbox = Inbox(store, settings, self.fleet.on_message)
        self._acknowledger = Acknowledger(store, self.radio, self.errands, settings)
        self.news: deque[Position | Receipts] = deque(maxlen=_MOST_NEWS)
        """What came in besides messages, until it has been published."""
        self._questions: deque[bytes] = deque(maxlen=_MOST_QUESTIONS)
        # A receiver that cannot transmit needs no store until a message comes.
        self._load_at = -math.inf if settings.can_transmit else math.inf

    def load(self, now: Moment) -> None:
        """Raises StoreError, and then tries again by itself."""
        self._load_at = now.steady + STORE_RETRY
        self.transmitter.load(now)
        self.inbox.load(now.steady)
        self.fleet.load()
        self._load_at = math.inf

    @property
    def address(self) -> int:
        return self.radio.card.address if self.radio.card else 0

    @property
    def store_problem(self) -> str | None:
        return self.store.problem or self.inbox.problem

    # Time and the terminal.

    def step(self, now: Moment, *, active: bool) -> list[Write]:
        """What is to be written now, in order."""
        if now.steady >= self._load_at:
            with suppress(StoreError):
                self.load(now)
        self.inbox.advance(now.steady)
        self.fleet.advance(now.steady)
        self.transmitter.advance(now)
        if self.transmitter.loaded:
            self._acknowledger.advance(now.steady)
        if not active:
            return []
        writes = [Write(each) for each in (*self.radio.questions(now.steady), *self._questions)]
        self._questions.clear()
        if (frame := self.transmitter.begin(now)) is not None:
            writes.append(Write(frame, self.transmitter.in_flight))
        self.transmitter.advance(now)
        return writes

    def stop(self, now: Moment) -> None:
        """The last chance to save. Only the store's `close` may follow."""
        self.inbox.catch_up(now.steady)
        if self.fleet.unsaved:
            self.fleet.catch_up(now.steady)
        self.transmitter.stop(now)

    def next_event(self, now: float, *, active: bool) -> float:
        return min(
            self._load_at,
            self.inbox.next_event,
            self.fleet.next_event,
            self._acknowledger.next_event,
            self.radio.next_lapse(now),
            self.radio.next_question if active else math.inf,
            self.transmitter.next_event(now, active=active),
        )

    def on_record(self, record: Sentence, stamp_ns: int, now: float) -> None:
        reply: object = None
        if isinstance(record, TXR | TCI | XST):
            card = self.radio.card
            message = read_message(record, stamp_ns, card.broadcast_address if card else 0)
            is_answer = self._take_as_answer(message)
            reply = message if is_answer else self.inbox.add(message, now, self.address)
        elif isinstance(record, FKI | Bds3FKI):
            if answer := read_answer(record):
                self.radio.on_answer(answer, now)
                self.transmitter.on_answer(answer, now)
        elif isinstance(record, ICI | ICP):
            self.radio.on_card(record, now)
        elif isinstance(record, BSI | PWI):
            self.radio.on_beams(record, now)
        elif isinstance(record, DWR | WAA | XSD):
            if position := read_position(record, stamp_ns, self.address):
                self.news.append(reply := position)
                self.fleet.on_position(position)
        elif isinstance(record, HZR):
            self.news.append(Receipts(stamp_ns, record))
            reply = record
        elif isinstance(record, ICZ):
            reply = self.radio.subordinates if self.radio.on_subordinates(record) else None
        elif isinstance(record, TerminalZDA):
            reply = record if record.locked and record.date and record.time is not None else None
        if reply is not None:
            self.errands.offer(reply, now)

    def _take_as_answer(self, message: Incoming) -> bool:
        """From a card that was never asked for an answer, it is a message like any other."""
        for_others = self.address and message.recipient not in (0, self.address)
        serials = answered_serials(message.data)
        if not serials or message.kind not in ADDRESSED or for_others:
            return False
        self.outbox.confirm(message.sender, serials, self.transmitter.in_flight)
        with suppress(StoreError):
            return self.store.has_serials(message.sender)
        return False

    def status(self, now: float) -> Status:
        radio, inhibit = self.radio, self.radio.inhibit(now)
        if self.store.problem:
            inhibit = Inhibit.STORE
        elif not self.settings.can_transmit:
            inhibit = Inhibit.NO_RDSS
        return Status(
            card=radio.card,
            interval=radio.interval or 0.0,
            payload_limit=capacity(radio.bits, Coding.MIXED) if radio.bits else 0,
            subordinates=tuple(radio.subordinates),
            beams=radio.beams(now),
            inhibit=inhibit,
            detail=self.store.problem or inhibit.advice,
            next_slot=self.transmitter.next_slot,
            queued=len(self.outbox.queued),
        )

    # The user.

    def send(
        self, draft: Draft, stamp_ns: int, now: Moment, confirmation: Confirmation | None = None
    ) -> list[Outgoing]:
        messages = compose(draft, self.radio.bits, self.settings.receiver, confirmation)
        return self._queue(messages, draft.lifetime, stamp_ns, now)

    def resend(self, ids: Sequence[int], stamp_ns: int, now: Moment) -> list[Outgoing]:
        self.load(now)
        if not 0 < len(ids) <= self.settings.queue_limit:
            raise Refused(f"name from 1 to {self.settings.queue_limit} ids")
        copies = []
        for number in dict.fromkeys(ids):
            old = self.outbox.unsaved.get(number) or self.store.outgoing(number, now)
            if old is None or old.state is State.QUEUED:
                raise Refused(f"message {number} is {'still queued' if old else 'not known'}")
            if old.awaits_answer:
                raise Refused(f"message {number} still waits for its answer")
            if old.state is State.DELIVERED:
                raise Refused(f"message {number} was delivered; to say it again, send it anew")
            if problem := why_unfit(old, self.radio.bits, self.settings.receiver):
                raise Refused(problem)
            detail = f"a copy of message {number}"
            copy = dataclasses.replace(old, state=State.QUEUED, tries=0, rounds=0, detail=detail)
            copies.append(copy)
        return self._queue(copies, 0.0, stamp_ns, now)

    def _queue(
        self, messages: list[Outgoing], lifetime: float, stamp_ns: int, now: Moment
    ) -> list[Outgoing]:
        self.load(now)
        for message in messages:
            message.stamp_ns = stamp_ns
        self.outbox.add(messages, lifetime, now)
        return messages

    def cancel(self, ids: Sequence[int] | None, now: Moment) -> tuple[list[int], list[str]]:
        """None is all. Gives those that are cancelled, and why the others are not."""
        self.load(now)
        chosen, reasons, unfinished = [], [], self.outbox.unfinished
        for number in dict.fromkeys(unfinished if ids is None else ids):
            if (message := unfinished.get(number)) is None:
                reasons.append(f"message {number} is not queued")
            elif self.transmitter.is_in_flight(message):
                reasons.append(f"message {number} is already with the terminal")
            else:
                chosen.append(message)
        if chosen:
            self.outbox.cancel(chosen, self.transmitter.slot(now))
        return [message.id for message in chosen], reasons

    def history(
        self, outbox: bool, after: int, limit: int, newest_first: bool, now: Moment
    ) -> Sequence[Incoming | Outgoing]:
        if not outbox:
            self.inbox.catch_up(now.steady)
            return self.store.inbox_page(after, limit, newest_first)
        page = self.store.outbox_page(after, limit, newest_first, now)
        return [self.outbox.unsaved.get(each.id, each) for each in page]

    def run_errand(self, errand: Errand, now: Moment) -> Errand:
        # The store has the pacing clock, but an errand can do without it.
        with suppress(StoreError):
            self.load(now)
        errand.due = now.steady
        if errand.period:
            self.errands.stop_reports(errand.recipient)
        elif errand.deadline == math.inf:
            errand.deadline = now.steady + LIFETIME + self.radio.spacing
        return self.errands.add(errand)

    def ask_subordinates(self, now: Moment) -> Errand:
        if self.radio.obstacle(now.steady) is Inhibit.NOT_CONNECTED:
            raise Refused(Inhibit.NOT_CONNECTED.advice)
        self._questions.append(frame := self.radio.ask_subordinates())
        errand = Errand(build=lambda: frame, wants=lambda reply: isinstance(reply, list))
        errand.detail = "the terminal has yet to list them"
        self.errands.listen(errand, now.steady)
        return errand

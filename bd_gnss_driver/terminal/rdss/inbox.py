"""Messages that came in: stored, joined if they are parts, and then handed on."""

import math
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from ...protocol.sentences.rdss_bds3 import TCI
from ...protocol.sentences.rdss_messages import TXR
from ...protocol.sentences.rdss_subordinates import XST
from .model import Incoming, Kind, Settings
from .parts import Part, join, read_part
from .store import Stage, Store, StoreError

MOST_UNFINISHED = 64
MOST_WAITING_PARTS = 1000

_TXR_KINDS = {kind.value: kind for kind in Kind if kind <= Kind.QUERIED_BY_SENDER}


def read_message(record: TXR | TCI | XST, stamp_ns: int, broadcast_address: int = 0) -> Incoming:
    recipient, detail = 0, ""
    if isinstance(record, XST):
        recipient = record.recipient or 0
        kind = Kind.DAMAGED if record.crc_failed else Kind.SUBORDINATE
    elif isinstance(record, TCI):
        recipient = record.recipient or 0
        kind = Kind.BROADCAST if recipient and recipient == broadcast_address else Kind.NORMAL
    else:
        kind = _TXR_KINDS.get(record.kind or 0, Kind.NORMAL)
        if kind >= Kind.QUERIED_LATEST and record.sent_at:
            detail = f"sent at {record.sent_at}"
        elif record.mode == 1 and len(record.content or "") % 2:
            detail = f"the code was {record.content}"
    return Incoming(stamp_ns, record.sender or 0, kind, record.data, recipient, detail)


class _Group(NamedTuple):
    last_heard: float
    members: list[tuple[Part, Incoming]]


class Inbox:
    """It works on without the store; a message then has the id 0. Times are steady seconds."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self.unpublished: deque[Incoming] = deque(maxlen=settings.history_limit)
        self._store, self._settings = store, settings
        self._groups: dict[tuple[int, int, bytes, int], _Group] = {}
        """The longest silent comes first."""
        self._loaded = False

    def load(self, now: float) -> None:
        """Takes up what the last run left unfinished, once. Raises StoreError."""
        if not self._loaded:
            unpublished, parts = map(self._store.incoming, (Stage.UNPUBLISHED, Stage.PART))
            self._loaded = True
            self.unpublished += unpublished
            for message in parts:
                if part := read_part(message.data):
                    self._hold(part, message, now)

    def add(self, message: Incoming, now: float) -> Incoming:
        """Gives it back with its id."""
        part = None if message.kind is Kind.DAMAGED else read_part(message.data)
        message = self._stored(message, Stage.PART if part else Stage.UNPUBLISHED, [], now)
        if part is None:
            self.unpublished.append(message)
        else:
            self._hold(part, message, now)
        return message

    def _stored(self, message: Incoming, stage: Stage, replaces: list[int], now: float) -> Incoming:
        try:
            self.load(now)
            limit = self._settings.history_limit
            return message._replace(id=self._store.add_incoming(message, stage, replaces, limit))
        except StoreError:
            return message._replace(id=0)

    def _hold(self, part: Part, message: Incoming, now: float) -> None:
        key = (message.sender, message.recipient, part.tag, part.total)
        members = [*self._groups.pop(key, _Group(now, [])).members, (part, message)]
        # A part that came twice stays behind: the whole message may be coming twice.
        chosen = {each[0].number: index for index, each in reversed(list(enumerate(members)))}
        if len(chosen) == part.total:
            used = [members[index] for index in sorted(chosen.values())]
            members = [each for index, each in enumerate(members) if index not in chosen.values()]
            self._join(used, now)
        if members:
            self._groups[key] = _Group(now, members)
        while (
            len(self._groups) > MOST_UNFINISHED
            or sum(len(group.members) for group in self._groups.values()) > MOST_WAITING_PARTS
        ):
            self._release(self._groups.pop(next(iter(self._groups))).members)

    def _join(self, members: list[tuple[Part, Incoming]], now: float) -> None:
        data = join([part for part, _ in members])
        if data is None:
            self._release(members)
            return
        whole = members[-1][1]._replace(data=data, detail=f"joined from {len(members)} parts")
        ids = [message.id for _, message in members]
        self.unpublished.append(self._stored(whole, Stage.UNPUBLISHED, ids, now))

    def _release(self, members: list[tuple[Part, Incoming]]) -> None:
        """Hands the parts on as they came, headers included."""
        messages = [message for _, message in sorted(members, key=lambda each: each[0].number)]
        self._set_stage(messages, Stage.UNPUBLISHED)
        self.unpublished += messages

    def _set_stage(self, messages: list[Incoming], stage: Stage) -> None:
        # If this fails, a restart publishes them again, under the same ids.
        if ids := [message.id for message in messages if message.id]:
            with suppress(StoreError):
                self._store.set_stage(ids, stage)

    def mark_published(self) -> None:
        self._set_stage(list(self.unpublished), Stage.PUBLISHED)
        self.unpublished.clear()

    @property
    def next_event(self) -> float:
        oldest = next(iter(self._groups.values()), None)
        return math.inf if oldest is None else oldest.last_heard + self._settings.join_timeout

    def advance(self, now: float) -> None:
        while now >= self.next_event:
            self._release(self._groups.pop(next(iter(self._groups))).members)

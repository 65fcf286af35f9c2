"""Messages that came in: stored, joined if they are parts, and then handed on."""

import math
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ...protocol.sentences.rdss_bds3 import TCI
from ...protocol.sentences.rdss_messages import TXR
from ...protocol.sentences.rdss_subordinates import XST
from ._marks import NOT_OURS, Mark
from ._tags import read_tag
from .backlog import Backlog
from .model import Incoming, Kind, Settings
from .parts import Part, join, read_part
from .store import STORE_RETRY, Arrival, Stage, Store, StoreError

MOST_UNFINISHED = 64
MOST_WAITING_PARTS = 1000

ADDRESSED = (Kind.NORMAL, Kind.EXPRESS, Kind.QUERIED_LATEST, Kind.QUERIED_BY_SENDER)
"""The kinds of message that were sent to our card alone."""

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
    """Times are steady seconds.

    It works on without the store: a message is then handed on with the id 0, and stored later.
    """

    def __init__(
        self,
        store: Store,
        settings: Settings,
        on_message: Callable[[Incoming], None] = lambda _message: None,
    ) -> None:
        self.unpublished: deque[Incoming] = deque(maxlen=settings.history_limit)
        self.never_published = 0
        """Those that newer ones pushed out of `unpublished`."""
        self.backlog = Backlog()
        self._failure = ""
        self._retry_at = -math.inf
        self._store, self._settings, self._on_message = store, settings, on_message
        self._groups: dict[tuple[int, int, bytes, int], _Group] = {}
        """The longest silent comes first."""
        self._loaded = False

    def load(self, now: float) -> None:
        """Takes up what the last run left unfinished, once. Raises StoreError."""
        if not self._loaded:
            unpublished, parts = map(self._store.incoming, (Stage.UNPUBLISHED, Stage.PART))
            self._loaded = True
            self._hand_on(unpublished)
            for message in parts:
                if part := read_part(message.data):
                    self._hold(part, message, now)

    def add(self, message: Incoming, now: float, own_address: int = 0) -> Incoming:
        """Gives it back with its id, which is 0 for a repeat. An address of 0 is not known."""
        part = None if message.kind is Kind.DAMAGED else read_part(message.data)
        self.catch_up(now, before_writing=True)
        marks: tuple[Mark, ...] = ()
        # What is merely overheard is shown as it was on the air.
        if message.kind in (*ADDRESSED, Kind.BROADCAST) and (found := read_tag(message.data)):
            text, tag = found
            marks = (self._mark(message, tag.serial, own_address),)
            message = message if part else message._replace(data=text)
            if self._is_repeat(*marks):
                return message
        stage = Stage.PART if part else Stage.UNPUBLISHED
        message = self._stored(Arrival(message, stage, (), marks))
        if part is None:
            self._hand_on([message])
        else:
            self._hold(part, message, now)
        return message

    def _mark(self, message: Incoming, serial: int, own_address: int) -> Mark:
        for_others = own_address and message.recipient not in (0, own_address)
        ours = message.kind in ADDRESSED and message.sender > 0 and not for_others
        recipient, digest = message.recipient if ours else NOT_OURS, zlib.crc32(message.data)
        return Mark(message.sender, serial, digest, recipient, ours and self._settings.acknowledges)

    def _is_repeat(self, mark: Mark) -> bool:
        """A repeat is answered again, since the first answer may have been lost."""
        is_known = self.backlog.has(mark)
        with self._noting_failure():
            if not is_known and (is_known := self._store.has_mark(mark)) and mark.to_answer:
                self._store.owe_answer(mark)
        return is_known

    def _stored(self, arrival: Arrival) -> Incoming:
        # It must not overtake those that wait, or the history would be out of order.
        if self._loaded and not self.backlog.held:
            with self._noting_failure():
                message, stage, replaces, marks = arrival
                limit = self._settings.history_limit
                number = self._store.add_incoming(message, stage, replaces, limit, marks)
                return message._replace(id=number)
        return self.backlog.hold(arrival)

    def catch_up(self, now: float, *, before_writing: bool = False) -> None:
        """Stores what had to wait, if the store can take it now."""
        self._retry_at = now + STORE_RETRY
        if self.backlog or before_writing:
            with self._noting_failure():
                self.load(now)
                self.backlog.write(self._store, self._settings.history_limit, self._renumber)

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except StoreError as error:
            self._failure = str(error)

    @property
    def problem(self) -> str | None:
        """The store forgets its own at any write, and a full disk still takes small ones."""
        return self._failure if self.backlog else None

    def _renumber(self, numbered: Callable[[Incoming], Incoming]) -> None:
        self.unpublished = deque(map(numbered, self.unpublished), self.unpublished.maxlen)
        for group in self._groups.values():
            group.members[:] = [(part, numbered(message)) for part, message in group.members]

    def _hand_on(self, messages: list[Incoming]) -> None:
        total = len(self.unpublished) + len(messages)
        self.unpublished += messages
        self.never_published += total - len(self.unpublished)
        for message in messages:
            self._on_message(message)

    def _hold(self, part: Part, message: Incoming, now: float) -> None:
        key = (message.sender, message.recipient, part.tag, part.total)
        members = [*self._groups.pop(key, _Group(now, [])).members, (part, message)]
        # A part that came twice stays behind: the whole message may be coming twice.
        chosen = {each[0].number: index for index, each in reversed(list(enumerate(members)))}
        if len(chosen) == part.total:
            used = [members[index] for index in sorted(chosen.values())]
            members = [each for index, each in enumerate(members) if index not in chosen.values()]
            self._join(used)
        if members:
            self._groups[key] = _Group(now, members)
        while (
            len(self._groups) > MOST_UNFINISHED
            or sum(len(group.members) for group in self._groups.values()) > MOST_WAITING_PARTS
        ):
            self._release(self._groups.pop(next(iter(self._groups))).members)

    def _join(self, members: list[tuple[Part, Incoming]]) -> None:
        data = join([part for part, _ in members])
        if data is None:
            self._release(members)
            return
        whole = members[-1][1]._replace(data=data, detail=f"joined from {len(members)} parts")
        parts = [message for _, message in members]
        marks = self.backlog.forget(parts)
        ids = tuple(message.id for message in parts if message.id)
        self._hand_on([self._stored(Arrival(whole, Stage.UNPUBLISHED, ids, marks))])

    def _release(self, members: list[tuple[Part, Incoming]]) -> None:
        """Hands the parts on as they came, headers included."""
        messages = [message for _, message in sorted(members, key=lambda each: each[0].number)]
        self._set_stage(messages, Stage.UNPUBLISHED)
        self._hand_on(messages)

    def _set_stage(self, messages: list[Incoming], stage: Stage) -> None:
        self.backlog.set_stage(messages, stage)
        if any(message.id for message in messages):
            with self._noting_failure():
                self.backlog.write_stages(self._store)

    def mark_published(self) -> None:
        self._set_stage(list(self.unpublished), Stage.PUBLISHED)
        self.unpublished.clear()

    @property
    def next_event(self) -> float:
        return min(self._next_release, self._retry_at if self.backlog else math.inf)

    @property
    def _next_release(self) -> float:
        return min(map(self._release_time, self._groups.values()), default=math.inf)

    def _release_time(self, group: _Group) -> float:
        # The missing parts of a confirmed message will be repeated, so they are worth a long wait.
        settings, confirmed = self._settings, group.members[0][0].confirmed
        wait = settings.confirmed_join_timeout if confirmed else settings.join_timeout
        return group.last_heard + wait

    def advance(self, now: float) -> None:
        if not self.backlog:
            # For a write that fails before the next call: `mark_published` knows no time.
            self._retry_at = now + STORE_RETRY
        elif now >= self._retry_at:
            self.catch_up(now)
        for key, group in [*self._groups.items()]:
            if now >= self._release_time(group):
                self._release(self._groups.pop(key).members)

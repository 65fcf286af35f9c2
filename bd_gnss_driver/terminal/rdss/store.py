"""The SQLite file of the outbox, the inbox, the positions and the pacing clock."""

import json
import math
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import Any, NamedTuple

from ...protocol.sentences.rdss_fields import Coding
from . import _marks
from ._marks import Debt, Mark
from ._schema import APPLICATION_ID, STEPS, upgrade_from
from ._tags import SERIALS
from .model import Incoming, Kind, Outgoing, Refused, State
from .positions import Position, Source
from .slot import Moment, Pace

FORMAT_VERSION = len(STEPS)
STORE_RETRY = 5.0  # s
MOST_CARDS = 1000
"""Of so many cards, the last position is kept however old it is."""
ANSWERABLE_IDS = SERIALS // 2
"""After so many newer messages an UNANSWERED one stays so, as its serial will be used again."""
_LARGEST_ID = 2**63 - 1

_OUTGOING = (
    "stamp_ns, recipient, data, coding, express, priority, part, parts, state, tries, detail, "
    "serial, rounds, most_rounds, patience"
)
_POSITION = ", ".join(Position._fields)
_INCOMING = "stamp_ns, sender, kind, data, recipient, detail"
# Messages that did not go out are counted on their own, so that traffic cannot push them out.
_RETAINED_TOGETHER = (
    (State.SENT, State.CANCELLED, State.DELIVERED),
    (State.FAILED, State.EXPIRED, State.UNCONFIRMED, State.UNANSWERED),
)
_AWAITS_ANSWER = f"serial NOT NULL AND state IN ({State.SENT.value}, {State.UNCONFIRMED.value})"


class StoreError(Refused):
    """The text names the file, the cause and the cure."""


class Stage(IntEnum):
    PART = 0
    """It waits for the other parts of its message."""
    UNPUBLISHED = 1
    PUBLISHED = 2


class Arrival(NamedTuple):
    message: Incoming
    stage: Stage
    replaces: tuple[int, ...]
    """The ids of the parts that it was joined from."""
    marks: tuple[Mark, ...] = ()
    """Stored with it or not at all, so that a repeat is neither shown nor lost."""


class Slot(NamedTuple):
    pace: Pace
    unanswered: list[tuple[str, int]]
    """The requests whose answer may still come, in order: command, and message id or 0."""
    in_flight: bool
    saved: Moment


class Store:
    """Each method is one transaction, on disk when it returns. All raise StoreError.

    With no path it is kept in memory.
    """

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.problem: str | None = None
        """The last failure, until something is written again."""
        self._connection: sqlite3.Connection | None = None

    def open(self) -> None:
        if self._connection is not None:
            return
        with self._explaining():
            if self.path is not None and not self.path.exists():
                self.path.parent.mkdir(parents=True, exist_ok=True)
                # Messages are private. SQLite gives its journal the same permissions.
                os.close(os.open(self.path, os.O_CREAT | os.O_WRONLY, 0o600))
            name = self.path.absolute() if self.path else ":memory:"
            connection = sqlite3.connect(name, timeout=0, isolation_level=None)
            try:
                self._prepare(connection)
            except BaseException:
                connection.close()
                raise
        self._connection, self.problem = connection, None

    def _prepare(self, connection: sqlite3.Connection) -> None:
        # SQLite takes a file of one byte for an empty one, and would overwrite it.
        if self.path is not None and self.path.stat().st_size == 1:
            raise ValueError("file is not a database")
        # The lock is then held until the file is closed, or the process ends in any way.
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        connection.execute("PRAGMA synchronous = EXTRA")
        connection.execute("BEGIN EXCLUSIVE")
        application, version, tables = (
            connection.execute(query).fetchone()[0]
            for query in (
                "PRAGMA application_id",
                "PRAGMA user_version",
                "SELECT count(*) FROM sqlite_master",
            )
        )
        connection.execute("ROLLBACK")
        if not (application or version or tables):
            connection.executescript(upgrade_from(0))
        elif version > FORMAT_VERSION and application in (0, APPLICATION_ID):
            raise self._failure(
                f"has format version {version}, from a newer driver; this one reads "
                f"{FORMAT_VERSION}. Upgrade the driver, or set rdss.store to another file"
            )
        elif application != APPLICATION_ID or version < 1:
            raise self._failure("is another program's database. Set rdss.store to another file")
        elif (found := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise ValueError(" ".join(found.split()))
        elif version < FORMAT_VERSION:
            connection.executescript(upgrade_from(version))

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()

    def _failure(self, what: str) -> StoreError:
        self.problem = f"the message store {self.path or 'in memory'} {what}"
        return StoreError(self.problem)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.OperationalError, OSError) as error:
            if "locked" in str(error):
                raise self._failure(
                    "is in use by another node or program. Give each node its own rdss.store"
                ) from None
            raise self._failure(
                f"cannot be used ({error}). Check the free disk space and the permissions"
            ) from None
        except (sqlite3.Error, ValueError, TypeError) as error:
            raise self._failure(
                f"is damaged ({error}). Move it away, or set rdss.store to another file"
            ) from None

    @contextmanager
    def _transaction(self, *, writes: bool = True) -> Iterator[sqlite3.Connection]:
        self.open()
        connection = self._connection
        assert connection is not None
        with self._explaining():
            connection.execute("BEGIN")
            try:
                yield connection
                connection.execute("COMMIT")
            finally:
                if connection.in_transaction:
                    connection.execute("ROLLBACK")
        if writes:
            self.problem = None

    # The outbox.

    def add_outgoing(self, messages: Sequence[Outgoing], now: Moment) -> list[int]:
        insert = (
            f"INSERT INTO outbox ({_OUTGOING}, lifetime, steady, wall, boot) "
            f"VALUES ({', '.join('?' * 19)})"
        )
        ids = []
        with self._transaction() as db:
            for message in messages:
                values = [getattr(message, name) for name in _OUTGOING.split(", ")]
                lifetime = message.deadline - now.steady if message.deadline < math.inf else None
                ids.append(db.execute(insert, [*values, lifetime, *now]).lastrowid or 0)
        return ids

    def take_serials(self, recipient: int, count: int) -> int:
        """Gives the first. A new store starts at random, away from those of a store before it."""
        with self._transaction() as db:
            db.execute(
                "INSERT OR IGNORE INTO serials VALUES (?, abs(random() % ?))", [recipient, SERIALS]
            )
            found = db.execute("SELECT next FROM serials WHERE recipient = ?", [recipient])
            first = int(found.fetchone()[0])
            db.execute("REPLACE INTO serials VALUES (?, ?)", [recipient, (first + count) % SERIALS])
        return first

    def has_serials(self, recipient: int) -> bool:
        with self._transaction(writes=False) as db:
            found = db.execute("SELECT 1 FROM serials WHERE recipient = ?", [recipient])
            return bool(found.fetchone())

    def save(self, changed: Iterable[Outgoing], slot: Slot, history_limit: int) -> None:
        """States and clock change together, or a crash could leave a sent message queued."""
        unanswered = json.dumps({"requests": slot.unanswered, "in_flight": slot.in_flight})
        with self._transaction() as db:
            db.executemany(
                "UPDATE outbox SET state = ?, tries = ?, detail = ?, rounds = ?, answer_by = ? "
                "WHERE id = ?",
                [(m.state, m.tries, m.detail, m.rounds, _answer_by(m), m.id) for m in changed],
            )
            db.execute(
                "REPLACE INTO slot VALUES (1, ?, ?, ?, ?, ?, ?)",
                [*slot.pace, unanswered, *slot.saved],
            )
            for states in _RETAINED_TOGETHER:
                numbers = ", ".join(str(state.value) for state in states)
                finished = f"state IN ({numbers}) AND NOT ({_AWAITS_ANSWER})"
                _retain(db, "outbox", finished, history_limit)

    def slot(self) -> Slot | None:
        with self._transaction(writes=False) as db:
            row = db.execute("SELECT * FROM slot").fetchone()
            if row is None:
                return None
            _, used_at, not_before, text, steady, wall, boot = row
            unanswered = dict(json.loads(text))
            return Slot(
                Pace(float(used_at), float(not_before)),
                [(str(name), int(number)) for name, number in unanswered.get("requests", ())],
                bool(unanswered.get("in_flight")),
                Moment(float(steady), float(wall), boot),
            )

    def queued(self, now: Moment) -> list[Outgoing]:
        return self._outgoing("state = ? ORDER BY id", [State.QUEUED], now)

    def unanswered(self, now: Moment) -> list[Outgoing]:
        """Those that are not queued, and that an answer would make DELIVERED."""
        recent = "state = ? AND id > (SELECT max(id) FROM outbox) - ?"
        return self._outgoing(
            f"{recent} OR {_AWAITS_ANSWER} ORDER BY id", [State.UNANSWERED, ANSWERABLE_IDS], now
        )

    def outgoing(self, number: int, now: Moment) -> Outgoing | None:
        found = self._outgoing("id = ?", [min(number, _LARGEST_ID)], now)
        return found[0] if found else None

    def outbox_page(self, after: int, limit: int, newest: bool, now: Moment) -> list[Outgoing]:
        return self._outgoing(*_page(after, limit, newest), now)

    def _outgoing(self, condition: str, values: Sequence[int], now: Moment) -> list[Outgoing]:
        columns = f"id, {_OUTGOING}, answer_by, lifetime, steady, wall, boot"
        with self._transaction(writes=False) as db:
            rows = db.execute(f"SELECT {columns} FROM outbox WHERE {condition}", values)
            return [_read_outgoing(row, now) for row in rows]

    # The inbox.

    def add_incoming(
        self,
        message: Incoming,
        stage: Stage,
        replaces: Iterable[int],
        history_limit: int,
        marks: tuple[Mark, ...] = (),
    ) -> int:
        arrival = Arrival(message, stage, tuple(replaces), marks)
        return self.add_arrivals([arrival], history_limit)[0]

    def add_arrivals(self, arrivals: Iterable[Arrival], history_limit: int) -> list[int]:
        ids = []
        with self._transaction() as db:
            for message, stage, replaces, marks in arrivals:
                db.executemany("DELETE FROM inbox WHERE id = ?", [(each,) for each in replaces])
                added = db.execute(
                    f"INSERT INTO inbox ({_INCOMING}, stage) VALUES (?, ?, ?, ?, ?, ?, ?)",
                    [*message[:-1], stage],
                )
                ids.append(added.lastrowid or 0)
                for mark in marks:
                    _marks.add(db, mark)
                    _retain(db, "marks", f"sender = {mark.sender:d}", _marks.MARKS_OF_A_CARD)
                    _retain(db, "marks", "1", _marks.MOST_MARKS)
            _retain(db, "inbox", f"stage != {Stage.PART.value}", history_limit)
        return ids

    def set_stage(self, ids: Iterable[int], stage: Stage) -> None:
        with self._transaction() as db:
            db.executemany("UPDATE inbox SET stage = ? WHERE id = ?", [(stage, n) for n in ids])

    def incoming(self, stage: Stage) -> list[Incoming]:
        return self._incoming("stage = ? ORDER BY id", [stage])

    def inbox_page(self, after: int, limit: int, newest: bool) -> list[Incoming]:
        return self._incoming(*_page(after, limit, newest))

    def latest_incoming(self) -> list[Incoming]:
        """The last message of each sender."""
        latest = (
            "SELECT max(id) FROM inbox WHERE sender AND stage != ? AND kind != ? GROUP BY sender"
        )
        return self._incoming(
            f"id IN ({latest}) ORDER BY id DESC LIMIT ?", [Stage.PART, Kind.DAMAGED, MOST_CARDS]
        )

    def _incoming(self, condition: str, values: Sequence[int]) -> list[Incoming]:
        with self._transaction(writes=False) as db:
            rows = db.execute(f"SELECT {_INCOMING}, id FROM inbox WHERE {condition}", values)
            return [
                Incoming(int(stamp), int(sender), Kind(kind), _blob(data), int(to), detail, number)
                for stamp, sender, kind, data, to, detail, number in rows
            ]

    # The marks of tagged messages.

    def has_mark(self, mark: Mark) -> bool:
        with self._transaction(writes=False) as db:
            return _marks.has(db, mark)

    def owe_answer(self, mark: Mark) -> None:
        with self._transaction() as db:
            _marks.owe(db, mark)

    def first_debt(self, own_address: int) -> Debt | None:
        with self._transaction(writes=False) as db:
            return _marks.first_debt(db, own_address)

    def settle_debt(self, card: int, serials: Iterable[int]) -> None:
        with self._transaction() as db:
            _marks.settle(db, card, serials)

    # Positions.

    def add_positions(self, positions: Iterable[tuple[Position, bool]], history_limit: int) -> None:
        """Each with whether it is now its card's last."""
        insert = f"INSERT INTO positions ({_POSITION}, latest) VALUES ({', '.join('?' * 12)})"
        with self._transaction() as db:
            for position, is_latest in positions:
                if is_latest:
                    db.execute(
                        "UPDATE positions SET latest = 0 WHERE latest = 1 AND address = ?",
                        [position.address],
                    )
                db.execute(insert, [*position, is_latest])
            _retain(db, "positions", "latest = 1", MOST_CARDS)
            _retain(db, "positions", "latest = 0", history_limit)

    def latest_positions(self) -> list[Position]:
        return list(self._positions("latest = 1", []).values())

    def positions_page(self, card: int, after: int, limit: int) -> dict[int, Position]:
        """By id. Card 0 is all."""
        condition, values = _page(after, limit, False)
        return self._positions(f"? IN (0, address) AND {condition}", [card, *values])

    def _positions(self, condition: str, values: Sequence[int]) -> dict[int, Position]:
        with self._transaction(writes=False) as db:
            rows = db.execute(f"SELECT id, {_POSITION} FROM positions WHERE {condition}", values)
            return {row[0]: _read_position(row[1:]) for row in rows}


def _page(after: int, limit: int, newest_first: bool) -> tuple[str, list[int]]:
    after = min(after, _LARGEST_ID)
    if newest_first:
        return "id < ? ORDER BY id DESC LIMIT ?", [after or _LARGEST_ID, limit]
    return "id > ? ORDER BY id LIMIT ?", [after, limit]


def _retain(db: sqlite3.Connection, table: str, condition: str, limit: int) -> None:
    last_dropped = f"SELECT id FROM {table} WHERE {condition} ORDER BY id DESC LIMIT 1 OFFSET ?"
    db.execute(f"DELETE FROM {table} WHERE {condition} AND id <= ({last_dropped})", [limit])


def _blob(value: Any) -> bytes:
    if not isinstance(value, bytes):
        raise ValueError("a payload is not bytes")
    return value


def _read_position(row: Sequence[Any]) -> Position:
    stamp_ns, source, address, time, latitude, longitude, *measures, emergency, ambiguous = row
    time, height, anomaly, accuracy = (None if v is None else float(v) for v in (time, *measures))
    place = (time, float(latitude), float(longitude), height, anomaly, accuracy)
    flags = (bool(emergency), bool(ambiguous))
    return Position(int(stamp_ns), Source(source), int(address), *place, *flags)


def _answer_by(message: Outgoing) -> float | None:
    return message.answer_by - message.accepted_at if message.answer_by < math.inf else None


def _read_outgoing(row: Sequence[Any], now: Moment) -> Outgoing:
    number, stamp_ns, recipient, data, coding, express, priority, part, parts = row[:9]
    state, tries, detail, serial, rounds, most_rounds, patience, answer_by, lifetime = row[9:18]
    accepted = Moment(*row[18:])
    if now.continues(accepted):
        age = now.steady - accepted.steady
    else:
        # A host with no clock battery starts in the past; the lifetime then begins anew.
        age = max(now.wall - accepted.wall, 0.0)
    return Outgoing(
        id=number,
        stamp_ns=int(stamp_ns),
        recipient=int(recipient),
        data=_blob(data),
        coding=Coding(coding),
        express=bool(express),
        priority=int(priority),
        part=int(part),
        parts=int(parts),
        state=State(state),
        tries=int(tries),
        detail=str(detail),
        deadline=math.inf if lifetime is None else now.steady + lifetime - age,
        serial=None if serial is None else int(serial),
        rounds=int(rounds),
        most_rounds=int(most_rounds),
        patience=float(patience),
        answer_by=math.inf if answer_by is None else now.steady + answer_by - age,
        accepted_at=now.steady - age,
    )

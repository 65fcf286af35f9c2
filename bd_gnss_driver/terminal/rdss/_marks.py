"""What a receiver remembers of tagged messages: which ones it has, and which it has to answer.

Each function runs inside a transaction of the store.
"""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

MARKS_OF_A_CARD = 4096
MOST_MARKS = 50_000
MOST_CARDS_OWED = 256
NOT_OURS = -1

_RECENT = 36
_SAME = "sender = ? AND serial = ? AND digest = ?"
_LAST_TURN = "(SELECT coalesce(max(turn), 0) + 1 FROM marks WHERE turn > 0)"
_OURS = "recipient IN (0, ?)"


class Mark(NamedTuple):
    sender: int
    serial: int
    digest: int
    """Of the payload, as a sender that has lost its store may use a serial again."""
    recipient: int
    """0 where the terminal names none, and NOT_OURS for what no answer may name."""
    to_answer: bool

    @property
    def identity(self) -> tuple[int, int, int]:
        return self.sender, self.serial, self.digest


class Debt(NamedTuple):
    """The serials for an answer to one card."""

    card: int
    owed: list[int]
    recent: list[int]
    """They are named again where there is room, in case their answer was lost."""


def has(db: sqlite3.Connection, mark: Mark) -> bool:
    return bool(db.execute(f"SELECT 1 FROM marks WHERE {_SAME}", mark.identity).fetchone())


def add(db: sqlite3.Connection, mark: Mark) -> None:
    reused = "SELECT 1 FROM marks WHERE sender = ? AND serial = ? AND digest != ? AND recipient = ?"
    if mark.recipient != NOT_OURS and db.execute(reused, mark[:4]).fetchone():
        # The sender counts anew, so an old serial in an answer would confirm another message.
        db.execute(
            "UPDATE marks SET recipient = ?, turn = 0 WHERE sender = ?", [NOT_OURS, mark.sender]
        )
    db.execute("INSERT OR IGNORE INTO marks VALUES (NULL, ?, ?, ?, ?, 0)", mark[:4])
    owe(db, mark)


def owe(db: sqlite3.Connection, mark: Mark) -> None:
    if not mark.to_answer:
        return
    db.execute(
        f"UPDATE marks SET recipient = ?, turn = {_LAST_TURN} WHERE {_SAME} AND turn = 0",
        [mark.recipient, *mark.identity],
    )
    first_cards = "SELECT sender FROM marks WHERE turn > 0 GROUP BY sender ORDER BY min(turn)"
    db.execute(
        f"UPDATE marks SET turn = 0 WHERE turn > 0 AND sender NOT IN ({first_cards} LIMIT ?)",
        [MOST_CARDS_OWED],
    )


def first_debt(db: sqlite3.Connection, own_address: int) -> Debt | None:
    """To the card that has waited longest."""
    owed = db.execute(
        f"SELECT sender, serial FROM marks WHERE turn > 0 AND {_OURS} ORDER BY turn, id",
        [own_address],
    ).fetchall()
    if not owed:
        return None
    card = owed[0][0]
    recent = db.execute(
        f"SELECT serial FROM marks WHERE sender = ? AND {_OURS} ORDER BY id DESC LIMIT ?",
        [card, own_address, _RECENT],
    )
    serials = [int(serial) for sender, serial in owed if sender == card]
    return Debt(int(card), serials, [int(serial) for (serial,) in recent])


def settle(db: sqlite3.Connection, card: int, serials: Iterable[int]) -> None:
    """What is still owed to that card goes behind all others."""
    db.executemany(
        "UPDATE marks SET turn = 0 WHERE sender = ? AND serial = ?",
        [(card, serial) for serial in serials],
    )
    db.execute(f"UPDATE marks SET turn = {_LAST_TURN} WHERE sender = ? AND turn > 0", [card])

"""The store's troubles, with real SQLite files."""

import sqlite3
from contextlib import closing

import pytest

from bd_gnss_driver.terminal.rdss.model import Inhibit, Refused, State
from support.rdss import NO, YES, Rig, card, txa

HELLO = "BDTXR,1,0188737,2,,A468656C6C6F"


def used(path):
    rig = Rig(path, says=[])
    for _ in range(20):
        rig.send("x" * 1000)
    rig.station.store.close()


def newer(path):
    used(path)
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 3")


def foreign(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("CREATE TABLE recipes (name)")


def overwritten(path):
    used(path)
    data = path.read_bytes()
    path.write_bytes(data[:4096] + b"\xff" * 4096 + data[8192:])


def truncated(path):
    used(path)
    path.write_bytes(path.read_bytes()[:20_000])


def in_use(path):
    return Rig(path)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (newer, "version 3, from a newer driver"),
        (foreign, "another program's"),
        (overwritten, "damaged"),
        (truncated, "damaged"),
        (lambda path: path.write_text("not a database, " * 100), "damaged"),
        (lambda path: path.write_text("x"), "damaged"),
        (in_use, "in use by another node"),
    ],
)
def test_an_unusable_store_is_explained_and_left_alone(tmp_path, spoil, cause):
    path = tmp_path / "store"
    _holder = spoil(path)
    before = path.read_bytes()
    rig = Rig(path)
    with pytest.raises(Refused, match=cause) as refusal:
        rig.send("a")
    rig.hear(HELLO)
    rig.wait(20)
    assert str(path) in str(refusal.value)
    assert rig.station.status(rig.steady).inhibit is Inhibit.STORE
    assert [(each.id, each.data) for each in rig.published()] == [(0, b"hello")]
    assert (rig.requests, path.read_bytes()) == ([], before)


def test_a_store_that_is_let_go_is_taken_up(tmp_path):
    first = Rig(tmp_path / "store", says=[])
    first.send("a")
    second = Rig(tmp_path / "store")
    first.station.store.close()
    second.wait(6)
    assert second.requests == [txa("a")]


def test_a_full_disk_refuses_all_parts_and_keeps_what_it_has(tmp_path):
    rig = Rig(tmp_path / "store", says=[])
    rig.send("a")
    rig.station.store._connection.execute("PRAGMA max_page_count = 1")
    with pytest.raises(Refused, match="disk is full"):
        rig.send("x" * 6000, split=True)
    rig.restart()
    assert (rig.states(), rig.requests) == (["QUEUED"], [txa("a")])


def test_nothing_is_transmitted_or_cancelled_that_cannot_be_recorded(tmp_path):
    rig = Rig(tmp_path / "store", says=[])
    message = rig.send("a")
    rig.station.store._connection.execute("PRAGMA query_only = ON")
    rig.hear(card())
    with pytest.raises(Refused, match="cannot be used"):
        rig.station.cancel(None, rig.now)
    rig.wait(100)
    assert (rig.requests, message.state) == ([], State.QUEUED)
    rig.station.store._connection.execute("PRAGMA query_only = OFF")
    rig.wait(6)
    assert rig.requests == [txa("a")]
    assert rig.station.status(rig.steady).inhibit is Inhibit.NONE


def test_retention_drops_only_old_finished_messages():
    rig = Rig(history_limit=2, max_tries=1, says=[card(interval=1)])
    rig.send("failed", priority=1)
    rig.send("waits")
    for answer in [NO, *[YES] * 5]:
        rig.send("sent", priority=1)
        rig.hear(answer, HELLO)
        rig.wait(1.5)
    assert rig.states() == ["FAILED", "QUEUED", "SENT", "SENT", "QUEUED"]
    assert [each.id for each in rig.station.history(False, 0, 10, False, rig.now)] == [5, 6]


def test_the_file_is_private_and_made_only_when_needed(tmp_path):
    path = tmp_path / "new" / "store"
    rig = Rig(path, receiver="generic")
    rig.wait(100)
    assert not path.exists()
    rig.hear(HELLO)
    assert path.stat().st_mode & 0o077 == 0

"""Confirmed delivery. The other side is written from docs/wire-format.md alone."""

import random
import string
import zlib
from functools import reduce
from operator import xor

import pytest

from bd_gnss_driver.terminal.rdss import _marks
from bd_gnss_driver.terminal.rdss.model import Refused, State
from support.rdss import NO, YES, Rig, card, txa

DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "-_"
SHORE, BOAT = 654321, 188737


def closed(text):
    check = zlib.crc32(text.encode("gbk")) % 4096
    return text + DIGITS[check // 64] + DIGITS[check % 64]


def txr(text, sender=BOAT, kind=1):
    return f"BDTXR,{kind},{sender:07d},2,,A4{text.encode('gbk').hex().upper()}"


def answer(digits, sender=SHORE):
    return txr(closed(f"^{digits}"), sender)


def boat(path=None, first_serial=0, **settings):
    rig = Rig(path, **settings)
    rig.station.store._connection.execute(
        "REPLACE INTO serials VALUES (?, ?)", [SHORE, first_serial]
    )
    return rig


def shore(path=None, **settings):
    return Rig(path, acknowledge=True, **settings)


def transmit(rig, slots):
    """The terminal agrees to whatever is written in so many slots."""
    for _ in range(slots):
        if rig.station.transmitter.in_flight:
            rig.hear(YES)
        rig.wait(60.5)
        rig.step()


def shown(rig):
    return [each.data.decode("gbk") for each in rig.published()]


# The sender.


def test_it_repeats_until_unanswered_and_a_late_answer_settles_it(tmp_path):
    rig = boat(tmp_path / "store")
    rig.deliver("MAYDAY")
    for _ in range(3):
        rig.hear(YES)
        rig.wait(50)
        rig.restart()
        assert rig.states() == ["SENT"]
        rig.wait(50)
    assert (rig.requests, rig.times) == ([txa(closed("MAYDAY^000"))] * 3, [0, 100, 200])
    assert rig.states() == ["UNANSWERED"]
    rig.restart()
    rig.hear(answer("000"))
    assert (rig.states(), shown(rig)) == (["DELIVERED"], [])


def test_an_answer_counts_only_from_the_card_written_to_and_for_what_went_out():
    rig = boat()
    rig.deliver("a"), rig.deliver("b")
    rig.hear(YES, answer("0001", BOAT), txr(closed("^0001"), SHORE, kind=3))
    assert (rig.states(), shown(rig)) == (["SENT", "QUEUED"], [closed("^0001")] * 2)
    rig.hear(answer("0001"))
    assert rig.states() == ["DELIVERED", "QUEUED"]


@pytest.mark.parametrize("word", [YES, NO])
def test_an_answer_may_overtake_the_terminals_word(word):
    rig = boat()
    rig.deliver("a")
    rig.hear(answer("000"), word)
    rig.wait(1000)
    assert (rig.states(), len(rig.requests)) == (["DELIVERED"], 1)


def test_a_late_word_on_one_round_is_not_taken_for_the_next():
    rig = boat(says=[card(interval=1)])
    message = rig.deliver("a", patience=20)
    rig.wait(30)
    rig.hear(NO, YES)
    assert (message.state, message.rounds, len(rig.requests)) == (State.SENT, 2, 2)


def test_only_the_missing_parts_are_repeated_and_serials_wrap():
    rig = boat(first_serial=64**3 - 1, says=[card(level=1)])
    rig.deliver("一二三四五", split=True, patience=300)
    transmit(rig, 3)
    rig.hear(answer("___2"))
    transmit(rig, 4)
    parts = [txa(closed(each)) for each in ("一二^13___", "三四^23000", "五^33001")]
    assert rig.requests == [*parts, parts[1]]
    assert rig.states() == ["DELIVERED", "SENT", "DELIVERED"]


def test_the_tag_counts_towards_the_limit():
    rig = boat(says=[card(level=1)])
    rig.deliver("123456")
    with pytest.raises(Refused, match="7 bytes, and the card's limit is 6 bytes beside the tag"):
        rig.deliver("1234567")
    with pytest.raises(Refused, match="253 bytes do not fit 63 parts"):
        rig.deliver("x" * 253, split=True)
    with pytest.raises(Refused, match="patience is -1"):
        rig.deliver("a", patience=-1)


def test_what_was_transmitted_never_ends_as_if_it_was_not(tmp_path):
    rig = boat(tmp_path / "store", max_tries=1)
    for text, lifetime in (("cancelled", 0), ("expired", 200), ("refused", 0), ("never", 10)):
        rig.deliver(text, lifetime=lifetime, patience=300)
    transmit(rig, 3)
    rig.station.cancel([1], rig.now)
    rig.restart()
    rig.wait(240)
    rig.hear(NO)
    assert (rig.states(), len(rig.requests)) == (["UNANSWERED"] * 3 + ["EXPIRED"], 4)


def test_a_copy_keeps_its_tag():
    rig = boat()
    rig.deliver("a", tries=1)
    rig.hear(YES)
    with pytest.raises(Refused, match="still waits for its answer"):
        rig.station.resend([1], 0, rig.now)
    rig.wait(100)
    rig.station.resend([1], 0, rig.now)
    rig.step()
    rig.hear(YES, answer("000"))
    assert (rig.requests, rig.states()) == ([txa(closed("a^000"))] * 2, ["DELIVERED"] * 2)
    with pytest.raises(Refused, match="was delivered"):
        rig.station.resend([1], 0, rig.now)


def test_what_awaits_an_answer_is_kept_and_fills_the_queue():
    rig = boat(history_limit=1, queue_limit=2)
    rig.deliver("a", patience=1000)
    for _ in range(3):
        rig.send("plain")
        transmit(rig, 2)
    assert [each.id for each in rig.station.history(True, 0, 9, False, rig.now)] == [1, 4]
    rig.deliver("b")
    with pytest.raises(Refused, match="holds 2 of 2"):
        rig.deliver("c")


# The receiver.


def test_a_message_is_shown_once_and_answered_each_time(tmp_path):
    rig = shore(tmp_path / "store")
    rig.hear(txr(closed("ok^00A")))
    assert shown(rig) == ["ok"]
    transmit(rig, 2)
    rig.restart()
    rig.hear(txr(closed("ok^00A")))
    transmit(rig, 2)
    assert (shown(rig), rig.requests) == ([], [txa(closed("^00A"), BOAT)] * 2)
    rig.hear(txr(closed("ok^00B")))
    assert (shown(rig), rig.requests[-1]) == (["ok"], txa(closed("^00A1"), BOAT))


def test_one_slot_of_12_bytes_answers_37_messages_even_after_a_kill(tmp_path):
    rig = shore(tmp_path / "store", says=[])
    rig.hear(*(txr(closed(f"a^00{digit}")) for digit in DIGITS[:37]))
    rig.restart([card(level=1)])
    transmit(rig, 3)
    assert rig.requests == [txa(closed("^000______"), BOAT)]


def test_answers_and_own_traffic_take_turns_and_so_do_cards():
    rig = shore(says=[])
    rig.hear(*(txr(closed(f"a^{digit}00"), 7) for digit in "123"), txr(closed("a^000"), 8))
    for _ in range(3):
        rig.send("own", priority=255)
    rig.hear(card())
    transmit(rig, 9)
    assert [int(each[7:14]) for each in rig.requests] == [SHORE, 7, SHORE, 8, SHORE, 7, 7]


@pytest.mark.parametrize(
    ("line", "acknowledge", "text"),
    [
        (txr(closed("a^000")), False, "a"),
        (txr(closed("a^000"), kind=3), True, "a"),
        (txr(closed("a^000"), sender=0), True, "a"),
        (f"BDTCI,{BOAT},77,2,000000,3,0,A4{closed('a^000').encode().hex()}", True, "a"),
    ],
)
def test_what_is_not_answered_is_still_shown_once(line, acknowledge, text):
    rig = Rig(acknowledge=acknowledge)
    rig.hear(line, line)
    rig.wait(1000)
    assert (shown(rig), rig.requests) == ([text], [])


def test_what_looks_like_a_tag_arrives_unchanged_and_is_not_answered():
    real = closed("hello^A3f")
    texts = [real[:at] + "z" + real[at + 1 :] for at in range(len(real))]
    texts += ["2^10000", f"{real} ", f"Re: {real}", closed("a^32000"), closed("^000")]
    rig = shore()
    rig.hear(*map(txr, texts))
    assert (shown(rig), rig.requests) == (texts, [])


def test_parts_wait_for_their_repeats(tmp_path):
    rig = shore(tmp_path / "store", says=[])
    first, second, third = (txr(closed(t)) for t in ("ab^13009", "cd^2300A", "e^3300B"))
    rig.hear(third, first, first)
    rig.restart([])
    rig.wait(3000)
    rig.hear(second, third)
    assert shown(rig) == ["abcde"]
    rig.hear(txr(closed("ab^1200C")))
    rig.wait(3600)
    assert shown(rig) == [closed("ab^1200C")]


def test_nothing_is_answered_until_it_is_on_disk(tmp_path):
    rig = shore(tmp_path / "store")
    rig.station.store._connection.execute("PRAGMA query_only = ON")
    lines = [txr(closed(text)) for text in ("a^000", "b^12001", "c^22002")]
    rig.hear(*lines, *lines)
    rig.wait(100)
    assert (shown(rig), rig.requests) == (["a", "bc"], [])
    rig.station.store._connection.execute("PRAGMA query_only = OFF")
    rig.wait(6)
    assert rig.requests == [txa(closed("^0003"), BOAT)]
    rig.restart()
    rig.hear(*lines)
    assert shown(rig) == []


def test_a_sender_that_counts_anew_gets_no_answer_for_old_serials():
    rig = shore()
    rig.hear(txr(closed("old^000")), txr(closed("old^001")))
    transmit(rig, 2)
    rig.hear(txr(closed("new^001")))
    assert (shown(rig), rig.requests[-1]) == (["old", "old", "new"], txa(closed("^001"), BOAT))


def test_strangers_are_remembered_and_answered_within_bounds(monkeypatch):
    for name, limit in (("MARKS_OF_A_CARD", 5), ("MOST_MARKS", 20), ("MOST_CARDS_OWED", 3)):
        monkeypatch.setattr(_marks, name, limit)
    rig = shore(says=[])
    rig.hear(txr(closed("a^000")), *(txr(closed(f"b^00{digit}"), 7) for digit in DIGITS))
    rig.hear(*(txr(closed("c^000"), sender) for sender in range(10, 20)))
    rig.published()
    rig.hear(txr(closed("a^000")), card())
    transmit(rig, 10)
    assert (shown(rig), [int(each[7:14]) for each in rig.requests]) == ([], [BOAT, 7, 10])
    rig.hear(*(txr(closed("c^000"), sender) for sender in range(20, 99)))
    assert rig.station.store._connection.execute("SELECT count(*) FROM marks").fetchone() == (20,)


def test_a_refused_answer_is_given_up():
    rig = shore(max_tries=1)
    rig.hear(txr(closed("a^000")))
    rig.hear(NO)
    rig.wait(1000)
    assert len(rig.requests) == 1


# Both.


@pytest.mark.parametrize(
    "fields",
    [
        {"text": "北斗短报文" * 20, "encoding": 1},
        {"text": "北斗", "encoding": 1},
        {"data": b"\x01" + random.Random(0).randbytes(200), "encoding": 2},
        {"text": "[8MJQ:1/2]looks like a part"},
        {"text": closed("quoted^000")},
        {"text": "express " * 9, "express": True},
    ],
)
def test_each_coding_arrives_whole(fields):
    sender, receiver = Rig(), shore()
    parts = sender.deliver(**fields, split=True, patience=1e4)
    transmit(sender, len(parts))
    for request in sender.requests:
        mode, content = request[:-5].split(b",", 4)[3:]
        body = b"BDTXR,1,%07d,%s,,%s" % (BOAT, mode, content)
        receiver.hear_bytes(b"$%s*%02X\r\n" % (body, reduce(xor, body)))
    transmit(receiver, 2)
    sender.hear(*(f"BDTXR,1,{SHORE},2,,{each[19:-5].decode()}" for each in receiver.requests))
    (message,) = receiver.published()
    assert message.data == fields.get("data", fields.get("text", "").encode("gbk"))
    assert set(sender.states()) == {"DELIVERED"}

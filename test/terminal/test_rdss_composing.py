"""What is written for a message, what is refused, and how a long one is split and joined."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bd_gnss_driver.terminal.rdss.model import Refused, State
from bd_gnss_driver.terminal.rdss.parts import join, read_part, split
from bd_gnss_driver.terminal.rdss.slot import uses_slot
from support.lines import nmea
from support.rdss import Rig, card

CHINESE, CODE = 1, 2
BDS3_CARD = "BDICP,4476847,0,0,3,0,N,2,N,1,0,0,3,1,60,2,0,0,0,0,21,0,0,0"


@pytest.mark.parametrize(
    ("receiver", "fields", "body"),
    [
        ("bd21", {"text": "a,*$\r\n"}, "CCTXA,0654321,1,2,A4612C2A240D0A"),
        ("bd21", {"data": b"\x00\xff", "express": True}, "CCTXA,0654321,0,2,A400FF"),
        ("bd21", {"text": "你好", "encoding": CHINESE}, "CCTXA,0654321,1,0,你好"),
        ("bd21", {"text": "12ab", "encoding": CODE}, "CCTXA,0654321,1,1,12AB"),
        ("bd21", {"text": "x", "recipient": 15240507}, "CCTXA,15240507,1,2,A478"),
        ("bd3", {"text": "12一二"}, "CCTCQ,0654321,2,1,3,A43132D2BBB6FE,0"),
        ("bd3", {"text": "你好", "encoding": CHINESE}, "CCTCQ,0654321,2,1,1,你好,0"),
    ],
)
def test_the_request(receiver, fields, body):
    rig = Rig(receiver=receiver)
    rig.send(**fields)
    assert rig.requests == [nmea(body)]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"text": "x" * 78}, "78 bytes, and the card's limit is 77 bytes"),
        ({"text": "汉" * 45, "encoding": CHINESE}, "44 characters"),
        ({"data": bytes(79), "encoding": CODE}, "78 bytes"),
        ({"text": "x" * 23, "express": True}, "22 bytes"),
        ({"text": "ok 🙂"}, "U.1F642"),
        ({"text": "汉a", "encoding": CHINESE}, "'a'"),
        ({"text": "镕", "encoding": CHINESE}, "'镕'"),
        ({"data": b"\xba", "encoding": CHINESE}, "Chinese coding lacks"),
        ({"text": "12G4", "encoding": CODE}, "'G'"),
        ({"text": "123", "encoding": CODE}, "even"),
        ({"text": "A412", "encoding": CODE}, "mixed"),
        ({"data": b"\xa0\x01", "encoding": CODE}, "position report"),
        ({}, "empty"),
        ({"text": "a", "data": b"a"}, "both"),
        ({"text": "a", "recipient": 0}, "address"),
        ({"text": "a", "recipient": 2**24}, "address"),
        ({"text": "a", "encoding": 3}, "encoding"),
        ({"text": "a", "lifetime": float("nan")}, "lifetime"),
        ({"text": "a", "lifetime": -1}, "lifetime"),
        ({"text": "x" * 6500, "split": True}, "99 parts"),
        ({"data": bytes(500_000)}, "99 parts of 77 bytes"),
    ],
)
def test_refusals_name_the_cause_and_store_nothing(fields, cause):
    rig = Rig()
    with pytest.raises(Refused, match=cause):
        rig.send(**fields)
    assert (rig.requests, rig.states()) == ([], [])


def test_bds3_has_no_express_class():
    with pytest.raises(Refused, match="express"):
        Rig(receiver="bd3").send("a", express=True)


@pytest.mark.parametrize(
    ("line", "settings", "limit"),
    [
        (card(level=1), {}, 12),
        (card(level=2), {}, 50),
        (card(level=3), {}, 77),
        (card(level=4), {}, 105),
        ("BDICI,0243285,1,0,6,60,4,E,0", {}, 209),
        ("BDICI,4316788,0,0,3,60,2,N,22", {}, 228),
        ("BDICI,4316788,0,0,3,60,0,N,22", {}, 1749),
        (BDS3_CARD, {}, 228),
        (card(), {"payload_limit": 100}, 100),
    ],
)
def test_the_limit_of_each_card(line, settings, limit):
    rig = Rig(says=[line], **settings)
    assert rig.station.status(rig.steady).payload_limit == limit
    rig.send("x" * limit)
    assert rig.requests[0].count(b"78") >= limit
    with pytest.raises(Refused, match=f"limit is {limit} bytes"):
        rig.send("x" * (limit + 1))


def test_a_message_from_before_the_card_that_is_too_long_fails_visibly():
    rig = Rig(says=[])
    long, short = rig.send("x" * 78), rig.send("fits")
    rig.hear(card())
    assert (long.state, short.state) == (State.FAILED, State.QUEUED)
    assert "77 bytes" in rig.station.outbox.updates[-1].detail
    assert len(rig.requests) == 1


def test_the_documented_format():
    # The CRC-32 of 123456789 is CBF43926, which is 1KL8MJQ in base 36.
    assert split(b"123456789", 77) == [b"123456789"]
    pieces = [read_part(b"[8MJQ:2/2]6789"), read_part(b"[8MJQ:1/2]12345")]
    assert join(pieces) == b"123456789"
    assert join([pieces[0], read_part(b"[8MJQ:1/2]12346")]) is None


def test_parts_in_chinese_coding_have_a_full_width_header():
    parts = Rig().send("北斗" * 30, encoding=CHINESE, split=True)
    texts = [part.data.decode("gb2312") for part in parts]
    assert [text[0] + text[5:10] for text in texts] == ["［：１／２］", "［：２／２］"]
    assert "".join(text[10:] for text in texts) == "北斗" * 30
    assert join([read_part(part.data) for part in parts]) == ("北斗" * 30).encode("gbk")


@given(st.text("a[北斗乛，", min_size=80, max_size=400), st.integers(22, 79))
def test_text_is_never_cut_inside_a_character(text, capacity):
    parts = split(text.encode("gbk"), capacity)
    assert max(map(len, parts)) <= capacity
    assert "".join(part.decode("gbk").partition("]")[2] for part in parts) == text


@given(st.binary(min_size=78, max_size=1500), st.integers())
def test_any_bytes_join_in_any_order(data, seed):
    parts = split(data, 77)
    random.Random(seed).shuffle(parts)
    assert join([read_part(part) for part in parts]) == data


@pytest.mark.parametrize(
    ("frame", "transmits"),
    [
        (b"$CCTXA,1,1,1,00*00\r\n", True),
        (b"$BDTCQ,1,2,1,2,00,0", True),
        (b"$ccdwa,0,V,1,L,,0,,,0", True),
        (b"$CCRMO,GGA,2,1*3E\r\n$CCWBA,1,L,0,0", True),
        (b"$CCDSA,1,2,V,,,0,0,0", True),
        (b"$CCDSA,1,1,V,,,0,0,0", False),
        (b"$CCRMO,TXA,2,1", False),
        (b"$CCICA,0,00", False),
    ],
)
def test_what_uses_the_slot(frame, transmits):
    assert uses_slot(frame) is transmits

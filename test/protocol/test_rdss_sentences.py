"""The RDSS sentences and frames, against values read from the specification."""

import datetime
from functools import reduce
from operator import xor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bd_gnss_driver.navigation import solutions
from bd_gnss_driver.protocol import Cause, Parser
from bd_gnss_driver.protocol.sentences.rdss_bds3 import TCI, TCQ
from bd_gnss_driver.protocol.sentences.rdss_messages import FKI, TXA, TXR
from bd_gnss_driver.protocol.sentences.rdss_positions import DSA
from bd_gnss_driver.protocol.sentences.rdss_subordinates import XSD, XST
from support.lines import gga, nmea

FIELDS = {
    "BDBSI,01,03,3,2,2,0,3,0,0,3,0,0": {
        "response_beam": 1,
        "time_difference_beam": 3,
        "powers": (3, 2, 2, 0, 3, 0, 0, 3, 0, 0),
    },
    "CCBSS,05,03": {"response_beam": 5, "time_difference_beam": 3},
    "CCBSS,,": {"response_beam": None, "time_difference_beam": None},
    "CCCXA,1,2,0243285": {"subject": 1, "method": 2, "address": 243285},
    "CCDSA,0243285,1,A,3030.00,11415.00,30,193700,12.5": {
        "address": 243285,
        "two_way": False,
        "has_position": True,
        "latitude": 30.5,
        "longitude": 114.25,
        "period": 30,
        "one_way_delay": 193700,
        "added_delay": 12.5,
    },
    "CCDSA,0243285,2,V,60,0,5": {"two_way": True, "latitude": None, "period": 60, "added_delay": 5},
    "CCDWA,0498700,A,3,H,12.5,3,101325,-4.5,060": {
        "address": 498700,
        "emergency": True,
        "height_method": 3,
        "high_altitude": True,
        "height": 12.5,
        "antenna_height": 3,
        "pressure": 101325,
        "temperature": -4.5,
        "period": 60,
    },
    "BDDWR,3,0254713,084936.50,2330.0000,S,11315.0000,W,14,M,-6,M,1,V,A,L": {
        "kind": 3,
        "address": 254713,
        "time": 8 * 3600 + 49 * 60 + 36.5,
        "latitude": -23.5,
        "longitude": -113.25,
        "height": 14,
        "height_anomaly": -6,
        "coarse": True,
        "emergency": False,
        "ambiguous": True,
        "high_altitude": False,
    },
    "BDFKI,DWA,N,Y,0,0058": {
        "command": "DWA",
        "done": False,
        "period_allowed": True,
        "inhibit": 0,
        "wait": 58,
    },
    "BDFKI,TXA,N,N,3,0130": {"period_allowed": False, "inhibit": 3, "wait": 90},
    "BDFKI,TXA,N,Y,0,0075": {"wait": 75},
    "BDFKI,032816,TCQ,N,1,7": {
        "at": "032816",
        "command": "TCQ",
        "done": False,
        "reason": 1,
        "wait": 7,
    },
    "BDFKI,032816,TCQ,Y,,": {"done": True, "reason": None, "wait": None},
    "BDGXM,3," + "0F" * 16: {"action": 3, "information": "0F" * 16},
    "CCGXM,2,": {"action": 2, "information": None},
    "CCICA,1,003": {"subject": 1, "frame": 3},
    "BDICI,0103259,02097151,0000011,6,40,3,E,012": {
        "address": 103259,
        "serial": "02097151",
        "broadcast_address": 11,
        "user_class": 6,
        "interval": 40,
        "level": 3,
        "encrypted": True,
        "subordinates": 12,
    },
    "BDICZ,42,0000007,15240507": {"total": 42, "addresses": (7, 15240507)},
    "CCJMS,E": {"silent": True},
    "CCKLS,0243285,N": {"address": 243285, "reply_wanted": False},
    "CCKLT,P,0243285,0,口令": {"outgoing": True, "address": 243285, "mode": 0, "text": "口令"},
    "BDLZM,3,-12.5": {"action": 3, "delay": -12.5},
    "BDHZR,0243285,2,0815,0816,0900,0902": {
        "recipient": 243285,
        "receipts": (("0815", "0816"), ("0900", "0902")),
    },
    "BDHZR,0243285,1,0815,0816" + ",0000" * 8: {"receipts": (("0815", "0816"),)},
    "BDHZR,0243285,0": {"receipts": ()},
    "CCTXA,0949620,0,2,A43132335F414243BABAD7D6": {
        "recipient": 949620,
        "normal": False,
        "mode": 2,
        "text": "123_ABC汉字",
    },
    "BDTXR,4,0103259,1,2337,3132": {
        "kind": 4,
        "sender": 103259,
        "mode": 1,
        "sent_at": "2337",
        "data": b"12",
    },
    "BDWAA,0,,0348340,072236.37,3830.00000,N,11445.00000,E,61,M": {
        "outgoing": False,
        "period": None,
        "address": 348340,
        "time": 26556.37,
        "latitude": 38.5,
        "longitude": 114.75,
        "height": 61,
    },
    "CCWBA,0348340,H,450,120": {
        "recipient": 348340,
        "high_altitude": True,
        "antenna_height": 450,
        "period": 120,
    },
    "CCZHS,AA5555AA": {"key": "AA5555AA"},
    "BDZDA,1,081500.50,21,12,2026,-08,00,081400.00,12.5,2,Y": {
        "source": 1,
        "time": 29700.5,
        "date": datetime.date(2026, 12, 21),
        "zone_hours": -8,
        "zone_minutes": 0,
        "corrected_at": "081400.00",
        "correction": 12.5,
        "accuracy": 2,
        "locked": True,
    },
    "BDZDA,023656.00,14,03,2024,00,00": {"time": 9416, "date": datetime.date(2024, 3, 14)},
    "CCICR,0,00": {"subject": 0, "frame": 0},
    "BDICP,12183353,2848236,1,3,0,N,1,Y,1,0,0,3,1,7,5,1,1,2,2,500,100,10,11": {
        "address": 12183353,
        "broadcast_address": 2848236,
        "interval": 7,
        "level": 5,
        "subordinates": "500",
        "groups_joined": "11",
    },
    "BDTCQ,1080900,2,2,3,A43132D2BBB6FE,30": {
        "recipient": 1080900,
        "channel": 2,
        "confirm": True,
        "coding": 3,
        "text": "12一二",
        "period": 30,
    },
    "BDTCI,1080900,1522288,2,034122.00,3,0,A43132D2BBB6FE": {
        "sender": 1080900,
        "recipient": 1522288,
        "channel": 2,
        "sent_at": "034122.00",
        "coding": 3,
        "data_flag": 0,
        "text": "12一二",
    },
    "BDTCI,1080900,1522288,2,034122,2,01": {"data_flag": None, "data": b"\x01"},
    "BDPWI,012430.31,01,3,40,41,02,11,45,44,00,16,49,48,00": {
        "time": 5070.31,
        "beams": ((3, False, 40, 41, None), (11, True, 45, 44, 0), (16, True, 49, 48, 0)),
    },
    "BDPWI,000000.00,00,02,11,45,44,16,49,48": {
        "beams": ((11, True, 45, 44, None), (16, True, 49, 48, None))
    },
    "BDPWI,000000.00,00,00": {"beams": ()},
}


def parse(data):
    parser = Parser()
    (record,) = parser.feed(data)
    assert not parser.damage
    return record


@pytest.mark.parametrize("body", FIELDS)
def test_field_values(body):
    record = parse(nmea(body))
    assert record.type == body[2:5]
    assert {name: getattr(record, name) for name in FIELDS[body]} == FIELDS[body]
    assert parse(record.encode()) == record


def test_every_public_line_of_both_generations_decodes(captures):
    rows = (captures.parent / "samples/rdss-lines.tsv").read_text("utf-8").splitlines()[1:]
    lines = [
        line for line, meaning in (row.split("\t") for row in rows) if "[vendor]" not in meaning
    ]
    assert len(lines) > 70
    for line in lines:
        assert parse(line.encode("gbk") + b"\r\n").type == line[3:6], line


@pytest.mark.parametrize(
    ("mode", "content", "data", "text"),
    [
        (2, "A4C4E3BAC3", b"\xc4\xe3\xba\xc3", "你好"),
        (2, "a40001ff", b"\x00\x01\xff", None),
        (2, "A4A4A2", b"\xa4\xa2", "あ"),
        (2, "A4610D0A62", b"a\r\nb", "a\r\nb"),
        (2, "A41B5B324A", b"\x1b[2J", None),
        (1, "A46869", b"hi", "hi"),
        (1, "00A4", b"\x00\xa4", None),
        (1, "123", b"\x12\x30", None),
        (0, "你好", b"\xc4\xe3\xba\xc3", "你好"),
        (2, "1234", b"1234", "1234"),
        (2, "A4 paper", b"A4 paper", "A4 paper"),
        (2, "a,$GNGGA,1*00,^41 乛", b"a,$GNGGA,1*00,^41 \x81^", "a,$GNGGA,1*00,^41 乛"),
    ],
)
def test_codings_of_a_received_message(mode, content, data, text):
    for body in (
        f"BDTXR,1,0000007,{mode},,{content}",
        f"BDTCI,7,8,2,081500,{mode + 1},0,{content}",
    ):
        line = nmea(body)
        parser = Parser()
        (record,) = [each for byte in line for each in parser.feed(bytes([byte]))]
        assert (record.data, record.text) == (data, text)
        assert record.as_dict()["text"] == text


@pytest.mark.parametrize(
    "body",
    [
        "BDHZR,0243285,2,0815,0816",
        "BDPWI,012430.31,00,03,11,45,45",
        "BDICI,16777216,1,0,6,60,3,N,0",
        "BDICI,0243285,1,0,6,nan,3,N,0",
        "BDDWR,1,0254713,084936.50,9930.0000,N,11315.0000,E,14,M,-6,M,1,V,V,L",
    ],
)
def test_impossible_values_are_damage(body):
    parser = Parser()
    assert parser.feed(nmea(body)) == []
    assert parser.damage == {Cause.BAD_FIELD: 1}


@pytest.mark.parametrize(
    "record", [TXA(content="a\r\n$CCJMS,E"), DSA(latitude=-1.0), FKI(wait=-1), XSD(), XST()]
)
def test_what_the_wire_cannot_hold_is_not_encoded(record):
    with pytest.raises(ValueError):
        record.encode()


ADDRESSES = st.integers(0, 2**24 - 1)
CONTENTS = st.text(st.characters(max_codepoint=255, exclude_characters="\r\n"), min_size=1)


@given(
    st.one_of(
        st.builds(TXR, kind=st.integers(1, 5), sender=ADDRESSES, content=CONTENTS),
        st.builds(TXA, recipient=ADDRESSES, normal=st.booleans(), content=CONTENTS),
        st.builds(TCQ, recipient=ADDRESSES, content=CONTENTS, period=st.integers(0, 999)),
        st.builds(TCI, sender=ADDRESSES, content=CONTENTS),
        st.builds(FKI, command=st.just("TXA"), done=st.booleans(), wait=st.integers(0, 6039)),
    )
)
def test_any_content_survives_encoding(record):
    assert parse(record.encode()) == record


def binary(name, digits):
    summed = name + bytes.fromhex(digits)
    return summed + bytes([reduce(xor, summed)])


# 243285 is 03B655. 08:15:30.25; 114 deg 15' 00.0"; 30 deg 30' 36.0"; -20 m; anomaly -6 m.
POSITION = binary(b"$BDXSD", "001D 03B655 C0 080F1E19 720F0000 1E1E2400 4014 0106")
HIGH_POSITION = binary(b"$BDXSD", "001C 03B655 30 080F1E19 720F0000 1E1E2400 004E20")
# To 11 from 243285 at 08:15; 40 bits: A4, "$", CR, LF, "A".
MESSAGE = binary(b"$BDXST", "001A 00000B 60 03B655 080F 0028 A4240D0A41 00")


def test_a_subordinates_position():
    assert parse(POSITION) == XSD(
        address=243285,
        coarse=True,
        emergency=True,
        ambiguous=False,
        high_altitude=False,
        time=29730.25,
        longitude=114.25,
        latitude=30.51,
        height=-20,
        height_anomaly=-6,
    )
    high = parse(HIGH_POSITION)
    assert (high.height, high.height_anomaly, high.ambiguous) == (20000, None, True)


def test_a_subordinates_message():
    record = parse(MESSAGE)
    assert (record.recipient, record.sender, record.hour, record.minute) == (11, 243285, 8, 15)
    assert (record.data, record.crc_failed) == (b"$\r\nA", False)


@pytest.mark.parametrize("frame", [POSITION, HIGH_POSITION, MESSAGE])
def test_frames_in_any_chunking_and_back(frame):
    parser = Parser()
    stream = nmea(gga()) + frame + nmea(gga(1))
    records = [each for byte in stream for each in parser.feed(bytes([byte]))]
    assert [each.type for each in records] == ["GGA", frame[3:6].decode(), "GGA"]
    assert records[1].encode() == frame
    assert Parser().feed(frame[:-1] + bytes([frame[-1] ^ 1])) == []


@pytest.mark.parametrize(
    "false",
    [b"$BDXSD", b"$BDXST", b"$BDXST\xff\xff", b"$BDXST\x00\xe7", b"$BDXSD\x00\x1d"]
    + [frame[:cut] for frame in (POSITION, MESSAGE) for cut in range(7, len(frame) - 1)],
)
def test_a_false_or_cut_header_holds_no_sentence_back(false):
    assert [each.type for each in Parser().feed(false + nmea(gga()))] == ["GGA"]


@pytest.mark.parametrize(("lock", "time"), [("Y", "2026-12-21T08:15:00.000Z"), ("N", None)])
def test_the_terminals_date_counts_only_when_locked(lock, time):
    stream = nmea(gga(), f"BDZDA,1,081500.00,21,12,2026,-08,00,00,00,00,{lock}")
    assert [each.as_dict()["time"] for each in solutions([stream])] == [time]


def test_an_unlocked_time_opens_no_epoch():
    stream = nmea(gga(), "BDZDA,3,000329.00,01,01,2006,-08,00,00,00,00,N", gga(1))
    assert [each.time_of_day for each in solutions([stream])] == [29700, 29701]

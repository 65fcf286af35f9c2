"""The client's logic, with no socket and no clock."""

import pynmea2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bd_gnss_driver.terminal._caster_gga import fixed_gga
from bd_gnss_driver.terminal.rtcm import base_position, encode_base_position, encode_frame
from bd_gnss_driver.transport.ntrip.address import Address, parse_stream_url, parse_url
from bd_gnss_driver.transport.ntrip.failures import Cause, NtripError
from bd_gnss_driver.transport.ntrip.manners import TIMING, BackOff, next_version
from bd_gnss_driver.transport.ntrip.request import build_request
from bd_gnss_driver.transport.ntrip.session import Session
from bd_gnss_driver.transport.ntrip.source_table import (
    MAX_STREAMS,
    MAX_TABLE_BYTES,
    SourceTable,
    alternatives,
    nearest_first,
)
from support.caster import CHUNKED, ICY, STATION, STATION_ECEF, TABLE, chunks, message
from support.corrections import rtcm
from support.ntrip_answers import FRAMES, REFUSALS, STREAMS, TABLES

# The example of Basic authorisation in RFC 7617.
ALADDIN = Address("caster.example", 2101, "BASE", "Aladdin")
PASSWORD, CREDENTIALS = b"open sesame", b"QWxhZGRpbjpvcGVuIHNlc2FtZQ=="
whole_and_in_pieces = pytest.mark.parametrize("size", [1 << 20, 1, 5])


def begun(answer=b""):
    session = Session(ALADDIN, PASSWORD, TIMING, timeout=15)
    session.begin(2, 0)
    session.feed(answer, 0)
    return session


def feed(session, data, size):
    pieces = (data[start : start + size] for start in range(0, len(data), size))
    return [frame for piece in pieces for frame in session.feed(piece, 0)]


def failure(data, size=1 << 20):
    session = begun()
    try:
        assert feed(session, data, size) == []
    except NtripError as error:
        return error
    return session.verdict("closed")


def table_of(data):
    table = SourceTable()
    table.feed(data)
    return table


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("ntrip://caster.example", ("caster.example", 2101, "", "", False)),
        ("NTRIPS://caster.example/A/", ("caster.example", 443, "A", "", True)),
        ("ntrip://007@192.0.2.1:8002/AUTO", ("192.0.2.1", 8002, "AUTO", "007", False)),
        ("ntrip://me%40mail.example@h/a%20b", ("h", 2101, "a b", "me@mail.example", False)),
        ("ntrip://me@mail.example@[::1]:80/A", ("::1", 80, "A", "me@mail.example", False)),
    ],
)
def test_urls(url, expected):
    assert parse_url(url) == expected


@pytest.mark.parametrize(
    ("url", "words"),
    [
        *(
            (url, "NTRIP_PASSWORD")
            for url in (
                "ntrip://me:hunter2@h/A",
                "ntrip://:hunter2@h/A",
                "ntrip://me:hunter2/#?@@h/A",
                "ntrip://me%3Ahunter2@h/A",
                "ntrip://me@mail.example:hunter2@h/A",
                "http://me:hunter2@h/A",
                "me:hunter2@h/A",
            )
        ),
        ("ntrip://me:hunter2/A", "must read"),
        ("ntrip://me/hunter2@h/A", "must read"),
        ("ntrip://h/A?password=hunter2", "must read"),
        ("ntrip://h/A:hunter2", "must read"),
        ("hunter2", "must read"),
        ("ntrip://hunter2%0D%0AHost@h/A", "line break"),
        ("ntrip://h/A%0D%0AHost%3A%20hunter2", "line break"),
        ("ntrip://h/A\nhunter2", "line break"),
        ("ntrip://hunter2 h/A", "host"),
        ("ntrip://[hunter2]/A", "host"),
        ("ntrip://hunter2..example/A", "host"),
        ("ntrip:///hunter2", "host"),
        ("ntrip://hunter2:65536/A", "port"),
        ("ntrip://hunter2", "mountpoint"),
    ],
)
def test_a_bad_url_is_refused_and_not_repeated(url, words):
    with pytest.raises(ValueError, match=words) as refusal:
        parse_stream_url(url)
    assert "hunter2" not in str(refusal.value)


def test_the_requests_of_both_versions():
    one, two = (build_request(ALADDIN, PASSWORD, version).split(b"\r\n") for version in (1, 2))
    assert (one[0], two[0]) == (b"GET /BASE HTTP/1.0", b"GET /BASE HTTP/1.1")
    assert set(two[1:]) - set(one) == {b"Ntrip-Version: Ntrip/2.0"}
    assert {b"Host: caster.example:2101", b"Authorization: Basic " + CREDENTIALS} < set(one)
    assert any(line.startswith(b"User-Agent: NTRIP bd_gnss_driver/") for line in one)
    assert one[-2:] == [b"", b""]
    assert b"Authorization" not in build_request(ALADDIN._replace(user=""), PASSWORD, 2)


def test_a_line_break_adds_no_header():
    odd = ALADDIN._replace(user="a\r\nX: y", mountpoint="a b\r\nX: y")
    request = build_request(odd, b"\r\nX: y" * 30, 2)
    assert request.startswith(b"GET /a%20b%0D%0AX:%20y HTTP/1.1\r\n")
    assert request.count(b"\n") == build_request(ALADDIN, PASSWORD, 2).count(b"\n")


@whole_and_in_pieces
@pytest.mark.parametrize("name", STREAMS)
def test_streams(name, size):
    session = begun()
    assert feed(session, b"".join(STREAMS[name]), size) == FRAMES
    assert (session.skipped_bytes, session.types) == (0, {1005: 1, 1074: 1, 1124: 1})


@whole_and_in_pieces
@pytest.mark.parametrize("name", TABLES)
def test_a_table_in_place_of_a_stream(name, size):
    session = begun()
    assert feed(session, TABLES[name], size) == []
    assert session.answer.finished
    assert not session.wants_gga(0, 10)
    assert session.verdict("closed").cause is Cause.NO_MOUNTPOINT
    names = [each.mountpoint for each in session.answer.table.sources]
    assert names == ["BEIJING", "AUTO", "WUHAN"]


@pytest.mark.parametrize("size", [1 << 20, 7])
@pytest.mark.parametrize("name", REFUSALS)
def test_refusals(name, size):
    answer, cause = REFUSALS[name]
    assert failure(answer, size).cause is cause


_PARTS = [ICY, CHUNKED, TABLE, STATION, b"\r\n", b"5\r\n", b"ERROR", b"HTTP/1.1 302 \x1b", PASSWORD]


@given(st.lists(st.sampled_from(_PARTS) | st.binary(max_size=20)), st.integers(1, 99))
def test_any_answer_ends_in_a_failure_that_is_safe_to_show(parts, size):
    session = begun()
    try:
        feed(session, b"".join(parts), size)
        text = str(session.verdict(None))
    except NtripError as error:
        text = str(error)
    assert text.isprintable()
    assert PASSWORD.decode() not in text


@pytest.mark.parametrize(
    "start", [b"ERROR ", b"HTTP/1.1 401 ", b"HTTP/1.1 302 \r\nLocation: ", ICY]
)
@pytest.mark.parametrize("padding", [0, 20, 110])
def test_a_caster_that_repeats_the_credentials_is_not_quoted(start, padding):
    for secret in (PASSWORD, CREDENTIALS):
        text = str(failure(start + b"x" * padding + secret + b"\x1b[2J\r\n\r\n"))
        assert "x" * bool(padding) + secret[:4].decode() not in text
        assert text.isprintable()


def test_the_last_chunk_ends_the_stream():
    session = begun()
    assert session.feed(CHUNKED + chunks(STATION, 9) + b"0\r\n\r\n" + STATION, 0) == [STATION]
    assert session.answer.finished


def test_a_gga_is_due_with_the_answer_and_then_by_the_interval():
    session = begun(b"HTTP/1.1 200 OK\r\n")
    assert not session.wants_gga(0, 10)
    session.feed(b"\r\n", 0)
    assert session.wants_gga(0, 10)
    assert not session.wants_gga(0, 0)
    session.on_gga_sent(2)
    assert [session.wants_gga(now, 10) for now in (11.9, 12)] == [False, True]
    assert [session.wants_gga(now, 0.1) for now in (2.9, 3)] == [False, True]


def test_each_kind_of_silence():
    assert [begun().is_overdue(now) for now in (14.9, 15)] == [False, True]
    assert begun().verdict(None).cause is Cause.NO_ANSWER

    # The connection is kept, since a fix may come at any moment. An empty frame changes nothing.
    session = begun(ICY + rtcm(b""))
    assert [session.lacks_gga(now) for now in (2.9, 3)] == [False, True]
    assert [session.is_overdue(now) for now in (119, 120)] == [False, True]
    assert session.verdict(None).cause is Cause.NEEDS_GGA

    session.on_gga_sent(100)
    session.on_gga_sent(110)
    assert not session.lacks_gga(110)
    assert [session.is_overdue(now) for now in (114.9, 115)] == [False, True]
    assert session.verdict(None).cause is Cause.SILENT

    session.feed(message(1124), 112)
    session.feed(STATION, 113)
    session.feed(b"noise" + rtcm(b""), 120)
    assert (session.age(120), session.skipped_bytes) == (8, 5)
    assert [session.is_overdue(now) for now in (127.9, 128)] == [False, True]
    assert session.verdict(None).cause is Cause.STALLED


def test_a_dribble_does_not_keep_a_connection():
    for start in (b"HTTP/1.1 200 OK\r\n", b"SOURCETABLE 200 OK\r\n\r\n"):
        session = begun(start)
        for now in range(16):
            session.feed(b"x", now)
        assert session.is_overdue(16)


def waits(back_off, causes):
    found = []
    for cause in causes:
        back_off.on_end(1000, cause)
        found.append(back_off.next_try - 1000)
    return found


def test_the_wait_doubles_and_is_never_under_ten_seconds():
    back_off = BackOff(TIMING)
    assert back_off.next_try < 0
    assert waits(back_off, [Cause.LOST] * 7) == [10, 20, 40, 80, 160, 300, 300]
    back_off.reset()
    assert back_off.next_try == 1010
    assert waits(back_off, [None, *[Cause.UNREACHABLE] * 4]) == [10, 10, 20, 40, 40]
    assert {min(waits(BackOff(TIMING), [cause] * 3)) for cause in Cause} == {10}


def test_the_version_changes_only_for_what_it_might_cure():
    assert [next_version(2, cause) for cause in (Cause.NO_ANSWER, Cause.UNAUTHORIZED)] == [1, 2]
    assert [next_version(1, cause) for cause in (Cause.NO_MOUNTPOINT, Cause.LOST)] == [2, 1]


def test_a_table_by_distance():
    sources = nearest_first(table_of(TABLE).sources, (30.5, 114.25))
    assert [(each.mountpoint, each.needs_gga, each.needs_account) for each in sources] == [
        ("WUHAN", False, False),
        ("BEIJING", False, True),
        ("AUTO", True, True),
    ]
    geod = pytest.importorskip("pyproj").Geod(ellps="WGS84")
    expected = geod.inv(114.25, 30.5, 116.4, 39.9)[2]
    assert sources[1].distance((30.5, 114.25)) == pytest.approx(expected, rel=0.005)


def test_untidy_records():
    table = table_of(
        b"STR;SHORT\nSTR;\nSTR;A;Z\xfcrich\x1b[0m;;;;;;;nan;8\n"
        + "STR;B;武汉;;;;;;;40;285.5\n".encode()
        + b"ENDSOURCETABLE"
    )
    assert table.whole
    assert [(each.mountpoint, each.identifier, each.place) for each in table.sources] == [
        ("SHORT", "", None),
        ("A", "Zürich\\x1b[0m", None),
        ("B", "武汉", (40, -74.5)),
    ]


def test_a_table_is_bounded():
    many = table_of(b"STR;A\n" * (MAX_STREAMS + 5))
    assert (many.finished, many.whole, len(many.sources)) == (True, False, MAX_STREAMS)
    assert table_of(b"x" * (MAX_TABLE_BYTES + 1)).finished


def test_alternatives_go_by_name_and_by_distance():
    near = b"".join(b"STR;N%d;;;;;;;;30.%d;114.25\n" % (n, n) for n in (9, 8, 7))
    sources = table_of(near + TABLE).sources
    assert alternatives(sources, "beijing", (30.5, 114.25)) == (
        "Nearest on offer: BEIJING (1063 km), WUHAN (11 km), N7 (22 km), N8 (33 km)"
    )
    assert alternatives(sources, "WUHAM", None).startswith("Nearest on offer: WUHAN, ")


def test_the_base_position_agrees_with_the_standard_and_with_pyrtcm():
    assert base_position(STATION) == STATION_ECEF
    assert encode_frame(STATION[3:-3]) == STATION
    assert [base_position(each) for each in (message(1005), message(1005, bytes(17)))] == [None] * 2
    assert base_position(message(1074, STATION[5:-3])) is None
    place = (-2267749.1234, 5009154.5678, -3221290.0001)
    assert base_position(encode_base_position(place)) == place
    read = pytest.importorskip("pyrtcm").RTCMReader.parse(encode_base_position(place))
    fields = (read.DF002, read.DF025, read.DF026, read.DF027)
    assert fields == pytest.approx((1005, *place), abs=1e-5)


def test_the_gga_of_a_fixed_position():
    line = fixed_gga((-33.9999999999, -70.25, 512.0), 3723.5)
    assert line.startswith("$GPGGA,010203.50,3400.00000,S,07015.00000,W,1,")
    assert pynmea2.parse(line, check=True).altitude == 512

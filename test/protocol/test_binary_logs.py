import dataclasses
import pickle
import random
import struct
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bd_gnss_driver.protocol import Cause, Parser
from bd_gnss_driver.protocol.declaration import declared_fields
from bd_gnss_driver.protocol.log_forms import LOGS, AnyLog
from bd_gnss_driver.protocol.sentences.oem_logs import BESTPOSA
from support import frames
from support.frames import bestpos_body, casic, novatel, short, unicore
from support.lines import gga, nmea, with_crc

HEADER_FIELDS = {name for name, _ in declared_fields(AnyLog)}
BESTPOS, GGA = novatel(42, bestpos_body()), nmea(gga())
RAW_IMU = struct.pack("<BBHdI6i", 1, 3, 2371, 29718.25, 0x77, 6, -5, 4, 3, -2, 1)
INTACT = [
    BESTPOS,
    short(1462, RAW_IMU),
    unicore(9999, b"$GNHDT,1.0,T*2A\r\n"),
    casic(1, 0x20, bytes(8)),
    GGA,
    with_crc("CORRIMUSA,2371,29718.25;1,0,0,0,0,0,0,0,0", start="%"),
]


def parse(data, size=None):
    parser, size = Parser(), size or len(data) or 1
    records = [r for at in range(0, len(data), size) for r in parser.feed(data[at : at + size])]
    return records + parser.flush(), parser


def wires(data, size=None):
    return [record.wire for record in parse(data, size)[0]]


def bare(pieces):
    return [each if each[0] > 127 else each.rstrip() for each in pieces]


def values(record):
    return {name: getattr(record, name) for name, _ in declared_fields(type(record))}


def test_a_binary_log_reads_as_its_text_twin():
    text = with_crc(
        "BESTPOSA,COM1,0,62.5,FINESTEERING,2371,29718.250,02000020,b1f6,113;SOL_COMPUTED,"
        'NARROW_INT,30.5,114.25,50.0,-10.0,WGS84,0.25,0.5,0.75,"7",1.5,0.0,20,18,17,16,00,01,30,03'
    )
    binary, twin = parse(BESTPOS + text)[0]
    assert (binary.type, twin.type) == ("BESTPOSB", "BESTPOSA")
    assert isinstance(binary, BESTPOSA)
    assert values(binary) == values(twin)
    assert binary.encode() == BESTPOS
    assert pickle.loads(pickle.dumps(binary)) == binary
    with pytest.raises(dataclasses.FrozenInstanceError):
        binary.latitude = 0.0


def test_short_headers():
    text = with_crc("RAWIMUSXA,2371,29718.25;01,3,2371,29718.25,00000077,6,-5,4,3,-2,1", start="%")
    binary, twin = parse(short(1462, RAW_IMU) + text)[0]
    assert (binary.type, twin.type, twin.encode()) == ("RAWIMUSXB", "RAWIMUSXA", text)
    assert values(binary) == values(twin)
    assert (twin.week, twin.seconds, twin.imu_type, twin.time_status) == (2371, 29718.25, 3, None)
    assert (twin.acceleration_z, twin.acceleration_minus_y, twin.gyro_x) == (6, -5, 1)


def test_unicore_has_a_header_and_a_meaning_of_type_52_of_its_own():
    body = bestpos_body(kind=52) + struct.pack("<IIffdddff", 0, 8, 0, 0, 5, 90, -1, 0.5, 0.25)
    nav, position = parse(unicore(2118, body) + novatel(42, bestpos_body(kind=52)))[0]
    assert (nav.type, nav.time_system, nav.time_status) == ("BESTNAVB", "GPS", "FINE")
    assert (nav.seconds, nav.leap_seconds, nav.idle) == (29718.25, 18, 92)
    assert (nav.speed, nav.velocity_up_sigma, nav.speed_sigma) == (5, 0.5, 0.25)
    assert (nav.solution_type, position.solution_type) == ("INS", "INS_SBAS")


# Header, body and CRC, by the makers' tables.
LENGTHS = {
    **dict.fromkeys(["BESTPOSB", "BESTGNSSPOSB", "PSRPOSB"], 28 + 72),
    **dict.fromkeys(["BESTVELB", "BESTGNSSVELB", "PSRVELB"], 28 + 44),
    # Of these two, only the leading fields are read.
    "JAMSTATUSB": 24 + 6,
    "FREQJAMSTATUSB": 24 + 10,
    "HEADINGB": 28 + 44,
    "DUALANTENNAHEADINGB": 28 + 44,
    "HEADING2B": 28 + 48,
    "INSPVAB": 28 + 88,
    "INSPVASB": 12 + 88,
    "INSPVAXB": 28 + 126,
    "INSCOVB": 28 + 228,
    "INSCOVSB": 12 + 228,
    "INSATTQSB": 12 + 48,
    "INSSTDEVB": 28 + 52,
    **dict.fromkeys(["CORRIMUDATASB", "IMURATECORRIMUSB", "CORRIMUSB"], 12 + 60),
    "CORRIMUDATAB": 28 + 60,
    "RAWIMUB": 28 + 40,
    "RAWIMUXB": 28 + 40,
    "RAWIMUSB": 12 + 40,
    "RAWIMUSXB": 12 + 40,
    "BESTNAVB": 24 + 120,
    "PVTSLNB": 24 + 142 + 6,
    "UNIHEADINGB": 24 + 44,
    "AGRICB": 24 + 228,
}


@pytest.mark.parametrize("name", [name for name in LOGS if name.endswith("B")])
def test_every_binary_form_holds_what_the_text_does(name):
    text_form = next(iter(LOGS[name].forms.values()))
    (sample,) = parse(text_form.layout.sample.encode())[0]
    frame = LOGS[name](**values(sample)).encode()
    (record,) = parse(frame)[0]
    assert (record.type, len(frame) - 4, record.encode()) == (name, LENGTHS[name], frame)
    for field, value in values(sample).items():
        if field not in HEADER_FIELDS - {"week", "seconds"} and "reserved" not in field:
            expected = pytest.approx(value, rel=1e-7) if isinstance(value, float) else value
            assert getattr(record, field) == expected, field


@pytest.mark.parametrize(
    "change", [{"latitude": None}, {"latitude": 91.0}, {"datum": "MARS"}, {"station": "12345"}]
)
def test_what_the_binary_form_cannot_hold_is_not_encoded(change):
    record = dataclasses.replace(parse(BESTPOS)[0][0], **change)
    with pytest.raises(ValueError, match=f"BESTPOSB {next(iter(change))}"):
        record.encode()


def test_a_longer_header_or_body_is_of_newer_firmware():
    longer = novatel(42, bestpos_body() + bytes(8), more_header=bytes(4), kind=2)
    assert parse(longer)[0] == parse(BESTPOS)[0]


def test_a_bad_minor_value_is_none():
    (record,), parser = parse(novatel(42, bestpos_body(age=float("nan"))))
    assert (record.latitude, record.correction_age) == (30.5, None)
    assert parser.bad_fields == {"BESTPOSB.correction_age": 1}


@pytest.mark.parametrize("body", [bestpos_body(latitude=float("nan")) + GGA, bestpos_body()[:-1]])
def test_an_intact_frame_that_cannot_be_right_is_refused_whole(body):
    records, parser = parse(novatel(42, body))
    assert (records, parser.damage) == ([], {Cause.BAD_FIELD: 1})


@pytest.mark.parametrize(
    ("frame", "name"),
    [
        (novatel(43, GGA), "NovAtel 43"),
        (novatel(42, bestpos_body(), kind=1), "NovAtel 42 of the second antenna"),
        (novatel(42, b"\1\0\0\0OK", kind=0x80), "NovAtel 42 reply"),
        (unicore(2119, GGA), "Unicore 2119"),
        (casic(0x11, 3, bytes(88)), "CASIC 11-03"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_undeclared_frame_is_named(frame, name):
    (record,) = parse(frame)[0]
    assert (record.type, record.address, record.encode()) == ("unknown", name, frame)


@pytest.mark.parametrize("size", [None, 1])
def test_foreign_frames_are_counted_and_hide_no_sentence(size):
    foreign = frames.rtcm_1005(GGA)
    records, parser = parse(foreign + GGA + foreign, size)
    assert (len(records), parser.sentences, parser.skipped_bytes, parser.damage) == (1, 1, 0, {})
    assert parser.foreign == {"RTCM": 2}


def test_a_frame_keeps_a_check_that_looks_like_a_line_end():
    made = (novatel(42, bestpos_body(), milliseconds=count) for count in range(9999))
    frame = next(each for each in made if each.endswith(b"\n"))
    assert wires(frame) == [frame]


@pytest.mark.parametrize("victim", [*INTACT[:2], frames.ubx(bytes(20)), frames.sbf(bytes(20))])
def test_no_cut_or_flipped_bit_costs_a_neighbour(victim):
    for at in range(len(victim)):
        flipped = victim[:at] + bytes([victim[at] ^ 1 << at % 8]) + victim[at + 1 :]
        for broken in (victim[:at], flipped):
            assert wires(GGA + broken + BESTPOS + GGA) == bare([GGA, BESTPOS, GGA])


def test_a_damaged_length_holds_nothing_up():
    assert len(Parser().feed(BESTPOS[:9] + b"\x20" + BESTPOS[10:] + BESTPOS)) == 1
    assert len(Parser().feed(novatel(43, b"")[:8] + b"\xff\xff" + GGA)) == 1


def test_noise_between_frames_and_lines_costs_none():
    chance = random.Random(2)
    pieces = chance.choices(INTACT, k=1500)
    stream = b"".join(chance.randbytes(chance.randrange(60)) + each for each in pieces)
    assert wires(stream, 512) == bare(pieces)


_PIECES = st.sampled_from([*INTACT, frames.ubx(GGA), frames.sbf(b""), frames.rtcm_1005(b"1")])
_CUT = st.builds(lambda piece, length: piece[:length], _PIECES, st.integers(1, 30))


@given(st.lists(_PIECES | _CUT | st.binary(max_size=9), max_size=12), st.integers(1, 40))
def test_any_chunking_gives_the_same(pieces, size):
    (whole, first), (chunked, second) = parse(b"".join(pieces)), parse(b"".join(pieces), size)
    assert whole == chunked
    assert (first.damage, first.foreign) == (second.damage, second.foreign)


def test_real_frames_all_decode_and_encode_to_the_same_bytes(captures):
    seen = Counter()
    for path in [*captures.glob("novatel/*.gps"), *captures.glob("other/gpsd-binary/*.log")]:
        records, parser = parse(path.read_bytes(), 4096)
        assert (parser.damage, parser.bad_fields) == ({}, {})
        binary = [record for record in records if record.wire[0] > 127]
        assert [record.encode() for record in binary] == [record.wire for record in binary]
        seen.update(record.type for record in binary)
    assert (seen["IMURATECORRIMUSB"], seen["HEADING2B"], seen["NAV-PV"]) == (766, 12, 130)

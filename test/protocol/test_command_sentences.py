"""Commands, replies and INS aiding, against values read off the specs."""

import dataclasses
import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.protocol.sentences.inertial import AIDING_CHECKSUMS, AidingFrame
from bd_gnss_driver.protocol.sentences.module_commands import antenna_status
from bd_gnss_driver.protocol.sentences.precision_replies import NovatelReply
from support.lines import gga, nmea

RATES = "gga gll gsa gsv rmc vtg zda txt dhv lps".split()  # noqa: SIM905
LINES = [
    (b"$PCAS00*01\r\n", "PCAS00", {}),
    (b"$PCAS01,3*1F\r\n", "PCAS01", {"baud_index": 3}),
    (b"$PCAS02,3000*2C\r\n", "PCAS02", {"interval": 3000}),
    (
        nmea("PCAS03,0,1,2,3,4,5,6,7,8,9,,,1,2,,,,3"),
        "PCAS03",
        {**dict(zip(RATES, range(10), strict=True)), "utc": 1, "gst": 2, "tim": 3},
    ),
    (b"$PCAS04,1*18\r\n", "PCAS04", {"systems": 1}),
    (nmea("PCAS05,9"), "PCAS05", {"version": 9}),
    (nmea("PCAS06,5"), "PCAS06", {"item": 5}),
    (b"$PCAS10,0*1C\r\n", "PCAS10", {"start": 0}),
    (b"$PMTK001,320,2*30\r\n", "PMTK001", {"command": 320, "flag": 2}),
    (b"$PMTK010,001*2E\r\n", "PMTK010", {"event": 1}),
    (nmea("PMTK011,MTKGPS"), "PMTK011", {"text": "MTKGPS"}),
    *((nmea(f"PMTK{number}"), f"PMTK{number}", {}) for number in (101, 102, 103, 104, 605)),
    (b"$PMTK161,1*29\r\n", "PMTK161", {"mode": 1}),
    (nmea("PMTK220,200"), "PMTK220", {"interval": 200}),
    (nmea("PMTK251,57600"), "PMTK251", {"baud": 57600}),
    (
        nmea("PMTK314,1,2,3,4,5,0,1,2,0,0,0,0,0,0,0,0,0,3,4"),
        "PMTK314",
        {"gll": 1, "rmc": 2, "vtg": 3, "gga": 4, "gsa": 5, "gsv": 0, "grs": 1, "gst": 2, "zda": 3},
    ),
    (nmea("PMTK314,-1"), "PMTK314", {"gll": -1, "rmc": None}),
    (
        nmea("PMTK353,1,0,0,0,1"),
        "PMTK353",
        {"gps": True, "glonass": False, "galileo": False, "beidou": True},
    ),
    (nmea("PMTK705,AXN_1.30,0145,IT500"), "PMTK705", {"release": "AXN_1.30", "build": "0145"}),
    (b"$CCSIR,2,1*4B\r\n", "SIR", {"talker": "CC", "mode": 2, "start": 1}),
    (b"$command,unlog,response: OK*21\r\n", "command", {"command": "unlog", "response": "OK"}),
    (b"<OK\r\n", "REPLY", {"accepted": True, "reason": None}),
    (
        b"<ERROR:Invalid Message ID\r\n",
        "REPLY",
        {"accepted": False, "reason": "Invalid Message ID"},
    ),
    (b"$CCRMO,GGA,2,60*09\r\n", "RMO", {"target": "GGA", "mode": 2, "period": 60}),
    (b"$CCRMO,,4,1.5*62\r\n", "RMO", {"target": None, "mode": 4, "period": 1.5}),
    (b"$CCRMO,,3,*4F\r\n", "RMO", {"mode": 3, "period": None}),
    (nmea("CCCOM,9600,8,1,0"), "COM", {"baud": 9600, "data_bits": 8, "stop_bits": 1, "parity": 0}),
    (nmea("CCRIS,"), "RIS", {}),
    (
        nmea("CCGLS,3030.0000,S,11415.0000,W,50.5,M,P,010226,000130.00,2"),
        "GLS",
        {"latitude": -30.5, "longitude": -114.25, "altitude": 50.5, "precise": True}
        | {"date": datetime.date(2026, 2, 1), "time": 90, "start": 2},
    ),
    (
        nmea("CCIHI,010000.50,1.0,2.0,3.0,-4.0,-5.0,-6.0"),
        "IHI",
        {"time": 3600.5, "velocity_north": 1, "velocity_east": 2, "velocity_up": 3}
        | {"acceleration_north": -4, "acceleration_east": -5, "acceleration_up": -6},
    ),
    (
        nmea("BDIHO,9,2,000001.00,7,1.0,2.0,3.0,4.0,5.0,6.0,7.5,8.0,9.0,10.0"),
        "IHO",
        {"total": 9, "number": 2, "time": 1, "prn": 7, "x": 1, "y": 2, "z": 3, "velocity_x": 4}
        | {"velocity_y": 5, "velocity_z": 6, "pseudorange": 7.5, "pseudorange_rate": 8}
        | {"pseudorange_bias": 9, "pseudorange_rate_bias": 10},
    ),
]


def with_start(line):
    """Unicore's XOR, which covers the first character too."""
    check = 0
    for byte in line:
        check ^= byte
    return b"%s*%02X\r\n" % (line, check)


LINES += [
    (
        with_start(b"$CONFIG,COM2,CONFIG COM2 9600"),
        "CONFIG",
        {"item": "COM2", "command": "CONFIG COM2 9600"},
    ),
    (
        with_start(b"#MODE,81,GPS,FINE,2230,547967000,0,0,18,518;MODE ROVER UAV,HEADINGMODE LOW"),
        "MODE",
        {"week": 2230, "milliseconds": 547967000, "leap_seconds": 18, "delay": 518}
        | {"mode": "MODE ROVER UAV", "heading_mode": "HEADINGMODE LOW"},
    ),
]


@pytest.mark.parametrize(("line", "kind", "values"), LINES)
def test_field_values_and_the_way_back(line, kind, values):
    [record] = Parser().feed(line)
    assert record.type == kind
    assert {name: getattr(record, name) for name in values} == values
    assert record.encode() == line


def test_extra_fields_and_commas_in_a_reply():
    [ack, reply] = Parser().feed(
        b"$PMTK001,353,3,1,1,1,0,0,15*00\r\n"
        + with_start(b"$command,a,b,response: PARSING FAILD GRAMMAR ERROR,x")
    )
    assert (ack.command, ack.flag) == (353, 3)
    assert (reply.command, reply.response) == ("a,b", "PARSING FAILD GRAMMAR ERROR,x")


@pytest.mark.parametrize(
    ("line", "state"),
    [
        (b"$GNTXT,01,01,01,ANTENNA OK*2B\r\n", "ok"),
        (b"$GPTXT,01,01,01,ANTENNA OPEN*25\r\n", "open"),
        (b"$GPTXT,01,01,01,ANTENNA SHORT*63\r\n", "short"),
        (b"$GPTXT,01,01,02,ANTSTATUS=OPEN*2B\r\n", "open"),
        (nmea("GPTXT,01,01,02,ANTSUPERV=AC SD PDoS SR"), None),
    ],
)
def test_antenna_status(line, state):
    assert antenna_status(*Parser().feed(line)) == state


# Centimetres, cm/s, mm/s^2 and tenths of a microsecond, most significant byte first.
AIDING = bytes.fromhex(
    "55aa0129 00000064 ffffff9c 01000000 00000096 fffffffe 00000000"
    "000003e8 fffffc18 00000001 004c4b40 fe"
)
AIDED = AidingFrame(
    **{"x": 1.0, "y": -1.0, "z": 167772.16, "velocity_x": 1.5, "velocity_y": -0.02}
    | {"velocity_z": 0.0, "acceleration_x": 1.0, "acceleration_y": -1.0, "acceleration_z": 0.001}
    | {"since_pps": 0.5, "pps_count": 254}
)


def test_the_binary_aiding_frame():
    check = 0
    for byte in AIDING:
        check ^= byte
    assert AIDED.encode() == AIDING + bytes([check])
    assert Parser().feed(AIDING + bytes([check])) == [AIDED]
    summed = dataclasses.replace(AIDED, checksum="sum_after_sync")
    assert summed.encode() == AIDING + bytes([sum(AIDING[2:]) % 256])
    # The catalogued check value of CRC-8/SMBUS.
    assert AIDING_CHECKSUMS["crc8"](b"123456789") == 0xF4


@given(st.lists(st.integers(-(10**7), 10**7), min_size=9, max_size=9), st.integers(0, 2**32 - 1))
def test_an_aiding_frame_comes_back(steps, ticks):
    names = [field.name for field in dataclasses.fields(AidingFrame)][2:11]
    scales = [100] * 6 + [1000] * 3
    values = {name: step / scale for name, step, scale in zip(names, steps, scales, strict=True)}
    record = AidingFrame(**values, since_pps=ticks / 10**7, pps_count=ticks % 256)
    assert Parser().feed(record.encode()) == [record]


@pytest.mark.parametrize(
    "header", [b"<", b"<OK", b"<ERROR:", b"<ERROR:Inv", *(AIDING[:size] for size in range(1, 42))]
)
def test_a_false_or_cut_header_costs_no_sentence(header):
    for second in range(40):
        lines = nmea(gga(second), gga(second + 1))
        assert [each.type for each in Parser().feed(header + lines)] == ["GGA", "GGA"]


def test_novatel_replies_between_prompts_byte_by_byte():
    parser, stream = Parser(), b"\r\n<OK\r\n[COM1]" + nmea(gga()) + b"<OKAY\r\n<ERROR:No\r\n[COM1]"
    records = [record for byte in stream for record in parser.feed(bytes([byte]))]
    assert [each.type for each in records] == ["REPLY", "GGA", "REPLY"]
    assert records[2] == NovatelReply(accepted=False, reason="No")

"""What we write to a Septentrio, and what we make of its answers."""

import pytest
from pysbf2 import SBF_MSGIDS

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.terminal.commands import baud_set_by, frame_command
from bd_gnss_driver.terminal.configuration import Configuration
from bd_gnss_driver.terminal.dialects import DIALECTS
from bd_gnss_driver.terminal.guard import Guard
from bd_gnss_driver.terminal.outcome import Refused, Result
from bd_gnss_driver.terminal.replies import watch_for
from support.corrections import rtcm
from support.lines import gga, nmea

SEPTENTRIO = DIALECTS["septentrio"]
DONE = b"$R: getPVTMode\r\n  PVTMode, Rover, all, auto\r\nUSB1>"
REFUSAL = b"$R? setSBFOutput: Argument 'Messages' is invalid!\r\nUSB1>"


def planned(now=None, answer=DONE, port="", **settings):
    dialect = SEPTENTRIO(port)
    dialect.learn(*Parser().feed(answer + b"$"))
    changes = dialect.plan(Configuration.parse(**settings), now or Configuration())
    guard, lines = Guard(), []
    for command in (each for change in changes for each in change.commands):
        guard.check(command)
        guard.note_written(command)
        lines.append(command.decode().removesuffix("\r\n"))
    return lines


def turned_on(**settings):
    return [line for line in planned(**settings) if not line.endswith("none,none,off")]


def test_each_period_gets_a_stream_on_the_port_that_the_prompt_names():
    sentences = ["PVTGeodetic", "RFStatus:10", "atteuler", "ExtSensorMeas", "GSV:20"]
    assert planned(rate_hz=10, sentences=sentences) == [
        "setDataInOut,USB1,auto,+SBF+NMEA",
        *(f"setSBFOutput,Stream{n},none,none,off" for n in "1234"),
        "setSBFOutput,Stream1,USB1,+PVTGeodetic,msec100",
        "setSBFOutput,Stream1,USB1,+AttEuler,msec100",
        "setSBFOutput,Stream2,USB1,+RFStatus,sec1",
        "setSBFOutput,Stream3,USB1,+ExtSensorMeas,OnChange",
        *(f"setNMEAOutput,Stream{n},none,none,off" for n in "1234"),
        "setNMEAOutput,Stream1,USB1,+GSV,sec2",
    ]


def test_the_blocks_are_spelt_as_pysbf2_spells_them():
    theirs = {each[0] if isinstance(each, tuple) else each for each in SBF_MSGIDS.values()}
    blocks = [name for name in SEPTENTRIO.sentences if name in SEPTENTRIO.sizes]
    ours = {line.split(",")[3][1:] for line in turned_on(sentences=blocks)[1:]}
    assert len(ours) == len(blocks) and ours - theirs <= {"INSNavGeod", "ExtSensorMeas"}


def test_a_new_rate_keeps_the_period_of_what_is_slower():
    now = Configuration(10.0, sentences={"PVTGEODETIC": 1, "RFSTATUS": 11})
    assert turned_on(now=now, rate_hz=20)[1:] == [
        "setSBFOutput,Stream1,USB1,+PVTGeodetic,msec50",
        "setSBFOutput,Stream2,USB1,+RFStatus,sec1",
    ]


def test_the_other_settings():
    assert planned(port="COM2", baud=460800, save=True) == [
        "setCOMSettings,COM2,baud460800",
        "exeCopyConfigFile,Current,Boot",
    ]
    assert [line.partition(",")[2] for line in planned(constellations=["beidou", "gps"])] == [
        *("+GPS", "+BEIDOU", "-GLONASS", "-GALILEO", "-QZSS", "-NAVIC")
    ]
    command = b"scs, COM2, baud9600\r\n"
    assert [baud_set_by(command, port) for port in ("COM2", "COM1", "")] == [9600, None, None]
    guard = Guard()
    for command in (*SEPTENTRIO.restarts.values(), SEPTENTRIO.save_command) * 2:
        guard.check(command)
        guard.note_written(command)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"rate_hz": 10, "sentences": ["GSV:3"]}, "period of GSV to 0.3 s"),
        ({"rate_hz": 10}, "give sentences too"),
        ({"sentences": ["GGA", "RMC:2", "GSA:5", "GSV:10", "ZDA:30"]}, "4 different periods"),
        ({"sentences": ["GGA"], "answer": b"$R: getPVTMode\r\n"}, "set receiver_port"),
    ],
)
def test_what_it_cannot_do_is_named(settings, words):
    with pytest.raises(Refused, match=words):
        planned(**settings)


@pytest.mark.parametrize("size", [1, 1000])
def test_a_reply_ends_at_its_prompt_and_one_that_is_cut_off_costs_no_sentence(size):
    stream = DONE + REFUSAL + nmea(gga()) + DONE[:25] + nmea(gga()) + DONE[:9] + nmea(gga())
    parser = Parser()
    records = [x for at in range(0, len(stream), size) for x in parser.feed(stream[at : at + size])]
    assert [(x.accepted, x.prompt) if x.type == "R" else x.type for x in records] == [
        *((True, "USB1"), (False, "USB1"), "GGA", (True, None), "GGA", "GGA")
    ]
    assert [each.encode() for each in records[:2]] == [DONE, REFUSAL]


def test_a_command_is_answered_by_its_echo_or_by_a_refusal():
    def outcome(watch, *replies):
        for record in Parser().feed(b"".join(replies)):
            watch.feed(record)
        return watch.outcome()

    command = frame_command("setSBFOutput, Stream1, USB1, Nothing")
    assert outcome(watch_for(command), DONE).result is Result.TIMED_OUT
    assert "Argument 'Messages' is invalid" in outcome(watch_for(command), DONE, REFUSAL).detail
    said = outcome(watch_for(SEPTENTRIO.query), b"$R? SSSSSSSSSS: Invalid command!\r\nUSB1>", DONE)
    assert said == (Result.ACKNOWLEDGED, "", ("$R: getPVTMode PVTMode, Rover, all, auto USB1>",))
    assert outcome(SEPTENTRIO().watch_words(b"gpm\r\n"), b"$R: gpm\r\nUSB1>").success
    assert outcome(watch_for(b"SETINSROTATION RBV 0 0 0\r\n"), b"<OK\r\n").success


@pytest.mark.parametrize(
    "text",
    [
        "factoryReset",
        "exeCopyConfigFile, RxDefault, Boot",
        "eccf,rxdefault,current",
        "exeResetReceiver, Hard, PVTData+SatData+BaseStations+Config",
        "erst,,all",
        "emd, DSK1, Format",
        "exeRemoveFile, DSK1, all",
        "erf,DSK1,log.sbf",
    ],
)
def test_the_guard_refuses_what_erases_whole_split_or_within_rtcm(text):
    command, guard = frame_command(text), Guard()
    for frame, is_binary in ((command, False), (rtcm(command), True)):
        with pytest.raises(Refused, match="erases"):
            Guard().check(frame, binary=is_binary)
    with pytest.raises(Refused, match="erases"):
        for byte in command:
            guard.check(bytes([byte]))
            guard.note_written(bytes([byte]))

"""What we write to a u-blox, and what we make of its answers, as pyubx2 reads and builds them."""

from pathlib import Path

import pytest
import yaml
from pyubx2 import GET, POLL, SET, UBX_CONFIG_DATABASE, UBX_MSGIDS, UBXMessage, UBXReader

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.terminal.commands import baud_set_by, frame_command
from bd_gnss_driver.terminal.configuration import Configuration
from bd_gnss_driver.terminal.dialects import DIALECTS
from bd_gnss_driver.terminal.dialects.generic import Dispensable
from bd_gnss_driver.terminal.guard import Guard
from bd_gnss_driver.terminal.outcome import Refused, Result
from bd_gnss_driver.terminal.replies import watch_for
from support.corrections import rtcm

CONFIG = Path(__file__).parents[2] / "config"
UBLOX = DIALECTS["ublox"]
F9P = ("PROTVER=27.31", "GPS;GLO;GAL;BDS", "SBAS;QZSS")
X20 = ("PROTVER=50.02", "GPS;GAL;BDS", "SBAS;QZSS", "NAVIC")
M8N = ("PROTVER=18.00", "GPS;GLO;GAL;BDS", "SBAS;IMES;QZSS")
OLD_M8 = ("PROTVER 15.00", "GPS;SBAS;GLO;BDS;QZSS")


def record(message):
    (found,) = Parser().feed(message.serialize())
    return found


def version(lines):
    extensions = {f"extension_{n:02}": x.encode().ljust(30, b"\0") for n, x in enumerate(lines, 1)}
    body = b"ROM".ljust(30, b"\0") + b"00190000\0\0" + b"".join(extensions.values())
    return UBXMessage("MON", "MON-VER", GET, payload=body)


def planned(lines, port="UART1", now=None, **settings):
    dialect = UBLOX(port)
    dialect.learn(record(version(lines)))
    changes = dialect.plan(Configuration.parse(**settings), now or Configuration())
    commands = [command for change in changes for command in change.commands]
    guard = Guard()
    for command in commands:
        guard.check(command)
        guard.note_written(command)
    return commands


def keys(**values):
    return UBXMessage.config_set(1, 0, [(f"CFG_{x}", n) for x, n in values.items()]).serialize()


def read(command):
    return UBXReader.parse(command, msgmode=SET)


def verdict(name, identity):
    (code,) = (code for code, each in UBX_MSGIDS.items() if each == identity)
    return record(UBXMessage("ACK", f"ACK-{name}", GET, clsID=code[0], msgID=code[1]))


def test_the_answers_read_as_pyubx2_reads_them():
    theirs = UBXReader.parse(version(F9P).serialize())
    ours = record(theirs)
    texts = [
        theirs.swVersion,
        theirs.hwVersion,
        *(getattr(theirs, f"extension_0{n}") for n in "123"),
    ]
    assert [ours.software, ours.hardware, *(each.text for each in ours.extensions)] == [
        each.rstrip(b"\0").decode() for each in texts
    ]
    for name in ("ACK", "NAK"):
        answer = verdict(name, "CFG-VALSET")
        assert (answer.type, answer.command_class, answer.command_id) == (f"ACK-{name}", 6, 0x8A)


@pytest.mark.parametrize("name", UBLOX.sentences)
def test_each_message_has_its_key_on_each_port_and_its_id(name):
    group = f"UBX_{name.replace('-', '_')}" if "-" in name else f"NMEA_ID_{name}"
    for port in UBLOX.ports:
        assert planned(F9P, port, sentences=[f"{name}:7"])[0] == keys(
            **{f"MSGOUT_{group}_{port}": 7}
        )
    command = planned(M8N, sentences=[f"{name}:7"])[0]
    assert read(command).identity == "CFG-MSG"
    assert (UBX_MSGIDS[command[6:8]], command[8:-2]) == (name, b"\7")


def test_settings_by_keys():
    assert UBLOX.query == UBXMessage("MON", "MON-VER", POLL).serialize()
    assert planned(F9P, rate_hz=10) == [keys(RATE_MEAS=100, RATE_NAV=1)]
    assert planned(F9P, "", baud=460800) == [keys(UART1_BAUDRATE=460800)]
    assert planned(F9P, "UART2", baud=9600) == [keys(UART2_BAUDRATE=9600)]
    for port in UBLOX.ports:
        assert planned(F9P, port, sentences=["GGA"])[1:] == [keys(**{f"{port}OUTPROT_NMEA": 1})]
    with pytest.raises(Refused, match="USB, which has no rate"):
        planned(F9P, "USB", baud=9600)


def test_only_the_constellations_that_the_model_has_are_named():
    on = {"SIGNAL_GPS_ENA": 1, "SIGNAL_GAL_ENA": 0, "SIGNAL_BDS_ENA": 1, "SIGNAL_QZSS_ENA": 0}
    assert planned(F9P, constellations=["gps", "beidou"]) == [keys(**on, SIGNAL_GLO_ENA=0)]
    assert planned(X20, constellations=["gps", "beidou"]) == [keys(**on, SIGNAL_NAVIC_ENA=0)]


def test_what_a_firmware_may_lack_stands_alone_and_can_be_done_without():
    now = Configuration(sentences={"GGA": 1})
    commands = planned(F9P, "", now, sentences=["NAV-PVT", "SEC-SIG:5"])
    assert [(each, isinstance(each, Dispensable)) for each in commands] == [
        (keys(MSGOUT_NMEA_ID_GGA_UART1=0), False),
        (keys(MSGOUT_NMEA_ID_GGA_USB=0), True),
        (keys(MSGOUT_UBX_NAV_PVT_UART1=1), False),
        (keys(MSGOUT_UBX_NAV_PVT_USB=1), True),
        (keys(MSGOUT_UBX_SEC_SIG_UART1=5), True),
        (keys(MSGOUT_UBX_SEC_SIG_USB=5), True),
        (keys(ITFM_ENABLE=1), True),
    ]


@pytest.mark.parametrize("lines", [M8N, OLD_M8, ()])
def test_an_m8_gets_messages(lines):
    (rate,) = planned(lines, rate_hz=5)
    assert (
        rate == UBXMessage("CFG", "CFG-RATE", SET, measRate=200, navRate=1, timeRef=1).serialize()
    )
    (port,) = planned(lines, baud=115200)
    eight_n_one = {"charLen": 3, "parity": 4, "nStopBits": 0}
    protocols = dict.fromkeys(("inUBX", "inNMEA", "inRTCM", "outUBX", "outNMEA"), 1)
    wanted = UBXMessage(
        "CFG", "CFG-PRT", SET, portID=1, baudRate=115200, **eight_n_one, **protocols
    )
    assert port == wanted.serialize()
    monitor = read(planned(lines, sentences=["MON-HW"])[1])
    assert (monitor.identity, monitor.enable, monitor.algorithmBits) == ("CFG-ITFM", 1, 0x16B156)


def test_an_m8p_keeps_rtcm_3_through_a_change_of_baud():
    port = read(*planned(("PROTVER=20.30",), baud=115200))
    assert (port.inRTCM3, port.outRTCM3, port.inUBX, port.outUBX) == (1, 1, 1, 1)


@pytest.mark.parametrize(("lines", "off"), [(M8N, {2, 5, 6}), (OLD_M8, {5, 6})])
def test_an_m8s_constellations(lines, off):
    message = read(*planned(lines, constellations=["gps", "beidou"]))
    blocks = [
        [getattr(message, f"{name}_{n + 1:02}") for name in ("gnssId", "enable", "sigCfMask")]
        for n in range(message.numConfigBlocks)
    ]
    assert blocks == [[number, number not in off, 1] for number in sorted({0, 3} | off)]


def test_a_save_clears_nothing_and_a_restart_keeps_the_settings():
    save = read(*planned(F9P, save=True))
    assert (save.identity, save.clearMask, save.loadMask) == ("CFG-CFG", bytes(4), bytes(4))
    assert (save.saveMask, save.devBBR, save.devFlash) == (b"\x1f\x1f\0\0", 1, 1)
    starts = [read(UBLOX().restart(mode, Configuration())) for mode in ("hot", "warm", "cold")]
    assert [(each.identity, each.resetMode, each.eph, each.alm, each.pos) for each in starts] == [
        ("CFG-RST", 2, *forgotten) for forgotten in ((0, 0, 0), (1, 0, 0), (1, 1, 1))
    ]


def test_the_pairs_files_link_the_two_by_uart2():
    def commands(name):
        given = yaml.safe_load((CONFIG / name).read_text())["/**"]["ros__parameters"]
        return [frame_command(each) for each in given["startup_commands"]]

    types = ("4072_0", 1074, 1084, 1094, 1124, 1230)
    assert commands("ublox_moving_base.yaml") == [
        keys(UART2_BAUDRATE=460800, UART2OUTPROT_RTCM3X=1),
        keys(**{f"MSGOUT_RTCM_3X_TYPE{each}_UART2": 1 for each in types}),
    ]
    assert commands("ublox_heading.yaml") == [keys(UART2_BAUDRATE=460800, UART2INPROT_RTCM3X=1)]


@pytest.mark.parametrize(
    "typed",
    [
        "CFG-VALSET 30210001=100",
        "ubx-cfg-valset 0x30210001=0x64",
        "B5 62 06 8A 0A 00 00 01 00 00 01 00 21 30 64 00 51 B9",
        "b562068a0a0000010000010021306400",
    ],
)
def test_typed_commands(typed):
    assert frame_command(typed) == keys(RATE_MEAS=100)


def test_a_typed_value_may_be_negative():
    key, _ = UBX_CONFIG_DATABASE["CFG_NAVSPG_INFIL_MINELEV"]
    assert frame_command(f"CFG-VALSET {key:X}=-5") == keys(NAVSPG_INFIL_MINELEV=-5)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("CFG-VALSET", "1 to 64 keys"),
        *(
            (f"CFG-VALSET {x}", "write it as")
            for x in ("30210001", "RATE=1", "1=1", "20110021=256")
        ),
        *((f"CFG-VALSET {x}", "write it as") for x in ("-1=1", "130210001=1", "30210001=1=2")),
        ("B5 62 0A 0", "pairs of hex digits"),
        ("B5 62", "must have 6 bytes"),
        ("B5 62 0A 04 01 00", "must have 7 bytes"),
        ("B5 62 0A 04 00 00 0E 35", "the checksum is 0E 35 but the bytes give 0E 34"),
    ],
)
def test_a_typed_command_that_cannot_be_right_is_refused(typed, words):
    with pytest.raises(Refused, match=words):
        frame_command(typed)


def outcome(command, *records):
    watch = watch_for(command)
    for each in records:
        if not watch.done:
            watch.feed(each)
    return watch.outcome()


def test_a_command_is_answered_only_by_the_verdict_that_names_it():
    command = keys(MSGOUT_UBX_NAV_COV_USB=1)
    others = (verdict("NAK", "CFG-RATE"), verdict("ACK", "CFG-MSG"), record(version(F9P)))
    assert outcome(command, *others).result is Result.TIMED_OUT
    done = outcome(command, *others, verdict("ACK", "CFG-VALSET"))
    assert done == (Result.ACKNOWLEDGED, "", ("B5 62 05 01 02 00 06 8A 98 C1",))
    refused = outcome(command, verdict("NAK", "CFG-VALSET"))
    assert refused.result is Result.REJECTED and "CFG-VALSET NAV-COV on USB" in refused.detail


def test_a_poll_gives_its_message_and_a_restart_expects_nothing():
    (reply,) = outcome(UBLOX.query, record(version(F9P))).replies
    assert bytes.fromhex(reply) == version(F9P).serialize()
    rate = UBXMessage("CFG", "CFG-RATE", GET, measRate=200)
    poll = UBXMessage("CFG", "CFG-RATE", POLL).serialize()
    replies = outcome(poll, record(rate), verdict("ACK", "CFG-RATE")).replies
    assert (len(replies), bytes.fromhex(replies[0])) == (2, rate.serialize())
    assert outcome(UBLOX().restart("hot", Configuration())).result is Result.SENT


def test_the_line_follows_only_a_baud_rate_of_its_own_port():
    first, second = keys(RATE_MEAS=100, UART1_BAUDRATE=9600), keys(UART2_BAUDRATE=57600)
    assert [baud_set_by(first, port) for port in ("", "UART2", "USB")] == [9600, None, None]
    assert [baud_set_by(second, port) for port in ("", "UART2")] == [None, 57600]
    assert baud_set_by(*planned(M8N, baud=19200)) == 19200
    in_flash = UBXMessage.config_set(4, 0, [("CFG_UART1_BAUDRATE", 9600)]).serialize()
    assert baud_set_by(in_flash) is None


@pytest.mark.parametrize(
    "message",
    [
        UBXMessage("CFG", "CFG-CFG", SET, clearMask=b"\xff\xff\0\0", loadMask=b"\xff\xff\0\0"),
        UBXMessage("CFG", "CFG-CFG", SET, clearMask=b"\0\0\0\x01"),
        UBXMessage("CFG", "CFG-NVS", SET, payload=b"\0\0\2\0" + bytes(9)),
        UBXMessage.config_del(6, 0, ["CFG_RATE_MEAS"]),
        UBXMessage("LOG", "LOG-ERASE", SET),
        UBXMessage("CFG", "CFG-OTP", SET, payload=bytes(range(1, 17))),
    ],
    ids=lambda message: message.identity,
)
def test_the_guard_refuses_what_erases_typed_split_or_within_rtcm(message):
    wire = message.serialize()
    with pytest.raises(Refused, match=message.identity):
        Guard().check(frame_command(wire.hex(" ")))
    with pytest.raises(Refused, match=message.identity):
        Guard().check(rtcm(wire), binary=True)
    guard = Guard()
    with pytest.raises(Refused, match=message.identity):
        for byte in wire[:-1]:
            guard.check(bytes([byte]), binary=True)
            guard.note_written(bytes([byte]))

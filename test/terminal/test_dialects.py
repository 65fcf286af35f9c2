"""The exact bytes of each setting. Lines with a literal checksum are the specs' own examples."""

import math

import pytest

from bd_gnss_driver.terminal.configuration import Configuration
from bd_gnss_driver.terminal.dialects import DIALECTS
from bd_gnss_driver.terminal.guard import Guard
from bd_gnss_driver.terminal.outcome import Refused
from support.lines import nmea

NOW = Configuration(1.0, frozenset({"gps", "beidou"}), {"GGA": 1, "RMC": 1, "GSV": 5}, 38400)
SILENT = Configuration()


def lines(*texts):
    return "".join(f"{text}\r\n" for text in texts).encode()


def planned(dialect, now=NOW, port="COM2", **settings):
    changes = DIALECTS[dialect](port).plan(Configuration.parse(**settings), now)
    return b"".join(command for change in changes for command in change.commands)


OFF = [f"CCRMO,{name},1,1" for name in ("GLL", "GSA", "GSV", "GST", "VTG", "ZDA", "DHV", "GBS")]
SETTINGS = [
    ("casic", {"rate_hz": 2}, lines("$PCAS02,500*1A")),
    ("casic", {"rate_hz": 1}, lines("$PCAS02,1000*2E")),
    ("casic", {"constellations": ["gps"]}, lines("$PCAS04,1*18")),
    ("casic", {"constellations": ["BDS", "glonass"]}, nmea("PCAS04,6")),
    ("casic", {"baud": 4800}, lines("$PCAS01,0*1C")),
    ("casic", {"baud": 115200}, lines("$PCAS01,5*19")),
    ("casic", {"save": True}, lines("$PCAS00*01")),
    ("casic", {"sentences": ["gngga", "GSV:5", "GST"]}, nmea("PCAS03,1,0,0,5,0,0,0,0,0,,,,,1,,,,")),
    ("mtk", {"rate_hz": 10}, nmea("PMTK220,100")),
    ("mtk", {"constellations": ["gps"]}, lines("$PMTK353,1,0,0,0,0*2A")),
    ("mtk", {"constellations": ["beidou", "galileo"]}, nmea("PMTK353,0,0,1,0,1")),
    ("mtk", {"constellations": ["glonass"]}, nmea("PMTK353,0,1,0,0,0")),
    ("mtk", {"baud": 57600}, nmea("PMTK251,57600")),
    (
        "mtk",
        {"sentences": ["RMC", "GGA", "GSV:5", "ZDA"]},
        nmea("PMTK314,0,1,0,1,0,5,0,0,0,0,0,0,0,0,0,0,0,1,0"),
    ),
    ("techtotop", {"constellations": ["beidou"]}, lines("$CCSIR,1,0*49")),
    ("techtotop", {"constellations": ["gps"]}, lines("$CCSIR,2,0*4A")),
    ("techtotop", {"constellations": ["gps", "beidou"]}, lines("$CCSIR,3,0*4B")),
    ("techtotop", {"rate_hz": 0.5}, nmea("CCINV,2000,") + lines("$PCAS02,2000*2D")),
    ("techtotop", {"rate_hz": 0.33333334}, nmea("CCINV,3000,") + lines("$PCAS02,3000*2C")),
    ("techtotop", {"rate_hz": 10}, lines("$CCINV,100,*60")),
    ("techtotop", {"baud": 115200}, lines("$CCCAS,1,5*55", "$PCAS01,5*19")),
    (
        "techtotop",
        {"sentences": ["RMC:40"]},
        lines("$CCMSG,GGA,1,0,*19", "$CCMSG,GSV,1,0,*1A", "$CCMSG,RMC,1,40,*30"),
    ),
    (
        "quectel",
        {"rate_hz": 1, "save": True},
        lines("$PQTMCFGFIXRATE,W,1000*59", "$PQTMSAVEPAR*5A"),
    ),
    ("quectel", {"constellations": ["beidou", "glonass"]}, nmea("PQTMCFGCNST,W,0,1,0,1,0,0")),
    (
        "quectel",
        {"sentences": ["GGA", "GSV:5", "PQTMEPE"]},
        nmea(*(f"PQTMCFGMSGRATE,W,{each}" for each in ("RMC,0", "GGA,1", "GSV,1")))
        + lines("$PQTMCFGMSGRATE,W,PQTMEPE,1,2*1D"),
    ),
    (
        "starneto",
        {"rate_hz": 100, "sentences": ["GPFPD:2", "GTIMU"], "save": True},
        lines(*(f"$cmd,output,com2,{each}*ff" for each in ("null", "gpfpd,0.02", "gtimu,0.01")))
        + lines("$cmd,save,config*ff"),
    ),
    *(
        (terminal, *case)
        for terminal in ("bd21", "bd3")
        for case in (
            (
                {"sentences": ["GGA:60", "RMC"]},
                nmea(*OFF) + lines("$CCRMO,GGA,2,60*09", "$CCRMO,RMC,2,1*23"),
            ),
            ({"rate_hz": 2}, nmea("CCRMO,GGA,2,0.5", "CCRMO,RMC,2,0.5")),
            ({"baud": 9600}, nmea("CCCOM,9600,8,1,0")),
            ({"constellations": ["beidou"]}, nmea("CCMSS,Z,1,B1,C,,,,")),
        )
    ),
    ("unicore", {"rate_hz": 20}, lines("GPGGA 0.05", "GPRMC 0.05")),
    (
        "unicore",
        {"rate_hz": 5, "sentences": ["GPGGA", "KSXT", "GSV:5"]},
        lines("UNLOG GPRMC", "GPGGA 0.2", "KSXT 0.2", "GPGSV 1"),
    ),
    (
        "unicore",
        {"constellations": ["beidou", "galileo"]},
        lines("UNMASK BDS", "UNMASK GAL", "MASK GPS", "MASK GLO", "MASK QZSS"),
    ),
    ("unicore", {"baud": 460800, "save": True}, lines("CONFIG COM2 460800", "SAVECONFIG")),
    (
        "novatel",
        {"rate_hz": 10, "sentences": ["BESTPOSA", "GGA:10"]},
        lines("UNLOG GPRMC", "UNLOG GPGSV", "NMEATALKER AUTO")
        + lines("LOG BESTPOSA ONTIME 0.1", "LOG GPGGA ONTIME 1"),
    ),
    (
        "novatel",
        {"constellations": ["gps", "beidou", "galileo", "qzss"]},
        lines(*(f"UNLOCKOUTSYSTEM {each}" for each in ("GPS", "BEIDOU", "GALILEO", "QZSS")))
        + lines("LOCKOUTSYSTEM GLONASS"),
    ),
    ("novatel", {"baud": 230400, "save": True}, lines("SERIALCONFIG COM2 230400", "SAVECONFIG")),
    (
        "bynav",
        {"sentences": ["GGA", "RMC", "GSV", "PTNL,AVR"], "save": True},
        lines("NMEATALKER AUTO")
        + lines(*(f"LOG {each} ONTIME 1" for each in ("GPGGA", "GPRMC", "GPGSV", "PTNLAVR")))
        + lines("SAVECONFIG"),
    ),
    (
        "bynav",
        {"rate_hz": 5},
        lines("SET OBSFREQ 5", "LOG GPGGA ONTIME 0.2", "LOG GPRMC ONTIME 0.2"),
    ),
    (
        "bynav",
        {"rate_hz": 5, "now": Configuration(10.0, sentences={"GGA": 1})},
        lines("LOG GPGGA ONTIME 0.2"),
    ),
    (
        "bynav",
        {"rate_hz": 100, "sentences": ["INSPVAXB", "CORRIMUDATASB", "HEADING2A:50"], "now": SILENT},
        lines("SET OBSFREQ 2", "LOG INSPVAXB ONTIME 0.01", "LOG CORRIMUDATASB ONNEW")
        + lines("LOG HEADING2A ONTIME 0.5"),
    ),
    *(
        ("novatel", {"rate_hz": 5, "sentences": [name], "now": SILENT}, lines(*expected))
        for name, *expected in (
            ("HEADING2A", "LOG HEADING2A ONNEW"),
            ("HDT", "NMEATALKER AUTO", "LOG GPHDT ONCHANGED"),
            ("DUALANTENNAHEADINGB", "LOG DUALANTENNAHEADINGB ONTIME 0.2"),
            ("CORRIMUSB", "LOG CORRIMUSB ONTIME 0.2"),
            ("RAWIMUSXB", "LOG RAWIMUSXB ONNEW"),
            ("IMURATECORRIMUSB", "ASYNCHINSLOGGING ENABLE", "LOG IMURATECORRIMUSB ONNEW"),
        )
    ),
    ("bynav", {"baud": 460800, "port": ""}, lines("SERIALCONFIG 460800")),
    # A faster line comes before the load that needs it, and a slower one after the relief.
    ("casic", {"rate_hz": 2, "baud": 115200}, lines("$PCAS01,5*19", "$PCAS02,500*1A")),
    ("casic", {"rate_hz": 1, "baud": 9600}, lines("$PCAS02,1000*2E", "$PCAS01,1*1D")),
]
RESTARTS = {
    "casic": (lines("$PCAS10,0*1C"), nmea("PCAS10,1"), nmea("PCAS10,2")),
    "mtk": (lines("$PMTK101*32"), nmea("PMTK102"), nmea("PMTK103")),
    "techtotop": (nmea("CCSIR,3,3"), nmea("CCSIR,3,2"), lines("$CCSIR,3,1*4A")),
    "bd21": (nmea("CCRIS,"), nmea("CCGLS,,,,,,M,A,,,1"), nmea("CCGLS,,,,,,M,A,,,2")),
    "bd3": (nmea("CCRIS,"), nmea("CCGLS,,,,,,M,A,,,1"), nmea("CCGLS,,,,,,M,A,,,2")),
    "unicore": (lines("RESET"), lines("RESET EPHEM"), lines("RESET EPHEM ALMANAC IONUTC POSITION")),
    "novatel": (lines("RESET"), None, None),
    "bynav": (lines("REBOOT"), None, None),
    "quectel": (lines("$PQTMHOT*4B"), lines("$PQTMWARM*11"), lines("$PQTMCOLD*1C")),
    "starneto": (None, None, None),
    "chc": (None, None, None),
    "generic": (None, None, None),
}


@pytest.mark.parametrize(("dialect", "settings", "expected"), SETTINGS)
def test_settings(dialect, settings, expected):
    assert planned(dialect, **settings) == expected
    Guard().check(expected)


@pytest.mark.parametrize("dialect", RESTARTS)
def test_restarts(dialect):
    for mode, expected in zip(("hot", "warm", "cold"), RESTARTS[dialect], strict=True):
        if expected is None:
            with pytest.raises(Refused, match=f"{dialect} cannot restart {mode}"):
                DIALECTS[dialect]().restart(mode, NOW)
        else:
            assert DIALECTS[dialect]().restart(mode, NOW) == expected
            Guard().check(expected)


def test_a_techtotop_restart_keeps_the_constellations():
    now = Configuration(constellations=frozenset({"beidou"}))
    assert DIALECTS["techtotop"]().restart("cold", now) == lines("$CCSIR,1,1*48")


@pytest.mark.parametrize(
    ("dialect", "settings", "words"),
    [
        ("generic", {"rate_hz": 1}, "set the parameter receiver"),
        ("casic", {"rate_hz": 3}, "rate_hz to 3; it has 1, 2, 4, 5, 10"),
        ("casic", {"rate_hz": 2, "constellations": ["galileo"]}, "galileo"),
        ("casic", {"baud": 230400}, "baud to 230400"),
        ("casic", {"sentences": ["GSV:10"]}, "GSV:1 to GSV:9"),
        ("mtk", {"save": True}, "mtk cannot save"),
        ("mtk", {"rate_hz": 20}, "0.1 to 10"),
        ("techtotop", {"sentences": ["HDT"]}, "techtotop cannot set sentences to HDT"),
        ("starneto", {"sentences": ["GTIMU"], "port": ""}, "receiver_port"),
        ("quectel", {"baud": 115200}, "quectel cannot set baud"),
        ("techtotop", {"constellations": ["gps", "beidou", "glonass"]}, "all three"),
        ("bd21", {"sentences": ["ZHS"]}, "ZHS"),
        ("bd21", {"save": True}, "save"),
        ("bynav", {"constellations": ["gps"]}, "bynav cannot set constellations"),
        ("unicore", {"sentences": ["SAVECONFIG"]}, "SAVECONFIG"),
        ("unicore", {"sentences": ["GGA\r\nFRESET"]}, "write it as"),
        ("unicore", {"baud": 9600, "port": ""}, "receiver_port"),
        ("unicore", {"rate_hz": 5, "now": Configuration()}, "give sentences too"),
        ("novatel", {"constellations": ["starlink"]}, "starlink"),
        *(("casic", {"rate_hz": rate}, "rate_hz") for rate in (math.nan, math.inf, -1, 1e-40)),
    ],
)
def test_what_a_dialect_cannot_do_is_named(dialect, settings, words):
    with pytest.raises(Refused, match=words):
        planned(dialect, **settings)


def test_the_warning_of_an_overfull_line():
    # GGA and RMC are about 155 bytes, and 9600 baud carries 960 a second.
    def warning(rate_hz):
        return Configuration.parse(rate_hz, (), ["GGA", "RMC"], 9600).overload()

    assert warning(5) is None
    assert "will not fit 9600" in warning(10)


def test_imu_logs_load_the_line_at_the_imus_rate():
    # 56 bytes, 125 times a second, however slow the fixes are.
    wanted = Configuration.parse(1, (), ["RAWIMUSXB"], 57600)
    assert "about 70000 baud" in wanted.overload(DIALECTS["novatel"].at_imu_rate)

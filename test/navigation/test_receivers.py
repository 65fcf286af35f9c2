"""What each maker's GNSS sentences give, from lines written by hand and from real captures."""

import json
import math

import pytest

from bd_gnss_driver.navigation import solutions
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.protocol.log_forms import LOGS
from bd_gnss_driver.protocol.sentences.casic import NavPV, NavTimeUTC
from support.lines import PLACE, gga, hdt
from support.solved import bestposa, decoded, headinga, log, only, solved

# At 08:15:00 UTC, 40 m above the ellipsoid, moving 3 m/s east, 4 north and 0.5 down.
NOW = "2025-06-15T08:15:00.000Z"
FIX = {"latitude": 30.5, "longitude": 114.25, "height": 40.0}
RTK = FIX | {"time": NOW, "quality": "rtk_fixed", "sigma": [0.02, 0.01, 0.03]}
MOVING, LEVEL = {"velocity": [3.0, 4.0, -0.5]}, {"velocity": [3.0, 4.0, None]}
HEADED = {"heading": 75.25, "pitch": -2.5, "heading_quality": "rtk_fixed"}
NO_HEADING = {"heading": None, "pitch": None}
NO_FIX = {"quality": "none", "latitude": None, "velocity": None}
SPEED = "5.0,36.869898,-0.5"


def renamed(line, name):
    return f"#{name},{line.partition(',')[2]}"


def unicore(name, body):
    return f"#{name},95,GPS,FINE,2371,29718000,0,0,18,13;{body}"


def velocity(name, status="SOL_COMPUTED", latency=0.0):
    return log(name, f"{status},DOPPLER_VELOCITY,{latency},0.0,{SPEED},0")


def bestnav(status="SOL_COMPUTED", latency=0.0):
    motion = f"{status},DOPPLER_VELOCITY,{latency},0.0,{SPEED},0.06,0.04"
    return unicore("BESTNAVA", f"{bestposa().partition(';')[2]},{motion}")


def pvtsln(kind="NARROW_INT", heading="NARROW_INT"):
    return unicore(
        "PVTSLNA",
        f"{kind},50.0,30.5,114.25,0.03,0.01,0.02,1.5,SINGLE,53.0,30.6,114.3,-10.0,20,18,20,19,4.0,"
        f"3.0,-9.0,{heading},1.25,75.25,-2.5,20,18,18,16,1.6,1.25,0.75,1.1,0.9,5.0,2,4,9",
    )


def agric(status=4, heading=4, no_velocity=0):
    return unicore(
        "AGRICA",
        f"GNSS,232,25,6,15,8,15,0,{status},{heading},8,9,0,120.0,-40.0,30.0,0.1,0.1,0.1,75.25,-2.5,"
        "7.0,5.0,4.0,3.0,-0.5,0.04,0.05,0.06,30.5,114.25,50.0,1.0,2.0,3.0,0.01,0.02,0.03,1,1,1,30.4,"
        f"114.2,20.0,0.0,0.0,0.0,29718000,1.5,36.9,-10.0,0.0,0.0,1,{no_velocity},0,0",
    )


def pqtmpvt(dimension=3):
    return (
        f"PQTMPVT,1,29718000,20250615,081500.000,,{dimension},18,18,30.5,114.25,50.0,-10.0,4.0,3.0,"
        "0.5,5.0,36.87,0.75,99.99"
    )


def ybm(status=4, heading=4):
    return (
        "GPYBM,SN1,081500.00,+30.500000000,+114.250000000,40.0,75.25,-2.5,4.0,3.0,0.5,5.0,3376000.0,"
        f"524000.0,,,{status},{heading},18,2,7,1.25,16,"
    )


def ggk(status, height="EHT40.0"):
    return f"PTNL,GGK,081500.00,061525,{PLACE},{status},18,1.4,{height},M"


def hrp(mode, roll=","):
    roll, sigma = roll.split(",")
    return f"PSSN,HRP,081500.00,150625,75.25,{roll},-2.5,0.2,{sigma},0.4,18,{mode},4.5,W"


HEADING2 = renamed(headinga(), "HEADING2A").replace('"999"', '"999","998"')
LOG_CASES = {
    "BESTPOS": ([bestposa()], RTK),
    "BESTGNSSPOS": ([renamed(bestposa(), "BESTGNSSPOSA")], RTK),
    "BESTPOS goes on where BESTGNSSPOS has lost the sky": (
        [
            renamed(bestposa("INSUFFICIENT_OBS,NONE"), "BESTGNSSPOSA"),
            bestposa("SOL_COMPUTED,PROPAGATED"),
        ],
        FIX | {"quality": "dead_reckoning"},
    ),
    **{
        kind: ([bestposa(f"SOL_COMPUTED,{kind}")], RTK | {"quality": quality})
        for kind, quality in {
            "RTK_DIRECT_INS": "rtk_fixed",
            "NARROWLANE": "rtk_float",
            "WIDELANE": "rtk_float",
            "OPERATIONAL": "single",
            "WARNING": "single",
        }.items()
    },
    "OPERATIONAL leaves the quality to GGA": (
        [bestposa("SOL_COMPUTED,OPERATIONAL"), gga(quality=4)],
        RTK,
    ),
    **{
        name: ([bestposa(), velocity(name)], MOVING)
        for name in ("BESTVELA", "BESTGNSSVELA", "PSRVELA")
    },
    "a latency of 0.1 s stays in its epoch": (
        [bestposa(), velocity("BESTVELA", latency=0.1)],
        MOVING,
    ),
    "no velocity": ([bestposa(), velocity("BESTVELA", "INSUFFICIENT_OBS")], {"velocity": None}),
    "HEADING2": ([HEADING2], HEADED | {"heading_sigma": 0.2, "baseline": 1.25}),
    "DUALANTENNAHEADING beats HEADING2": (
        [HEADING2.replace("75.25", "10.0"), renamed(headinga(), "DUALANTENNAHEADINGA")],
        HEADED,
    ),
    "UNIHEADING": ([unicore("UNIHEADINGA", headinga().partition(";")[2])], HEADED),
    "BESTNAV": ([bestnav()], RTK | MOVING),
    "BESTNAV with no velocity": ([bestnav("INSUFFICIENT_OBS")], RTK | {"velocity": None}),
    "BESTNAV with an old velocity": ([bestnav(latency=0.5)], RTK | MOVING),
    "PVTSLN": ([pvtsln()], RTK | LEVEL | HEADED | {"hdop": 0.75, "baseline": 1.25}),
    "PVTSLN with nothing": ([pvtsln("NONE", "NONE")], NO_FIX | NO_HEADING),
    "AGRIC": (
        [agric()],
        RTK
        | MOVING
        | HEADED
        | {"roll": None, "satellites_used": 18, "base_to_rover": [-40, 120, 30]},
    ),
    "AGRIC with a position only": ([agric(5, 0, 1)], FIX | NO_HEADING | {"velocity": None}),
    "AGRIC with nothing": ([agric(0, 0)], NO_FIX),
}
CASES = LOG_CASES | {
    "PQTMPVT": ([pqtmpvt()], FIX | MOVING | {"time": NOW, "quality": "single", "pdop": None}),
    "PQTMPVT does not hide RTK": ([pqtmpvt(), gga(quality=4)], FIX | {"quality": "rtk_fixed"}),
    "PQTMPVT in 2-D": ([pqtmpvt(2)], FIX | {"height": None}),
    "PQTMPVT with no fix": ([pqtmpvt(0)], NO_FIX),
    "PQTMVEL": ([gga(), "PQTMVEL,1,081500.000,4.0,3.0,0.5,5.0,5.02,36.87,0.04,0.06,1.0"], MOVING),
    "PQTMEPE": ([gga(), "PQTMEPE,2,0.01,0.02,0.03,0.022,0.037"], {"sigma": [0.02, 0.01, 0.03]}),
    "PQTMEPE of another version": ([gga(), "PQTMEPE,3,0.01,0.02,0.03,0.02,0.04"], {"sigma": None}),
    "PQTMTAR": (
        [gga(), "PQTMTAR,1,081500.000,4,,1.25,-2.5,,75.25,0.4,,0.2,18"],
        HEADED | {"heading_sigma": 0.2, "pitch_sigma": 0.4, "roll": None},
    ),
    "PQTMTAR with angles but no status": (
        [gga(), "PQTMTAR,1,081500.000,0,,0.0,-2.5,1.5,0.0,0.4,0.4,0.0,0"],
        NO_HEADING,
    ),
    "GPYBM": ([ybm()], FIX | LEVEL | HEADED | {"quality": "rtk_fixed", "correction_age": 2}),
    "GPYBM with nothing": ([ybm(0, 0)], NO_FIX | NO_HEADING),
    "GGK": ([ggk(3)], FIX | {"time": NOW, "quality": "rtk_fixed"}),
    "GGK's 2 is float": ([ggk(2)], {"quality": "rtk_float"}),
    "GGK above sea level": ([ggk(7, "GHT50.0")], {"height": 50.0, "height_is_sea_level": True}),
    "GGK with no fix": ([ggk(0)], NO_FIX),
    "PSAT,HPR": ([gga(), "PSAT,HPR,081500.00,75.25,-2.5,,N"], HEADED | {"heading_quality": None}),
    "PSAT,HPR from the gyroscope": (
        [gga(), "PSAT,HPR,081500.00,75.25,,1.5,G"],
        {"heading": 75.25, "roll": 1.5, "heading_quality": "dead_reckoning"},
    ),
    "PSSN,HRP": ([gga(), hrp(2)], HEADED | {"time": NOW, "roll": None, "pitch_sigma": 0.4}),
    "PSSN,HRP with roll": (
        [gga(), hrp(3, "1.5,0.3")],
        {"roll": 1.5, "heading_quality": "rtk_float"},
    ),
    "PSSN,HRP with no attitude": ([gga(), hrp(0)], NO_HEADING),
    "HDG": ([gga(), "HCHDG,358.0,1.0,W,5.5,E"], {"heading": 2.5}),
    "HDG with no deviation": ([gga(), "HCHDG,80.0,,,4.75,W"], {"heading": 75.25}),
    "HDG with no variation": ([gga(), "HCHDG,80.0,1.0,W,,"], NO_HEADING),
    "HDG yields to HDT": ([gga(), "HCHDG,80.0,,,0.0,E", hdt(75.25)], {"heading": 75.25}),
}


def check(solution, expected):
    for key, value in expected.items():
        wanted = value if isinstance(value, str | bool) else pytest.approx(value, abs=1e-6)
        assert solution[key] == wanted, key


@pytest.mark.parametrize(("lines", "expected"), CASES.values(), ids=CASES)
def test_text(lines, expected):
    check(only(*lines), expected)


def in_binary(line):
    if line[0] != "#":
        return line
    fields = decoded(line).as_dict()
    return LOGS[fields.pop("type")[:-1] + "B"](**fields).encode()


@pytest.mark.parametrize(("lines", "expected"), LOG_CASES.values(), ids=LOG_CASES)
def test_binary(lines, expected):
    check(only(*map(in_binary, lines), receiver="novatel"), expected)


def casic(second, status=7, valid=7):
    numbers = dict.fromkeys(["pdop", "speed", "ground_speed", "course", "course_variance"], 1.0)
    motion = NavPV(
        run_time=1000 * second,
        position_status=status,
        velocity_status=status,
        **FIX | {"height": 40.0 + second},
        geoid_separation=-10.0,
        horizontal_variance=4.0,
        vertical_variance=9.0,
        velocity_east=3.0,
        velocity_north=4.0,
        velocity_up=-0.5,
        speed_variance=1.0,
        **numbers,
    )
    clock = NavTimeUTC(
        run_time=1000 * second,
        year=2025,
        month=6,
        day=15,
        hour=8,
        minute=15,
        second=second,
        valid=valid,
        date_status=3,
        time_variance=1.0,
        remainder=0.0,
    )
    return [motion.encode(), clock.encode()]


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        (casic(0), FIX | MOVING | {"time": NOW, "quality": "single", "sigma": [2, 2, 3]}),
        (casic(0)[::-1], FIX | {"time": NOW}),
        (casic(0, status=3), NO_FIX),
        (casic(0, valid=3), FIX | {"time": None}),
    ],
    ids=["whole", "time first", "a held value", "no leap seconds"],
)
def test_casic(frames, expected):
    check(only(*frames), expected)


def test_a_casic_position_never_takes_another_epochs_time():
    found = [each.as_dict() for each in solved(casic(0)[0], casic(1)[1], *casic(2), *casic(3))]
    assert [(each["time_of_day"] % 60, each["height"]) for each in found] == [(2, 42), (3, 43)]


def test_real_casic_frames_agree_with_the_nmea_beside_them(captures):
    data = (captures / "other/gpsd-binary/quectel-l76k-dual.log").read_bytes()
    records = Parser().feed(data)
    text, binary, both = (
        [solution.as_dict() for solution in solutions(chunks)]
        for chunks in (
            [each.wire + b"\r\n" for each in records if each.wire[0] < 128],
            [each.wire for each in records if each.wire[0] > 127],
            [data],
        )
    )
    assert len(binary) == 130
    assert [each["time"] for each in both] == [each["time"] for each in text]
    by_time = {each["time"]: each for each in text}
    # NMEA has five decimals of a minute, and one of a metre in each of two heights.
    limits = {"latitude": 1e-7, "longitude": 1e-7, "height": 0.101, "satellites_used": 0}
    for ours in binary:
        theirs = by_time[ours["time"]]
        assert ours["quality"] == theirs["quality"]
        assert all(abs(ours[key] - theirs[key]) <= limit for key, limit in limits.items())
        # At a walking pace this receiver holds its course, so only the speeds must be equal.
        speeds = [math.hypot(*each["velocity"][:2]) for each in (ours, theirs)]
        assert speeds[0] == pytest.approx(speeds[1], abs=0.01)


def test_real_heading2_agrees_with_novatels_driver(captures):
    found = [each.as_dict() for each in solutions([(captures / "novatel/align.gps").read_bytes()])]
    rows = (captures / "novatel/align.solutions.jsonl").read_text().splitlines()
    for ours, theirs in zip(found, map(json.loads, rows), strict=True):
        assert {key: ours[key] for key in theirs} == pytest.approx(theirs, abs=1e-4)

"""Faults that users met in other GNSS software, each tried on its whole kind.

They run below DDS, through the driver's own navigator, router and message classes.
"""

import itertools
import math
import random

import pytest
from pytest import approx

pytest.importorskip("rclpy")
from bd_gnss_driver.navigation import Navigator, Settings
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.ros.convert import Converter, Style
from bd_gnss_driver.ros.outlets import create_message
from bd_gnss_driver.ros.topics import TOPICS, Router
from support.lines import PLACE, clock, gga, gst, hdt, nmea, rmc
from support.solved import bestposa, fpd, headinga, ksxt, log, wire

NS = 10**9
JUNE = 1749975300  # 2025-06-15 08:15:00 UTC
NEW_YEAR = 1767225600  # 2026-01-01
NO_FIX, GBAS_FIX, APPROXIMATED, DIAGONAL_KNOWN, COMPASS = -1, 2, 1, 2, 4
NOW = "081500.00"


class Collected(list):
    """An outlet that keeps what is published."""

    def __init__(self, type_name):
        self._type_name = type_name
        self.message = create_message(type_name)

    def wanted(self):
        return True

    def publish(self):
        self.append(self.message)
        self.message = create_message(self._type_name)


def run(*reads, host=JUNE, apart=1.0):
    """The messages by topic, and the parser under its own name."""
    topics = {name: Collected(topic.type) for name, topic in TOPICS.items() if topic.parts}
    router = Router(Converter(create_message, Settings(), Style()), topics)
    navigator = Navigator(router.on_part)
    for index, data in enumerate([*reads, b""]):
        lines = data if isinstance(data, list) else [data]
        navigator.feed(wire(*lines), round((host + index * apart) * NS))
    return {**topics, "parser": navigator.parser}


def place(fix):
    return fix.latitude, fix.longitude, fix.altitude


def variances(fix):
    return list(fix.position_covariance[::4])


def references(heard):
    return [each.time_ref.sec + each.time_ref.nanosec / NS for each in heard["time_reference"]]


@pytest.mark.parametrize(
    "lines",
    [
        ["GNGGA,,,,,,0,,,,,,,,", "GNRMC,,V,,,,,,,,,,N,V", "GNVTG,,,,,,,,,N"],
        ["GNGNS,,,,,,NNNN,00,,,,,,V", "GNGST,,,,,,,,", "GNZDA,,,,,,", "GNTHS,,V", "GNDHV,,,,,,"],
        ["GNGLL,,,,,,V,N", "GNGSA,A,1,,,,,,,,,,,,,,,", "GPGSV,1,1,00"],
        ["GPGGA,000012.00,0000.0000,N,00000.0000,E,0,00,99.9,0.0,M,0.0,M,,"],
        ["KSXT" + "," * 21, "PASHR,,,T,,,,,,,0,1", "GPTRA" + "," * 8],
        ["KSXT,00000000000000.00,0.0,0.0,0.0,0.00,0.00,0.00,0.000,0.00,0,0,0,0,,,,0.0,0.0,0.0,,"],
        ["GPFPD" + "," * 15],
        ["GPHPD,0,0.00" + ",0" * 19],
        ["GPCHC,0,5.25" + ",0.00" * 16 + ",4,0,00,0,0002"],
        [
            "#BESTPOSA,COM1,0,0.0,UNKNOWN,0,3.000,0,0,1;INSUFFICIENT_OBS,NONE,0.0,0.0,0.0,0.0,"
            'WGS84,0.0,0.0,0.0,"",0.0,0.0,0,0,0,0,0,0,0,0'
        ],
    ],
)
def test_empty_fields_before_the_first_fix(lines):
    heard = run(lines, lines, lines)
    assert [fix.status.status for fix in heard["fix"]] == [NO_FIX] * 3
    assert all(math.isnan(value) for fix in heard["fix"] for value in place(fix))
    assert not any(heard[name] for name in ("vel", "heading", "time_reference", "geopoint"))
    assert not heard["parser"].damage


@pytest.mark.parametrize("line", [gga(), rmc(), f"GNGLL,{PLACE},{clock(0)},A,A", ksxt()])
def test_time_with_any_number_of_decimals(line):
    times = ["081500", "081500.5", "081501.050", "081502.", "081503.123456"]
    heard = run(*(line.replace(clock(0), NOW).replace(NOW, time) for time in times))
    assert len(heard["fix"]) == len(times)
    expected = [JUNE + each for each in (0, 0.5, 1.05, 2, 3.123456)]
    assert references(heard) == approx(expected, abs=1e-6, rel=0)


def at(time, line):
    return line.replace(clock(0), time)


@pytest.mark.parametrize(
    ("host", "time", "expected"), [(0.3, "235959.90", -0.1), (-0.3, "000000.10", 0.1)]
)
def test_midnight_on_the_hosts_date(host, time, expected):
    heard = run(at(time, gga()), host=NEW_YEAR + host)
    assert references(heard) == approx([NEW_YEAR + expected], abs=1e-6, rel=0)


@pytest.mark.parametrize(
    "dated",
    [
        at("235959.00", rmc(date="311225")),
        "GNZDA,235959.00,31,12,2025,-08,00",
        ksxt().replace("20250615081500", "20251231235959"),
        fpd("1", week="2399,345617.00"),  # Thursday, 17 s into the GPS day
    ],
)
def test_midnight_on_the_receivers_date(dated):
    assert references(run(dated, at("000000.00", gga())))[-1] == NEW_YEAR


@pytest.mark.parametrize("host", [0, NEW_YEAR])
@pytest.mark.parametrize(
    "lines", [[rmc()], [gga(), f"GNZDA,{NOW},15,06,2025,8,0"], [ksxt()], [fpd("1")], [bestposa()]]
)
def test_the_receivers_date_is_used(lines, host):
    assert references(run(lines, host=host)) == [JUNE]


@pytest.mark.parametrize("hdop", ["0.5", "4.0"])
@pytest.mark.parametrize("first", [0, 1])
def test_the_last_field_is_read_and_sigmas_are_not_scaled(first, hdop):
    lines = [gst(), gga().replace(",1.0,", f",{hdop},")]
    (fix,) = run([lines[first], lines[1 - first]])["fix"]
    assert variances(fix) == approx([0.04, 0.01, 0.09])
    assert fix.position_covariance_type == DIAGONAL_KNOWN


@pytest.mark.parametrize(
    ("line", "codes"),
    [
        (lambda code: gga(0, code), (1, 5, 4)),
        (lambda mode: f"GNGNS,{NOW},{PLACE},{mode}NNA,12,1.0,50.0,-10.0,,", "AFR"),
        (lambda mode: rmc().replace(",A,V", f",{mode},V"), "AFR"),
        (ksxt, (1, 2, 3)),
    ],
)
def test_single_float_and_fixed_differ_in_covariance_and_on_solution(line, codes):
    runs = [run(line(code)) for code in codes]
    single, floating, fixed = fixes = [heard["fix"][0] for heard in runs]
    assert variances(single)[0] > 10 * variances(floating)[0] > 1000 * variances(fixed)[0]
    assert {fix.position_covariance_type for fix in fixes} == {APPROXIMATED}
    assert floating.status.status == fixed.status.status == GBAS_FIX
    solutions = [heard["solution"][0] for heard in runs]
    kind = solutions[0]
    expected = [kind.QUALITY_SINGLE, kind.QUALITY_RTK_FLOAT, kind.QUALITY_RTK_FIXED]
    assert [each.quality for each in solutions] == expected


@pytest.mark.parametrize(("separation", "height"), [(-10.0, 40.0), (47.5, 97.5), (0.0, 50.0)])
@pytest.mark.parametrize(
    "line",
    [
        gga(),
        f"GNGNS,{NOW},{PLACE},AANA,12,1.0,50.0,-10.0,,",
        f"GPGSI,{NOW},{PLACE},1,2,1,12,1.0,50.0,M,-10.0,M,0,0,1.3",
        bestposa().replace("-10.0000", "-10.0"),
    ],
)
def test_height_is_above_the_ellipsoid(line, separation, height):
    heard = run(line.replace("-10.0", str(separation)), gga(1, separation=""))
    assert [place(fix) for fix in heard["fix"]] == [(30.5, 114.25, height)] * 2


def test_a_separation_that_was_never_seen_is_reported():
    heard = run(gga(separation=""))
    assert place(heard["fix"][0]) == (30.5, 114.25, 50.0)
    assert heard["solution"][0].height_is_sea_level


HEADINGS = [
    hdt,
    lambda heading: f"GNTHS,{heading},A",
    lambda heading: f"GNHPR,{NOW},{heading},0.00,0.00,4,20,0,0",
    lambda heading: f"PASHR,{NOW},{heading},T,0,0,0,0,0.5,0.2,2",
    lambda heading: ksxt(heading=heading).replace("-2.50", "0.00"),
    lambda heading: headinga(heading=heading).replace("-2.5", "0.0"),
]


@pytest.mark.parametrize("line", HEADINGS)
@pytest.mark.parametrize(
    ("heading", "z", "w"),
    [
        ("0.00", 0.7071, 0.7071),
        ("90.00", 0, 1),
        ("225.00", -0.9239, 0.3827),
        ("360", 0.7071, 0.7071),
    ],
)
def test_heading_is_a_yaw_from_east(line, heading, z, w):
    (message,) = run(line(heading))["heading"]
    turn = message.quaternion
    assert (turn.x, turn.y, turn.z, turn.w) == approx((0, 0, z, w), abs=1e-4)


def test_pitch_and_roll_reach_the_orientation_by_rep_103():
    # Facing east, nose 30 degrees up is -30 about y, and right side down is positive about x.
    for angles, expected in (("0,30", (0, -0.2588, 0, 0.9659)), ("30,0", (0.2588, 0, 0, 0.9659))):
        (imu,) = run(f"PASHR,{NOW},90.0,T,{angles},0,0.1,0.4,0.2,2")["heading_imu"]
        turn = imu.orientation
        assert (turn.x, turn.y, turn.z, turn.w) == approx(expected, abs=1e-4)
        sigmas = [math.degrees(math.sqrt(each)) for each in imu.orientation_covariance[::4]]
        assert sigmas == approx([0.1, 0.4, 0.2])


@pytest.mark.parametrize(
    "lines",
    [
        *([gga(), line("")] for line in HEADINGS),
        [gga(), "GNTHS,12.00,V"],
        [ksxt(1, 0, heading="0.00")],
        [fpd("2")],
        [bestposa(), headinga("INSUFFICIENT_OBS,NONE", heading=0.0)],
        [rmc(), "GNVTG,30.0,T,,M,10.0,N,18.52,K,A"],
    ],
)
def test_no_heading_is_not_north(lines):
    heard = run(lines)
    assert not any(heard[name] for name in ("heading", "heading_imu", "twist", "geopose"))
    assert [fix.latitude for fix in heard["fix"]] == [30.5]


@pytest.mark.parametrize(
    ("course", "east", "north"),
    [(30, 2.5722, 4.4552), (120, 4.4552, -2.5722), (210, -2.5722, -4.4552), (0, 0, 5.1444)],
)
def test_a_course_is_in_degrees(course, east, north):
    for line in (
        f"GNVTG,{course},T,,M,10.000,N,18.520,K,A",
        f"GNVTG,{course},T,,M,,N,18.520,K,A",
        rmc(course=course),
        log("PSRVELA", f"SOL_COMPUTED,SINGLE,0,0,5.14444,{course},0,0"),
    ):
        (message,) = run(line)["vel"]
        assert (message.twist.linear.x, message.twist.linear.y) == approx((east, north), abs=1e-4)


@pytest.mark.parametrize("talker", ["BD", "GB"])
@pytest.mark.parametrize("signal", ["", ",1"])
def test_both_beidou_talkers_and_every_prn(talker, signal):
    for prn in range(1, 64):
        heard = run([gga(talker=talker), f"{talker}GSV,1,1,01,{prn:02d},50,120,41{signal}"])
        (satellite,) = heard["satellites"][0].satellites
        assert (satellite.system, satellite.prn) == ("beidou", prn)
        assert heard["fix"][0].status.service == COMPASS


def test_binary_bytes_cost_no_sentence():
    draw = random.Random(1)
    noises = [bytes.fromhex("ffd300242a0ac8b5"), *(bytes([byte]) for byte in range(14, 256))]
    for noise in noises + [draw.randbytes(40) for _ in range(50)]:
        heard = run(noise + nmea(gga()))
        assert [place(fix) for fix in heard["fix"]] == [(30.5, 114.25, 40.0)], noise
        assert heard["parser"].skipped_bytes > 0


def test_packets_may_end_anywhere():
    data = wire(rmc(), gga(), headinga())
    for cut in range(1, len(data)):
        heard = run(data[:cut], data[cut:], apart=0.001)
        assert [place(fix) for fix in heard["fix"]] == [(30.5, 114.25, 40.0)], cut
        assert (len(heard["vel"]), len(heard["heading"]), heard["parser"].sentences) == (1, 1, 3)


@pytest.mark.parametrize("zeros", [2, 10, 200])
def test_longer_than_82_characters(zeros):
    more = "0" * zeros
    precise = f"3030.000006{more},N,11415.000006{more},E"
    line = f"GNGGA,{NOW},{precise},4,32,0.55,1250.1234,M,-10.1234,M,12.5,1234"
    assert place(run(line)["fix"][0]) == approx((30.5000001, 114.2500001, 1240.0), abs=1e-10, rel=0)


def test_every_checksum_in_either_case():
    stations = itertools.product(b"0@P`p", range(0x30, 0x40), (0x30, 0x40, 0x60))
    lines = {line[-4:-2]: line for line in (nmea(gga().encode() + bytes(s)) for s in stations)}
    assert b"00" in lines and len(lines) == 128
    for line in [*lines.values(), wire(bestposa())]:
        body, _, digits = line.partition(b"*")
        for spelled in (digits.lower(), digits.upper()):
            assert len(Parser().feed(body + b"*" + spelled)) == 1, line

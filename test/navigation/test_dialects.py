"""The makers' sentences as solutions, from lines worked out by hand."""

import datetime
import itertools
import math

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Part
from bd_gnss_driver.navigation._model.timescales import Utc, gps_from_utc, utc_from_gps
from support.lines import PLACE, gga, gst, hdt, rmc
from support.solved import WEEK, bestposa, fpd, headinga, ksxt, log, only, solved, wire
from support.stream import Stream

NOW = "081500.00"


def psrvela(solution="SOL_COMPUTED,DOPPLER_VELOCITY", latency=0.0):
    return log("PSRVELA", f"{solution},{latency},0.0,5.0,36.869898,-0.5,0")


def hpd(status=4, *, angles="75.25,-2.5", base="-40,120,30", baseline=1.25, front=16):
    motion = f"36.87,30.5,114.25,40.0,{base},3.0,4.0,-0.5,0.1,0.2,0.3"
    return f"GPHPD,{WEEK},{angles},{motion},{baseline},{front},18,{status}"


def chc(status, place="30.5,114.25"):
    return f"GPCHC,{WEEK},75.25,-2.5,1.5,0,0,0,0,0,1,{place},40.0,3,4,-0.5,5,18,16,{status},1,0"


def pashr(angles="75.25,T,1.5,-2.5", sigmas="0.1,0.4,0.2", status=2):
    return f"PASHR,{NOW},{angles},0.0,{sigmas},{status}"


def pjk(status, height="EHT+40.0"):
    return f"PTNL,PJK,{NOW},061525,+3375000.0,N,+524000.0,E,{status},18,0.7,{height},M"


def pick(solution, names):
    return [solution[name] for name in names.split()]


SHORT_HPD = f"GPHPD,{WEEK},75.25,-2.5,36.87,30.5,114.25,40.0,3.0,4.0,-0.5"
GRID_HPD = hpd(base="13630389.9,24921434.5,50.0").replace("114.25,40.0", "114.25,50.0")
GSI = f"GPGSI,081459.999898971,{PLACE},3375000.0,524000.0,4,18,0.6,50.0,M,-10.0,M,1,7,1.3"
# One vehicle: at 30.5 N 114.25 E, 40 m above the ellipsoid, moving 3 east, 4 north and 0.5 down.
DIALECTS = {
    "Bynav KSXT": ([ksxt(height=40.0) + ","], {}, "rtk_fixed"),
    "Bynav's older KSXT": ([ksxt(height=40.0)], {"receiver": "bynav"}, "rtk_fixed"),
    "Unicore KSXT": ([ksxt(), gga(0, 4)], {}, "rtk_fixed"),
    "Bynav FPD": ([fpd("11")], {}, "differential"),
    "StarNeto FPD": ([fpd("4B")], {}, "rtk_fixed"),
    "Bynav HPD": ([hpd()], {}, "rtk_fixed"),
    "StarNeto HPD": ([f"{SHORT_HPD},1.25,16,18,04"], {}, "single"),
    "Unicore HPD": ([f"{SHORT_HPD},0.1,0.2,0.3,1.25,16,18"], {}, "single"),
    "GPCHC": ([chc(42)], {}, "rtk_fixed"),
    "logs": ([bestposa(), psrvela(), headinga()], {}, "rtk_fixed"),
    "GSI": ([GSI, psrvela(), f"GPORI,{NOW},4,1.25,75.25,-2.5"], {}, "rtk_fixed"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_alone_gives_fix_velocity_and_heading(dialect):
    lines, settings, quality = DIALECTS[dialect]
    solution = only(*lines, **settings)
    assert pick(solution, "time quality") == ["2025-06-15T08:15:00.000Z", quality]
    assert pick(solution, "latitude longitude height") == [30.5, 114.25, 40.0]
    assert not solution["height_is_sea_level"]
    assert solution["velocity"] == approx([3, 4, -0.5])
    assert pick(solution, "heading pitch") == [75.25, -2.5]

    stream = Stream(**settings)
    stream.send(0, wire(*lines))
    stream.wait(1)
    assert [len(stream.epochs(part)) for part in (Part.FIX, Part.VELOCITY, Part.ATTITUDE)] == [
        1
    ] * 3


def test_protocol_21_gives_its_height_above_the_ellipsoid_and_ecef_in_kmh():
    # On the equator at 90 E, east is -X, north is Z and up is Y.
    line = f"BDGGA,{NOW},0000.0000,N,09000.0000,E,1,09,1.1,40.0,M,-10.0,M,,,1.9"
    speeds = f"BDDHV,{NOW},18.09,-10.8,-1.8,14.4,18.0,,,,,K"
    solution = only(line, speeds, receiver="bd21")
    assert pick(solution, "height vdop") == [40.0, 1.9]
    assert solution["velocity"] == approx([3, 4, -0.5])
    assert only(line, receiver="techtotop")["height"] == 30.0


@pytest.mark.parametrize("line", [ksxt(), GRID_HPD])
def test_a_height_above_sea_level_is_marked_until_a_separation_is_known(line):
    assert pick(only(line), "height height_is_sea_level base_to_rover") == [50.0, True, None]
    later = solved(gga(-1), line)[1].fix
    assert (later.height, later.height_is_sea_level) == (40.0, False)


@pytest.mark.parametrize(
    ("line", "quality", "has_heading"),
    [
        *((ksxt(0, 0), "none", False), (ksxt(1, 0), "single", False)),
        *(
            (ksxt(2, 2), "rtk_float", True),
            (ksxt(4, 4), "none", False),
            (ksxt("", ""), "none", False),
        ),
        *((hpd(0), "none", False), (hpd(1), "single", True), (hpd(2), "differential", True)),
        (hpd(5), "rtk_float", True),
        *((fpd("0"), "none", False), (fpd("1"), "single", True), (fpd("2"), "single", False)),
        *((fpd("3"), "dead_reckoning", True), (fpd("12"), "differential", False)),
        *((fpd("01"), "none", False), (fpd("02"), "none", False), (fpd("0C"), "none", False)),
        *((fpd("03"), "single", False), (fpd("04"), "single", True), (fpd(""), "none", False)),
        *((fpd("05"), "rtk_float", False), (fpd("08"), "dead_reckoning", True)),
        *((chc("00", "0,0"), "none", False), (chc(61), "single", False), (chc(62), "single", True)),
        *(
            (chc(40), "rtk_fixed", False),
            (chc(51), "rtk_float", True),
            (chc(81), "rtk_fixed", False),
        ),
        *((chc(21), "differential", True), (chc("03"), "dead_reckoning", True)),
        (chc(43), "dead_reckoning", True),
    ],
)
def test_each_makers_status_codes(line, quality, has_heading):
    solution = only(line)
    assert (solution["quality"], solution["heading"] is not None) == (quality, has_heading)
    if quality == "none":
        assert pick(solution, "latitude height velocity") == [None] * 3


@pytest.mark.parametrize(
    ("words", "quality"),
    [
        ("SOL_COMPUTED,SINGLE", "single"),
        ("SOL_COMPUTED,WAAS", "sbas"),
        ("SOL_COMPUTED,PSRDIFF", "differential"),
        ("SOL_COMPUTED,PPP", "ppp"),
        ("SOL_COMPUTED,L1_FLOAT", "rtk_float"),
        ("SOL_COMPUTED,INS_RTKFIXED", "rtk_fixed"),
        ("SOL_COMPUTED,PROPAGATED", "dead_reckoning"),
        ("SOL_COMPUTED,NONE", "none"),
        ("SOL_COMPUTED,SOMETHING_NEW", "none"),
        ("INTEGRITY_WARNING,NARROW_INT", "none"),
        ("UNABTHORIZED,NARROW_INT", "none"),
    ],
)
def test_a_logs_type_counts_only_when_it_is_computed(words, quality):
    assert only(bestposa(words))["quality"] == quality


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("GNTHS,75.25,A", [75.25, None, None, None]),
        ("GNTHS,75.25,E", [75.25, None, None, "dead_reckoning"]),
        (f"GPTRA,{NOW},75.25,-2.5,-00.00,5,10,0,0", [75.25, -2.5, None, "rtk_float"]),
        (f"GNHPR,{NOW},0.00,0.00,1.5,4,10,0,0", [0.0, 0.0, 1.5, "rtk_fixed"]),
        (f"GPATR,{NOW},1,0,0,0,0,4,75.25,-2.5,", [75.25, -2.5, None, "rtk_fixed"]),
        (f"PTNL,AVR,{NOW},-10,Yaw,-2.5,Tilt,,,1.25,2,1.5,21", [350, -2.5, None, "rtk_float"]),
        (f"PTNL,AVR,{NOW},+10,Yaw,,,1.5,Roll,1.25,4,1.5,21", [10, None, 1.5, "differential"]),
        (pashr(), [75.25, -2.5, 1.5, None]),
        (pashr("75.25,T,0.000,-2.5", "0.000,0.4,0.2"), [75.25, -2.5, None, None]),
        (pashr("0.00,T,0.00,0.00"), [0.0, 0.0, 0.0, None]),
        (fpd("1"), [75.25, -2.5, 1.5, None]),
        (hpd(angles="0.00,0.00"), [0.0, 0.0, None, None]),
        (ksxt(heading=0.0), [0.0, -2.5, None, "rtk_fixed"]),
        (headinga(sigmas="0.2,136.4"), [75.25, None, None, "rtk_fixed"]),
    ],
)
def test_heading_pitch_and_roll(line, expected):
    assert pick(only(line), "heading pitch roll heading_quality") == expected


@pytest.mark.parametrize(
    "line",
    [
        "GNTHS,75.25,V",
        "GNTHS,75.25,M",
        f"GPTRA,{NOW},0.00,0.00,0.00,0,0,0,0",
        f"GNHPR,{NOW},75.25,0.00,0.00,,0,0,0",
        f"GPORI,{NOW},0,0,0,0",
        f"GPATR,{NOW},4,13,12,4,3,0,0.00,0.00,",
        f"PTNL,AVR,{NOW},+0.0,Yaw,+0.0,Tilt,,,0.0,0,1.5,21",
        pashr(status=0),
        pashr("0.00,T,0.00,0.00", "0,0,0"),
        ksxt(3, 0),
        fpd("2"),
        hpd(angles="0.00,0.00", baseline=0),
        hpd(front=0),
        headinga("INSUFFICIENT_OBS,NONE"),
        headinga("SOL_COMPUTED,NONE"),
        headinga(sigmas="204.8,136.4"),
    ],
)
def test_no_heading_also_silences_an_hdt_beside_it(line):
    for order in itertools.permutations([line, hdt(0.0)]):
        assert pick(only(gga(), *order), "heading pitch roll") == [None] * 3


def test_sigmas_baseline_corrections_and_protection_levels():
    integrity = f"GNGFA,{NOW},8.5,12.5,9,9,0,9,10,SVV"
    way, dops = f"GPNTR,{NOW},4,130,+120,-40,+30,7", f"GPDOP,{NOW},1.3,0.5,1.2,0.7,1.5"
    solution = only(bestposa(), headinga(), integrity, way, dops)
    assert pick(solution, "heading_sigma pitch_sigma baseline") == [0.2, 0.4, 1.25]
    assert pick(solution, "sigma base_to_rover") == [[0.02, 0.01, 0.03], [-40, 120, 30]]
    assert pick(solution, "correction_age station satellites_used") == [1.5, "7", 18]
    assert pick(solution, "horizontal_protection_level vertical_protection_level") == [8.5, 12.5]
    assert pick(solution, "pdop hdop vdop") == [1.3, 0.5, 1.2]
    assert pick(only(pashr()), "roll_sigma pitch_sigma heading_sigma") == [0.1, 0.4, 0.2]
    assert only(hpd())["base_to_rover"] == [-40, 120, 30]
    assert solved(bestposa())[0].fix.systems == 1 | 4  # GPS and BeiDou


@pytest.mark.parametrize(("ellipse", "sigma"), [("0.5,0.3,90", [0.5, 0.3]), ("0.5,,", [0.5, 0.5])])
def test_gfa_gives_the_accuracy_where_nothing_else_does(ellipse, sigma):
    assert only(gga(), f"GNGFA,{NOW},0,0,{ellipse},0.9,10,VVV")["sigma"] == approx([*sigma, 0.9])


@pytest.mark.parametrize(
    ("line", "name"),
    [
        (fpd("0B", baseline=-1), "baseline"),
        (hpd(baseline=0), "baseline"),
        (fpd("1", roll=0), "roll"),
        (fpd("1", place="0.0,0.0"), "latitude"),
        (ksxt(place="0.0,0.0"), "velocity"),
        (ksxt(place=","), "height"),
        (hpd(1, base="0,0,0"), "base_to_rover"),
        (headinga(sigmas="0,0"), "heading_sigma"),
        (bestposa("SOL_COMPUTED,SINGLE").replace("1.500", "0.000"), "correction_age"),
        (f"GNGFA,{NOW},0.0,0.0,,,,,,V", "horizontal_protection_level"),
        (f"GPDOP,{NOW},99.99,99.99,99.99,,", "hdop"),
        (psrvela("INSUFFICIENT_OBS,NONE"), "velocity"),
        (fpd("1", week="0,12.5"), "time_of_day"),
        (bestposa().replace("FINESTEERING", "UNKNOWN"), "time_of_day"),
    ],
)
def test_a_placeholder_is_not_a_value(line, name):
    assert only(line)[name] is None


def test_ksxt_without_the_parts_of_its_velocity():
    line = ksxt().replace("10.800,14.400,-1.800", ",,")
    assert only(line)["velocity"] == [approx(3, abs=1e-4), approx(4, abs=1e-4), None]


def in_any_order(*lines, **settings):
    first, *others = (only(*order, **settings) for order in itertools.permutations(lines))
    assert all(other == first for other in others)
    return first


@pytest.mark.parametrize(
    ("better", "weaker", "quality"),
    [
        (gga(0, 4), fpd("11"), "rtk_fixed"),
        (gga(0, 2), ksxt(1), "differential"),
        (gga(0, 5), f"{SHORT_HPD},0.1,0.2,0.3,1.25,16,18", "rtk_float"),
        (rmc().replace(",A,V", ",R,V"), fpd("11"), "rtk_fixed"),
        (ksxt(2), rmc(), "rtk_float"),
        (bestposa("SOL_COMPUTED,PPP"), gga(0, 2), "ppp"),
        (gga(0, 4), bestposa("SOL_COMPUTED,SOMETHING_NEW"), "rtk_fixed"),
        (gga(0, 4), f"GPNTR,{NOW},1,0,0,0,0,0", "rtk_fixed"),
        (gga(0, 0), ksxt(3), "none"),
    ],
)
def test_the_quality_is_that_of_the_sentence_that_can_tell_most(better, weaker, quality):
    assert in_any_order(better, weaker)["quality"] == quality


def test_the_finest_position_wins_unless_it_is_another_one():
    fine = gga(0, 4, place="3030.00000180,N,11415.00000180,E")
    assert in_any_order(fine, fpd("11"), rmc())["latitude"] == approx(30.50000003, abs=1e-12)
    assert (
        in_any_order(gga(0, 4), ksxt(place="114.25000041,30.50000042"))["latitude"] == 30.50000042
    )
    assert in_any_order(gga(0, 4), ksxt(1, place="114.25,30.5001"))["latitude"] == 30.5


def test_the_certain_height_the_ellipse_and_the_heading_with_a_sigma_win():
    assert in_any_order(gga(0, 4), hpd().replace("40.0", "50.0"))["height"] == 40.0
    assert in_any_order(bestposa(), gst())["sigma"] == [0.2, 0.1, 0.3]
    best = in_any_order(ksxt(heading=75.0), headinga(), rmc(), pashr("74,T,1.5,-2"))
    assert pick(best, "heading heading_sigma pitch roll") == [75.25, 0.2, -2.5, 1.5]
    assert best["velocity"] == approx([3, 4, -0.5])


@pytest.mark.parametrize(
    ("status", "receiver", "quality"),
    [(3, "generic", "rtk_fixed"), (4, "bynav", "rtk_float"), (4, "generic", "single")],
)
def test_pjk_adds_to_a_position_but_is_none(status, receiver, quality):
    solution = only(f"GNGLL,{PLACE},{NOW},A,A", pjk(status), receiver=receiver)
    assert pick(solution, "quality height time") == [quality, 40.0, "2025-06-15T08:15:00.000Z"]
    assert only(rmc(), pjk(status, "GHT+50.0"))["height_is_sea_level"]
    assert only(pjk(status), receiver=receiver)["quality"] is None


def test_the_second_antenna_enters_no_solution():
    second = [
        gga(0, 4, place="3031.0000,N,11416.0000,E").replace("GGA", "GGAH"),
        rmc().replace("RMC", "RMCH"),
        gst().replace("GST", "GSTH"),
        "GBGSVH,1,1,01,02,32,224,39,B",
        "GNTHS2,88.25,A",
        f"GNHPR2,{NOW},88.25,0,0,4,32,0,0",
    ]
    assert solved(*second) == []
    assert only(*second[:3], gga(), *second[3:]) == only(gga())


def test_a_gga_or_gns_split_in_two_is_one_fix():
    halves = [
        f"GPGGA,{NOW},{PLACE},01,07,,,,,,,",
        f"GPGGA,{NOW},,,,,01,07,1.5,50.0,M,-10.0,M,1.1,7",
    ]
    others = [f"GNGNS,{NOW},{PLACE},AANN,07,,,,,", f"GNGNS,{NOW},,,,,AANN,07,1.5,50.0,-10.0,1.1,7"]
    for lines in (halves, others):
        solution = in_any_order(*lines)
        assert pick(solution, "latitude height hdop correction_age") == [30.5, 40.0, 1.5, 1.1]
        stream = Stream()
        for second in range(4):
            timed = (line.replace(NOW, f"08150{second}.00") for line in lines)
            stream.pace(second, wire(*timed), 38400)
        stream.wait(5)
        assert [fix[1:4] for fix in stream.fixes] == [(30.5, 114.25, 40.0)] * 4


@pytest.mark.parametrize(
    ("week", "seconds", "utc"),
    [
        (2371, 29718.05, "2025-06-15T08:15:00.050Z"),
        (2371, 17.9, "2025-06-14T23:59:59.900Z"),  # the week has begun, but not the UTC day
        (1930, 16.5, "2016-12-31T23:59:59.500Z"),
        (1930, 17.5, "2016-12-31T23:59:60.500Z"),
        (1930, 18.0, "2017-01-01T00:00:00.000Z"),
        (1800, 16.0, "2014-07-06T00:00:00.000Z"),
    ],
)
def test_gps_time_through_the_leap_seconds_of_its_date(week, seconds, utc):
    assert only(fpd("1", week=f"{week},{seconds}"))["time"] == utc
    assert gps_from_utc(utc_from_gps(week, seconds)) == (week, seconds)


def test_gps_time_is_the_very_float_of_the_same_utc_time():
    for step in range(0, 86_400_000, 99_991):
        expected = Utc.on(datetime.date(2025, 6, 17), float(f"{step // 1000}.{step % 1000:03d}"))
        assert utc_from_gps(2371, float(f"{2 * 86400 + 18 + step / 1000:.3f}")) == expected


def test_leap_seconds_from_the_user_then_the_receiver():
    def unicore(header):
        return f"#UNIHEADINGA,95,{header},13;" + headinga().partition(";")[2]

    assert only(gga(), headinga(seconds=29719), leap_seconds=19)["heading"] == 75.25
    assert only(fpd("1"), leap_seconds=0)["time_of_day"] == 29718
    assert only(unicore("GPS,FINE,2371,29719000,0,0,19"))["time_of_day"] == 29700
    assert only(unicore("GPS,FINE,2371,29719000,0,0,19"), leap_seconds=18)["time_of_day"] == 29701
    assert only(unicore("GPS,FINE,2371,29718000,0,0,0"))["time_of_day"] == 29700
    assert only(unicore("BDS,FINE,1015,29704000,0,0,4"))["time"] == "2025-06-15T08:15:00.000Z"


def test_a_velocity_with_a_latency_joins_the_epoch_of_its_header():
    assert only(psrvela(latency=0.5))["time_of_day"] == 29700
    assert only(bestposa(), psrvela(latency=0.05))["velocity"] == approx([3, 4, -0.5])


TOKYO = "GPDTM,TOY,,0.1200,S,0.1800,E,-30.0,W84"
CONVERTED = approx((30.502, 114.247, 70.0), abs=1e-9)


@pytest.mark.parametrize("name", ["W84", "w84", "C00", "CGCS2000", ""])
def test_wgs84_and_cgcs2000_pass(name):
    assert only(f"GPDTM,{name},,0.0,N,0.0,E,0.0,W84", gga()) == only(gga())
    assert only(bestposa(datum=name))["latitude"] == 30.5


def test_offsets_are_removed_and_the_datum_is_reported_from_then_on():
    found = solved(TOKYO, gga(0), gga(1), "GPDTM,W84,,0.0,N,0.0,E,0.0,W84", gga(2))
    assert [each.fix.datum for each in found] == ["TOY", "TOY", None]
    assert [each.fix[1:4] for each in found] == [CONVERTED, CONVERTED, (30.5, 114.25, 40.0)]


def test_a_dtm_before_every_position_or_at_the_end_of_the_cycle():
    cycles = [[TOKYO, gga(second), TOKYO, rmc(second)] for second in range(3)]
    trailing = [[gga(second), rmc(second), TOKYO] for second in range(3)]
    for lines in (cycles, trailing):
        stream = Stream()
        for second, cycle in enumerate(lines):
            stream.pace(second, wire(*cycle), 115200)
        stream.wait(4)
        assert [fix[1:4] for fix in stream.fixes] == [CONVERTED] * 3
        found = solved(*itertools.chain(*lines))
        assert [(each.fix[1:4], bool(each.velocity)) for each in found] == [(CONVERTED, True)] * 3


@pytest.mark.parametrize(
    ("lines", "name"),
    [
        (["GPDTM,TOY,,,,,,,W84", gga()], "TOY"),
        (["GPDTM,999,,0.0,N,0.0,E,0.0,W84", gga()], "999"),
        (["GPDTM,999,,0.1,N,0.1,E,0.0,W72", gga()], "999"),
        (["GPDTM,999,,5400,S,0.1,E,0.0,W84", gga()], "999"),
        ([bestposa(datum="USER"), gga()], "USER"),
    ],
)
def test_a_position_that_cannot_be_converted_is_withheld(lines, name):
    for solution in solved(*lines, gga(1)):
        assert pick(solution.as_dict(), "quality latitude datum") == ["none", None, name]


def test_coarse_or_missing_offsets_show_in_the_covariance():
    (solution,) = solved("GPDTM,999,,0.08,N,0.07,E,,W84", gga(0, 4))
    # A hundredth of a minute is 18.5 m north and 16.0 m east, and its rounding is uniform.
    east, north, up = solution.fix.covariance[:3]
    assert (math.sqrt(12 * east), math.sqrt(12 * north)) == approx((16.0, 18.5), abs=0.05)
    assert solution.fix.height is None and up > 1e6

"""What UBX gives. Every value is worked out by hand, or is what the receiver's NMEA says."""

import math

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Navigator, Part, Settings, Tally, samples, solutions
from bd_gnss_driver.navigation.observers.alarm_registry import ALARM_READERS
from bd_gnss_driver.protocol import Parser
from support import frames
from support.lines import gga, gst, hdt, rmc
from support.maker_frames import (
    ACCELEROMETER,
    GYROSCOPE,
    att,
    esf_ins,
    esf_meas,
    esf_raw,
    message,
    nav,
    pvt,
    relposned,
)
from support.solved import decoded, only, solved, wire
from support.stream import START_NS

DEGREE, MS = math.pi / 180, 10**6
FINE = nav("NAV-HPPOSLLH", lat=30.5000001, lon=114.25, height=40_001, hAcc=14, vAcc=20)
COV = {"posCovNN": 0.04, "posCovEE": 0.09, "posCovDD": 0.25, "posCovNE": 0.01, "posCovValid": 1}
COV |= {"velCovNN": 0.01, "velCovEE": 0.04, "velCovDD": 0.09, "velCovValid": 1}


def test_the_fix():
    (solution,) = solved(pvt())
    fix = solution.fix
    assert (fix.latitude, fix.longitude, fix.height, fix.geoid_separation) == (
        30.5,
        114.25,
        40,
        -10,
    )
    assert fix.covariance[:4] == approx((0.02, 0.02, 0.09, 0))
    assert (solution.velocity, solution.velocity_sigma) == ((3, 4, -0.5), (0.05, 0.05, 0.05))
    assert (solution.utc.isoformat(), solution.satellites_used) == ("2025-06-15T08:15:00.000Z", 25)


@pytest.mark.parametrize(
    ("flags", "quality"),
    [
        ({"gnssFixOk": 0, "carrSoln": 2}, "none"),
        ({"invalidLlh": 1}, "none"),
        ({"fixType": 0}, "none"),
        ({"fixType": 6}, "none"),
        ({"fixType": 1, "diffSoln": 1}, "dead_reckoning"),
        ({"fixType": 5, "diffSoln": 1}, "manual"),
        ({"fixType": 4, "carrSoln": 2}, "rtk_fixed"),
        ({"carrSoln": 1, "diffSoln": 1}, "rtk_float"),
        ({"diffSoln": 1}, "differential"),
    ],
)
def test_quality(flags, quality):
    solution = only(pvt(**flags), FINE)
    assert solution["quality"] == quality
    assert (solution["latitude"] is None) == (solution["velocity"] is None) == (quality == "none")


def test_the_height_of_a_flat_fix_has_no_weight():
    assert solved(pvt(fixType=2))[0].fix.covariance.up == 1e12


def test_the_finer_messages_win_in_any_order():
    for parts in ([pvt(), FINE, nav("NAV-COV", **COV)], [nav("NAV-COV", **COV), FINE, pvt()]):
        (solution,) = solved(*parts)
        assert (solution.fix.latitude, solution.fix.height) == (30.5000001, 40.001)
        assert solution.fix.covariance == approx((0.09, 0.04, 0.25, 0.01, 3))
        assert solution.velocity_sigma == approx((0.2, 0.1, 0.3))
    invalid = nav("NAV-COV", **COV | {"posCovValid": 0}), nav("NAV-HPPOSLLH", lat=1, invalidLlh=1)
    assert only(pvt(), *invalid) == only(pvt()) | {"velocity_sigma": approx([0.2, 0.1, 0.3])}


def test_binary_wins_and_each_epoch_goes_out_once():
    lines = [[gga(t, 2, altitude=9), rmc(t), gst(t), pvt(t)] for t in range(3)]
    for order in (1, -1):
        found = solved(*(each for epoch in lines for each in epoch[::order]))
        assert [each.as_dict()["height"] for each in found] == [40] * 3
        assert {(each.velocity, each.sigma[2]) for each in found} == {((3, 4, -0.5), 0.3)}


def test_messages_with_only_a_time_of_week_go_by_the_receivers_own_leap_seconds():
    epochs = [(pvt(t, leap=16), nav("NAV-DOP", t, leap=16, hDOP=1 + t), gga(t)) for t in range(3)]
    found = solved(*(each for epoch in epochs for each in epoch))
    assert [(each.time_of_day, each.hdop) for each in found] == [
        (29700 + t, 1 + t) for t in range(3)
    ]


def test_a_negative_fraction_may_fall_into_the_day_before():
    late = pvt(0, leap=18 - 29700.2 + 86400, day=16, hour=0, min=0, nano=-200_000_100)
    assert only(late)["time"] == "2025-06-15T23:59:59.800Z"


def test_a_time_or_date_that_is_not_valid_is_not_given():
    assert only(pvt(validTime=0))["time_of_day"] is None
    assert (only(pvt(validDate=0))["time"], only(pvt(validDate=0))["time_of_day"]) == (None, 29700)


def test_a_status_counts_only_beside_a_position_and_the_reverse():
    position = nav("NAV-POSLLH", lat=30.5, lon=114.25)
    status = nav("NAV-STATUS", gpsFix=3, gpsFixOk=1, carrSoln=1)
    assert only(status, position)["quality"] == only(position, status)["quality"] == "rtk_float"
    assert [solved(each)[0].fix for each in (position, status)] == [None, None]


def live(bursts):
    """Gives each part with its epoch's time, its epoch's height and the millisecond it went out."""
    parts, now = [], 0
    navigator = Navigator(
        lambda part, x: parts.append((part, x.time, x.fix and x.fix.height, now)), Settings()
    )
    for now, data in bursts:
        navigator.feed(data, START_NS + now * MS)
    return parts


def test_the_end_of_an_epoch_needs_no_waiting_and_the_fix_waits_for_its_fine_part():
    bursts = []
    for t in range(4):
        fine = nav("NAV-HPPOSLLH", t, lat=30.5, lon=114.25, height=40_001) * (t != 2)
        bursts += [(1000 * t, pvt(t)), (1000 * t + 9, fine + nav("NAV-EOE", t))]
    fixes = [(height, at) for part, _, height, at in live(bursts) if part == Part.FIX]
    assert fixes == [(40.001, 9), (40.001, 1009), (40, 2009), (40.001, 3009)]


def test_a_cold_start_gives_no_time_and_costs_no_fix():
    def cold(t):
        since_boot = t - 29718
        unknown = pvt(0, leap=since_boot + 18, validTime=0, validDate=0, fixType=0, gnssFixOk=0)
        return unknown + nav("NAV-DOP", since_boot) + nav("NAV-EOE", since_boot)

    bursts = [
        cold(t) if t < 4 else pvt(t) + nav("NAV-DOP", t) + nav("NAV-EOE", t) for t in range(8)
    ]
    parts = live((1000 * t, data) for t, data in enumerate(bursts))
    fixes = [(height, at) for part, _, height, at in parts if part == Part.FIX]
    assert fixes == [(None if t < 4 else 40, 1000 * t) for t in range(8)]
    assert [time for part, time, _, _ in parts if part == Part.TIME] == list(range(29704, 29708))


@pytest.mark.parametrize("version", [0, 1])
def test_a_moving_base_gives_a_heading(version):
    solution = only(pvt(), relposned(version=version))
    assert (solution["heading"], solution["pitch"]) == approx((53.1301, 5.7106), abs=1e-4)
    assert solution["heading_sigma"] == approx(0.5 if version else 0.5729, abs=1e-4)
    assert (solution["heading_quality"], solution["baseline"]) == ("rtk_fixed", 1.005)
    assert solution["base_to_rover"] is None


@pytest.mark.parametrize("cleared", [0x1, 0x4, 0x10, 0x20, 0x100])
def test_a_heading_needs_every_flag(cleared):
    assert only(pvt(), relposned(flags=0x137 & ~cleared))["heading"] is None


def test_the_way_from_a_fixed_base_is_no_heading_and_overrules_none():
    solution = only(pvt(), relposned(flags=0x117), hdt(10))
    assert (solution["heading"], solution["base_to_rover"]) == (10, [0.8, 0.6, 0.1])


@pytest.mark.parametrize(
    ("messages", "heading", "state"),
    [
        ([pvt(fixType=4), att()], 90, "good"),
        ([att(), pvt(fixType=1)], 90, "coasting"),
        ([gga(), att(), nav("ESF-STATUS", fusionMode=1)], 90, "good"),
        ([pvt(fixType=4, headVehValid=1, headVeh=80.000001, headAcc=2.0)], 80, "good"),
        ([pvt(headVehValid=1, headVeh=80.0, headAcc=2.0), att()], None, None),
        ([pvt(), att(), nav("ESF-STATUS", fusionMode=0)], None, "aligning"),
        ([pvt(fixType=4), att(accHeading=0.0)], None, "good"),
        ([pvt(0, "NAV-PVAT", fixType=4, vehHeadingValid=1, accHeading=180.0)], None, "good"),
    ],
)
def test_an_attitude_needs_fusion(messages, heading, state):
    solution = only(*messages)
    assert (solution["heading"], solution["ins_state"]) == (heading, state)


def test_passing_in_and_out_of_fusion_costs_no_fix():
    found = solved(*(pvt(t, fixType=kind) for t, kind in enumerate([3, 4, 4, 3, 3, 1, 4])))
    assert [each.fix.height for each in found] == [40] * 7


def sampled(*messages):
    tally = Tally()
    return list(samples([wire(*messages)], tally=tally)), tally.sample_problems


def test_a_corrected_sample_gets_ros_axes_and_gravity():
    (sample,), _ = sampled(pvt(fixType=4), att(pitch=30.0), esf_ins())
    assert sample.angular_velocity == approx((DEGREE, -2 * DEGREE, -3 * DEGREE))
    assert sample.linear_acceleration == approx((0.1 + 4.8968, -0.2, -0.3 + 8.4814), abs=1e-3)
    assert (sample.raw, sample.utc.isoformat()) == (False, "2025-06-15T08:15:00.000Z")


def test_a_raw_sample_joins_both_sensors_and_keeps_their_axes():
    halves = [esf_meas(105, ACCELEROMETER), esf_meas(100, GYROSCOPE), esf_meas(110, {10: 0})]
    # The gyroscope's message of 200 is lost, and ESF-RAW yields to ESF-MEAS.
    rest = [esf_meas(205, ACCELEROMETER), esf_meas(300, GYROSCOPE)]
    (sample,), _ = sampled(pvt(fixType=4), *halves, *rest, esf_raw((0, GYROSCOPE | ACCELEROMETER)))
    assert sample.angular_velocity == approx((DEGREE, -2 * DEGREE, 3 * DEGREE))
    assert (sample.raw, sample.linear_acceleration) == (True, (0.25, -0.5, 9.765625))
    both = esf_raw(
        (0, GYROSCOPE | dict.fromkeys(ACCELEROMETER, 0)), (256, GYROSCOPE | ACCELEROMETER)
    )
    (last,), _ = sampled(pvt(fixType=4), both)
    assert last.linear_acceleration == sample.linear_acceleration


def test_no_sample_comes_before_fusion():
    raw = esf_meas(0, GYROSCOPE | ACCELEROMETER)
    found, problems = sampled(pvt(), att(), nav("ESF-STATUS"), esf_ins(valid=0), raw)
    assert (found, "fusion" in problems[False], "fusion" in problems[True]) == ([], True, True)


def test_gravity_is_put_back_as_a_real_unit_does(captures):
    """An M8L's HNR-INS has the gravity that its ESF-INS lacks, and HNR-ATT has NAV-ATT's layout."""
    from pyubx2 import UBXReader

    with (captures / "binary/m8l-fusion.ubx").open("rb") as file:
        log = list(UBXReader(file))
    fast = {(x.identity, x.iTOW): (raw, x) for raw, x in log if x.identity.startswith("HNR")}
    errors = []
    for raw, each in log:
        if each.identity == "NAV-PVT":
            fix = raw
        elif each.identity == "ESF-INS" and ("HNR-ATT", each.iTOW) in fast:
            attitude, theirs = fast["HNR-ATT", each.iTOW][0], fast["HNR-INS", each.iTOW][1]
            (ours,), _ = sampled(fix, frames.ubx(attitude[6:-2], 0x0105), raw)
            wanted = (theirs.xAccel, -theirs.yAccel, -theirs.zAccel)
            errors.append([a - b for a, b in zip(ours.linear_acceleration, wanted, strict=True)])
    assert len(errors) > 10
    # The unit was shaken, and the two are not of one instant. A wrong sign of pitch would give 4.
    assert [sum(axis) / len(errors) for axis in zip(*errors, strict=True)] == approx(
        [0] * 3, abs=0.3
    )


def test_the_sky_is_that_of_the_receivers_own_gsv(captures):
    records = Parser().feed((captures / "binary/f9r-mixed.ubx").read_bytes())

    def heard(start):
        stream = b"".join(x.wire + b"\r\n" for x in records if x.wire.startswith(start))
        return {
            (x.system, x.prn, x.elevation, x.azimuth, x.used, *signal)
            for x in list(solutions([stream]))[5].satellites
            for signal in x.signals
            if signal.cn0
        }

    assert len(heard(b"\xb5")) > 30
    assert heard(b"\xb5") == heard(b"$")


def detectors(flags):
    return frames.ubx(bytes([2, flags, 0, 0]), 0x2709)


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (message("MON-HW", aStatus=4, jammingState=1), {"antenna": True, "jamming": False}),
        (message("MON-HW", aStatus=1, jamInd=255), {}),
        (
            message("MON-RF", nBlocks=2, antStatus_01=2, jammingState_01=1, jammingState_02=2),
            {"antenna": False, "jamming": True},
        ),
        (frames.ubx(bytes([0, 1, 0, 0, 0, 3]) + bytes(18), 0x0A38), {"antenna": True}),
        (detectors(0b0101111), {"jamming": True, "spoofing": True}),
        (detectors(0b0011011), {"jamming": False}),
        (detectors(0b0100110), {}),
        (nav("NAV-STATUS", spoofDetState=3), {"spoofing": True}),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_alarms(frame, expected):
    record = decoded(frame)
    alarms = ALARM_READERS[type(record)](record)
    assert {each.doubt: each.trouble is not None for each in alarms} == expected

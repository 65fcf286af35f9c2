"""Honest output of real receivers, which their manuals or their logs show."""

import math

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Settings, Tally, samples
from bd_gnss_driver.protocol.log_forms import LOGS
from support import frames
from support.ins_lines import corrimudata, inspva, inspvax
from support.lines import gga, with_crc
from support.solved import WEEK, bestposa, decoded, log, only, solved, wire


def test_a_latency_just_below_zero_costs_no_velocity():
    velocity = log("BESTVELA", "SOL_COMPUTED,DOPPLER_VELOCITY,-0.00048,0.0,2.0,90.0,0.5,0")
    assert only(bestposa(), velocity)["velocity"] == approx([2, 0, 0.5])


def test_the_earths_centre_is_no_damage_and_no_fix():
    aligning = inspva(status="INS_ALIGNING", height=-6356716.0)
    assert only(gga(), aligning)["ins_state"] == "aligning"
    assert [only(gga(0, code, altitude=-6378154.0))["quality"] for code in (0, 1)] == ["none"] * 2


def test_inscov_is_east_first():
    terms = "0.04,0.01,0,0.01,0.09,0,0,0,0.25,0.01,0,0,0,0.04,0,0,0,0.16,1,0,0,0,4,0,0,0,9"
    solution = only(inspva(), with_crc(f"INSCOVSA,{WEEK};{WEEK},{terms}", "%"))
    assert (solution["sigma"], solution["velocity_sigma"]) == (approx([0.2, 0.3, 0.5]), [1, 2, 3])
    assert (solution["heading_sigma"], solution["pitch_sigma"]) == approx((0.4, 0.2))


def insattq(t, w, x, y, z, status="INS_SOLUTION_GOOD"):
    time = f"2371,{29718 + t:.3f}"
    return with_crc(f"INSATTQSA,{time};{time},{w},{x},{y},{z},{status}", "%")


COS, SIN = math.cos(math.radians(15)), math.sin(math.radians(15))


@pytest.mark.parametrize(
    ("parts", "angles"),
    [
        ((COS, 0, 0, -SIN), (30, 0, 0)),
        ((COS, SIN, 0, 0), (0, 30, 0)),
        ((COS, 0, SIN, 0), (0, 0, 30)),
        ((COS * 0.5**0.5, SIN * 0.5**0.5, -SIN * 0.5**0.5, -COS * 0.5**0.5), (90, 30, 0)),
    ],
)
def test_a_quaternion_turns_right_forward_and_up_into_east_north_and_up(parts, angles):
    solution = only(insattq(0, *parts))
    assert [solution[key] for key in ("heading", "pitch", "roll")] == approx(angles)


def test_a_quaternion_puts_gravity_back_once_the_unit_is_aligned():
    lines = [insattq(0, 1, 0, 0, 0, "INS_ALIGNING"), corrimudata(0, (0, 0, 1e-9))]
    lines += [insattq(0.01, COS, SIN, 0, 0), corrimudata(0.01, (0, 0, 1e-9))]
    (sample,) = samples([wire(*lines)], Settings(imu_rate=100))
    assert sample.linear_acceleration == approx((4.903, 0, 8.493), abs=1e-3)


def test_a_quaternion_between_poses_lets_no_antenna_position_through():
    between = [each for n in range(1, 5) for each in (insattq(n / 5, 1, 0, 0, 0), gga(n / 5))]
    found = solved(inspvax(0), *between, inspvax(1))
    assert [each.fix is not None for each in found] == [True, *[False] * 4, True]
    assert all(each.attitude for each in found)


def test_a_position_from_the_code_alone_never_passes_for_rtk():
    def psrpos(t):
        return bestposa("SOL_COMPUTED,SINGLE", seconds=29718 + t).replace("BESTPOSA", "PSRPOSA")

    found = solved(gga(0, 4, altitude=9), psrpos(0), psrpos(0.5))
    assert [(x.fix.quality.value, x.fix.height) for x in found] == [
        ("rtk_fixed", -1),
        ("single", 40),
    ]


def turning(lines_a_second, share, seconds=8, **settings):
    """A left turn of 0.2 rad/s, in logs that each hold the turn of `share(n)` seconds."""
    lines, tally = [], Tally()
    for n in range(seconds * lines_a_second):
        t = n / lines_a_second
        lines += [inspva(t, heading=round(200 - math.degrees(0.2 * t), 6))] * (n % 10 == 0)
        lines.append(corrimudata(t, (0, 0, 0.2 * share(n))))
    found = samples([wire(*lines)], Settings(**settings), tally=tally)
    return [each.angular_velocity[2] for each in found], tally.sample_problems


def test_increments_of_all_zeros_are_no_sample():
    rates, _ = turning(100, lambda n: 0.02 * (n % 2 == 0), seconds=2)
    assert rates == approx([0.2] * 98)


@pytest.mark.parametrize(
    ("share", "imu_rate", "advice"),
    [(0.05, None, None), (0.05, 100, "unset"), (0.01, 100, None), (0.01, None, "set imu.rate")],
    ids=["OEM7", "OEM7 with a rate", "OEM6 with a rate", "OEM6"],
)
def test_samples_that_disagree_with_the_heading_stop_and_say_why(share, imu_rate, advice):
    rates, problems = turning(20, lambda _: share, imu_rate=imu_rate)
    if advice:
        assert (len(rates) < 80, advice in problems[False]) == (True, True)
    else:
        assert (len(rates) > 155, rates) == (True, approx([0.2] * len(rates)))


def test_an_older_bestnav_ends_in_a_word_that_is_no_sigma():
    motion = ",SOL_COMPUTED,DOPPLER_VELOCITY,0.000,0.000,2.0,90.0,0.0,00010002"
    solution = only(bestposa().replace("BESTPOSA", "BESTNAVA") + motion)
    assert (solution["velocity"], solution["velocity_sigma"]) == (approx([2, 0, 0]), None)


def test_unicores_code_for_an_unknown_time():
    frame = frames.unicore(972, bytes(44))
    record = decoded(frames.sealed(frame[:9] + bytes([201]) + frame[10:-4]))
    assert (record.time_status, record.encode()[9]) == ("UNKNOWN", 201)


def test_unicores_hpd_keeps_its_fix_without_the_second_antenna():
    solution = only(f"GPHPD,{WEEK},0,0,54.5,30.5,114.25,40.0,1,2,3,0,0,0,0,20,0")
    assert (solution["quality"], solution["satellites_used"]) == ("single", 20)


def test_a_signal_id_may_be_decimal():
    lines = (f"GBGRS,081500.00,1,0.5{',' * 12}4,{text}" for text in ("11", "B", "8"))
    assert [decoded(line).signal_id for line in lines] == [11, 11, 8]


def test_comnavs_wide_lane_fix_is_not_taken_for_centimetres():
    assert only(bestposa("SOL_COMPUTED,SUPER WIDE-LANE"))["quality"] == "rtk_float"
    binary = frames.novatel(42, frames.bestpos_body(kind=51))
    assert isinstance(decoded(binary), LOGS["BESTPOSB"])
    assert only(binary)["quality"] == "rtk_float"
    assert only(binary, receiver="novatel")["quality"] == "rtk_fixed"


def test_comnavs_own_numbers_settle_those_that_clash():
    clashing = ["GAGSV,1,1,01,101,30,210,41", "BDGSV,1,1,01,163,30,210,41"]

    def sky(*lines):
        return [(each["system"], each["prn"]) for each in only(gga(), *lines)["satellites"]]

    assert sky(*clashing) == [("galileo", 1), ("beidou", 3)]
    assert sky(*clashing, "GLGSV,1,1,01,40,51,120,44") == [
        ("galileo", 31),
        ("beidou", 23),
        ("glonass", 3),
    ]


def test_pqtmnav():
    solution = only(
        "PQTMNAV,1,1,1,081500.000,20250615,29718000,2371,18,,,12,,30.5,114.25,50.0,-10.0,,,0.1,0.2,"
        "0.3,,,7,1.5,,24,19,,,,,,,2.0,0.5,0.04,0.05,,,90.0,,"
    )
    assert (solution["quality"], solution["height"], solution["sigma"]) == (
        "rtk_fixed",
        40,
        [0.2, 0.1, 0.3],
    )
    assert solution["velocity"] == [2, approx(0), None]


def test_an_inss_attitude_in_hrp():
    solution = only(gga(), "PSSN,HRP,081500.00,150625,75.25,1.5,-2.5,0.2,0.3,0.4,18,7,,")
    assert [solution[key] for key in ("heading", "roll", "heading_quality")] == [75.25, 1.5, None]

"""What the GNSS/INS profiles put on the wire, read by the layouts of the makers' manuals."""

import math
import struct
from collections import Counter

import pytest

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.simulator.catalogue import all_profiles, create_device

G = 9.79352  # by the 1980 formula, at 30.5 degrees and 40 m
LEVEL_TURN = {"noise": 0, "speed": 6, "hill": 0, "bank": 0, "align": 0}


def run(profile, seconds, **options):
    device = create_device(profile, {name: str(each) for name, each in options.items()}, 1767225600)
    parser, records = Parser(), []
    while device.next_event <= seconds:
        records += parser.feed(device.poll(device.next_event))
    assert not (parser.damage or parser.bad_fields or parser.skipped_bytes)
    return device, records


@pytest.mark.parametrize("name", all_profiles())
def test_all_that_a_profile_can_say_is_intact_in_every_state(name):
    profile = all_profiles()[name]
    names = [*profile.speakers, *profile.samplers]
    options = {"align": 0.2} if "hill" in profile.defaults else {}
    _, records = run(
        name, 0.6, rate=10, outages="0:0.1,0.5:1", sentences=",".join(names), **options
    )
    # A report on corrections comes only in answer to one.
    assert len({each.type for each in records}) >= len(set(names) - {"RXM-RTCM"})


def test_binary_pose_at_the_manuals_offsets():
    device, records = run("novatel_ins", 4, noise=0, sentences="INSPVASB", rate=1)
    truth = device.truth_at(4)
    east, north, up = truth.velocity
    wire = records[-1].wire
    assert wire[:6] == b"\xaa\x44\x13\x58\xfc\x01"
    # 2026-01-01 is the Thursday of GPS week 2399, and GPS time is 18 s ahead.
    week, seconds, *place, status = struct.unpack("<I10dI", wire[12:-4])
    assert (week, seconds, status) == (2399, 4 * 86400 + 18 + 4, 3)
    assert place[:2] == pytest.approx(truth[:2], abs=1e-10, rel=0)
    rest = [truth.height, north, east, up, truth.roll, truth.pitch, truth.heading]
    assert place[2:] == pytest.approx(rest, abs=1e-4)


def test_corrected_increments_lack_gravity_and_add_up():
    _, records = run("novatel_ins", 0.1, sentences="CORRIMUSB:4", imu_rate=200, **LEVEL_TURN)
    count, *increments = struct.unpack_from("<I6d", records[-1].wire, 12)
    assert (len(records), count) == (5, 4)
    # 0.1 rad/s to the right and 0.6 m/s² towards the centre, for 20 ms.
    assert increments == pytest.approx([0, 0, -0.002, 0.012, 0, 0], abs=1e-8)


@pytest.mark.parametrize(
    ("profile", "rate", "kind", "gyro", "force"),
    [
        ("novatel_ins", 200, 58, 2**-33, 2**-29),
        ("novatel_ins", 125, 56, math.radians(2**-21), 2**-22),
        ("bynav_ins", 100, 3, math.radians(3.35276126861572e-7), 4.65661287307739e-8),
    ],
)
def test_raw_counts_are_z_minus_y_x_with_gravity(profile, rate, kind, gyro, force):
    options = {**LEVEL_TURN, "wait": 0.1, "imu_rate": rate, "rate": 1}
    _, records = run(profile, 3.1, sentences="RAWIMUSXB", **options)
    _, imu_type, _, _, _, *counts = struct.unpack_from("<BBHdI6i", records[-1].wire, 12)
    assert imu_type == kind
    # Speeding up at 1 m/s², and now at 3 m/s.
    assert [each * force * rate for each in counts[:3]] == pytest.approx([G, -1, 0.15], abs=2e-3)
    assert [each * gyro * rate for each in counts[3:]] == pytest.approx([-0.05, 0, 0], abs=2e-4)


def test_the_rates_are_kept_and_corrected_samples_wait_for_the_alignment():
    _, records = run("novatel_ins_ascii", 2, rate=100, imu_rate=200, align=1, outages="1.5:9")
    counts = Counter(each.type for each in records)
    assert (counts["INSPVASA"], counts["RAWIMUSXA"], counts["CORRIMUSA"]) == (201, 400, 200)
    assert (counts["INSPVAXA"], counts["GGA"]) == (11, 3)
    states = [each.ins_status for each in records if each.type == "INSPVASA"]
    assert (
        states == ["INS_ALIGNING"] * 100 + ["INS_SOLUTION_GOOD"] * 50 + ["INS_SOLUTION_FREE"] * 51
    )
    last = {each.type: each for each in records}
    assert (last["GGA"].quality, last["BESTGNSSPOSA"].solution_type) == (6, "NONE")


def test_after_a_stall_samples_and_poses_come_in_order():
    device = create_device("novatel_ins", {"sentences": "INSPVASB,RAWIMUSXB"}, 1767225600)
    records = Parser().feed(b"".join(device.poll(1.0) for _ in range(60)))
    times = [each.seconds for each in records]
    assert (len(times), times) == (51 + 100, sorted(times))


@pytest.mark.parametrize(
    ("options", "words"),
    [({"imu_rate": "150"}, "milliseconds"), ({"sentences": "GGA:0"}, "GGA:5")],
)
def test_a_bad_choice_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        create_device("novatel_ins", options, 0)

"""Axes, units, rates and gravity of the inertial samples. Every value is worked out by hand."""

import math

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Navigator, Settings, Tally, samples
from bd_gnss_driver.navigation._geometry.gravity import normal_gravity
from bd_gnss_driver.navigation.inertial.sampler import SampleSink
from support.field_reports import chc
from support.ins_lines import corrimudata, corrimus, gtimu, inspva, inspvax, rawimux
from support.lines import gga, hdt
from support.solved import fpd, solved, wire
from support.stream import START_NS

G, DEGREE = 9.80665, math.pi / 180
LOCAL_G = 9.7935  # at 30.5 degrees north, 40 m up
LEVEL_EAST = (0, 0, 0, 1)


def sampled(*bodies, tally=None, **settings):
    return list(samples([wire(*bodies)], Settings(**settings), tally=tally))


def slow_turn(t):
    return corrimudata(t, turn=(0, 0, 1e-6))


def problem_of(*bodies, raw=False, **settings):
    tally = Tally()
    assert sampled(*bodies, tally=tally, **settings) == []
    return tally.sample_problems[raw]


def test_normal_gravity_has_the_values_of_wgs_84():
    assert [normal_gravity(0, 0), normal_gravity(90, 0)] == approx([9.7803253, 9.8321849], abs=1e-7)
    assert normal_gravity(45, 0) - normal_gravity(45, 1000) == approx(0.003086, abs=1e-5)


def test_gpchc_is_a_sample_and_an_epoch():
    (sample,) = sampled(chc(0).replace("75.5,1.0,0.5", "0.0,0.0,0.0"))
    assert sample.angular_velocity == approx((0.2 * DEGREE, -0.1 * DEGREE, 0.3 * DEGREE))
    assert sample.linear_acceleration == approx((0.02 * G, -0.01 * G, 0.999 * G))
    assert sample.orientation == approx((0, 0, 0.5**0.5, 0.5**0.5))
    assert (sample.as_dict()["time"], sample.raw) == ("2025-06-15T08:15:00.000Z", False)


@pytest.mark.parametrize("status", ["40", "41"])
def test_gpchc_has_no_orientation_until_its_ins_runs(status):
    assert [each.orientation for each in sampled(chc(0, status=status))] == [None]


def test_a_faulty_or_absent_imu_gives_nothing():
    assert "fault" in problem_of(chc(0, warning="0008"))
    assert problem_of(chc(0).replace("0.1,0.2,0.3,0.01,0.02,0.999", "0,0,0,0,0,0")) is None


def test_gtimu_takes_the_orientation_of_fpd_and_makes_no_epoch():
    bodies = [gtimu(-0.01), fpd("4B"), gtimu(0), gtimu(0.01), gtimu(2)]
    assert [each.orientation is not None for each in sampled(*bodies)] == [False, True, True, False]
    assert sampled(*bodies)[0].linear_acceleration == approx((0.2 * G, -0.1 * G, G))
    assert len(solved(*bodies)) == 1


def test_a_unit_that_does_not_know_the_time_still_gives_its_rates():
    assert [each.utc for each in sampled(gtimu(0, week=0), gtimu(0.01, week=0))] == [None, None]


@pytest.mark.parametrize(
    ("roll", "pitch", "gravity"),
    [
        (0, 0, (0, 0, 1)),
        (0, 30, (0.5, 0, 0.75**0.5)),
        (30, 0, (0, 0.5, 0.75**0.5)),
        (180, 0, (0, 0, -1)),
    ],
)
def test_gravity_is_put_back_from_the_attitude(roll, pitch, gravity):
    """Nose up, an accelerometer feels a push forward; right side down, one to the left."""
    pose = inspva(roll=roll, pitch=pitch, heading=200)
    (sample,) = sampled(pose, corrimudata(0, push=(0.001, 0.002, 0.003)), imu_rate=100)
    wanted = [LOCAL_G * up + push for up, push in zip(gravity, (0.2, -0.1, 0.3), strict=True)]
    assert sample.linear_acceleration == approx(wanted, abs=1e-3)


def test_without_an_attitude_a_sample_that_lacks_gravity_is_withheld():
    increments = [slow_turn(n / 100) for n in range(5)]
    assert "INSPVAS" in problem_of(*increments)
    assert "align" in problem_of(inspva(status="INS_ALIGNING"), *increments)


@pytest.mark.parametrize("rate", [20, 100, 125, 200, 400])
def test_increments_become_rates_by_the_spacing_though_some_are_lost(rate):
    numbers = [n for n in range(20) if n not in (5, 9, 10)]
    found = sampled(inspva(), *(corrimudata(n / rate, turn=(0, 0, 0.1 / rate)) for n in numbers))
    assert [each.angular_velocity[2] for each in found] == approx([0.1] * 15, rel=1e-3)


def test_a_change_of_rate_gives_no_wrong_value_for_long():
    times = [n / 50 for n in range(10)] + [0.18 + n / 200 for n in range(1, 10)]
    gaps = [0.02] * 10 + [0.005] * 9
    lines = (corrimudata(t, turn=(0, 0, 0.1 * gap)) for t, gap in zip(times, gaps, strict=True))
    assert [each.angular_velocity[2] for each in sampled(inspva(), *lines)] == approx([0.1] * 16)


def test_irregular_samples_ask_for_the_rate():
    times = [0, 0.016, 0.04, 0.056, 0.08, 0.096, 0.12]
    assert "imu.rate" in problem_of(inspva(), *map(slow_turn, times))


def test_sums_of_two_and_three_samples_give_one_rate():
    counts = [2, 3] * 10
    lines = (
        corrimus(n / 50, count, turn=(0, 0, count * 0.1 / 125)) for n, count in enumerate(counts)
    )
    found = sampled(inspva(), *lines, corrimus(0.4, 0))
    assert len(found) >= 15
    assert [each.angular_velocity[2] for each in found] == approx([0.1] * len(found))


def test_the_orientation_is_carried_on_to_the_samples_own_time():
    turning = [corrimudata(n / 100, turn=(0, 0, 0.3 * DEGREE)) for n in range(-1, 10)]
    last = sampled(inspvax(heading=90), *turning, imu_rate=100)[-1]
    assert 2 * math.asin(last.orientation[2]) == approx(2.7 * DEGREE)
    assert last.attitude.heading.sigma == approx(0.2 * 1.09**0.5)


def test_the_heading_offset_turns_the_axes_with_the_orientation():
    """The unit faces north with its nose up 30 degrees, across a vehicle that faces east."""
    pose = inspva(heading=0, pitch=30)
    (sample,) = sampled(pose, corrimudata(0, turn=(0.001, 0, 0)), imu_rate=100, heading_offset=90)
    assert sample.angular_velocity == approx((0.1, 0, 0))
    assert sample.linear_acceleration == approx((0, LOCAL_G / 2, LOCAL_G * 0.75**0.5), abs=1e-3)
    assert sample.orientation == approx((math.sin(15 * DEGREE), 0, 0, math.cos(15 * DEGREE)))


COUNTS = (2106000, -20000, 10000, 300000, -200000, 100000)


def raws(imu_type, rate=100, flags="00"):
    return [rawimux(n / rate, imu_type, COUNTS, flags) for n in range(3)]


@pytest.mark.parametrize(
    ("imu_type", "settings", "gyro", "accelerometer"),
    [
        (3, {}, 3.35276126861572e-5 * DEGREE, 4.65661287307739e-6),
        (5, {"receiver": "bynav"}, 2.44140625e-5 * DEGREE, 2.99275207519531e-6),
        (5, {"receiver": "novatel"}, 100 / 2**33, 30.48 / 2**27),
        (41, {}, 0.008 / 65536 * DEGREE, 0.2e-3 / 65536 * G),
        (99, {"gyro_scale": 1e-9, "accelerometer_scale": 2e-8}, 1e-7, 2e-6),
    ],
)
def test_raw_counts(imu_type, settings, gyro, accelerometer):
    sample = sampled(inspva(), *raws(imu_type), **settings)[-1]
    assert (sample.raw, sample.orientation) == (True, None)
    assert sample.angular_velocity == approx([n * gyro for n in (200000, -100000, 300000)])
    assert sample.linear_acceleration == approx(
        [n * accelerometer for n in (20000, -10000, 2106000)]
    )


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        (raws(99), "imu.gyro_scale"),
        (raws(7), "imu.accelerometer_scale"),
        (raws(5), "Set receiver"),
        (
            [line.replace("RAWIMUXA", "RAWIMUA").replace(";00,3,", ";") for line in raws(3)],
            "RAWIMUSX",
        ),
        (raws(3, flags="02"), "encrypts"),
    ],
)
def test_an_unknown_scale_publishes_nothing_and_says_what_to_set(lines, advice):
    assert advice in problem_of(*lines, raw=True)


def test_each_sample_comes_once_and_in_order_whatever_else_describes_it():
    tally = Tally()
    lines = [gtimu(0), chc(0), gtimu(0.02), gtimu(0.02), gtimu(0.01), gtimu(0.03), chc(2)]
    found = sampled(*lines, tally=tally)
    assert [each.utc.time_of_day - 29700 for each in found] == approx([0, 0.02, 0.03, 2])
    assert tally.dropped_samples == 1


def test_a_log_that_begins_in_the_middle_of_a_cycle_loses_no_sample():
    assert len(sampled(hdt(1), inspva(), slow_turn(0), slow_turn(0.01), gga(0), imu_rate=100)) == 2


@pytest.mark.parametrize("source", ["host", "gnss"])
def test_samples_that_come_in_batches_keep_their_spacing(source):
    found = []
    navigator = Navigator(
        lambda *_: None, Settings(time_source=source), sink=SampleSink(found.append)
    )
    for batch in range(5):
        data = wire(*(gtimu((4 * batch + n) / 200) for n in range(4)))
        navigator.feed(data, START_NS + (4 * batch + 3) * 5_000_000)
    assert [each.stamp_ns - START_NS for each in found] == approx(
        [n * 5e6 for n in range(20)], abs=10
    )

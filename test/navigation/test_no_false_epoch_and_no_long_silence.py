"""Sentences that could split an epoch, hold one back, or give it a wrong date or variance."""

import datetime

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Navigator, Part, SampleSink, Settings
from bd_gnss_driver.navigation._pose.vehicle import antenna_twist
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.recordings.timeline import cycles
from support.field_reports import VTG, each_second
from support.ins_lines import gtimu, inspva
from support.lines import gga, gst, hdt, rmc
from support.solved import bestposa, headinga, log, solved, wire
from support.stream import START_NS, Stream

COMPASS = "HCHDG,81.0,,,5.5,W"


def gsa(dimension=3, vdop=1.5):
    return f"GNGSA,A,{dimension},05,11,20,,,,,,,,,,2.0,1.0,{vdop},1"


def played(bursts, **settings):
    stream = Stream(**settings)
    for at, *bodies in bursts:
        stream.send(at, wire(*bodies))
    stream.wait(at + 3)
    return stream


def test_a_fast_compass_does_not_split_a_cycle():
    cycles = [[gga(n), COMPASS, rmc(n), COMPASS, VTG, *[COMPASS] * 8] for n in range(5)]
    found = solved(*(body for cycle in cycles for body in cycle))
    assert [each.time_of_day - 29700 for each in found if each.velocity] == list(range(5))
    bursts = ((n + k / 13, body) for n, cycle in enumerate(cycles) for k, body in enumerate(cycle))
    assert played(bursts).stamps(Part.VELOCITY)[-3:] == [2, 3, 4]


def test_a_fast_heading_that_a_stall_held_up_is_not_stamped_by_its_arrival():
    def arrival(n):
        return 6 + n / 10_000 if 43 <= n < 60 else n / 10

    stream = played((arrival(n), *each_second(n / 10, gga(n / 10)), hdt(n)) for n in range(80))
    numbers = [epoch.attitude.heading.degrees for epoch in stream.epochs(Part.ATTITUDE)]
    assert stream.stamps(Part.ATTITUDE) == approx([n / 10 for n in numbers], abs=0.01)
    assert {*range(43), 50, *range(61, 80)} <= set(numbers)


@pytest.mark.parametrize(("latency", "variance"), [(0.0, 0.1**2), (0.5, 0.1**2 + 0.5**2)])
def test_an_old_velocity_joins_its_headers_epoch_with_a_wider_variance(latency, variance):
    def cycle(n):
        velocity = f"SOL_COMPUTED,DOPPLER_VELOCITY,{latency},0.0,2.0,90.0,0.0,0"
        seconds = 29718 + n
        heading = headinga(heading=90, seconds=seconds)
        return n, bestposa(seconds=seconds), log("BESTVELA", velocity, seconds), heading

    epochs = played(map(cycle, range(3))).epochs(Part.SOLUTION)
    assert [epoch.time - 29700 for epoch in epochs] == [0, 1, 2]
    twist = antenna_twist(epochs[-1], 1.0, 0.1)
    # The baseline's pitch of 2.5 degrees mixes a little of the vertical error in.
    assert twist.covariance[0] == approx(variance, rel=0.02)


def test_one_stray_pose_of_a_silent_ins_holds_the_antenna_back_only_briefly():
    def cycle(n):
        return gga(n / 10), *[inspva(n / 10)] * (n < 20 or n == 100)

    times = [each.time_of_day for each in solved(*(b for n in range(200) for b in cycle(n)))]
    assert max(map(float.__sub__, times[1:], times)) == approx(1.6, abs=0.11)


def test_vdop_carries_over_to_a_fix_without_its_own():
    fixes = played((n / 10, gga(n / 10), *[gsa()] * (n == 0)) for n in range(3)).fixes
    assert [fix.covariance.up for fix in fixes] == approx([(3 * 1.5) ** 2] * 3)


@pytest.mark.parametrize("accuracy", [[], [gst]])
def test_the_first_2d_fix_does_not_pass_its_height_as_measured(accuracy):
    bursts = [(n, gga(n), *(each(n) for each in accuracy), gsa(2 + (n < 3))) for n in range(5)]
    assert [fix.covariance.up >= 1e12 for fix in played(bursts).fixes] == [n >= 3 for n in range(5)]


def test_under_gnss_the_first_fixes_wait_for_the_receivers_date():
    """The host believes that it is 100 days later, and RMC comes only with the fifth fix."""
    late = 100 * 86400
    bursts = [(late + n / 10, gga(n / 10), *[rmc(n / 10)] * (n == 4)) for n in range(8)]
    assert played(bursts, time_source="gnss").stamps() == approx([n / 10 for n in range(8)])


def test_a_receiver_with_no_date_is_waited_for_only_once():
    stream = played([(n, gga(n)) for n in range(4)], time_source="gnss")
    assert (stream.stamps(), stream.times()[2:]) == ([0, 1, 2, 3], [2, 3])


@pytest.mark.parametrize("wrong", [0, 1, 2, 5, 9])
def test_one_wrong_year_does_not_stretch_a_log(wrong):
    data = wire(*(rmc(n, date="150626" if n == wrong else "150625") for n in range(10)))
    found = cycles([data], Settings(), Parser(), datetime.date(2020, 1, 1))
    assert [cycle.stamp_ns - START_NS for cycle in found] == [n * 10**9 for n in range(10)]


def test_a_date_that_stays_changed_is_believed():
    found = solved(*(rmc(n, date="150625" if n < 4 else "160625") for n in range(7)))
    assert [each.utc.date.day for each in found] == [15] * 5 + [16] * 2


def test_a_wrong_time_reaches_neither_time_reference_nor_a_gnss_stamp():
    bursts = [(n, rmc(n + 3600 * (n == 5))) for n in range(8)]
    stream = played(bursts, time_source="gnss")
    assert stream.stamps() == list(range(8))
    assert stream.stamps(Part.TIME) == [0, 1, 2, 3, 4, 6, 7]
    assert stream.navigator.tally.doubted == 1


def test_a_time_that_is_a_little_ahead_does_not_pull_the_offset_down():
    bursts = [(n / 5, gga(n / 5 + 0.1 * (n == 20))) for n in range(30)]
    assert played(bursts, time_source="measured").stamps() == approx([n / 5 for n in range(30)])


def test_with_samples_too_the_fix_goes_out_before_the_rest_of_the_read_is_decoded():
    parser, decoded_by_then = Parser(), []
    navigator = Navigator(
        lambda part, _: part == Part.FIX and decoded_by_then.append(parser.sentences % 3),
        parser=parser,
        sink=SampleSink(lambda _sample: None),
    )
    for n in range(30):
        data = wire(gga(n / 10), gtimu(n / 10), gtimu(n / 10 + 0.05))
        navigator.feed(data, START_NS + round((n / 10 + 0.05) * 1e9))
    assert decoded_by_then[-10:] == [1] * 10


@pytest.mark.parametrize(("start", "headings"), [(None, [3, 4, 5]), ("HDT", [2, 3, 4])])
def test_cycle_start_decides_on_a_line_that_never_pauses(start, headings):
    """The port opens at a GGA, so nothing shows that each HDT leads the next one."""
    bodies = [body for n in range(7) for body in (hdt(n), gga(n / 200))][1:]
    epochs = played(((k / 400, body) for k, body in enumerate(bodies)), cycle_start=start).epochs()
    assert [epoch.attitude.heading.degrees for epoch in epochs[2:5]] == headings

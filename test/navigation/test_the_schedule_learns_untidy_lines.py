"""What serial lines, USB adapters and receivers' schedules do to a stream."""

import math

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Navigator, Part, Settings, samples
from support.field_reports import chc, each_second
from support.ins_lines import corrimudata, corrimus, inspva, inspvax, rawimux
from support.lines import clock, gga, gst, hdt, rmc
from support.solved import bestposa, headinga, solved, wire
from support.stream import Stream


def played(reads, **settings):
    stream = Stream(**settings)
    for at, *bodies in sorted(reads, key=lambda read: read[0]):
        stream.send(at, wire(*bodies))
    stream.wait(at + 3)
    return stream


def in_order(reads):
    return [body for _, *bodies in sorted(reads) for body in bodies]


def time_of(epoch):
    return epoch.time and round(epoch.time - 29700, 3)


def pashr(t):
    return f"PASHR,{clock(t)},10.0,T,1.0,2.0,0,0.1,0.1,0.2,2,1"


def vtg(knots):
    return f"GNVTG,90.0,T,,M,{knots},N,,K,A"


def void(t):
    return f"GNGGA,{clock(t)},,,,,0,00,,,M,,M,,"


def test_an_aligning_ins_costs_the_antenna_no_fix():
    reads = [(n / 20, inspvax(n / 20, status="INS_ALIGNING")) for n in range(60)]
    reads += [(n / 10 + 0.06, bestposa(seconds=29718 + n / 10)) for n in range(30)]
    assert [fix.latitude for fix in played(reads).fixes[-28:]] == [30.5] * 28
    assert [each.fix.latitude for each in solved(*in_order(reads))] == [30.5] * 30


def test_an_ins_that_still_names_rtk_coasts_once_gga_has_no_fix():
    def make(t):
        return [
            *each_second(t, inspvax(t)),
            inspva(t),
            *[gga(t, 4 * (t < 1.25))] * (t * 10 % 2 < 1),
        ]

    qualities = [
        fix.quality.value for fix in played((n / 10, *make(n / 10)) for n in range(30)).fixes
    ]
    assert qualities[:13] == ["rtk_fixed"] * 13 and qualities[14:] == ["dead_reckoning"] * 16


def test_a_late_cycle_is_gathered_though_a_faster_stream_cuts_through_it():
    reads = [(n / 100, pashr(n / 100)) for n in range(400)]
    reads += [(n + 0.045, rmc(n)) for n in range(4)]
    reads += [(n + 0.055, gga(n, 4 if n < 2 else 1, altitude=10 + n)) for n in range(4)]
    assert [(fix.quality.value, fix.height) for fix in played(reads).fixes] == [
        *(("rtk_fixed", 0), ("rtk_fixed", 1), ("single", 2), ("single", 3))
    ]


def test_a_vtg_stays_with_its_late_cycle():
    reads = [(n / 50, pashr(n / 50)) for n in range(150)]
    reads += [(n + 0.045, gga(n), vtg(n + 1)) for n in range(3)]
    assert list(map(time_of, played(reads).epochs(Part.VELOCITY))) == [0, 1, 2]
    assert [each.time_of_day - 29700 for each in solved(*in_order(reads)) if each.velocity] == [
        0,
        1,
        2,
    ]


@pytest.mark.parametrize("baud", [115200, 10**9])
def test_a_heading_that_trails_after_a_pause_stays_with_its_epoch(baud):
    stream, whole = Stream(), []
    for n in range(30):
        stream.pace(n / 10, wire(gga(n / 10)), baud)
        stream.pace(n / 10 + 0.06, wire(hdt(n)), baud)
        whole += [each.attitude for each in stream.epochs(Part.SOLUTION)[len(whole) :]]
    headings = [
        (time_of(each), each.attitude.heading.degrees) for each in stream.epochs(Part.ATTITUDE)
    ]
    assert headings[2:] == [(n / 10, n) for n in range(2, 30)]
    assert all(whole[-20:])


def test_a_gga_that_always_comes_well_after_its_rmc_is_waited_for():
    reads = [(n / 10, rmc(n / 10)) for n in range(20)]
    reads += [(n / 10 + 0.06, gga(n / 10, altitude=10 + n)) for n in range(20)]
    assert [fix.height for fix in played(reads).fixes[2:]] == list(range(2, 20))


def test_a_slow_gga_is_expected_by_the_clock_though_epochs_are_lost():
    reads = [(n / 10, rmc(n / 10)) for n in range(60) if n != 25]
    reads += [(n + 0.008, gga(n, altitude=10 + n)) for n in range(6)]
    stream = played(reads)
    assert [each.fix.height for each in stream.epochs() if time_of(each) % 1 == 0] == list(range(6))
    waits = [
        when - time_of(each) for each, when in zip(stream.epochs(), stream.times(), strict=True)
    ]
    assert max(waits[3:]) == approx(0.008)


def test_usb_batches_are_no_pauses():
    cycles = [wire(gga(n / 50), vtg(n), hdt(n)) for n in range(100)]
    ends = [
        n / 50 + 0.0031 + (k + 1) / 11520 for n, data in enumerate(cycles) for k in range(len(data))
    ]
    stream, data, sent = Stream(), b"".join(cycles), 0
    for batch in range(1, 130):
        if (count := sum(end <= batch * 0.016 for end in ends)) > sent:
            stream.send(batch * 0.016, data[sent:count])
            sent = count
    headings = [
        (time_of(each), each.attitude.heading.degrees) for each in stream.epochs(Part.ATTITUDE)
    ]
    assert headings == [(n / 50, n) for n in range(100)]


def test_stamps_rise_where_gga_is_ahead_of_a_fast_pose_in_batches():
    reads = [(n / 10 + 0.001, gga(n / 10)) for n in range(30)]
    reads += [(n / 100 + 0.026, chc(n / 100)) for n in range(300)]
    batches = {}
    for at, body in sorted(reads):
        batches.setdefault(math.ceil(at / 0.016) * 0.016, []).append(body)
    stamps = [each.stamp_ns for each in played((at, *b) for at, b in batches.items()).epochs()]
    assert len(stamps) == 300 and min(map(int.__sub__, stamps[1:], stamps)) >= 1000


@pytest.mark.parametrize("first", [0, 1])
def test_a_slow_gga_on_another_time_scale_does_not_take_the_clock(first):
    bodies = [
        each for n in range(80) for each in (chc(n / 10), *each_second(n / 10, gga(n / 10 + 3)))
    ]
    found = solved(*bodies[first:])
    assert [each.time_of_day - 29700 for each in found[-68:]] == approx(
        [n / 10 for n in range(12, 80)]
    )


def test_a_clock_that_is_set_back_a_little_at_the_first_fix():
    lines = [void(n / 5 + 1.5) if n < 15 else gga(n / 5) for n in range(40)]
    wanted = [None] * 15 + [30.5] * 25
    assert [
        fix.latitude for fix in played((n / 5, line) for n, line in enumerate(lines)).fixes
    ] == wanted
    assert [each.fix.latitude for each in solved(*lines)] == wanted


def test_the_antenna_stays_out_between_the_poses_of_a_very_slow_ins():
    reads = [(n / 10, *[inspvax(n / 10)] * (n % 20 == 0), gga(n / 10)) for n in range(81)]
    stream = played(reads)
    assert [time_of(each) for each in stream.epochs() if time_of(each) >= 2] == [2, 4, 6, 8]
    assert stream.navigator.tally.withheld >= 57


def test_every_sentence_twice():
    stream = Stream()
    for n in range(20):
        stream.pace(
            n / 10, wire(*(each for each in (gga(n / 10), vtg(n), hdt(n)) for _ in "12")), 115200
        )
    stream.wait(5)
    assert list(map(time_of, stream.epochs(Part.ATTITUDE))) == [n / 10 for n in range(20)]


def test_a_cycle_that_comes_twice_does_not_unsettle_its_leaders():
    found = solved(*(each for n in (0, 1, 2, 3, 3, 4, 5) for each in (hdt(n), gga(n))))
    assert [each.attitude.heading.degrees for each in found] == list(range(6))


def test_a_solution_has_a_heading_that_is_worked_out_after_the_position():
    whole, stream = [], Stream()
    stream.navigator = Navigator(
        lambda part, epoch: part == Part.SOLUTION and whole.append(epoch.attitude), Settings()
    )
    for n in range(20):
        stream.send(n / 10, wire(bestposa(seconds=29718 + n / 10)))
        stream.send(n / 10 + 0.06, wire(headinga(seconds=29718 + n / 10)))
    assert len(whole) == 20 and all(whole[2:])


def test_the_fastest_usable_kind_of_sample_feeds_a_topic():
    def make(n):
        raw = rawimux(n / 100, 31, (1, 2, 3, 4, 5, 6))
        untyped = raw.replace("RAWIMUXA", "RAWIMUA").replace(";00,31,", ";")
        return [
            inspva(n / 100),
            *[corrimus(n / 100, 100)] * (n % 100 == 0),
            corrimudata(n / 100, turn=(0, 0, 1e-6)),
            untyped,
            raw,
        ]

    found = list(samples([wire(*(each for n in range(300) for each in make(n)))]))
    assert [sum(each.raw == raw for each in found) for raw in (False, True)] == [298, 298]


def test_a_line_that_loses_every_other_sample_does_not_halve_the_rates():
    kept = [n for n in range(100) if not (50 < n < 70 and n % 2)]
    turning = (
        each for n in kept for each in (inspva(n / 100), corrimudata(n / 100, turn=(0, 0, 0.01)))
    )
    rates = [each.angular_velocity[2] for each in samples([wire(*turning)])]
    assert len(rates) > 75 and rates == approx([1] * len(rates))


def test_a_withheld_fix_waits_for_its_accuracy_only_once():
    def make(n):
        return [*[inspvax(n / 10)] * (n % 10 == 0), gga(n / 10, 4), *[gst(n / 10)] * (n != 45)]

    assert len(played((n / 10, *make(n)) for n in range(60)).fixes) == 6


def test_a_fast_heading_in_one_burst_with_a_slow_gga_is_that_epochs():
    reads = [(n / 5, hdt(n)) for n in range(30)] + [(n + 0.002, gga(n)) for n in range(6)]
    assert [each.attitude.heading.degrees for each in played(reads).epochs()[1:]] == [
        5,
        10,
        15,
        20,
        25,
    ]


def test_a_heading_that_comes_in_time_is_not_taken_for_part_of_a_late_cycle():
    reads = [(n / 10, bestposa(seconds=29718 + n / 10), *[hdt(n)] * (n % 2)) for n in range(20)]
    reads += [(n / 5 + 0.13, gga(n / 5)) for n in range(9)]
    headings = [
        (time_of(each), each.attitude.heading.degrees)
        for each in played(reads).epochs(Part.ATTITUDE)
    ]
    assert headings == [(n / 10, n) for n in range(1, 20, 2)]

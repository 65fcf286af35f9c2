"""Which sentences make an epoch, in a log and on a live line."""

import itertools

import pytest

from bd_gnss_driver.navigation import Part, Quality, solutions
from support.lines import PLACE, clock, gga, gst, hdt, nmea, rmc
from support.stream import Stream

GSA = "GNGSA,A,3,05,,,,,,,,,,,,2.0,1.0,1.7,1"
GSV = ["GPGSV,2,1,05,01,40,083,46,02,40,083,46,03,40,083,46,04,40,083,46", "GPGSV,2,2,05,05,1,2,3"]


def vtg(metres_a_second):
    return f"GNVTG,90.0,T,,M,,N,{metres_a_second * 3.6},K,A"


def numbered(n):
    """Sentences whose values all tell which epoch they are from."""
    return {
        "GGA": gga(n, altitude=10 + n),
        "GST": gst(n, up=1 + n),
        "ZDA": f"GNZDA,{clock(n)},15,06,2025,,",
        "VTG": vtg(n),
        "HDT": hdt(n),
    }


def decode(*bodies):
    return [solution.as_dict() for solution in solutions([nmea(*bodies)])]


def summary(epoch):
    up = epoch.fix.covariance.up**0.5 - 1
    return [epoch.fix.height, up, epoch.velocity.east, epoch.attitude.heading.degrees]


ORDERS = list(itertools.permutations(numbered(0)))


def test_any_order_in_a_log():
    for order in ORDERS:
        rows = decode(*(numbered(n)[name] for n in range(4) for name in order))
        assert [
            (row["height"], row["sigma"][2] - 1, round(row["velocity"][0]), row["heading"])
            for row in rows
        ] == [(n, n, n, n) for n in range(4)], order
        assert [row["time"] for row in rows] == [f"2025-06-15T08:15:0{n}.000Z" for n in range(4)]


@pytest.mark.parametrize("baud", [None, 115200])
def test_any_order_on_a_line(baud):
    for order in ORDERS:
        stream = Stream()
        for n in range(4):
            data = nmea(*(numbered(n)[name] for name in order))
            stream.pace(n, data, baud) if baud else stream.send(n, data)
        stream.wait(4)
        for part in (Part.FIX, Part.VELOCITY, Part.ATTITUDE, Part.TIME, Part.SOLUTION):
            assert stream.stamps(part) == [0, 1, 2, 3], order
        assert list(map(summary, stream.epochs())) == [pytest.approx([n] * 4) for n in range(4)]


def test_a_port_opened_in_the_middle_of_a_cycle_finds_its_place():
    for order, skipped in itertools.product(ORDERS[::7], range(1, 5)):
        stream = Stream()
        stream.send(0, nmea(*(numbered(0)[name] for name in order[skipped:])))
        for n in range(1, 5):
            stream.pace(n, nmea(*(numbered(n)[name] for name in order)), 115200)
        stream.wait(5)
        last = stream.epochs()[-3:]
        assert list(map(summary, last)) == [pytest.approx([n] * 4) for n in (2, 3, 4)], order


@pytest.mark.parametrize(
    ("head", "order"),
    [
        (b"00,T*1B\r\n" + nmea(hdt(99)), ["GGA", "HDT"]),
        (nmea(hdt(99), GSA), ["GGA", "HDT"]),
        (nmea(hdt(99), gst(-1)), ["GGA", "HDT", "GST"]),
    ],
)
def test_a_log_that_shows_it_began_in_the_middle_of_a_cycle(head, order):
    log = head + nmea(*(numbered(n)[name] for n in range(3) for name in order))
    found = [each for each in solutions([log]) if each.fix]
    assert [each.attitude.heading.degrees for each in found] == [0, 1, 2]


def test_a_lost_position_does_not_shift_the_headings_that_follow():
    rows = decode(gga(0), hdt(0), hdt(1), gga(2), hdt(2), gga(3), hdt(3))
    assert [(row["time_of_day"], row["heading"]) for row in rows] == [
        (29700, 0),
        (None, 1),
        (29702, 2),
        (29703, 3),
    ]


def test_a_heading_that_is_faster_than_the_position_is_all_published():
    stream = Stream()
    for n in range(30):
        stream.send(n / 10, nmea(*([gga(n / 10)] if n % 10 == 0 else []), hdt(n)))
    stream.wait(4)
    assert [each.attitude.heading.degrees for each in stream.epochs(Part.ATTITUDE)] == [*range(30)]
    assert stream.stamps(Part.ATTITUDE) == pytest.approx([n / 10 for n in range(30)])
    assert stream.stamps() == [0, 1, 2]


def test_times_that_differ_only_in_rounding_are_one_epoch_but_200_hz_is_not():
    assert len(decode(f"GPGLL,{PLACE},081500.523,A", gga(0.52), rmc(0.52))) == 1
    assert len(decode(*(each for n in range(10) for each in (gga(n / 200), rmc(n / 200))))) == 10


def test_no_epoch_twice_when_sentences_repeat_or_come_late():
    rows = decode(gga(0), gga(0), gga(1), rmc(0), rmc(1), gga(2), gga(1))
    assert [row["time_of_day"] for row in rows] == [29700, 29701, 29702]


def test_a_late_sentence_is_published_under_its_own_epoch():
    stream = Stream()
    for n in range(4):
        stream.send(n / 10, nmea(gga(n / 10)))
        if n:
            stream.send(n / 10 + 0.01, nmea(rmc((n - 1) / 10)))
    assert stream.stamps(Part.VELOCITY) == pytest.approx([0, 0.1, 0.2])


def test_a_lost_fix_is_news_even_if_the_clock_stops():
    rows = decode(gga(0), rmc(0), *[gga(0, 0), rmc(0).replace(",A,", ",V,", 1)] * 2)
    assert [row["quality"] for row in rows] == ["single", "none", "none"]


def test_the_fix_waits_for_its_accuracy_but_not_for_the_satellites():
    stream = Stream()
    for n in range(3):
        stream.send(n, nmea(gga(n)))
        stream.send(n + 0.01, nmea(gst(n)))
        stream.send(n + 0.02, nmea(GSA, *GSV))
    assert stream.times() == pytest.approx([0.07, 1.01, 2.01])
    assert (
        stream.times(Part.SKY) == stream.times(Part.SOLUTION) == pytest.approx([0.07, 1.02, 2.02])
    )


def test_the_fix_waits_for_the_height_on_a_slow_line():
    stream = Stream()
    for n in range(3):
        stream.pace(n, nmea(rmc(n), vtg(1), gga(n)), 4800)
    assert [fix.height for fix in stream.fixes] == [40.0] * 3


def test_the_wait_for_accuracy_ends_at_max_wait_and_stops_once_it_is_in_vain():
    stream = Stream(max_wait=0.03)
    for n in range(7):
        stream.send(n, nmea(gga(n), *([gst(n)] if n < 2 else [])))
    delays = [when - n for n, when in enumerate(stream.times())]
    assert delays[1:] == pytest.approx([0, 0.03, 0.03, 0, 0, 0])
    # It may stand in for a second, and no longer.
    assert [fix.covariance.kind for fix in stream.fixes] == [2, 2, 2, 1, 1, 1, 1]


def test_accuracy_at_a_lower_rate_holds_no_fix_back():
    stream = Stream()
    for n in range(60):
        stream.send(n / 10, nmea(gga(n / 10), *([gst(n / 10, up=n + 1)] if n % 10 == 0 else [])))
    assert stream.times()[40:] == pytest.approx([n / 10 for n in range(40, 60)])
    assert [fix.covariance.up for fix in stream.fixes[40:]] == pytest.approx(
        [sigma**2 * (1 + age / 10) for sigma in (41, 51) for age in range(10)]
    )


def test_every_epoch_is_published_when_the_receiver_changes_what_it_sends():
    stream = Stream()
    menus = [(gga, gst)] * 3 + [(rmc,)] * 3 + [(rmc, gga)] * 3
    for n, menu in enumerate(menus):
        stream.send(n, nmea(*(sentence(n) for sentence in menu)))
    assert stream.stamps() == list(range(9))
    assert [fix.height for fix in stream.fixes[-2:]] == [40.0, 40.0]


def test_accuracy_does_not_outlive_its_quality_even_if_that_returns():
    stream = Stream()
    stream.send(0, nmea(gga(0, 4), gst(0)))
    stream.send(0.1, nmea(gga(0.1, 5)))
    stream.send(0.2, nmea(gga(0.2, 4)))
    stream.wait(1)
    assert [fix.covariance.kind for fix in stream.fixes] == [2, 1, 1]


def test_a_better_sentence_wins_in_either_order():
    coarse = rmc(0, place="3030.01,N,11415.01,E")
    for bodies in ([gga(0, 4), coarse], [coarse, gga(0, 4)]):
        (row,) = decode(*bodies)
        assert (row["quality"], row["latitude"]) == ("rtk_fixed", 30.5)


@pytest.mark.parametrize(
    "bodies",
    [
        [gga(0, 0), rmc(0), vtg(1)],
        [gga(0, place=",,,")],
        [gga(0, place="3030.0,N,,")],
        [gga(0, place="0000.0,N,00000.0,E")],
        [gga(0, "B")],
        [rmc(0).replace(",A,V", ",N,V")],
    ],
)
def test_doubt_is_no_fix(bodies):
    (row,) = decode(*bodies)
    assert (row["quality"], row["latitude"], row["velocity"]) == ("none", None, None)


def test_a_speed_without_a_course_is_a_velocity_only_at_rest():
    rows = decode(rmc(0, knots=0.02, course=""), rmc(1, knots=5, course=""))
    assert [row["velocity"] for row in rows] == [[0, 0, None], None]


def test_a_sky_with_a_lost_part_is_not_published():
    stream = Stream()
    for n, parts in enumerate([GSV, GSV[1:], GSV[:1], GSV]):
        stream.send(n, nmea(gga(n), *parts))
    assert stream.stamps(Part.SKY) == [0, 3]


def test_a_false_header_holds_a_fix_back_only_until_the_line_is_quiet():
    stream = Stream()
    stream.send(0, nmea(gga(0)))
    for n, header in enumerate([b"$BDXST\x00\xe7", b"$BDXSD\x00\x1d", b"\xd3\x03\xff"], start=1):
        stream.send(n, header + nmea(gga(n)))
    assert stream.times()[1:] == [1, 2, 3]


def test_a_break_ends_the_epoch_and_drops_the_half_line():
    stream = Stream()
    stream.send(0, nmea(gga(0, 4), gst(0)) + nmea(gga(1))[:30])
    stream.send(0.01, b"")
    stream.send(0.5, nmea(gga(1))[30:] + nmea(gga(0.5, 4, separation="")))
    stream.wait(1)
    assert [fix.quality for fix in stream.fixes] == [Quality.RTK_FIXED] * 2
    # It may be another receiver now, so nothing is carried over.
    assert (stream.fixes[1].covariance.kind, stream.fixes[1].height_is_sea_level) == (1, True)


def test_endless_sentences_of_one_time_do_not_pile_up():
    stream = Stream()
    for n in range(500):
        stream.send(n / 1000, nmea(gga(0), "GNGSA,A,1,,,,,,,,,,,,,,,", *GSV))
    stream.wait(1)
    assert max(len(e.gsa) + len(e.gsv_groups) for e in stream.epochs(Part.CLOSED)) <= 64


def test_a_late_sentence_reaches_its_solution_in_a_log():
    rows = decode(gga(0), gga(1), rmc(0, knots=0), gga(2), rmc(1, knots=0))
    assert [row["velocity"] for row in rows] == [[0, 0, None], [0, 0, None], None]


def test_a_sentence_about_an_earlier_moment_does_not_end_the_epoch():
    cycles = [(gga(n), f"GNDHV,{clock(n - 0.25)},0,0,0,0", gst(n), hdt(n)) for n in range(3)]
    rows = decode(*itertools.chain(*cycles))
    assert [(row["heading"], bool(row["sigma"])) for row in rows[1::2]] == [
        (n, True) for n in range(3)
    ]
    assert [row["time_of_day"] for row in rows[::2]] == [29699.75, 29700.75, 29701.75]
    stream = Stream()
    for n, cycle in enumerate(cycles):
        stream.send(n, nmea(*cycle))
    assert [fix.covariance.kind for fix in stream.fixes] == [2, 2, 2]


@pytest.mark.parametrize("damaged", [[1], [2], [3, 5], [2, 3, 4], [2, 4, 6, 8]])
def test_damaged_epochs_cost_no_intact_one_its_height(damaged):
    stream = Stream()
    for n in range(12):
        stream.send(n, nmea(rmc(n), *([] if n in damaged else [gga(n, altitude=10 + n)])))
    assert [n for n, fix in enumerate(stream.fixes) if fix.height != n] == damaged


@pytest.mark.parametrize("tail", [vtg(1), f"GPGLL,{PLACE},{clock(-1)},A"])
def test_the_tail_that_a_port_opens_on_is_not_taken_for_the_cycle(tail):
    stream = Stream()
    stream.send(-0.999, nmea(tail))
    stream.pace(0, nmea(rmc(0), gga(0)), 115200)
    stream.wait(1)
    assert stream.fixes[-1].height == 40.0


def test_gsv_parts_of_different_groups_are_not_joined():
    other = "GPGSV,2,2,07,05,1,2,3"
    assert [row["satellites"] for row in decode(gga(0), GSV[0], gga(1), other)] == [None, None]
    assert [row["satellites"] for row in decode(gga(0), GSV[0], gga(60), GSV[1])] == [None, None]
    assert len(decode(gga(0), GSV[0], gga(1), GSV[1])[1]["satellites"]) == 5


def test_a_receiver_that_lists_only_the_satellites_in_use_has_a_sky():
    stream = Stream()
    for n in range(4):
        stream.send(n, nmea(gga(n), GSA))
    assert stream.stamps(Part.SKY) == [0, 1, 2]

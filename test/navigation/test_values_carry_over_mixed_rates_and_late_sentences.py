"""Mixed rates, late and repeated sentences, and what carries over between epochs."""

import datetime

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Part, Settings, solutions
from bd_gnss_driver.navigation._model.tally import Tally
from support.field_reports import REPORTS, TENTHS, VTG, chc, each_second, fpd, zda
from support.lines import clock, gga, gst, hdt, nmea, rmc
from support.solved import bestposa, headinga, wire
from support.stream import START_NS, Stream


def logged(*bodies, tally=None, **settings):
    return list(solutions([wire(*bodies)], Settings(**settings), tally=tally, prompt=False))


def live(bursts, **settings):
    stream = Stream(**settings)
    for at, data in bursts:
        stream.send(at, data)
    stream.wait(at + 3)
    return stream


def fixes_both_ways(times, make):
    bursts = [(t, wire(*make(t))) for t in times]
    return [[each.fix for each in logged(*(data for _, data in bursts))], live(bursts).fixes]


def seconds(found):
    return [each.time_of_day and round(each.time_of_day - 29700, 3) for each in found]


@pytest.mark.parametrize("name", REPORTS)
def test_field_reports(name):
    report = REPORTS[name]
    times = [at for at, _ in report.bursts]
    found, stream = logged(*(data for _, data in report.bursts)), live(report.bursts)
    assert seconds(found) == approx(times)
    assert stream.stamps() == stream.stamps(Part.SOLUTION) == approx(times)
    wanted = (report.quality, 30.5, approx(report.longitude), report.height, False)
    for fix in [each.fix for each in found] + stream.fixes:
        assert (fix.quality.value, *fix[1:5]) == wanted


def test_an_impossible_variation_costs_neither_velocity_nor_date():
    found = logged(*(data for _, data in REPORTS["an impossible variation"].bursts))
    assert {(each.utc.date.year, round(each.velocity.east, 3)) for each in found} == {(2025, 2.572)}


def test_satellites_under_an_unknown_talker_are_not_gps():
    (found,) = logged(gga(), "GPGSV,1,1,01,05,40,100,40,1", "PQGSV,1,1,02,23,35,050,30,213,9,9,9,0")
    assert [(each.system.name, each.prn) for each in found.satellites] == [
        *(("GPS", 5), ("UNKNOWN", 23), ("BEIDOU", 13))
    ]


def test_a_height_carries_over_for_five_seconds_with_growing_variance():
    for fixes in fixes_both_ways(range(8), lambda t: [rmc(t), *([gga(t)] if t == 0 else [])]):
        assert [fix.height for fix in fixes] == [40.0] * 6 + [None] * 2
        variances = [fix.covariance.up for fix in fixes]
        assert variances == sorted(variances) and variances[3] >= variances[0] + (2 * 3) ** 2


def test_a_height_does_not_outlive_a_lost_fix():
    void = rmc(0.1).replace(",A,", ",V,", 1)
    assert [each.fix.height for each in logged(gga(0), rmc(0), void, rmc(0.2))] == [40, None, None]


def rmc_in(mode, t):
    return rmc(t).replace(",A,V", f",{mode},V")


@pytest.mark.parametrize(
    ("fast", "after"),
    [
        (lambda t: fpd(t, "0B" if t < 0.45 else "04"), "single"),
        (lambda t: rmc_in("R" if t < 0.45 else "D", t), "differential"),
        (lambda t: rmc_in("D" if t < 0.45 else "A", t), "single"),
    ],
)
def test_a_lost_rtk_fix_shows_at_once(fast, after):
    def make(t):
        return [fast(t), *([gga(t, 4), gst(t, north=0.01, east=0.01)] if t == 0 else [])]

    for fixes in fixes_both_ways(TENTHS[:10], make):
        assert [fix.quality.value for fix in fixes] == ["rtk_fixed"] * 5 + [after] * 5
        assert [fix.covariance.east for fix in fixes[:5]] == approx(
            [1e-4 + n * 1e-5 for n in range(5)]
        )
        assert min(fix.covariance.east for fix in fixes[5:]) >= 1


def test_a_late_gga_does_not_bring_back_a_fix_that_was_lost_after_it():
    modes = "DDADDD"
    bursts = [(n / 10, nmea(rmc_in(mode, n / 10))) for n, mode in enumerate(modes)]
    bursts.insert(4, (0.35, nmea(gga(0, 4))))
    assert "rtk_fixed" not in [fix.quality.value for fix in live(bursts).fixes]


def test_a_late_gga_holds_until_the_next_one():
    times = [n / 10 for n in range(50)]
    bursts = [(t, nmea(fpd(t), *each_second(t - 0.7, gga(t - 0.7, 4 + (t > 3))))) for t in times]
    qualities = [fix.quality.value for fix in live(bursts).fixes]
    assert qualities[8:] == ["rtk_fixed"] * 30 + ["rtk_float"] * 12


def test_a_quality_ends_when_its_sentence_stops():
    for fixes in fixes_both_ways(TENTHS, lambda t: [fpd(t), *([gga(t, 4)] if t == 0 else [])]):
        assert [fix.quality.value for fix in fixes[:15]] == ["rtk_fixed"] * 15
        assert [fix.quality.value for fix in fixes[16:]] == ["differential"] * 5


@pytest.mark.parametrize(("sent", "height"), [(48.5, 38.5), (38.5, 38.5), (45.0, 45.0)])
def test_an_ins_keeps_its_own_height_on_the_datum_that_gga_shows(sent, height):
    """The unit sits 1.5 m below the antenna. A height halfway between shows nothing."""

    def make(t):
        return [*each_second(t, gga(t, 4)), chc(t, height=sent, latitude=30.50001)]

    for fixes in fixes_both_ways(TENTHS, make):
        assert {(fix.latitude, fix.height, fix.inertial) for fix in fixes} == {
            (30.50001, height, True)
        }


def test_the_antennas_position_does_not_alternate_with_that_of_a_slower_ins():
    def make(t):
        is_due = t < 1.1 and round(t * 10) % 5 == 0
        return [gga(t, 4), *([chc(t, latitude=30.50001)] if is_due else [])]

    for fixes in fixes_both_ways([n / 10 for n in range(30)], make):
        assert [fix.latitude for fix in fixes] == [30.50001] * 3 + [30.5] * 4


def test_a_sentence_two_seconds_late_at_200_hz_reaches_its_epoch():
    bodies = [each for n in range(500) for each in (gga(n / 200), *([rmc(0.25)] * (n == 450)))]
    tally = Tally()
    found = logged(*bodies, tally=tally)
    assert seconds(found) == approx([n / 200 for n in range(500)])
    assert seconds(each for each in found if each.velocity) == [0.25]
    assert (tally.late, tally.dropped) == (1, 0)


def test_an_epoch_that_a_newer_one_has_overtaken_is_dropped_and_counted():
    stream = live([(n / 10, nmea(gga(t), rmc(t))) for n, t in enumerate([0, 0.1, 0.3, 0.2, 0.4])])
    assert [epoch.time - 29700 for epoch in stream.epochs()] == approx([0, 0.1, 0.3, 0.4])
    assert stream.navigator.tally.dropped == 2


def test_a_cycle_that_comes_late_or_twice_keeps_its_heading_to_itself():
    found = logged(*(each for t in (0, 1, 0, 3, 2, 4) for each in (gga(t), hdt(t))))
    assert [(each.time_of_day - 29700, each.attitude.heading.degrees) for each in found] == [
        (t, t) for t in range(5)
    ]


def test_a_solution_waits_for_a_heading_that_is_always_late():
    def make(n):
        return [gga(n / 10), *([headinga(heading=n - 2, seconds=29718 + (n - 2) / 10)] * (n > 1))]

    stream = Stream()
    whole = []
    for n in range(20):
        stream.send(n / 10, wire(*make(n)))
        whole += [bool(each.attitude) for each in stream.epochs(Part.SOLUTION)[len(whole) :]]
    assert stream.times()[2:] == approx([n / 10 for n in range(2, 20)])
    assert all(whole[3:]) and len(whole) == 18
    stream.wait(10)
    assert stream.stamps(Part.SOLUTION) == approx([n / 10 for n in range(20)])


@pytest.mark.parametrize("offset", [-18, 18])
def test_a_sentence_on_another_time_scale_costs_no_fix(offset):
    tally = Tally()
    pairs = ((headinga(seconds=29718 + t + offset), gga(t)) for t in range(8))
    found = logged(*(each for pair in pairs for each in pair), tally=tally)
    assert seconds(each for each in found if each.fix) == list(range(8))
    assert tally.dropped == 7


def test_a_receiver_that_restarts_is_followed_and_nothing_carries_over():
    times = [100, 101, 0, 1]
    stream = live([(n, nmea(rmc(t), *([gga(t)] * (t > 99)))) for n, t in enumerate(times)])
    assert [epoch.time - 29700 for epoch in stream.epochs()] == times
    assert [fix.height for fix in stream.fixes] == [40, 40, None, None]
    assert stream.navigator.tally.restarts == 1


def test_a_clock_that_is_gone_is_given_up():
    found = logged(bestposa(seconds=29718 + 60), *map(gga, range(6)))
    assert seconds(found)[-2:] == [4, 5]


def test_a_slow_receiver_whose_accuracy_comes_first():
    found = logged(*(each for t in range(0, 40, 10) for each in (gst(t), gga(t))))
    assert [each.sigma for each in found] == [(0.2, 0.1, 0.3)] * 4


@pytest.mark.parametrize("epochs", [4, 700])
@pytest.mark.parametrize("leads", [False, True])
def test_the_end_of_a_log_shows_whether_its_first_heading_leads(epochs, leads):
    cycles = [(gga(n), hdt(n % 360))[:: -1 if leads else 1] for n in range(epochs)]
    log = nmea(*([] if leads else [hdt(359)]), *(each for cycle in cycles for each in cycle))
    found = solutions([log], prompt=False, ending=lambda: log[-300:])
    assert [each.attitude.heading.degrees for each in found] == [n % 360 for n in range(epochs)]


def test_with_no_end_to_go_by_a_first_heading_is_the_tail_of_a_cycle():
    log = nmea(hdt(359), *(each for n in range(4) for each in (gga(n), hdt(n)))) + b"$GNGGA,08"
    assert [each.attitude.heading.degrees for each in solutions([log])] == [0, 1, 2, 3]


def test_rmc_shows_that_a_first_vtg_leads_wherever_the_log_ends():
    cycles = [(VTG.replace("90.0", f"{n}"), hdt(n), rmc(n, course=n)) for n in range(4)]
    found = logged(*(each for cycle in cycles for each in cycle), VTG.replace("90.0", "4"))
    assert [each.attitude.heading.degrees for each in found[:4]] == [0, 1, 2, 3]


def test_a_steady_heading_that_is_faster_than_the_position_is_no_repeat():
    found = logged(*(each for n in range(3) for each in (gga(n), *[hdt(10)] * 4)))
    assert len(found) == 12


def test_zda_dates_an_epoch_and_makes_one_only_alone():
    assert [each.utc.isoformat() for each in logged(gga(0), zda(0.4), zda(0.9), gga(1))] == [
        *("2025-06-15T08:15:00.000Z", "2025-06-15T08:15:01.000Z")
    ]
    assert seconds(logged(*map(zda, range(3)))) == [0, 1, 2]


def test_a_ships_log_has_one_epoch_a_second_at_its_recorded_pace(captures):
    rows = (captures / "other/openrvdas/seapath330-timestamped.log").read_text().splitlines()
    stream = Stream()
    for row in rows:
        stamp, _, line = row.partition(" ")
        hours, minutes, rest = map(float, stamp[11:-1].split(":"))
        stream.send(hours * 3600 + minutes * 60 + rest, f"{line}\r\n".encode())
    count = sum("GGA" in row for row in rows)
    assert len(stream.fixes) == count
    # The pauses within the first cycle cannot be told from those between cycles yet.
    assert len([epoch for epoch in stream.epochs(Part.SOLUTION) if not epoch.fix]) <= 2


# 1024 weeks before 2025-06-15.
ROLLED_BACK = "301005"


def test_a_live_date_that_has_rolled_over_is_corrected():
    stream = live([(n, nmea(rmc(n, date=ROLLED_BACK))) for n in range(3)], time_source="gnss")
    assert stream.stamps() == [0, 1, 2]
    assert stream.epochs(Part.TIME)[-1].receiver_ns == START_NS + 2 * 10**9
    assert stream.navigator.tally.rollovers == 1


def test_a_week_that_has_rolled_over_gets_todays_leap_seconds():
    bursts = [(n, nmea(chc(n).replace(",2371,", ",1347,"))) for n in range(10)]
    assert live(bursts, time_source="gnss").stamps()[-2:] == [8, 9]


@pytest.mark.parametrize(
    ("date", "settings"), [("201005", {}), (ROLLED_BACK, {"week_rollover": False})]
)
def test_any_other_old_date_is_left_alone(date, settings):
    stream = live([(0, nmea(rmc(0, date=date)))], **settings)
    assert (stream.epochs(Part.TIME)[0].utc.date.year, stream.navigator.tally.rollovers) == (
        2005,
        0,
    )


def test_a_logs_date_is_corrected_only_when_asked():
    def date(**settings):
        return str(logged(rmc(0, date=ROLLED_BACK), **settings)[0].utc.date)

    assert date() == date(latest_date=datetime.date(2025, 6, 1)) == "2005-10-30"
    assert date(latest_date=datetime.date(2026, 1, 1)) == "2025-06-15"


def test_gnss_stamps_rise_through_a_leap_second():
    times = ["235959.5", "235960.0", "235960.5", "000000.0"]
    dates = ["311216"] * 3 + ["010117"]
    lines = [rmc(0, date=d).replace(clock(0), t) for t, d in zip(times, dates, strict=True)]
    stream = live([(n / 2, nmea(line)) for n, line in enumerate(lines)], time_source="gnss")
    stamps = [epoch.stamp_ns for epoch in stream.epochs()]
    assert len(set(stamps)) == 4 and stamps == sorted(stamps)


def test_the_orientation_goes_before_its_fix_when_asked():
    stream = Stream()
    stream.navigator.orientation_first = True
    for n in range(3):
        stream.send(n, nmea(gga(n), hdt(n)))
    parts = [part for part, _, _ in stream.announced if part in (Part.FIX, Part.ATTITUDE)]
    assert parts == [Part.ATTITUDE, Part.FIX] * 3
    assert stream.times()[1:] == [1, 2]


def test_a_stall_does_not_make_a_fast_heading_lead_the_fixes():
    stream = Stream()
    for n in range(60):
        at = 1.5 if 26 <= n < 30 else n / 20
        if not 26 <= n < 29:
            stream.send(at, nmea(*([gga(n / 20)] * (n % 5 == 0)), hdt(n)))
    stream.wait(4)
    assert [each.attitude.heading.degrees for each in stream.epochs()[-4:]] == [40, 45, 50, 55]
    assert stream.stamps()[-4:] == approx([2, 2.25, 2.5, 2.75])

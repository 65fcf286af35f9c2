"""The timing classes that were released, imported by their released names and really called."""

import pytest

from bd_gnss_driver.navigation import Epoch, Part, Settings, Tally
from bd_gnss_driver.navigation.announcer import Announcer
from bd_gnss_driver.navigation.cycle import CyclePlacer, Untimed
from bd_gnss_driver.navigation.forecast import SourceForecast
from bd_gnss_driver.navigation.jumps import JumpJudge
from bd_gnss_driver.navigation.latecomers import Latecomers
from bd_gnss_driver.navigation.log_start import can_have_time, first_cycle, key_of, last_sentence
from bd_gnss_driver.navigation.observers import OBSERVERS
from bd_gnss_driver.navigation.pauses import PauseDetector
from bd_gnss_driver.navigation.readiness import Readiness
from bd_gnss_driver.navigation.receiver_clock import ReceiverClock, Series, Tracking
from bd_gnss_driver.navigation.stalls import StallCorrector
from bd_gnss_driver.navigation.stamping import Calendar, Stamper
from bd_gnss_driver.navigation.timescales import Utc
from bd_gnss_driver.navigation.window import Window
from bd_gnss_driver.protocol import Parser
from support.lines import gga, gst, hdt, nmea, rmc

MS, NS = 10**6, 10**9
START = 8 * 3600 + 15 * 60  # the time of day of support.lines
START_NS = 1749975300 * NS  # that time on 2025-06-15


def records(*bodies):
    return Parser().feed(nmea(*bodies))


def epoch_at(seconds, *bodies):
    epoch = Epoch(seconds * NS)
    epoch.time = START + seconds
    epoch.order = epoch.moment = epoch.heard = float(seconds)
    for record in records(*bodies):
        epoch.speaker = key_of(record)
        epoch.seen.add(epoch.speaker)
        OBSERVERS[type(record)].observe(record, epoch, Settings())
    return epoch


@pytest.fixture
def parts():
    return []


@pytest.fixture
def announcer(parts):
    return Announcer(lambda part, _epoch: parts.append(part), Settings())


def test_an_announcer_announces_each_part(announcer, parts):
    epoch = epoch_at(1, gga(1), rmc(1), hdt(30))
    announcer.announce_fix(epoch)
    announcer.announce_velocity(epoch)
    announcer.announce_attitude(epoch)
    announcer.announce_time(epoch, only_dated=True)
    announcer.announce_sky(epoch)
    announcer.announce_solution(epoch)
    announcer.announce(Part.CLOSED, epoch)
    assert parts == [1, 2, 4, 8, 16, 32, 64]
    assert (epoch.fix.height, epoch.attitude.heading.degrees) == (40.0, 30.0)
    assert (announcer.stamp(epoch), epoch.receiver_ns) == (NS, START_NS + NS)


def test_an_announcer_carries_values_over_and_keeps_the_order(announcer, parts):
    announcer.remember(epoch_at(1, gga(1)))
    newer, older = epoch_at(2, gga(2, separation=""), hdt(30)), epoch_at(0, gga(0))
    announcer.announce_rest(newer, lists_are_sky=False)
    assert newer.fix.height == 40.0
    assert not announcer.can_announce(Part.FIX, older)
    announcer.announce_fix(older)
    assert (parts, announcer.overtaken) == ([Part.ATTITUDE, Part.FIX, Part.TIME], 1)


def test_readiness_waits_for_the_sources_that_it_has_learned(announcer, parts):
    readiness = Readiness(announcer)
    readiness.learn(epoch_at(1, gga(1), gst(1), hdt(30)))
    epoch = epoch_at(2, gga(2), hdt(31))
    readiness.expect(epoch)
    readiness.try_fix(epoch, 2 * NS, more_at_hand=False)
    assert (parts, readiness.accuracy_deadline) == ([], 2 * NS + 50 * MS)
    assert readiness.try_attitude(epoch)
    readiness.give_up_accuracy(epoch)
    assert not readiness.announce_ready(epoch)
    assert parts == [Part.ATTITUDE, Part.FIX]


@pytest.mark.parametrize(
    "end",
    [
        lambda latecomers: latecomers.settle(2 * NS + 100 * MS),
        lambda latecomers: latecomers.make_way_for(epoch_at(2, gga(2))),
        lambda latecomers: latecomers.finish(),
        lambda latecomers: latecomers.give_up(),
    ],
)
def test_latecomers_are_gathered_and_then_announced(announcer, parts, end):
    tally = Tally()
    latecomers = Latecomers(announcer, tally)
    latecomers.add(epoch_at(1, gga(1)), 2 * NS)
    assert (parts, latecomers.deadline) == ([], 2 * NS + 100 * MS)
    end(latecomers)
    assert (parts, tally.late) == ([Part.FIX, Part.TIME, Part.SOLUTION, Part.CLOSED], 1)


def test_a_solution_waits_for_a_part_that_usually_comes_late(announcer, parts):
    latecomers, epoch = Latecomers(announcer, Tally()), epoch_at(2, gga(2))
    latecomers.note_habit(Part.ATTITUDE, epoch_at(1))
    announcer.announce_fix(epoch)
    latecomers.solve(epoch, 2.0)
    assert (parts, latecomers.unsolved) == ([Part.FIX], [epoch])
    latecomers.give_up()
    assert parts == [Part.FIX, Part.SOLUTION]


def test_a_cycle_placer_holds_a_repeat_until_the_next_time():
    placed, repeats = [], []

    def open_epoch(began_ns):
        placer.begin(epoch := Epoch(began_ns))
        return epoch

    def observe(record, key, epoch):
        epoch.seen.add(key)
        placed.append((record.heading, epoch.host_ns))

    placer = CyclePlacer(open_epoch, observe, lambda: repeats.append(1), live=True)
    first, second, third = records(hdt(1), hdt(2), hdt(3))
    placer.on_new_time(10, 0.0).time = 0.0
    placer.add(first, "HDT", 11)
    placer.add(second, "HDT", 12)
    assert placer.held == [Untimed(second, "HDT", 12)]
    placer.on_same_time()
    placer.add(third, "HDT", 13)
    placer.release()
    assert (placed, repeats, placer.awaits_time) == ([(1, 10), (3, 13)], [1], False)
    placer.on_earlier_time(Epoch(5), *records(gga()))
    placer.add(first, "HDT", 14)
    assert placed[-1] == (1, 5)


def test_a_forecast_expects_a_slower_source_on_its_beat():
    forecast = SourceForecast()
    for n in range(15):
        forecast.learn([1, 5 if n % 3 == 0 else 0], epoch_at(n))
    assert (forecast.due, forecast.best) == ([1, 5], [1, 5])
    forecast.expect(16.0)
    assert forecast.due == [1, 0]


def test_a_window_finds_inserts_and_expires_epochs():
    window, first, last = Window(live=True), Epoch(NS), Epoch(4 * NS)
    for epoch, time in ((first, 10.0), (last, 13.0)):
        window.append(epoch)
        window.set_time(epoch, time)
    assert window.reach == 0.0099
    assert (window.find(10.0, "GGA", None), window.find(12.0, "GGA", None)) == (first, None)
    assert window.insert(12.0).host_ns == 3 * NS
    assert [window.pop_expired(), window.pop_expired()] == [first, None]


def test_a_jump_is_believed_at_the_third_position():
    window, judge = Window(live=True), JumpJudge()
    judge.position_time = window.time = 100.0
    verdicts = [judge.believes(time, window, "RMC", True) for time in (50.0, 50.1, 50.2)]
    assert verdicts == [False, False, True]


def test_the_end_of_a_log_shows_which_sentences_lead():
    start = records(hdt(1), gga(0), hdt(2), gga(1))
    assert [can_have_time(each) for each in start[:2]] == [False, True]
    last = last_sentence(nmea(hdt(9), gga(9)))
    assert key_of(last) == ("GGA", "GN")
    assert list(first_cycle(start, Settings(), last)) == [0]
    assert list(first_cycle(start, Settings(), None)) == []


def test_a_pause_detector_goes_by_the_period():
    pauses = PauseDetector()
    pauses.add_period(200 * MS)
    assert [pauses.hear(at * MS, 0.05) for at in (0, 70, 200)] == [False, False, True]
    assert (pauses.cycle_ends(200 * MS), pauses.quiet_at(0.05)) == (360 * MS, 280 * MS)
    pauses.note_gap_within_cycle(100 * MS)
    assert pauses.quiet_at(0.05) == 330 * MS


def test_a_stall_corrector_dates_a_stalled_epoch_back():
    stalls = StallCorrector()
    for n in range(8):
        assert stalls.measured_at(float(n), n * NS, n * NS) == n * NS
    assert stalls.measured_at(8.0, 11 * NS, 11 * NS) == 8 * NS


def test_a_receiver_clock_takes_off_the_delay_and_follows_an_expected_jump():
    clock, series = ReceiverClock(), Series()
    assert clock.tracking is None
    assert clock.stamp(series, 10.0, 100 * NS) == 100 * NS
    assert clock.stamp(series, 10.5, 100 * NS + 530 * MS, 5 * MS) == 100 * NS + 495 * MS
    clock.expect_jump()
    assert clock.stamp(series, 11.0, 105 * NS) == 105 * NS
    assert clock.tracking == Tracking(drift=0.0, steps=1, is_steady=False)


def test_a_series_keeps_its_newest_time_and_its_delays():
    series = Series()
    assert [series.note_time(time * NS, 0) for time in (10, 9)] == [True, False]
    assert [series.went_back(time * NS, 0) for time in (9, 7)] == [False, True]
    series.note_delay(10 * MS)
    series.note_delay(30 * MS)
    assert (series.delay_ns, series.jitter) == pytest.approx((20 * MS, 0.01))


@pytest.mark.parametrize(
    ("source", "epoch_ns", "sample_ns"),
    [
        ("host", NS, 1530 * MS),
        ("gnss", START_NS + NS, START_NS + 1500 * MS),
        ("measured", 990 * MS, 1490 * MS),
    ],
)
def test_a_stamper_goes_by_the_time_source(source, epoch_ns, sample_ns):
    stamper, calendar = Stamper(Settings(time_source=source, receiver_latency=0.01)), Calendar()
    stamper.start(calendar)
    epoch = epoch_at(1, rmc(1))
    stamper.hear(epoch, NS)
    calendar.date(epoch, None)
    assert calendar.receiver_stamp(epoch) == START_NS + NS
    assert stamper.of_epoch(epoch) == epoch_ns
    assert stamper.of_sample(False, Utc(20254, START + 1.5), 1530 * MS) == sample_ns

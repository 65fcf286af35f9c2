"""The clock model on made-up arrivals, whose true times are known."""

import pickle
import random
import statistics
from itertools import pairwise
from typing import NamedTuple

import pytest

from bd_gnss_driver.navigation import Settings, Tally
from bd_gnss_driver.navigation._clock.clock import Claim, Source
from bd_gnss_driver.navigation._clock.stamps import Stamper

HOST_NS = 1749975300 * 10**9
MORNING = 29700.0
LEAST_DELAY = 0.020
MS = 1e-3


class Stamped(NamedTuple):
    at: float
    """The true time of the measurement, in seconds from the start."""
    arrival_ns: int
    stamp_ns: int
    error: float


def without_stalls(chance, _at):
    return chance.uniform(0.020, 0.036)


def usb(chance, at):
    return without_stalls(chance, at) + (chance.random() < 0.02) * chance.uniform(0.02, 0.1)


def drifting(at):
    return at * (1 + 80e-6)


def morning(at):
    return MORNING + at


def arrivals(rate, seconds, delay=usb, seed=1):
    """(arrival, measurement) in true time, on a line that keeps the order."""
    chance, arrival = random.Random(seed), 0.0
    for n in range(round(rate * seconds)):
        arrival = max(arrival + 2e-6, n / rate + delay(chance, n / rate))
        yield arrival, n / rate


class Run:
    def __init__(self, host=drifting, receiver=morning, latency=LEAST_DELAY):
        self.stamper = Stamper(Settings(time_source="measured", receiver_latency=latency), Tally())
        self.clock, self.epochs = self.stamper.clock, Source(is_position=True)
        self._host, self._receiver = host, receiver

    def stamp(self, time, arrival_ns, source=None):
        clock, source, order = self.clock, source or self.epochs, None
        clock.hear(arrival_ns)
        if time is not None:
            claim = Claim.ADVANCES if clock.order_of(time) > source.order else Claim.GOES_BACK
            is_first_fix = source.is_position and not clock.has_fix
            if clock.believes(time, arrival_ns, source, claim, is_first_fix=is_first_fix):
                order = source.order = clock.order_of(time)
        return self.stamper.times_of(order, arrival_ns)[1]

    def one(self, arrival, at, source=None):
        arrival_ns = HOST_NS + round(self._host(arrival) * 1e9)
        stamp_ns = self.stamp(self._receiver(at), arrival_ns, source)
        assert stamp_ns <= arrival_ns
        return Stamped(at, arrival_ns, stamp_ns, (stamp_ns - HOST_NS) / 1e9 - self._host(at))

    def play(self, pairs):
        return [self.one(*pair) for pair in pairs]


def errors(stamped, start, end=1e9):
    return [each.error for each in stamped if start <= each.at < end]


def worst(stamped, start, end=1e9):
    return max(map(abs, errors(stamped, start, end)))


def steps_back(stamped):
    return [b.at for a, b in pairwise(stamped) if b.stamp_ns <= a.stamp_ns]


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("drift", [80e-6, -80e-6])
def test_a_usb_adapters_jitter_is_taken_out(seed, drift):
    stamped = Run(lambda at: at * (1 + drift)).play(arrivals(20, 60, seed=seed))
    assert statistics.pstdev(errors(stamped, 15)) < 0.2 * MS
    assert worst(stamped, 15) < 2 * MS
    assert steps_back(stamped) == []


@pytest.mark.parametrize(
    ("rate", "seconds", "jitter", "limit"), [(1, 900, 1 * MS, 6 * MS), (200, 45, 0.2 * MS, 1 * MS)]
)
def test_slow_and_fast_receivers(rate, seconds, jitter, limit):
    stamped = Run().play(arrivals(rate, seconds))
    assert statistics.pstdev(errors(stamped, 15)) < jitter
    assert worst(stamped, 15) < limit
    assert steps_back(stamped) == []


def test_delays_with_no_sharp_least_are_still_smoothed():
    stamped = Run().play(arrivals(20, 120, lambda chance, _: chance.gauss(0.030, 0.002)))
    assert statistics.pstdev(errors(stamped, 15)) < 1.2 * MS


def test_it_tells_the_drift_and_the_jitter():
    run = Run()
    assert run.clock.tracking is None
    run.play(arrivals(20, 60, without_stalls))
    assert run.clock.tracking.drift == pytest.approx(80e-6, abs=8e-6)
    assert run.clock.tracking.is_steady
    assert run.stamper.epochs.jitter == pytest.approx(0.016 / 12**0.5, rel=0.15)
    assert run.stamper.epochs.delay_ns == pytest.approx(8e6, rel=0.15)


def test_punctual_arrivals_keep_their_times_less_the_latency():
    stamped = Run(lambda at: at, latency=0.05).play((n / 10 + 0.05, n / 10) for n in range(600))
    assert [each.stamp_ns for each in stamped] == [HOST_NS + n * 10**8 for n in range(600)]


def test_a_latency_that_is_raised_slows_the_stamps_but_does_not_turn_them_back():
    run = Run(latency=0)
    stamps = [run.stamp(n / 10, HOST_NS + n * 10**8) for n in range(10)]
    run.stamper.settings = Settings(time_source="measured", receiver_latency=0.3)
    stamps += [run.stamp(n / 10, HOST_NS + n * 10**8) for n in range(10, 20)]
    assert min(b - a for a, b in pairwise(stamps)) == 50_000_000
    assert stamps[-1] == HOST_NS + 1_600_000_000


def _with_leap_second(at):
    time = 86370 + at
    return time if time < 86401 else time - 86401


def _with_second_twice(at):
    return (86370 + at - (at >= 30)) % 86400


@pytest.mark.parametrize("receiver", [lambda at: (86370 + at) % 86400, _with_leap_second])
def test_midnight_and_a_leap_second_leave_no_mark(receiver):
    run = Run(receiver=receiver)
    assert run.play(arrivals(20, 40)) == Run().play(arrivals(20, 40))
    assert run.clock.tracking.steps == 0


def test_an_epoch_from_before_a_leap_second_may_come_after_it():
    run = Run(receiver=_with_leap_second)
    run.play(arrivals(20, 31.2))
    assert abs(run.one(31.25, 29.925, Source()).error) < 1 * MS


@pytest.mark.parametrize("rate", [1, 20])
def test_a_leap_second_that_is_counted_twice(rate):
    """The repeated times make no epochs, so at first it looks like a stall."""
    pairs = (pair for pair in arrivals(rate, 60, without_stalls) if not 30 <= pair[1] < 31)
    stamped = Run(receiver=_with_second_twice).play(pairs)
    assert steps_back(stamped) == []
    assert worst(stamped, 33) < 17 * MS


@pytest.mark.parametrize("step", [0.005, 0.1, 0.5, 30, 3600, 56 * 365 * 86400])
def test_the_hosts_clock_is_set_forward(step):
    stamped = Run(lambda at: drifting(at) + step * (at >= 30)).play(arrivals(20, 60))
    assert steps_back(stamped) == []
    # Until then it cannot be told from a stall.
    settled = 30.1 if step > 60 else 31.5 if step > 0.2 else 37
    assert worst(stamped, settled) < 17 * MS
    assert worst(stamped, 40) < 1 * MS


@pytest.mark.parametrize("step", [0.005, 0.1, 1, 3600])
def test_stamps_follow_a_hosts_clock_that_is_set_back(step):
    stamped = Run(lambda at: drifting(at) - step * (at >= 30)).play(arrivals(20, 60))
    assert steps_back(stamped) == ([30] if step > 0.05 else [])
    assert worst(stamped, 30) < 17 * MS
    assert worst(stamped, 35) < 1 * MS


@pytest.mark.parametrize("slew", [500e-6, -500e-6, 1 / 12, -1 / 12])
def test_a_hosts_clock_that_is_slewed(slew):
    """At the fastest of ntpd and of chrony."""
    run = Run(lambda at: at + slew * min(max(at - 30, 0), 30))
    stamped = run.play(arrivals(20, 100))
    assert all(a.stamp_ns <= b.stamp_ns for a, b in pairwise(stamped))
    assert worst(stamped, 40) < (10 * MS if abs(slew) < 0.01 else 150 * MS)
    assert worst(stamped, 85) < 2 * MS


@pytest.mark.parametrize("jump", [40000.013, -29000, 18, -18, -3, -2.2, 0.31])
def test_the_receivers_time_jumps(jump):
    stamped = Run(receiver=lambda at: morning(at) + jump * (at >= 30)).play(arrivals(20, 50))
    assert steps_back(stamped) == []
    assert worst(stamped, 15) < 17 * MS
    assert worst(stamped, 35) < 1 * MS


def test_a_short_jump_back_is_not_taken_for_lateness_where_it_is_expected():
    run = Run(receiver=lambda at: morning(at) - 1.37 * (at >= 30))
    pairs = list(arrivals(20, 40))
    stamped = run.play(pairs[:600])
    run.clock.expect_jump()
    stamped += run.play(pairs[600:])
    assert steps_back(stamped) == []
    assert worst(stamped, 15) < 17 * MS


@pytest.mark.parametrize("wrong_by", [1, 600, -600])
def test_one_wrong_time_costs_nothing_that_was_learned(wrong_by):
    stamped = Run(receiver=lambda at: morning(at) + wrong_by * (at == 30)).play(arrivals(20, 40))
    assert steps_back(stamped) == []
    assert worst(stamped, 30.01) < 0.5 * MS


@pytest.mark.parametrize(("gap", "limit"), [(3, 0.5 * MS), (600, 17 * MS), (50000, 17 * MS)])
def test_a_reconnect(gap, limit):
    run = Run(receiver=lambda at: morning(at) % 86400)
    stamped = run.play(arrivals(20, 30))
    run.clock.expect_jump()
    stamped += run.play((a + 30 + gap, at + 30 + gap) for a, at in arrivals(20, 30))
    assert steps_back(stamped) == []
    assert worst(stamped, 30) < limit
    assert worst(stamped, 45 + gap) < 1 * MS


@pytest.mark.parametrize("change", [0.003, 0.015, 0.08, 0.4, -0.01])
def test_a_lasting_change_of_the_delay_is_followed_and_not_taken_for_drift(change):
    run = Run()
    stamped = run.play(arrivals(20, 70, lambda chance, at: usb(chance, at) + change * (at >= 40)))
    assert steps_back(stamped) == []
    assert errors(stamped, 55) == pytest.approx([change] * 300, abs=1 * MS)
    assert run.clock.tracking.drift == pytest.approx(80e-6, abs=30e-6)


@pytest.mark.parametrize("stall", [0.15, 1, 10, 50])
@pytest.mark.parametrize("drain", [1000, 1.5])
def test_a_backlog_keeps_the_times_of_its_measurements(stall, drain):
    """It drains at once, or at 1.5 times the receiver's rate."""

    def delay(chance, at):
        return max(usb(chance, at), (at >= 40) * (stall + (at - 40) * (1 / drain - 1)))

    run = Run()
    stamped = run.play(arrivals(20, 45 + (stall if drain > 2 else 3 * stall), delay))
    assert worst(stamped, 15) < 1 * MS
    assert run.clock.tracking.steps == 0


def test_a_backlog_at_the_start_is_soon_forgotten():
    stamped = Run().play(arrivals(20, 30, lambda chance, at: max(usb(chance, at), 5 - at * 0.99)))
    assert steps_back(stamped) == []
    assert worst(stamped, 10) < 1 * MS


@pytest.mark.parametrize("late", [0.12, 0.5, 2.0])
def test_an_epoch_behind_newer_ones_is_stamped_in_its_place(late):
    slow = Source()
    behind = [(n + 0.005 + late, n + 0.005, slow) for n in range(2, 27)]
    stamped = Run().play(sorted([*arrivals(100, 30), *behind], key=lambda event: event[0]))
    assert worst(stamped, 15) < 1 * MS
    assert steps_back(sorted(stamped)) == []


@pytest.mark.parametrize("epoch_delay", [0.03, 0.3])
def test_epochs_and_inertial_samples_share_one_scale(epoch_delay):
    run, inertial = Run(), Source()
    events = [(arrival, at, inertial) for arrival, at in arrivals(125, 30, without_stalls, seed=2)]
    events += [(arrival + epoch_delay, at, run.epochs) for arrival, at in arrivals(20, 29)]
    events.sort(key=lambda event: event[0])
    stamped = run.play(events)
    assert worst(stamped, 15) < 0.5 * MS
    stamps = {each.at: each.stamp_ns for each in stamped}
    assert all(each.stamp_ns == stamps[each.at] for each in stamped if each.at > 1)
    assert steps_back(sorted({each.at: each for each in stamped}.values())) == []


@pytest.mark.parametrize("ahead", [0, 18, -18])
def test_samples_that_begin_later_or_count_another_time_do_not_unsettle_the_epochs(ahead):
    """The epochs are 0.3 s slower. Only on one time scale can the samples show that."""
    inertial, slow = Source(), 0.3
    run = Run(receiver=lambda at: morning(at) + ahead * (round(at * 1000) % 10 == 5))
    events = [(arrival + slow, at, run.epochs) for arrival, at in arrivals(20, 40)]
    events += [(a + 5.005, at + 5.005, inertial) for a, at in arrivals(100, 36, without_stalls)]
    events.sort(key=lambda event: event[0])
    stamped = [(event[2], run.one(*event)) for event in events]
    for series, error in ((inertial, 0), (run.epochs, slow if ahead else 0)):
        own = [each for kind, each in stamped if kind is series]
        assert steps_back(own) == []
        # Samples on another time scale are doubted, and go by their arrival.
        within = 17 * MS if ahead and series is inertial else 1 * MS
        assert errors(own, 20, 39) == pytest.approx([error] * len(errors(own, 20, 39)), abs=within)


def test_a_measurement_with_no_time_is_stamped_by_the_usual_delay():
    run = Run(receiver=lambda at: None if at >= 20 and round(at * 200) % 2 else morning(at))
    stamped = run.play(arrivals(200, 30, lambda chance, _: chance.uniform(0.020, 0.024)))
    assert statistics.mean(errors(stamped[1::2], 20)) == pytest.approx(0, abs=0.3 * MS)
    assert worst(stamped[::2], 15) < 0.2 * MS
    assert steps_back(stamped) == []


def test_a_receiver_with_no_time_at_all_goes_by_the_arrival_less_the_latency():
    stamped = Run(receiver=lambda _: None).play(arrivals(5, 10))
    assert {each.arrival_ns - each.stamp_ns for each in stamped} == {20_000_000}


def test_simulated_time_that_stands_still_holds_the_stamps():
    stamped = Run(lambda at: min(at, 20) + max(at - 30, 0)).play(arrivals(20, 45))
    still = {each.stamp_ns - HOST_NS for each in stamped if 21 < each.at < 29.8}
    assert still == {round((20 - LEAST_DELAY) * 1e9)}
    assert all(a.stamp_ns <= b.stamp_ns for a, b in pairwise(stamped))
    assert worst(stamped, 35) < 1 * MS


def test_simulated_time_that_has_not_begun_gives_no_negative_stamp():
    run = Run()
    assert {run.stamp(MORNING + n, 0) for n in range(5)} == {0}


@pytest.mark.parametrize("pace", [0.5, 1.1, 5])
def test_simulated_time_at_another_pace_than_the_receivers_goes_by_the_arrival(pace):
    run = Run(lambda at: at * pace, latency=0)
    stamped = run.play(arrivals(20, 40))
    assert all(a.stamp_ns <= b.stamp_ns for a, b in pairwise(stamped))
    assert max(each.arrival_ns - each.stamp_ns for each in stamped[200:]) <= 60_000_000
    assert not run.clock.tracking.is_steady


def test_its_memory_is_bounded():
    run, pairs, sizes = Run(), list(arrivals(200, 160)), []
    for start in range(0, len(pairs), 2048):
        run.play(pairs[start : start + 2048])
        sizes.append(len(pickle.dumps(run.stamper)))
    assert sizes[-2] < 1.1 * sizes[4]

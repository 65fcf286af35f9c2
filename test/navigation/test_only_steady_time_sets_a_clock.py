import datetime

import pytest

from bd_gnss_driver.navigation import Quality
from bd_gnss_driver.navigation._clock.time_samples import TimeSampler
from bd_gnss_driver.navigation._model.timescales import Utc

DATE = datetime.date(2025, 6, 15)
MIDNIGHT_NS = 1749945600 * 10**9


def add(sampler, time, delay=0.02, quality=Quality.SINGLE, date=DATE):
    """The system's clock is in 1970, as on a robot with no battery for it."""
    sampler.add(date and Utc.on(date, time), quality, round((time + delay) * 1e9))


def given(sampler, times, **options):
    """Those of the times that give a sample."""
    return [time for time in times if add(sampler, time, **options) or sampler.take()]


def test_the_first_fixes_are_not_trusted():
    assert given(TimeSampler(), range(6)) == [3, 4, 5]
    assert given(TimeSampler(), range(0, 50, 10)) == [30, 40]
    assert given(TimeSampler(), [n / 10 for n in range(32)]) == [3.0, 3.1]


def test_the_least_delayed_sample_is_given_once():
    sampler = TimeSampler()
    given(sampler, range(5))
    for time, delay in ((5, 0.03), (5.25, 0.021), (5.5, 0.3)):
        add(sampler, time, delay)
    assert sampler.doubt is None
    assert sampler.take() == (5_271_000_000, MIDNIGHT_NS + 5_250_000_000)
    assert sampler.take() is None


@pytest.mark.parametrize(
    ("options", "doubt"),
    [
        ({"quality": Quality.NONE}, "no fix"),
        ({"quality": Quality.DEAD_RECKONING}, "no fix"),
        ({"quality": Quality.MANUAL}, "no fix"),
        ({"quality": Quality.SIMULATED}, "no fix"),
        ({"date": None}, "no date"),
        ({"date": DATE - datetime.timedelta(weeks=1024)}, "2005-10-30"),
    ],
)
def test_a_doubtful_time_is_never_given_and_ends_the_trust(options, doubt):
    sampler = TimeSampler()
    for time in range(5):
        add(sampler, time)
    assert given(sampler, range(5, 15), **options) == []
    assert doubt in sampler.doubt
    assert given(sampler, range(15, 20)) == [18, 19]


@pytest.mark.parametrize("jump", [-3600, -1, 1, 3600])
def test_a_jump_of_either_clock_ends_the_trust_for_a_while(jump):
    sampler = TimeSampler()
    for time in range(5):
        add(sampler, time)
    assert given(sampler, range(5, 10), delay=jump) == [8, 9]


def test_a_backlog_earns_no_trust():
    sampler = TimeSampler()
    for n in range(100):
        add(sampler, n / 10, delay=10 - n / 10)
    assert sampler.take() is None


def test_a_leap_second_is_left_out():
    assert given(TimeSampler(), range(86395, 86401)) == [86398, 86399]

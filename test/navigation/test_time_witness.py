import datetime

import pytest

from bd_gnss_driver.navigation import Quality
from bd_gnss_driver.navigation._clock.time_samples import TimeWitness
from bd_gnss_driver.navigation._model.timescales import Utc

DATE = datetime.date(2025, 6, 15)
MIDNIGHT_NS = 1749945600 * 10**9


def hear(witness, time, delay=0.02, quality=Quality.SINGLE, date=DATE):
    """The system's clock is in 1970, as on a robot with no battery for it."""
    witness.hear(date and Utc.on(date, time), quality, round((time + delay) * 1e9))


def given(witness, times, **options):
    """Those of the times that give a sample."""
    return [time for time in times if hear(witness, time, **options) or witness.take()]


def test_the_first_fixes_are_not_trusted():
    assert given(TimeWitness(), range(6)) == [3, 4, 5]
    assert given(TimeWitness(), range(0, 50, 10)) == [30, 40]
    assert given(TimeWitness(), [n / 10 for n in range(32)]) == [3.0, 3.1]


def test_the_least_delayed_sample_is_given_once():
    witness = TimeWitness()
    given(witness, range(5))
    for time, delay in ((5, 0.03), (5.25, 0.021), (5.5, 0.3)):
        hear(witness, time, delay)
    assert witness.doubt is None
    assert witness.take() == (5_271_000_000, MIDNIGHT_NS + 5_250_000_000)
    assert witness.take() is None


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
    witness = TimeWitness()
    for time in range(5):
        hear(witness, time)
    assert given(witness, range(5, 15), **options) == []
    assert doubt in witness.doubt
    assert given(witness, range(15, 20)) == [18, 19]


@pytest.mark.parametrize("jump", [-3600, -1, 1, 3600])
def test_a_jump_of_either_clock_ends_the_trust_for_a_while(jump):
    witness = TimeWitness()
    for time in range(5):
        hear(witness, time)
    assert given(witness, range(5, 10), delay=jump) == [8, 9]


def test_a_backlog_earns_no_trust():
    witness = TimeWitness()
    for n in range(100):
        hear(witness, n / 10, delay=10 - n / 10)
    assert witness.take() is None


def test_a_leap_second_is_left_out():
    assert given(TimeWitness(), range(86395, 86401)) == [86398, 86399]

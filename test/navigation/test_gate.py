import pytest

from bd_gnss_driver.navigation import Epoch, Part, Quality
from bd_gnss_driver.navigation._model import epoch as slot
from bd_gnss_driver.navigation._model.covariance import Covariance
from bd_gnss_driver.navigation._model.fix import Fix
from bd_gnss_driver.navigation._pose.gate import Gate, Limits
from bd_gnss_driver.navigation._pose.pose_queue import PoseQueue

RISING = ["dead_reckoning", "single", "sbas", "differential", "ppp", "rtk_float", "rtk_fixed"]


def fix_at(time=0.0, quality="rtk_fixed", *, height=40.0, error=(1e-4, 1e-4, 0.0), age=None):
    epoch = Epoch(0)
    east, north, shared = error
    covariance = Covariance(east, north, 100.0, shared, 3)
    epoch.time = time
    epoch.fix = Fix(Quality(quality), 30.5, 114.25, height, covariance=covariance)
    epoch.values[slot.CORRECTION_AGE] = age
    return epoch


def passing(epochs, **limits):
    gate = Gate(Limits(**limits))
    return [epoch.time for epoch in epochs if gate.admits(epoch)]


@pytest.mark.parametrize("lowest", RISING)
def test_the_order_of_qualities(lowest):
    gate = Gate(Limits(Quality(lowest)))
    passed = {each.value for each in Quality if gate.admits(fix_at(quality=each.value))}
    simulated = ["simulated"] if lowest == "dead_reckoning" else []
    assert passed == {*RISING[RISING.index(lowest) :], *simulated}


@pytest.mark.parametrize(
    ("limits", "epoch", "words"),
    [
        (Limits(), fix_at(quality="none"), "no measured fix"),
        (Limits(), fix_at(height=None), "no height"),
        (Limits(Quality.RTK_FIXED), fix_at(quality="rtk_float"), "quality is rtk_float"),
        # Sigmas of 1.58 m, on an ellipse whose axes are 2 m and 1 m.
        (Limits(max_sigma=1.9), fix_at(error=(2.5, 2.5, 1.5)), "sigma is 2 m"),
        (Limits(max_correction_age=5), fix_at(age=5.5), "5.5 s old"),
        (Limits(settle=3), fix_at(), "gate.settle is 3"),
    ],
)
def test_a_shut_gate_says_why(limits, epoch, words):
    gate = Gate(limits)
    assert not gate.admits(epoch)
    assert words in gate.fault


def test_a_value_at_its_limit_passes():
    epoch = fix_at(error=(0.07 * 0.07, 1e-4, 0.0), age=5.0)
    assert passing([epoch], max_sigma=0.07, max_correction_age=5) == [0]


def test_an_age_holds_for_the_fixes_between_two_reports():
    ages = {0: 1.0, 2: 9.0, 5: 1.0, 6: 9.0}
    epochs = [fix_at(n, "single" if n == 4 else "rtk_fixed", age=ages.get(n)) for n in range(19)]
    assert passing(epochs, max_correction_age=5) == [0, 1, 4, 5, 17, 18]


def test_an_age_that_comes_after_its_fix_counts_for_the_next():
    gate, epochs = Gate(Limits(max_correction_age=5)), [fix_at(n / 100) for n in range(14)]
    assert all(map(gate.admits, epochs[:-1]))
    epochs[0].values[slot.CORRECTION_AGE] = 9.0
    assert not gate.admits(epochs[-1])


def test_settling_starts_anew_after_each_bad_fix():
    epochs = [fix_at(n / 10, "none" if n in (5, 8) else "single") for n in range(14)]
    assert passing(epochs, settle=0.3) == [0.3, 0.4, 1.2, 1.3]


@pytest.mark.parametrize(
    ("times", "passed"),
    [
        ([0, 1, 2, 30, 31, 32], [2, 32]),
        ([0, 1, 2, 30, 60, 90], [2]),
        ([0, 1, 2, 8, 14], [2]),
        ([0, 5, 10, 15], [10, 15]),
        ([86398, 86399, 0, 1], [0, 1]),
        ([10, 11, 12, 11.9, 13], [12, 11.9, 13]),
        ([10, 11, 12, 0, 1, 2], [12, 2]),
        ([7, 7, 7, 7], []),
    ],
    ids=[
        "silence",
        "lone fixes",
        "short outages",
        "slow",
        "midnight",
        "late",
        "clock set back",
        "clock stopped",
    ],
)
def test_settling_goes_by_the_receivers_clock(times, passed):
    assert passing(map(fix_at, times), settle=2) == passed


def test_one_fix_before_a_silence_does_not_settle_the_gate():
    assert passing(map(fix_at, [0, 60, 61, 62]), settle=2) == [62]


def test_a_lost_line_must_settle_again():
    gate = Gate(Limits(settle=1))
    assert [gate.admits(fix_at(n)) for n in (0, 1)] == [False, True]
    gate.interrupt()
    assert [gate.admits(fix_at(n)) for n in (2, 3)] == [False, True]


def test_a_pose_goes_out_once_and_never_after_a_later_one():
    released = []
    queue = PoseQueue(released.append)

    def announce(epoch, *parts):
        for part in parts:
            epoch.announced |= part
            (queue.add if part == Part.FIX else queue.advance)(epoch)
        return [each.time for each in released]

    first, second, third, fourth = map(fix_at, range(4))
    assert announce(first, Part.FIX, Part.VELOCITY) == []
    assert announce(first, Part.ATTITUDE) == announce(first, Part.SOLUTION, Part.CLOSED) == [0]
    assert announce(second, Part.ATTITUDE, Part.FIX) == [0]
    assert announce(third, Part.FIX, Part.SOLUTION) == announce(second, Part.VELOCITY) == [0, 1, 2]
    assert announce(fourth, Part.SOLUTION, Part.FIX) == [0, 1, 2, 3]

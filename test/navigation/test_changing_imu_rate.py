"""Increments keep their scale when the rate falls, and when the line loses samples."""

import random

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Settings, Tally, samples
from support.ins_lines import corrimudata, corrimus, inspva, rawimux
from support.lines import with_crc
from support.solved import wire

TURN = 0.2  # rad/s
SCALES = {"gyro_scale": 1e-9, "accelerometer_scale": 1e-8}


def data(t, span, turn):
    return corrimudata(t, turn=(0, 0, turn * span))


def imu_rate(t, span, turn):
    time = f"2371,{29718 + t:.3f}"
    return with_crc(f"IMURATECORRIMUSA,{time};{time},0,0,{turn * span:.12f},0,0,0", "%")


def single(t, span, turn):
    return corrimus(t, 1, turn=(0, 0, turn * span))


def summed(t, span, turn):
    """The IMU stays at 200 Hz."""
    return corrimus(t, round(200 * span), turn=(0, 0, turn * span))


def raw(t, span, turn):
    return rawimux(t, 99, (round(9.8e8 * span), 0, 0, round(turn * span * 1e9), 0, 0))


CORRECTED = [data, imu_rate, single]
KINDS = [*CORRECTED, summed, raw]


def steady(_time):
    return TURN


def restless(time):
    return random.Random(time).uniform(-TURN, TURN)


def stretch(kind, start, gap, span=None, motion=steady):
    """A hundred logs after `start`, each of which stands for `span` seconds."""
    for number in range(1, 101):
        time = round(start + number * gap, 3)
        if number % 10 == 1:
            yield inspva(time)
        yield kind(time, span or gap, motion(time))


def read(*lines, motion=steady, **settings):
    """The times of the right samples and of the wrong ones, and the last reason for a refusal."""
    tally, right, wrong = Tally(), [], []
    for each in samples([wire(*lines)], Settings(**SCALES, **settings), tally=tally):
        time = round(each.utc.time_of_day - 29700, 3)
        is_right = each.angular_velocity[2] == approx(motion(time), abs=1e-4)
        (right if is_right else wrong).append(time)
    return right, wrong, tally.sample_problems[0] or tally.sample_problems[1]


@pytest.mark.parametrize("pause", [0, 15, 15.002])
@pytest.mark.parametrize("gap", [0.01, 0.02])
@pytest.mark.parametrize("kind", KINDS)
def test_a_rate_that_falls_keeps_its_scale(kind, gap, pause):
    right, wrong, _ = read(*stretch(kind, 0, 0.005), *stretch(kind, 0.5 + pause, gap))
    assert wrong == []
    assert sum(time > 0.5 for time in right) >= 88


@pytest.mark.parametrize("pause", [0, 15])
@pytest.mark.parametrize("kind", KINDS)
def test_a_line_that_loses_every_other_sample_keeps_its_scale(kind, pause):
    lossy = stretch(kind, 0.5 + pause, 0.01, span=0.005)
    right, wrong, _ = read(*stretch(kind, 0, 0.005), *lossy, *stretch(kind, 1.5 + pause, 0.005))
    assert wrong == []
    assert sum(time > 0.5 for time in right) >= 199


@pytest.mark.parametrize("kind", [*CORRECTED, raw])
def test_a_rate_that_is_lowered_because_samples_are_lost_keeps_its_scale(kind):
    lossy = stretch(kind, 0.5, 0.01, span=0.005)
    right, wrong, _ = read(*stretch(kind, 0, 0.005), *lossy, *stretch(kind, 1.5, 0.01))
    assert wrong == []
    assert sum(time > 1.5 for time in right) >= 90


@pytest.mark.parametrize(
    ("kind", "gap", "span"),
    [(raw, 0.01, 0.01), (raw, 0.01, 0.005), (summed, 0.01, 0.01), (data, 0.008, 0.008)],
    ids=["gravity grows", "gravity stays", "the count grows", "no multiple"],
)
def test_some_changes_show_in_any_motion(kind, gap, span):
    lines = (*stretch(kind, 0, 0.005, None, restless), *stretch(kind, 0.5, gap, span, restless))
    right, wrong, _ = read(*lines, motion=restless)
    assert wrong == []
    assert sum(time > 0.5 for time in right) >= 90


@pytest.mark.parametrize("pause", [0, 15])
@pytest.mark.parametrize("span", [0.005, 0.01], ids=["lost", "lowered"])
@pytest.mark.parametrize("kind", CORRECTED)
def test_where_nothing_tells_a_loss_from_a_lower_rate_it_is_silent_and_says_why(kind, span, pause):
    start, end = 0.5 + pause, 1.5 + pause
    lines = [
        *stretch(kind, 0, 0.005, None, restless),
        *stretch(kind, start, 0.01, span, restless),
        *stretch(kind, end, 0.005, None, restless),
    ]
    right, wrong, problem = read(*lines, motion=restless)
    # The first long gap looks like one lost sample.
    assert [time for time in right + wrong if start < time <= end] == approx([start + 0.01])
    assert sum(time > end for time in right) == 100
    assert "lost or their rate was lowered" in problem


def test_a_turn_that_tightens_while_samples_are_lost_is_no_lower_rate():
    def tightening(time):
        return TURN * (1 + max(time - 0.5, 0) * 20) if time < 0.55 else 2 * TURN

    lines = (*stretch(data, 0, 0.005), *stretch(data, 0.5, 0.01, 0.005, tightening))
    right, wrong, _ = read(*lines, motion=tightening)
    assert wrong == []
    assert len(right) >= 98


def test_imu_rate_settles_the_doubt():
    lines = (*stretch(data, 0, 0.005, None, restless), *stretch(data, 0.5, 0.01, 0.005, restless))
    right, wrong, _ = read(*lines, motion=restless, imu_rate=200)
    assert (len(right), wrong) == (200, [])


@pytest.mark.parametrize(("before", "after"), [(10, 5), (4, 2), (2, 4)])
def test_an_imu_whose_rate_changes_under_a_log_of_the_same_rate_keeps_its_scale(before, after):
    def summing(count):
        return lambda t, span, turn: corrimus(t, count, turn=(0, 0, turn * span))

    right, wrong, _ = read(*stretch(summing(before), 0, 0.02), *stretch(summing(after), 2, 0.02))
    assert wrong == []
    assert sum(time > 2 for time in right) >= 90

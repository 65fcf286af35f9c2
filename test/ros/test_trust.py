"""A robot can stop on `trusted`, and learns why from `doubts`, the log and the diagnostics."""

import pytest

pytest.importorskip("rclpy")
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Bool

from bd_gnss_driver.msg import Doubt
from bd_gnss_driver.ros.feature import WARN
from support.drives import between, epochs, turning_chc
from support.node_control import Diagnostics
from support.waiting import wait_until


def test_a_jump_a_fall_of_the_signals_and_a_silence_each_stop_the_robot(bench):
    def faults(now):
        between(4, 6, add={"east": 2})(now)
        between(10, levels=(23,) * 8)(now)
        between(13, quality=0)(now)

    terminal, driver = bench.connect({"gate.refuse_doubts": True, "time_source": "gnss"})
    diagnostics = Diagnostics(bench)
    fixes, gated, trusted, doubts = bench.listen(
        fix=NavSatFix, fix_gated=NavSatFix, trusted=Bool, doubts=Doubt
    )
    script = dict(epochs(faults, rate=1, seconds=15))

    def play(*seconds):
        for second in seconds:
            terminal.write(script[second])
            wait_until(lambda second=second: len(fixes) > second, f"the fix of second {second}")

    def becomes(value, since):
        wait_until(lambda: value in [each.data for each in trusted[since:]], f"trusted {value}")

    becomes(False, 0)
    play(0, 1, 2, 3)
    becomes(True, 0)
    heard = len(trusted)
    play(4, 5)
    becomes(False, heard)
    play(6, 7, 8, 9)
    wait_until(lambda: len(gated) == 8 and len(doubts) == 2, "the end of the jump")
    assert [each.header.stamp.sec % 60 for each in gated] == [0, 1, 2, 3, 6, 7, 8, 9]
    assert [(each.name, each.active) for each in doubts] == [
        (Doubt.POSITION_JUMP, True),
        (Doubt.POSITION_JUMP, False),
    ]
    assert doubts[0].size == pytest.approx(2, abs=0.1)
    assert doubts[0].header.stamp == fixes[4].header.stamp

    # The receiver now falls silent.
    wait_until(lambda: trusted[-1].data, "trust in the last fix")
    becomes(False, len(trusted))

    # Nobody subscribes to the satellites.
    play(10, 11, 12, 13, 14)
    driver.wait_for_log("The fix was lost. 8 of 8 signals fell together, by 22 dB")
    assert doubts[-1].in_force == [Doubt.SIGNAL_LOSS]
    diagnostics.row("doubts", WARN, "fell together")


def test_the_imu_row_names_a_gyroscope_that_reads_a_fifth_of_the_turns(bench):
    terminal, _ = bench.connect()
    terminal.write(turning_chc(gain=0.2))
    Diagnostics(bench).row("imu", WARN, "reads 0.2 times")

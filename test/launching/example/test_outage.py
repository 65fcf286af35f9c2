"""Replays a drive with an outage, and checks that `trusted` goes false and comes back."""

import itertools
import time
import unittest
from pathlib import Path

import launch_testing.actions
import launch_testing.asserts
import launch_testing.markers
import pytest
import rclpy
from launch import LaunchDescription
from launch_ros.actions import Node
from std_msgs.msg import Bool

DRIVE = Path(__file__).resolve().with_name("drive.log")
REPLAY = {
    "replay.faults": ["outage:4:3"],
    "replay.wait_for": ["trusted"],
    "replay.speed": 10.0,
    "replay.exit_at_end": True,
}


@pytest.mark.launch_test
@launch_testing.markers.keep_alive
def generate_test_description():
    parameters = [{"port": f"file://{DRIVE}", **REPLAY}]
    driver = Node(package="bd_gnss_driver", executable="driver_node", parameters=parameters)
    # Add the nodes of your own stack to this list.
    return LaunchDescription([driver, launch_testing.actions.ReadyToTest()]), {"driver": driver}


class TestOutage(unittest.TestCase):
    def test_trust_is_lost_and_comes_back(self, proc_info, driver):
        if not rclpy.ok():
            rclpy.init()
            self.addCleanup(rclpy.shutdown)
        node, heard = rclpy.create_node("listener"), []
        node.create_subscription(Bool, "trusted", lambda message: heard.append(message.data), 100)
        deadline, changes = time.monotonic() + 60, []
        while changes[:3] != [True, False, True]:
            self.assertLess(time.monotonic(), deadline, f"trusted only went {changes}")
            rclpy.spin_once(node, timeout_sec=0.1)
            since_first_fix = itertools.dropwhile(lambda is_trusted: not is_trusted, heard)
            changes = [value for value, _ in itertools.groupby(since_first_fix)]
        proc_info.assertWaitForShutdown(driver, timeout=600)
        launch_testing.asserts.assertExitCodes(proc_info, process=driver)

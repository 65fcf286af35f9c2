"""The installed launch files under the real launch_testing. `colcon test` runs this file."""

import os
import shutil
import tempfile
import unittest
from pathlib import Path

import pytest

from support.isolation import isolate_ros

for needed in ("launch_testing", "launch_ros"):
    pytest.importorskip(
        needed,
        reason=f"{needed} comes with ROS 2 and is not on PyPI; test_launch_scenarios.py runs the "
        "same scenarios without it",
    )
isolate_ros()

import launch_testing  # noqa: E402
import rclpy  # noqa: E402
from ament_index_python.packages import get_package_share_directory  # noqa: E402
from launch import LaunchDescription  # noqa: E402
from launch.actions import GroupAction, IncludeLaunchDescription  # noqa: E402
from launch.launch_description_sources import PythonLaunchDescriptionSource  # noqa: E402
from launch_testing.actions import ReadyToTest  # noqa: E402
from launch_testing.asserts import assertExitCodes  # noqa: E402
from rclpy.signals import SignalHandlerOptions  # noqa: E402

from support.bench import Bench  # noqa: E402
from support.launch_scenarios import SCENARIOS  # noqa: E402


@pytest.mark.launch_test
@launch_testing.parametrize("name", list(SCENARIOS))
def generate_test_description(name):
    folder = Path(tempfile.mkdtemp())
    os.environ["ROS_HOME"] = str(folder / "ros_home")
    scenario = SCENARIOS[name](folder, f"/launched_{os.getpid()}_{name}")
    file = Path(get_package_share_directory("bd_gnss_driver"), "launch", scenario.launch_file)
    # Each in a group, or the arguments of one would also hold for the next.
    launches = [
        GroupAction(
            [
                IncludeLaunchDescription(
                    PythonLaunchDescriptionSource(str(file)),
                    launch_arguments={"namespace": namespace, **arguments}.items(),
                )
            ]
        )
        for namespace, (arguments, _) in scenario.drivers.items()
    ]
    return LaunchDescription([*launches, ReadyToTest()]), {"scenario": scenario, "folder": folder}


class TestRunning(unittest.TestCase):
    def test_topics_arrive_and_services_answer(self, scenario, folder):
        if not rclpy.ok():
            rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
            self.addCleanup(rclpy.try_shutdown)
        with Bench(folder) as bench:
            scenario.check_topics(bench)
            scenario.check_services(bench)


@launch_testing.post_shutdown_test()
class TestEnded(unittest.TestCase):
    def test_exit_code_is_zero(self, proc_info, scenario, folder):
        scenario.close()
        shutil.rmtree(folder)
        assert len(proc_info.process_names()) == len(scenario.drivers)
        assertExitCodes(proc_info)

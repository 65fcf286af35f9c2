"""fusion.launch.py with the real robot_localization, scored against the simulator's truth.

Each drive is replayed on simulated time and compared by stamps, so a busy machine does not count
as an error. `colcon test` runs this file; FUSION_DRIVES=rtk_1_hz,ins picks drives.
"""

import json
import math
import os
import random
import shutil
import tempfile
import unittest
from pathlib import Path

import pytest

from support.isolation import isolate_ros

for needed in ("launch_testing", "launch_ros"):
    pytest.importorskip(
        needed, reason=f"{needed} and robot_localization come with ROS 2 and are not on PyPI"
    )
isolate_ros()

import launch_testing  # noqa: E402
import rclpy  # noqa: E402
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes  # noqa: E402
from launch import LaunchDescription  # noqa: E402
from launch.actions import IncludeLaunchDescription  # noqa: E402
from launch.launch_description_sources import PythonLaunchDescriptionSource  # noqa: E402
from launch_ros.actions import Node  # noqa: E402
from launch_testing.actions import ReadyToTest  # noqa: E402
from nav_msgs.msg import Odometry  # noqa: E402
from rclpy.signals import SignalHandlerOptions  # noqa: E402
from rosgraph_msgs.msg import Clock  # noqa: E402
from sensor_msgs.msg import Imu, NavSatFix  # noqa: E402

from bd_gnss_driver.msg import Solution  # noqa: E402
from support.bench import Bench  # noqa: E402
from support.fused_track import Drive, elapsed_at, score, true_yaw  # noqa: E402
from support.waiting import PATIENCE, wait_until  # noqa: E402

LATENCY = 0.05  # s by which the replay brings each fix after its time, as a real receiver does
SETTLED = 5.0  # s after the first fix
IMU_YAW = math.pi / 2  # of the vehicle's own IMU, which is mounted facing left
RTK = {"quality": "rtk_fixed", "sentences": "GGA,RMC,GST"}
# The figure of eight changes from a right turn to a left one after 25 s.
INS = {"speed": "15", "align": "0"}
DRIVES = {
    "rtk_1_hz": Drive("dual_antenna", {"rate": "1"}, 35),
    "rtk_10_hz": Drive("dual_antenna", {"rate": "10"}, 20),
    "one_antenna": Drive("generic", {**RTK, "rate": "5"}, 20, arguments={"imu_topic": "imu/data"}),
    "ins": Drive("novatel_ins", INS, 35, outage=(20, 10)),
    # Between its poses only ins/imu tells that the turn has reversed.
    "ins_1_hz": Drive("novatel_ins", {**INS, "rate": "1"}, 35, outage=(20, 10)),
    # The unit's own dead reckoning is kept out, so the filter has to coast.
    "ins_gated": Drive(
        "chc",
        INS,
        35,
        outage=(20, 10),
        arguments={"fix_topic": "fix_gated"},
        parameters={"gate.min_quality": "single"},
    ),
}


@pytest.mark.launch_test
@pytest.mark.timeout(600)  # to pytest, all the drives are one test
@launch_testing.parametrize("name", os.environ.get("FUSION_DRIVES", ",".join(DRIVES)).split(","))
def generate_test_description(name):
    if "robot_localization" not in get_packages_with_prefixes():
        raise unittest.SkipTest(
            "robot_localization is not installed: apt install ros-$ROS_DISTRO-robot-localization"
        )
    drive, folder = DRIVES[name], Path(tempfile.mkdtemp())
    os.environ["ROS_HOME"] = str(folder / "ros_home")
    (folder / "drive.log").write_bytes(drive.log())
    parameters = {
        "port": f"file://{folder / 'drive.log'}",
        "time_source": "measured",
        "receiver_latency": LATENCY,
        "replay.publish_clock": True,
        "replay.wait_for": ["solution"],
        **drive.parameters,
    }
    (folder / "driver.yaml").write_text(f"/**:\n  ros__parameters: {json.dumps(parameters)}\n")
    namespace = f"/fused_{os.getpid()}_{name}"
    arguments = {
        "namespace": namespace,
        "params_file": str(folder / "driver.yaml"),
        "antenna_x": str(drive.antenna.real),
        "antenna_y": str(drive.antenna.imag),
        **drive.arguments,
    }
    file = Path(get_package_share_directory("bd_gnss_driver"), "launch", "fusion.launch.py")
    actions = [
        Node(
            package="tf2_ros",
            executable="static_transform_publisher",
            arguments=["--frame-id", "base_link", "--child-frame-id", "imu", "--yaw", str(IMU_YAW)],
        ),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(file)), launch_arguments=arguments.items()
        ),
        ReadyToTest(),
    ]
    return LaunchDescription(actions), {"drive": drive, "folder": folder, "namespace": namespace}


def publish_imu(bench, topic, drive):
    """The vehicle's own, at each tick of the clock, with 0.2° and 0.1°/s of noise."""
    device, chance = drive.device(), random.Random(0)
    yaw_sigma, rate_sigma = math.radians(0.2), math.radians(0.1)
    publisher = bench.node.create_publisher(Imu, topic, 10)

    def tick(clock):
        at = elapsed_at(clock.clock)
        yaw, later = (true_yaw(device.truth_at(at + step)) for step in (0, 0.01))
        rate = math.remainder(later - yaw, math.tau) / 0.01
        yaw += IMU_YAW + chance.gauss(0, yaw_sigma)
        imu = Imu()
        imu.header.stamp, imu.header.frame_id = clock.clock, "imu"
        imu.orientation.z, imu.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        imu.angular_velocity.z = rate + chance.gauss(0, rate_sigma)
        imu.orientation_covariance[::4] = yaw_sigma**2
        imu.angular_velocity_covariance[::4] = rate_sigma**2
        publisher.publish(imu)

    bench.node.create_subscription(Clock, "/clock", tick, 1)


class TestFusedTrack(unittest.TestCase):
    def test_it_follows_the_truth(self, name, drive, folder, namespace):
        self.addCleanup(shutil.rmtree, folder)
        if not rclpy.ok():
            rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
            self.addCleanup(rclpy.try_shutdown)
        with Bench(folder) as bench:
            fixes, odometry = self.drive_through(bench, drive, namespace)

        aided = score(drive, fixes, odometry, SETTLED, (drive.outage or [drive.seconds])[0])
        print(f"\n{name}: {aided}")
        assert aided.position < 0.05, aided
        assert aided.yaw < 0.5, aided
        assert abs(aided.frame_rotation) < 0.1, aided
        assert aided.rate > 20, aided
        if drive.outage:
            end = sum(drive.outage)
            coasting = score(drive, fixes, odometry, drive.outage[0], end)
            after = score(drive, fixes, odometry, end + 1, drive.seconds)
            print(f"{name}, in the outage: {coasting}\n{name}, after it: {after}")
            assert coasting.worst_position < 3, coasting
            assert coasting.yaw < 0.5, coasting
            assert after.position < 0.05, after

    def drive_through(self, bench, drive, namespace):
        fixes = bench.subscribe(f"{namespace}/gps/filtered", NavSatFix)
        odometry = bench.subscribe(f"{namespace}/odometry/filtered", Odometry)
        if topic := drive.arguments.get("imu_topic"):
            publish_imu(bench, f"{namespace}/{topic}", drive)
        filters = {(node, namespace) for node in ("ekf_filter_node", "navsat_transform")}
        wait_until(lambda: filters <= set(bench.node.get_node_names_and_namespaces()), "filters")
        # This starts the replay. Until its clock runs, the filters subscribe to nothing.
        bench.subscribe(f"{namespace}/solution", Solution)
        wait_until(
            lambda: odometry and elapsed_at(odometry[-1].header.stamp) > drive.seconds - 0.5,
            "the end of the drive",
            drive.seconds + PATIENCE,
        )
        return fixes, odometry

"""The real node replays faulty reads, and is judged by the truth of each measurement."""

import math

import pytest

pytest.importorskip("rclpy")
from geometry_msgs.msg import QuaternionStamped
from sensor_msgs.msg import NavSatFix

from support.bags import START_NS, write_bag
from support.bench import stamp_ns
from support.faulty_lines import Drive, harmed
from support.waiting import wait_until

GGA_FIRST = [("GGA", 1, 0), ("RMC", 1, 0), ("HDT", 1, 0)]
HDT_FIRST = [("HDT", 1, 0), ("GGA", 1, 0)]
# Each has the rate, the cycle, the length, the fault, and how many measurements it may harm.
FAULTS = {
    "ROS time goes back": (10, GGA_FIRST, 60, lambda drive: drive.step_host(30, -100), 0),
    "a slow line stalls": (1, GGA_FIRST, 40, lambda drive: drive.stall(10, 20, 64), 1),
    "a frame breaks off": (50, GGA_FIRST, 160, lambda drive: drive.break_frame(80), 0),
    "a GGA is ahead": (10, GGA_FIRST, 60, lambda drive: drive.misstate_time(30, 1.9, "GGA"), 0),
    "the receiver goes back": (10, GGA_FIRST, 60, lambda drive: drive.step_receiver(30, -2), 0),
    "HDT leads in a stall": (10, HDT_FIRST, 90, lambda drive: drive.stall(30, 3, 500), 1),
}


def seconds(message):
    return (stamp_ns(message) - START_NS) / 1e9


def number_of(heading):
    yaw = 2 * math.atan2(heading.quaternion.z, heading.quaternion.w)
    return round((90 - math.degrees(yaw)) * 10)


@pytest.mark.parametrize("fault", FAULTS)
def test_stamps_and_headings_stay_right(bench, fault):
    rate, menu, length, spoil, allowed = FAULTS[fault]
    spoil(drive := Drive(rate, menu, length))
    reads = [("/raw", START_NS + round(time * 1e9), data) for time, data in drive.reads()]
    fixes = bench.subscribe("fix", NavSatFix)
    headings = bench.subscribe("heading", QuaternionStamped)
    replay = {"replay.wait_for": ["fix", "heading"], "replay.speed": 50, "replay.delay": 0.2}
    bag = write_bag(bench.folder / "bag", reads)
    bench.start({"port": f"file://{bag}", "time_source": "measured", **replay})
    last = length - 1
    wait_until(lambda: fixes and fixes[-1].altitude == last, "the last fix")
    wait_until(lambda: headings and number_of(headings[-1]) == last, "the last heading")
    published = {
        "fix": [(round(fix.altitude), seconds(fix)) for fix in fixes],
        "heading": [(number_of(heading), seconds(heading)) for heading in headings],
    }
    harm = harmed(drive, published, tolerance=0.005)
    assert len(harm) <= allowed, harm

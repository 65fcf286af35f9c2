"""For every real capture, a replay through the node gives the very messages of `bd-gnss bag`."""

from collections import defaultdict

import pytest

pytest.importorskip("rclpy")
from rclpy.parameter import Parameter
from rosbags.highlevel import AnyReader

from bd_gnss_driver.cli.main import main
from bd_gnss_driver.ros.fusion_topics import FUSION_TOPICS
from bd_gnss_driver.ros.message_types import message_class
from bd_gnss_driver.ros.node import DriverNode
from bd_gnss_driver.ros.topics import TOPICS
from support.waiting import wait_until

NAMES = ("fix", "vel", "heading", "twist", "time_reference", "solution", "ins/imu", "local/odom")
SUFFIXES = (".log", ".gps", ".txt", ".ubx", ".sbf")
CLASSES = {name: message_class((TOPICS | FUSION_TOPICS)[name].type) for name in NAMES}


def bagged(log, folder):
    """Gives each topic's messages as bytes."""
    topics = defaultdict(list)
    if main(["bag", str(log), str(folder), "--topics", ",".join(NAMES)]) == 0:
        with AnyReader([folder]) as bag:
            for connection, _, data in bag.messages():
                topics[connection.topic[1:]].append(bytes(data))
    return topics


@pytest.mark.parametrize("folder", ["gpsd", "novatel", "binary", "other"])
def test_every_capture(bench, captures, tmp_path, folder):
    heard = {name: [] for name in NAMES}
    for name, cls in CLASSES.items():
        bench.node.create_subscription(cls, name, heard[name].append, 10_000, raw=True)
    compared = 0
    logs = (path for path in (captures / folder).rglob("*") if path.suffix in SUFFIXES)
    for number, name in enumerate(sorted(path.relative_to(captures) for path in logs)):
        if not (expected := bagged(captures / name, tmp_path / str(number))):
            continue
        values = {
            "port": f"file://{captures / name}",
            "replay.stamps": "recorded",
            "replay.speed": 10_000,
            "replay.delay": 0,
            "replay.wait_for": list(NAMES),
        }
        overrides = [Parameter(key, value=value) for key, value in values.items()]
        node = DriverNode(namespace=bench.namespace, parameter_overrides=overrides)
        try:
            assert node.autostart()
            wait_until(
                lambda: all(len(heard[topic]) >= len(each) for topic, each in expected.items()),
                lambda: (name, {topic: len(each) for topic, each in heard.items()}),  # noqa: B023
            )
        finally:
            node.destroy_node()
        for topic, messages in heard.items():
            assert len(messages) == len(expected[topic]), (name, topic)
            for live, stored in zip(messages, expected[topic], strict=True):
                # DDS may pad a message, and says so in its first four bytes.
                assert live[4 : len(stored)] == stored[4:], (name, topic)
            messages.clear()
        compared += len(expected["fix"])
    assert compared > 200

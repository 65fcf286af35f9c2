"""Every parameter file runs on every port, a replay can end, and faults stay off devices."""

import gzip
import socket
from pathlib import Path

import pytest

pytest.importorskip("rclpy")
from rclpy.parameter import Parameter
from sensor_msgs.msg import NavSatFix

from bd_gnss_driver.msg import ShortMessage
from bd_gnss_driver.ros.feature import OK, WARN
from bd_gnss_driver.ros.node import DriverNode
from bd_gnss_driver.ros.parameter_files import parameters_for
from support.bags import drive
from support.lines import nmea
from support.node_control import Diagnostics
from support.waiting import PATIENCE, wait_until

CONFIG = Path(__file__).parents[2] / "config"
FILES = {path.stem: parameters_for(str(path), "/bd_gnss_driver") for path in CONFIG.glob("*.yaml")}
FILES = {name: values for name, values in sorted(FILES.items()) if "receiver" in values}
QUICK = {"replay.wait_for": ["fix"], "replay.delay": 0.2, "replay.speed": 1000}


def replay(bench, data):
    (bench.folder / "log").write_bytes(data)
    return {"port": f"file://{bench.folder / 'log'}"}


def node_with(bench, values):
    overrides = [Parameter(name, value=value) for name, value in values.items() if value != []]
    node = DriverNode(namespace=bench.namespace, parameter_overrides=overrides)
    bench.callback(node.destroy_node)
    return node


@pytest.mark.parametrize("kind", ["file", "topic", "tcp", "udp", "sim", "serial"])
def test_every_shipped_file_starts_on_every_kind_of_port(bench, capfd, monkeypatch, kind):
    monkeypatch.setenv("ROS_HOME", str(bench.folder))
    server = bench.enter_context(socket.create_server(("127.0.0.1", 0)))
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        udp = free.getsockname()[1]
    port = {
        "file": replay(bench, drive(3))["port"],
        "topic": "topic://recorded",
        "tcp": f"tcp://127.0.0.1:{server.getsockname()[1]}",
        "udp": f"udp://127.0.0.1:{udp}",
        "sim": "sim://generic",
        "serial": str(bench.terminal().plug().path),
    }[kind]
    node, before = node_with(bench, {"port": port, "replay.delay": 0}), {}
    assert len(FILES) > 15
    for name, values in FILES.items():
        defaults = {key: node.get_parameter(key).value for key in values}
        chosen = before | values | {"port": port}
        chosen = {key: x for key, x in chosen.items() if x != node.get_parameter(key).value}
        before = defaults | before
        results = node.set_parameters([Parameter(key, value=x) for key, x in chosen.items()])
        assert not [each.reason for each in results if not each.successful], name
        capfd.readouterr()
        assert node.autostart(), (name, capfd.readouterr().err)
        if kind == "file":
            wait_until(lambda: node.driver.fixes == 3, name)
        node.trigger_deactivate()
        node.trigger_cleanup()
        said = capfd.readouterr().err
        skips = {"file": "rate_hz", "topic": "rate_hz", "tcp": "receiver_baud"}
        skipped = (skips | {"udp": "receiver_baud"}).get(kind)
        assert said.count("Skipped") == bool(values.get(skipped)), (name, said)
        assert "not set up" not in said or kind not in ("file", "topic"), (name, said)


def test_it_exits_with_0_once_the_last_message_is_delivered(bench):
    fixes = bench.subscribe("fix", NavSatFix)
    messages = bench.subscribe("rdss/message", ShortMessage)
    values = replay(bench, drive(80) + nmea("BDTXR,1,0242407,0,,再见"))
    waits = {"replay.wait_for": ["fix", "rdss/message"], "replay.exit_at_end": True}
    driver = bench.start({**values, **QUICK, **waits})
    assert driver.process.wait(PATIENCE) == 0, driver.log
    wait_until(lambda: [each.altitude for each in fixes] == list(range(80)), "every fix")
    wait_until(lambda: messages, "the short message")


@pytest.mark.parametrize("kept", [0.0, 0.9])
def test_a_damaged_file_gives_1(bench, kept):
    packed = gzip.compress(drive(300))
    values = replay(bench, packed[: 12 + int(len(packed) * kept)])
    values |= {"replay.exit_at_end": True, "replay.speed": 1000, "replay.delay": 0}
    driver = bench.start(values)
    assert driver.process.wait(PATIENCE) == 1, driver.log


def test_diagnostics_tell_of_a_fault_and_of_the_end(bench):
    diagnostics = Diagnostics(bench)
    bench.subscribe("fix", NavSatFix)
    bench.start({**replay(bench, drive(20)), **QUICK, "replay.faults": ["jump:1:99:2"]})
    diagnostics.row("faults", WARN, "jump:1:99:2")
    for row in ("link", "fix"):
        diagnostics.row(row, OK, "The replay is over")


def test_faults_on_a_device_and_an_endless_exit_are_refused(bench, capfd):
    device = {"port": str(bench.terminal().plug().path), "replay.faults": ["outage:1:1"]}
    endless = {**replay(bench, drive(3)), "replay.exit_at_end": True, "replay.loop": True}
    for values, cause in ((device, "replay.faults is refused"), (endless, "a loop has no end")):
        assert not node_with(bench, values).autostart()
        assert cause in capfd.readouterr().err

"""The gate and the local pose, through a pseudo-terminal, the real node and DDS."""

import math

import pytest
from pytest import approx

pytest.importorskip("rclpy")
pytest.importorskip("autoware_sensing_msgs", reason="it is optional on a robot")
pytest.importorskip("gps_msgs", reason="it is optional on a robot")
from autoware_sensing_msgs.msg import GnssInsOrientationStamped
from gps_msgs.msg import GPSFix
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, NavSatFix, TimeReference
from tf2_msgs.msg import TFMessage

from bd_gnss_driver.cli.main import main
from bd_gnss_driver.ros.feature import OK, WARN
from bd_gnss_driver.srv import SetOrigin
from support.bags import START_NS, contents
from support.bench import stamp_ns
from support.lines import gga, hdt, nmea, rmc
from support.node_control import Diagnostics, change_state, set_parameter
from support.turning_units import chc_log, span_log
from support.waiting import wait_until


def epoch(second, quality=4, heading=0.0):
    sky = ("GNGSA,A,3,05,,,,,,,,,,,,2.0,1.0,1.7,4", "GBGSV,1,1,01,05,20,250,35,1")
    return nmea(gga(second, quality, altitude=50.0 + second), rmc(second), hdt(heading), *sky)


def send(terminal, data, heard):
    """Gives the next message."""
    count = len(heard)
    terminal.write(data)
    wait_until(lambda: len(heard) > count, f"a message for {data}")
    return heard[count]


def position(odometry):
    point = odometry.pose.pose.position
    return [point.x, point.y, point.z]


def speeds(twist):
    return [getattr(vector, axis) for vector in (twist.linear, twist.angular) for axis in "xyz"]


def seconds(messages):
    return [(stamp_ns(each) - START_NS) / 1e9 for each in messages]


def test_a_late_subscriber_gets_the_settled_gate_and_the_first_origin(bench):
    parameters = {"gate.min_quality": "rtk_float", "gate.settle": 2, "antenna_offset": [1, 0, 2]}
    terminal, _ = bench.connect({"time_source": "gnss", **parameters})
    diagnostics, fixes = Diagnostics(bench), bench.listen(fix=NavSatFix)
    for second in range(4):
        send(terminal, epoch(second, 4 if second else 1), fixes)

    origins = bench.subscribe("local/origin", NavSatFix, latched=True)
    gated, poses, full, orientations, times = bench.listen(
        fix_gated=NavSatFix,
        local__odom=Odometry,
        gpsfix=GPSFix,
        autoware_orientation=GnssInsOrientationStamped,
        time_reference=TimeReference,
    )
    before = bench.node.get_clock().now().nanoseconds
    pose = send(terminal, epoch(4, heading=10.0), poses)
    assert (pose.header.frame_id, pose.child_frame_id) == ("map", "base_link")
    assert position(pose) == approx([-0.17365, -0.98481, -1], abs=1e-5)
    assert pose.twist.twist.angular.z == approx(math.radians(-10))
    # 10 knots, 20 degrees to the right of the nose; the turn swings the antenna right too.
    assert pose.twist.twist.linear.y == approx(-1.75950 + 0.17453, abs=1e-4)
    assert wait_until(lambda: origins)[0].altitude == 43

    later = iter(range(5, 10_000))
    diagnostics.row(
        "gate", WARN, "quality is single", lambda: send(terminal, epoch(next(later), 1), fixes)
    )
    wait_until(lambda: len(full) > 1 and orientations and times and gated)
    assert seconds(gated) == seconds(poses) == seconds(orientations[:1]) == [4]
    assert [each.status.status for each in full[:2]] == [19, 0]
    assert list(full[0].status.satellite_used_prn) == [405]
    assert times[0].time_ref.sec * 10**9 == START_NS + 4 * 10**9 < before < stamp_ns(times[0])
    assert not bench.node.count_publishers("/tf")


def test_moving_the_origin_and_the_antenna_while_it_runs(bench):
    terminal = bench.terminal().plug()
    bench.start(
        {"port": str(terminal.path), "local.origin": [30.5, 114.25, 0.0], "local.publish_tf": True},
        arguments=("-r", "/tf:=tf", "-r", "/tf_static:=tf_static"),
    ).wait_for_log("Connected to")
    origins = bench.subscribe("local/origin", NavSatFix, latched=True)
    antennas = bench.subscribe("tf_static", TFMessage, latched=True)
    diagnostics = Diagnostics(bench)
    poses, transforms = bench.listen(local__odom=Odometry, tf=TFMessage)
    wait_until(lambda: origins and antennas)
    assert position(send(terminal, epoch(0), poses)) == approx([0, 0, 40], abs=1e-6)
    assert wait_until(lambda: transforms)[0].transforms[0].transform.translation.z == approx(40)

    refused = bench.call("local/set_origin", SetOrigin, latitude=114.25, longitude=30.5)
    assert (refused.success, "from -90 to 90" in refused.detail) == (False, True)
    place = {"latitude": 30.5, "longitude": 114.25, "height": 30.0}
    assert bench.call("local/set_origin", SetOrigin, **place).success
    assert position(send(terminal, epoch(1), poses))[2] == approx(11)
    for second in (2, 3):
        assert bench.call("local/set_origin", SetOrigin).success
        assert position(send(terminal, epoch(second), poses)) == [0, 0, 0]

    assert set_parameter(bench, "antenna_offset", [0.0, 0.0, 3.0]).successful
    change_state(bench, "deactivate", "activate")
    assert position(send(terminal, epoch(4), poses))[2] == approx(1 - 3)
    wait_until(lambda: len(antennas) == 2 and len(origins) >= 4)
    assert [each.transforms[0].transform.translation.z for each in antennas] == [0, 3]
    assert [each.altitude for each in origins] == [0, 30, 42, 43]

    for name, value, words in [
        ("local.origin", [91.0, 0.0, 0.0], "latitude from -90 to 90"),
        ("antenna_offset", [1.0, math.nan, 0.0], "a list of 3 finite numbers"),
        ("gate.min_quality", "rtk", "one of dead_reckoning, single, sbas"),
        ("local.frame", "base_link", "must differ from base_frame"),
    ]:
        assert words in set_parameter(bench, name, value).reason

    later = iter(range(5, 10_000))
    diagnostics.row("gate", OK, "Open", lambda: send(terminal, epoch(next(later)), poses))
    assert set_parameter(bench, "local.origin", [31.5, 114.25, 0.0]).successful
    diagnostics.row("local pose", WARN, "111 km from the origin")


def test_the_node_runs_without_the_optional_packages(bench, tmp_path, monkeypatch):
    for package in ("gps_msgs", "autoware_sensing_msgs", "tf2_msgs"):
        (tmp_path / f"{package}.py").write_text("raise ModuleNotFoundError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    terminal, _ = bench.connect()
    assert position(send(terminal, epoch(0), bench.listen(local__odom=Odometry))) == [0, 0, 0]
    assert not bench.node.get_publishers_info_by_topic(f"{bench.namespace}/gpsfix")

    wanting = bench.start({"local.publish_tf": True}, namespace=f"{bench.namespace}/other")
    wanting.wait_for_log("needs the package tf2_msgs")


def test_a_fast_replay_gives_the_poses_of_the_converted_log(bench, tmp_path):
    log = tmp_path / "log"
    log.write_bytes(b"".join(epoch(n, 1 if n == 5 else 4, heading=7.0 * n) for n in range(12)))
    options = ["--gate-min-quality=rtk_fixed", "--gate-settle=2", "--antenna-offset=1,0.5,2"]
    assert main(["bag", str(log), str(tmp_path / "bag"), *options]) == 0
    converted = [each for _, each in contents(tmp_path / "bag")["/local/odom"]]

    poses = bench.subscribe("local/odom", Odometry)
    replay = {"replay.speed": 50, "replay.wait_for": ["local/odom"], "time_source": "gnss"}
    gate = {"gate.min_quality": "rtk_fixed", "gate.settle": 2, "antenna_offset": [1.0, 0.5, 2.0]}
    bench.start({"port": f"file://{log}", **replay, **gate})
    wait_until(lambda: len(poses) >= len(converted))
    assert seconds(poses) == seconds(converted) == [2, 3, 4, 8, 9, 10, 11]
    for played, written in zip(poses, converted, strict=True):
        assert position(played) == position(written)
        assert list(played.twist.covariance) == list(written.twist.covariance)


@pytest.mark.parametrize("others", [False, True], ids=["alone", "beside ins/imu"])
@pytest.mark.parametrize(
    "log", [span_log(0), span_log(-4), chc_log()], ids=["samples first", "samples late", "GPCHC"]
)
def test_the_gyroscope_gives_the_twists_of_the_converted_log(bench, tmp_path, log, others):
    (tmp_path / "log").write_bytes(log)
    assert (
        main(["bag", str(tmp_path / "log"), str(tmp_path / "bag"), "--antenna-offset=2,0,1"]) == 0
    )
    converted = [each.twist for _, each in contents(tmp_path / "bag")["/local/odom"]]
    assert converted[-1].twist.angular.z > 0.1

    terminal, _ = bench.connect({"antenna_offset": [2.0, 0.0, 1.0]})
    extra = {"ins__imu": Imu, "autoware_orientation": GnssInsOrientationStamped} if others else {}
    poses, *_ = bench.listen(local__odom=Odometry, fix=NavSatFix, **extra)
    terminal.write(log)
    wait_until(lambda: len(poses) >= len(converted))
    for live, written in zip((each.twist for each in poses), converted, strict=True):
        assert speeds(live.twist) == speeds(written.twist)
        assert list(live.covariance) == list(written.covariance)

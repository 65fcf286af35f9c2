"""Real nodes as a base station, as its rovers and as a unit that takes wheel speed."""

import io
import math
import re

import pytest

pytest.importorskip("rclpy")
from nav_msgs.msg import Odometry
from pyrtcm import RTCMReader
from pyubx2 import SET, UBXReader
from rtcm_msgs.msg import Message

from bd_gnss_driver.simulator.catalogue import create_device
from bd_gnss_driver.terminal.rtcm import base_position, encode_base_position
from support.corrections import rtcm, whole_frames
from support.node_control import Diagnostics, publisher
from support.terminal import played
from support.waiting import wait_until

OK, WARN, ERROR = 0, 1, 2
ROVER = "sim://ublox?corrections=rtcm&fix_after=0.5"


def test_from_a_survey_to_rtk_fixed_by_topic_and_by_radio(bench):
    from bd_gnss_driver.msg import Solution

    sending, receiving = bench.terminal("sending").plug(), bench.terminal("receiving").plug()
    options = {"speed": "0", "quality": "single", "rate": "2"}
    receiver = bench.terminal().plug()
    play, carried = played(receiver, create_device("ublox", options, 1767225600)), 0
    survey = {"base.mode": "survey", "base.survey_time": 2, "base.survey_accuracy": 5}
    ports = {"port": str(receiver.path), "corrections.port": str(sending.path)}
    base = bench.start({**ports, "receiver": "ublox", **survey})
    remap = ["-r", f"rtcm:={bench.namespace}/rtcm_out"]
    bench.start({"port": ROVER}, namespace=f"{bench.namespace}/near", arguments=remap)
    radio = {"port": ROVER, "corrections.port": str(receiving.path)}
    bench.start(radio, namespace=f"{bench.namespace}/far")
    rovers = [bench.subscribe(f"{name}/solution", Solution) for name in ("near", "far")]
    diagnostics = Diagnostics(bench)

    def run():
        nonlocal carried
        play()
        receiving.write((heard := sending.heard())[carried:])
        carried = len(heard)

    def are_fixed():
        run()
        return all(each and each[-1].quality == Solution.QUALITY_RTK_FIXED for each in rovers)

    diagnostics.row("base", OK, "Surveying", meanwhile=run)
    wait_until(are_fixed, lambda: base.log)
    assert all(each[0].quality == Solution.QUALITY_SINGLE for each in rovers)
    row = diagnostics.row("base", OK, "beidou", meanwhile=run)
    diagnostics.row("fix", OK, "manual", meanwhile=run)
    assert f"    base.mode: fixed\n    base.position: {row['position']}" in base.log

    # The receiver loses power, and with it the survey. It is given the same position again.
    [position] = set(filter(None, map(base_position, whole_frames(sending.heard()))))
    receiver.unplug()
    receiver = bench.terminal().plug()
    play = played(receiver, create_device("ublox", {**options, "noise": "0"}, 1767225700))
    diagnostics.row("base", WARN, meanwhile=run)
    before = len(sending.heard())
    wait_until(lambda: run() or len(sending.heard()) > before, lambda: base.log)
    assert set(filter(None, map(base_position, whole_frames(sending.heard())))) == {position}
    written = [x for _, x in UBXReader(io.BytesIO(receiver.heard()), msgmode=SET, quitonerror=0)]
    assert [x.CFG_TMODE_MODE for x in written if hasattr(x, "CFG_TMODE_MODE")] == [0, 2]


def test_every_frame_of_a_real_base_comes_out_and_it_is_healthy(bench, captures):
    data = (captures / "binary/base-survey.ubx").read_bytes()
    expected = [raw for raw, _ in RTCMReader(io.BytesIO(data), quitonerror=0, parsed=False)]
    terminal, _ = bench.connect()
    received, diagnostics = bench.listen(rtcm_out=Message), Diagnostics(bench)
    start = 0
    for count, frame in enumerate(expected, 1):
        end = data.index(frame, start) + len(frame)
        terminal.write(data[start:end])
        start = end
        if frame[3:5] == b"\x4c\xe0":  # message 1230 ends each epoch
            wait_until(lambda: len(received) >= count, count)  # noqa: B023
    wait_until(lambda: len(received) >= len(expected))
    assert len(expected) == 7 * 158
    assert [bytes(each.message) for each in received] == expected

    def send_only_rtcm():
        terminal.write(expected[0])

    diagnostics.row("fix", OK, "A base station", meanwhile=send_only_rtcm)
    diagnostics.row("link", OK, meanwhile=send_only_rtcm)


def test_corrections_on_the_topic_are_checked(bench):
    bench.start({"port": "sim://generic"})
    corrections, diagnostics = publisher(bench, Message, "rtcm"), Diagnostics(bench)
    beidou = rtcm((1124 << 4).to_bytes(2, "big") + bytes(20))
    corrections.publish(Message(message=encode_base_position((6378137.0, 0.0, 0.0)) + beidou))
    assert diagnostics.row("corrections", WARN, "too far for RTK")["systems"] == "beidou"


def test_only_fresh_and_finite_wheel_speeds_are_sent_and_reverse_is_negative(bench):
    terminal = bench.terminal().plug()
    play = played(terminal, create_device("ublox_f9r", {"rate": "2"}, 1767225600))
    bench.start({"port": str(terminal.path), "receiver": "ublox", "wheel.enabled": True})
    wheel, diagnostics = bench.node.create_publisher(Odometry, "wheel/odom", 1), Diagnostics(bench)

    def drive(speed, age=0):
        message = Odometry()
        message.header.stamp = bench.node.get_clock().now().to_msg()
        message.header.stamp.sec -= age
        message.twist.twist.linear.x = speed
        wheel.publish(message)
        play()

    row = wait_until(
        lambda: (
            (row := diagnostics.row("wheel", OK, meanwhile=lambda: drive(-1.25)))[
                "used by the unit"
            ]
            == "True"
            and row
        )
    )
    assert row["speed (m/s)"] == "-1.25"
    diagnostics.row("wheel", WARN, "too old", meanwhile=lambda: drive(7.0, age=2))
    row = diagnostics.row("wheel", WARN, "not finite", meanwhile=lambda: drive(math.nan))
    assert min(int(row[name]) for name in ("sent", "stale", "impossible")) > 0
    frames = re.findall(rb"\xb5\x62\x10\x02\x0c\0.{14}", terminal.heard(), re.DOTALL)
    assert {UBXReader.parse(each, msgmode=SET).dataField_01 for each in frames} == {2**24 - 1250}


def test_a_role_that_the_receiver_lacks_is_refused_before_anything_is_written(bench):
    terminal = bench.terminal().plug()
    driver = bench.start({"port": str(terminal.path), "receiver": "chc", "wheel.enabled": True})
    driver.wait_for_log("only by CAN")
    assert terminal.heard() == b""

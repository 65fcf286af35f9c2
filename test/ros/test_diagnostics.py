import itertools
import threading
import time

import pytest

pytest.importorskip("rclpy")
from rtcm_msgs.msg import Message

from support.corrections import rtcm
from support.frames import ubx
from support.lines import PLACE, clock, gga, hdt, nmea, rmc
from support.node_control import Diagnostics, publisher
from support.waiting import wait_until

OK, WARN, ERROR = 0, 1, 2


def test_each_trouble_is_named_with_its_cure(bench):
    terminal = bench.terminal()
    driver = bench.start({"port": str(terminal.path), "diagnostics.timeout": 1.5})
    diagnostics, corrections = Diagnostics(bench), publisher(bench, Message, "rtcm")
    assert diagnostics.row("link", ERROR, "Plug the receiver in")["connected"] == "False"
    diagnostics.row("fix", ERROR, "No position comes")
    terminal.plug()
    driver.wait_for_log("Connected to")
    turns = itertools.count()

    def speaking(epoch):
        def speak():
            terminal.write(epoch(next(turns) / 20))
            time.sleep(0.045)

        return speak

    poor = speaking(
        lambda t: (
            nmea(f"GNGGA,{clock(t)},{PLACE},4,12,1.0,50.0,M,,M,25.0,0001", rmc(t), hdt(""))
            + nmea("GPTXT,01,01,01,ANTENNA SHORT")
            + b"$GNVTG,1,T*00\r\n"
        )
    )
    corrections.publish(Message(message=rtcm(b"good") + b"bad"))
    fix = diagnostics.row("fix", WARN, "25 s old", poor)
    assert (fix["quality"], fix["satellites used"]) == ("rtk_fixed", "12")
    diagnostics.row("fix", WARN, "above sea level", poor)
    diagnostics.row("heading", WARN, "Both antennas", poor)
    diagnostics.row("antenna", ERROR, "short-circuited", poor)
    diagnostics.row("time", WARN, "ahead of the receiver's", poor)
    assert int(diagnostics.row("link", WARN, "damaged", poor)["wrong checksum"]) > 1
    counts = diagnostics.row("corrections", WARN, "RTCM 3", poor)
    assert (counts["frames written"], counts["bytes skipped"]) == ("1", "3")

    good = speaking(lambda t: nmea(gga(t), hdt(90.0), "BDZTI,,,0,0,1,0,85,0630"))
    assert 0 < float(diagnostics.row("fix", OK, "single", good)["rate (Hz)"]) < 25
    assert diagnostics.row("heading", OK, "OK", good)["heading (degrees)"] == "90.0"
    diagnostics.row("antenna", OK, "OK", good)

    shifted = speaking(lambda t: nmea("GNDTM,999,,,,,,,W84", gga(t)))
    diagnostics.row("fix", WARN, "datum '999'", shifted)
    assert diagnostics.row("link", ERROR, "silent")["reconnects"] == "0"
    assert driver.log.count("short-circuited") == driver.log.count("above sea level") == 1


def test_a_fault_and_a_dead_thread_are_reported(ros):
    from rclpy.parameter import Parameter

    from bd_gnss_driver.ros.features.line_check import LineCheck
    from bd_gnss_driver.ros.node import DriverNode

    node = DriverNode(parameter_overrides=[Parameter("port", value="sim://generic?rate=50")])
    try:
        assert node.autostart()
        link, check = node.driver.link, node.driver.feature(LineCheck)
        read = link.transport.read

        def failing_once(_timeout):
            link.transport.read = read
            raise RuntimeError("a bug")

        link.transport.read = failing_once
        wait_until(lambda: link.faults and link.connected)
        assert "internal error" in check.health()[0].message
        link._thread = threading.Thread(target=(reader := link._thread).is_alive)
        link._thread.start()
        wait_until(lambda: "reader's thread has died" in check.health()[0].message)
        link._thread = reader
    finally:
        node.destroy_node()


def test_output_with_no_position_is_named_until_a_position_comes(bench):
    terminal, driver = bench.connect({"diagnostics.timeout": 1.0})
    diagnostics, turns = Diagnostics(bench), itertools.count()

    def sending(data):
        return lambda: (terminal.write(data()), time.sleep(0.05))

    diagnostics.row(
        "link", ERROR, "sends UBX 02-15, but nothing", sending(lambda: ubx(bytes(92), 0x0215))
    )
    diagnostics.row("link", ERROR, "sends HDT, but nothing", sending(lambda: nmea(hdt(30))))
    odd = sending(lambda: nmea(rmc(next(turns) / 20).replace(",,,A", ",999.9,E,A")))
    assert int(diagnostics.row("link", OK, "OK", odd)["RMC.magnetic_variation read as empty"]) > 0
    assert (driver.log.count("sends UBX 02-15"), "baud rate" in driver.log) == (1, False)

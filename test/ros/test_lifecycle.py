import fcntl
import os
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy")
from rtcm_msgs.msg import Message
from sensor_msgs.msg import NavSatFix

from bd_gnss_driver.srv import SendCommand, SendShortMessage
from support.corrections import rtcm
from support.lines import gga, nmea
from support.node_control import change_state, publisher, set_parameter
from support.waiting import wait_until

CONFIG = Path(__file__).parents[2] / "config"
# Each parameter file, with the simulator's profile for it.
FAMILIES = {
    **{name: name for name in ("bd21", "bd3", "bynav", "casic", "mtk", "novatel", "techtotop")},
    **{name: name for name in ("unicore", "starneto", "quectel", "septentrio")},
    "um982": "unicore",
    "novatel_span": "novatel_ins",
    "bynav_x1": "bynav_ins",
    "chc_cgi": "chc",
    **{name: name for name in ("ublox_f9r", "ublox_heading")},
    **dict.fromkeys(("ublox_f9p", "ublox_moving_base"), "ublox"),
}


def test_an_inactive_node_neither_publishes_nor_writes(bench):
    terminal, _ = bench.connect()
    fixes, corrections = bench.listen(fix=NavSatFix), publisher(bench, Message, "rtcm")
    waiting = bench.call_async("send_command", SendCommand, command="$PMTK605", timeout=600.0)
    wait_until(terminal.heard)
    change_state(bench, "deactivate")
    wait_until(waiting.done)
    assert "deactivated" in waiting.result().detail

    terminal.write(nmea(gga(0, altitude=11), gga(1, altitude=12)))
    corrections.publish(Message(message=rtcm(b"inactive")))
    assert corrections.wait_for_all_acked()
    for _ in range(3):
        assert "not active" in bench.call("send_command", SendCommand, command="$PCAS00").detail

    assert set_parameter(bench, "frame_id", "mast").successful
    change_state(bench, "activate")
    terminal.write(nmea(gga(2, altitude=13)))
    corrections.publish(Message(message=rtcm(b"active")))
    wait_until(lambda: fixes and terminal.heard() == nmea("PMTK605") + rtcm(b"active"))
    assert [(fix.altitude, fix.header.frame_id) for fix in fixes] == [(3.0, "mast")]

    before = terminal.heard()
    bench.call_async("send_command", SendCommand, command="$PMTK605", timeout=600.0)
    wait_until(lambda: terminal.heard() != before)
    change_state(bench, "active_shutdown")
    assert set_parameter(bench, "frame_id", "gps").successful


def test_cleanup_frees_everything_again_and_again(bench):
    terminal, driver = bench.connect({"receiver": "bd21"})
    process = Path(f"/proc/{driver.process.pid}")

    def held():
        # Those of DDS come and go with other participants on this machine.
        targets = [os.readlink(each) for each in (process / "fd").iterdir() if each.exists()]
        own = [each for each in targets if not each.startswith(("socket:", "/dev/shm"))]
        return len(own), len(list((process / "task").iterdir()))

    counts = []
    for turn in range(1, 5):
        driver.wait_for_log("Connected to", count=turn)
        assert bench.call("rdss/send", SendShortMessage, recipient=1, text="kept").ids[0] == turn
        bench.call_async("send_command", SendCommand, command=f"$PMTK60{turn}", timeout=600.0)
        wait_until(lambda turn=turn: f"PMTK60{turn}".encode() in terminal.heard())
        assert "unconfigured" in set_parameter(bench, "baud", 4800).reason
        change_state(bench, "deactivate", "cleanup")
        fcntl.flock(terminal.far_end, fcntl.LOCK_EX | fcntl.LOCK_NB)
        fcntl.flock(terminal.far_end, fcntl.LOCK_UN)
        assert not any("ros_home/bd" in str(each.resolve()) for each in (process / "fd").iterdir())
        counts.append(held())
        assert set_parameter(bench, "baud", 9600 * turn).successful
        change_state(bench, "configure", "activate")
        driver.wait_for_log(f"at {9600 * turn} baud")
        bench.wait_for_discovery("fix")
    assert counts[-1] == counts[0]

    fixes = bench.listen(fix=NavSatFix)
    terminal.write(nmea(gga()))
    wait_until(lambda: fixes)
    assert driver.stop() == 0


def test_bad_parameters_at_start_are_named(bench):
    cases = [
        ({"receiver": "acme"}, "receiver is 'acme'; it must be one of generic, bd21"),
        ({"receiver": "ublox", "receiver_port": "COM1"}, "must be empty or one of UART1"),
        ({"receiver": "mtk", "save_settings": True}, "save_settings is True: mtk cannot save"),
        ({"port": "tcp://127.0.0.1"}, "host:port"),
    ]
    drivers = [bench.start({"port": "sim://generic", **given}) for given, _ in cases]
    for driver, (_, words) in zip(drivers, cases, strict=True):
        assert driver.process.wait(30) == 2
        assert words in driver.log


@pytest.mark.parametrize("family", FAMILIES)
def test_each_familys_parameter_file_configures(ros, family):
    import yaml

    from bd_gnss_driver.ros.node import DriverNode

    file, port = CONFIG / f"{family}.yaml", f"sim://{FAMILIES[family]}"
    given = yaml.safe_load(file.read_text())["/**"]["ros__parameters"]
    from rclpy.parameter import Parameter

    node = DriverNode(
        cli_args=["--ros-args", "--params-file", str(file)],
        parameter_overrides=[Parameter("port", value=port)],
    )
    try:
        assert {name: node.settings[name] for name in given} == given | {"port": port}
        assert given["receiver"] == FAMILIES[family].partition("_")[0]
        assert node.autostart()
    finally:
        node.destroy_node()


def test_ctrl_c_after_a_failed_start_spoils_neither_the_error_nor_the_exit_code(ros):
    program = """
import atexit, signal, sys
from bd_gnss_driver.ros.main import main
atexit.register(signal.raise_signal, signal.SIGTERM)
code = main(["--ros-args", "-p", "baud:=-1"])
signal.raise_signal(signal.SIGINT)
sys.exit(code)
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ended.returncode == 2
    assert "baud" in ended.stderr
    assert "Traceback" not in ended.stderr
    assert "wakeup" not in ended.stderr

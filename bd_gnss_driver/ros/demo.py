"""The demo: a simulated terminal on a pseudo-terminal, the real node, and a subscriber."""

import math
import os
import time
from typing import Any

from ..simulator.catalogue import create_device
from ..simulator.runner import Runner
from ..transport.pseudo_terminal import PseudoTerminal
from .main import StopSignal, ros_context, spinning


def run_demo(duration: float | None) -> int:
    stop = StopSignal()
    # Made-up positions must reach no real robot: stay on this machine, under a name of our own.
    os.environ.pop("ROS_STATIC_PEERS", None)
    humble = os.environ.get("ROS_DISTRO") == "humble"
    os.environ.update(
        {"ROS_LOCALHOST_ONLY": "1"} if humble else {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
    )
    namespace = f"/bd_gnss_demo_{os.getpid()}"
    terminal = PseudoTerminal()
    terminal.open()
    arguments = ["--ros-args", "-r", f"__ns:={namespace}", "-r", "/diagnostics:=diagnostics"]
    with ros_context([*arguments, "-p", f"port:={terminal.name}"]):
        from rclpy.node import Node
        from sensor_msgs.msg import NavSatFix

        from .node import DriverNode

        print(f"A simulated receiver on {terminal.name}. What a subscriber to fix receives:")
        received = 0

        def show(fix: Any) -> None:
            nonlocal received
            received += 1
            print(_describe(fix), flush=True)

        driver, subscriber = DriverNode(), Node("subscriber")
        subscriber.create_subscription(NavSatFix, "fix", show, 10)
        driver.autostart()
        device = create_device("generic", {"rate": "2", "quality": "rtk_fixed"}, time.time() // 1)
        with Runner(device, terminal), spinning(driver, subscriber):
            stop.wait(duration)
    terminal.close()
    print(f"{received} positions received.")
    return 0 if received else 1


def _describe(fix: Any) -> str:
    clock = time.strftime("%H:%M:%S", time.gmtime(fix.header.stamp.sec))
    east, north = (math.sqrt(fix.position_covariance[index]) for index in (0, 4))
    return (
        f"{clock}  lat {fix.latitude:.7f}  lon {fix.longitude:.7f}  "
        f"height {fix.altitude:.2f} m  sigma {math.hypot(east, north):.3f} m"
    )

"""The least that a Python node can do: block on the port, find a latitude, publish one fix."""

import os
import sys

import rclpy
from sensor_msgs.msg import NavSatFix

_NAV_PVT = b"\xb5\x62\x01\x07\x5c\x00"


def main() -> None:
    rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node = rclpy.create_node("floor", namespace=sys.argv[2])
    publisher = node.create_publisher(NavSatFix, "fix", 100)
    # Not through pyserial, and with no loop over the lines: both would flatter us.
    port = os.open(sys.argv[1], os.O_RDONLY | os.O_NOCTTY)
    fix, pending = NavSatFix(), b""
    while True:
        data = os.read(port, 4096)
        if data.startswith(_NAV_PVT):
            # The benchmark writes each epoch whole, so a read begins with one.
            for rest in data.split(_NAV_PVT)[1:]:
                fix.latitude = int.from_bytes(rest[28:32], "little", signed=True) / 1e7
                publisher.publish(fix)
            continue
        lines, _, pending = (pending + data).rpartition(b"\n")
        for rest in lines.split(b"$GNGGA,")[1:]:
            text = rest.split(b",", 2)[1]
            fix.latitude = int(text[:2]) + float(text[2:]) / 60
            publisher.publish(fix)
        for rest in lines.split(b"$GPCHC,")[1:]:
            fix.latitude = float(rest.split(b",", 12)[11])
            publisher.publish(fix)


if __name__ == "__main__":
    main()

"""The least that a Python node can do: block on the port, find a latitude, publish one fix."""

import sys

import rclpy
import serial
from sensor_msgs.msg import NavSatFix


def main() -> None:
    rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node = rclpy.create_node("floor", namespace=sys.argv[2])
    publisher = node.create_publisher(NavSatFix, "fix", 100)
    port = serial.Serial(sys.argv[1], 115200)
    fix, pending = NavSatFix(), b""
    while True:
        pending += port.read(1)
        *lines, pending = (pending + port.read(port.in_waiting)).split(b"\n")
        for line in lines:
            if line.startswith(b"$GNGGA"):
                text = line.split(b",")[2]
                fix.latitude = int(text[:2]) + float(text[2:]) / 60
                publisher.publish(fix)


if __name__ == "__main__":
    main()

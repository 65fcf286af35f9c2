"""The driver: ros2 launch bd_gnss_driver driver.launch.py port:=/dev/ttyUSB0 baud:=115200"""

from launch import LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction

from bd_gnss_driver.ros.launching import driver_arguments, driver_node


def nodes(context: LaunchContext) -> list[object]:
    return [driver_node(context)]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([*driver_arguments(), OpaqueFunction(function=nodes)])

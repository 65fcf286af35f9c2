"""A base station and a rover on one computer, in the namespaces /base and /rover."""

from launch import LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction
from launch_ros.actions import Node

from bd_gnss_driver.ros.launching import (
    DRIVER_OPTIONS,
    PACKAGE,
    argument,
    config_file,
    existing_file,
    given,
    option_arguments,
    typed,
)

FILES = {"base": "ublox_base.yaml", "rover": "ublox_f9p.yaml"}
OPTIONS = {
    role: {f"{role}_{name}": DRIVER_OPTIONS[name] for name in ("port", "baud", "receiver")}
    for role in FILES
}


def nodes(context: LaunchContext) -> list[object]:
    return [
        Node(
            package=PACKAGE,
            executable="driver_node",
            name=PACKAGE,
            namespace=f"/{role}",
            output="screen",
            parameters=[
                existing_file(context, f"{role}_params_file"),
                *filter(None, [typed(given(context, OPTIONS[role]))]),
            ],
            remappings=[("rtcm", "/base/rtcm_out")] if role == "rover" else [],
        )
        for role in FILES
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            *option_arguments(OPTIONS["base"] | OPTIONS["rover"]),
            *(
                argument(f"{role}_params_file", config_file(file), f"The {role}'s parameter file.")
                for role, file in FILES.items()
            ),
            OpaqueFunction(function=nodes),
        ]
    )

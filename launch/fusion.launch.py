"""The driver with robot_localization: navsat_transform, an EKF and the antenna's transform."""

from launch import LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction

from bd_gnss_driver.ros.launching import (
    Option,
    argument,
    config_file,
    driver_arguments,
    driver_node,
    driver_parameters,
    existing_file,
    flag,
    full_name,
    given,
    node,
    option_arguments,
    typed,
    value,
)
from bd_gnss_driver.ros.parameter_files import parameters_for

FILTER = "ekf_filter_node"
FILTER_OPTIONS = {
    "base_frame": Option("base_link_frame", "The vehicle's frame."),
    "world_frame": Option(
        "world_frame", "odom, or map if another node already publishes odom to base_link."
    ),
    "imu_topic": Option("imu0", "The sensor_msgs/Imu that gives the ENU heading."),
}
AXES = {"x": "ahead of", "y": "to the left of", "z": "above"}


def antenna_transform(context: LaunchContext, base_frame: str, driver: dict) -> object:
    antenna = driver.get("frame_id", "gps")
    if (prefix := driver.get("tf_prefix")) and not antenna.startswith(f"{prefix}/"):
        antenna = f"{prefix}/{antenna}"
    # No rotation: with heading_offset the driver's headings are already the vehicle's.
    arguments = ["--frame-id", base_frame, "--child-frame-id", antenna]
    for axis in AXES:
        arguments += [f"--{axis}", str(value(context, f"antenna_{axis}", float))]
    return node(
        context, "tf2_ros", "static_transform_publisher", "antenna_transform", arguments=arguments
    )


def nodes(context: LaunchContext) -> list[object]:
    driver = driver_parameters(context)
    clock = {"use_sim_time": True} if simulated(driver) else {}
    filter_file, chosen = existing_file(context, "ekf_params_file"), given(context, FILTER_OPTIONS)
    settings = {**parameters_for(filter_file, full_name(context, FILTER)), **chosen}
    started = [
        node(
            context,
            "robot_localization",
            "ekf_node",
            FILTER,
            parameters=[filter_file, typed({**chosen, **clock})],
        ),
        node(
            context,
            "robot_localization",
            "navsat_transform_node",
            "navsat_transform",
            parameters=[existing_file(context, "navsat_params_file"), clock],
            remappings=[("gps/fix", "fix"), ("imu", settings.get("imu0", "heading_imu"))],
        ),
    ]
    if value(context, "antenna_transform", flag):
        base_frame = settings.get("base_link_frame", "base_link")
        started.append(antenna_transform(context, base_frame, driver))
    return [*started, driver_node(context)]


def simulated(driver: dict) -> bool:
    return bool(driver.get("use_sim_time") or driver.get("replay.publish_clock"))


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            *(
                argument(f"antenna_{axis}", "0", f"Metres that the antenna is {where} base_frame.")
                for axis, where in AXES.items()
            ),
            argument("antenna_transform", "true", "false if a URDF already has the antenna."),
            *option_arguments(FILTER_OPTIONS),
            argument("ekf_params_file", config_file("ekf.yaml"), "The EKF's parameters."),
            argument(
                "navsat_params_file",
                config_file("navsat_transform.yaml"),
                "navsat_transform's parameters.",
            ),
            *driver_arguments(),
            OpaqueFunction(function=nodes),
        ]
    )

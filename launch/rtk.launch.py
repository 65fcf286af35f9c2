"""The driver with corrections from ntrip_client: its `rtcm` comes in, and our `nmea` goes out."""

import os

from launch import LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction

from bd_gnss_driver.ros.launching import (
    Option,
    argument,
    config_file,
    driver_arguments,
    driver_node,
    existing_file,
    full_name,
    given,
    node,
    option_arguments,
    typed,
)
from bd_gnss_driver.ros.parameter_files import parameters_for

CLIENT = "ntrip_client"
OPTIONS = {
    "ntrip_host": Option("host", "The caster's name or address."),
    "ntrip_port": Option("port", "The caster's port.", int),
    "ntrip_mountpoint": Option("mountpoint", "The caster's stream."),
    "ntrip_username": Option("username", "The account; its password is $NTRIP_PASSWORD."),
}


def nodes(context: LaunchContext) -> list[object]:
    file = existing_file(context, "ntrip_params_file")
    # Its default is mavros_msgs, which the driver would never hear.
    chosen = {**given(context, OPTIONS), "rtcm_message_package": "rtcm_msgs"}
    # Not an argument, which every user of the machine could read in the list of processes.
    if password := os.environ.get("NTRIP_PASSWORD"):
        chosen["password"] = password
    settings = {**parameters_for(file, full_name(context, CLIENT)), **chosen}
    if settings.get("username"):
        if not settings.get("password"):
            raise ValueError(f"Set NTRIP_PASSWORD in the environment, or password in {file}.")
        chosen["authenticate"] = True
    for name in ("host", "mountpoint"):
        if not settings.get(name):
            raise ValueError(f"Give the launch argument ntrip_{name}, or set {name} in {file}.")
    client = node(
        context,
        CLIENT,
        "ntrip_ros.py",
        CLIENT,
        parameters=[file, typed(chosen)],
        # It would make a second GGA from `fix`, with a made-up height, and also from NaN.
        remappings=[("fix", "~/unused_fix")],
        # It exits when the caster cannot be reached. Casters ban clients that retry too often.
        respawn=True,
        respawn_delay=10.0,
    )
    return [client, driver_node(context)]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            *option_arguments(OPTIONS),
            argument("ntrip_params_file", config_file("ntrip.yaml"), "ntrip_client's parameters."),
            *driver_arguments(),
            OpaqueFunction(function=nodes),
        ]
    )

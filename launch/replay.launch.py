"""The driver on a log or a bag: ros2 launch bd_gnss_driver replay.launch.py file:=drive.nmea"""

from launch import LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction, Shutdown
from launch.events.process import ProcessExited

from bd_gnss_driver.ros.launching import (
    Option,
    argument,
    driver_arguments,
    driver_node,
    driver_parameters,
    flag,
    given,
    option_arguments,
    value,
)


def _listed(text: str) -> list[str]:
    return [each.strip() for each in text.split(",")]


OPTIONS = {
    "speed": Option("replay.speed", "How many times faster than recorded.", float),
    "loop": Option("replay.loop", "Start again at the end: true or false.", flag),
    "wait_for": Option(
        "replay.wait_for",
        "Topics that must have a subscriber before it starts, as in fix,heading.",
        _listed,
    ),
    "delay": Option("replay.delay", "Seconds to wait just before it starts.", float),
    "stamps": Option("replay.stamps", "The stamps of the messages: auto, recorded or now."),
    "publish_clock": Option(
        "replay.publish_clock", "Publish the recorded time on /clock: true or false.", flag
    ),
    "faults": Option("replay.faults", "Faults to put in, as in outage:20:5,jump:40:5:2.", _listed),
    "exit_at_end": Option("replay.exit_at_end", "Shut down at the end: true or false.", flag),
}


def _shut_down(event: ProcessExited, context: LaunchContext) -> list[object]:
    if context.is_shutdown:
        return []
    if event.returncode:
        # Only an exception makes `ros2 launch` itself exit with 1.
        raise RuntimeError(f"The replay failed: the driver exited with {event.returncode}.")
    return [Shutdown(reason="The replay is over.")]


def nodes(context: LaunchContext) -> list[object]:
    port = "file://" + value(context, "file").removeprefix("file://")
    chosen = {"port": port, **given(context, OPTIONS)}
    ends = {**driver_parameters(context), **chosen}.get("replay.exit_at_end")
    if ends and value(context, "respawn", flag):
        raise ValueError("With respawn the replay would start again: leave out it or exit_at_end.")
    return [driver_node(context, chosen, on_exit=_shut_down if ends else None)]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            argument("file", None, "A log, or a bag with raw or with nmea_msgs/Sentence."),
            *option_arguments(OPTIONS),
            *driver_arguments(without=("port", "baud", "ntrip_url")),
            OpaqueFunction(function=nodes),
        ]
    )

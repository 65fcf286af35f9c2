"""What the launch files share. It needs ROS's `launch`, and the node never imports it."""

import os
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from ..terminal._makers import RECEIVERS
from ..transport.ntrip.address import parse_stream_url
from .parameter_files import parameters_for, translated

PACKAGE = "bd_gnss_driver"
_RESPAWN_DELAY = 1.0  # s


def flag(text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise ValueError("it must be true or false")
    return text.lower() == "true"


def _caster_url(text: str) -> str:
    # The node would refuse it too, but only after launch has written it to a temporary file.
    parse_stream_url(text)
    return text


class Option(NamedTuple):
    """A launch argument that sets a parameter, if it is given."""

    parameter: str
    description: str
    parse: Callable[[str], Any] = str


DRIVER_OPTIONS = {
    "port": Option(
        "port",
        "A serial device, tcp://host:port, udp://host:port, file://path, topic://name or "
        "sim://profile.",
    ),
    "baud": Option("baud", "The serial rate; 0 finds it.", int),
    "receiver": Option("receiver", f"The command dialect: {', '.join(RECEIVERS)}."),
    "frame_id": Option("frame_id", "The frame of the position antenna."),
    "ntrip_url": Option(
        "ntrip.url",
        "A caster for RTK, as ntrip://user@host:port/mountpoint. Its password is $NTRIP_PASSWORD.",
        _caster_url,
    ),
    "use_sim_time": Option("use_sim_time", "Take ROS time from /clock: true or false.", flag),
}


def config_file(name: str) -> str:
    return str(Path(get_package_share_directory(PACKAGE), "config", name))


def argument(name: str, default: str | None, description: str, **more: Any) -> Any:
    """With no default it is required."""
    return DeclareLaunchArgument(name, default_value=default, description=description, **more)


def option_arguments(options: Mapping[str, Option]) -> list[Any]:
    unset = "If empty, the parameter file or the default holds."
    return [argument(name, "", f"{each.description} {unset}") for name, each in options.items()]


def driver_arguments(without: Collection[str] = ()) -> list[Any]:
    return [
        *option_arguments({k: each for k, each in DRIVER_OPTIONS.items() if k not in without}),
        argument("namespace", "", "The namespace of the nodes and their topics."),
        argument("node_name", PACKAGE, "The driver's node name."),
        argument(
            "params_file",
            config_file("driver.yaml"),
            "The driver's parameter file; one written for nmea_navsat_driver will do.",
        ),
        argument("respawn", "false", "Start the driver again when it exits: true or false."),
    ]


def value(context: Any, name: str, parse: Callable[[str], Any] = str) -> Any:
    text = LaunchConfiguration(name, default="").perform(context)
    try:
        return parse(text)
    except ValueError as error:
        cause = "it must be a number" if parse in (int, float) else error
        shown = "refused" if parse is _caster_url else repr(text)
        raise ValueError(f"Launch argument {name} is {shown}: {cause}.") from None


def existing_file(context: Any, name: str) -> str:
    # launch_ros would only warn, and start the node with its defaults.
    path = Path(value(context, name)).expanduser().absolute()
    if not path.is_file():
        raise ValueError(f"Launch argument {name} is {str(path)!r}: there is no such file.")
    return str(path)


def given(context: Any, options: Mapping[str, Option]) -> dict[str, Any]:
    """The parameters whose arguments are set."""
    return {
        each.parameter: value(context, name, each.parse)
        for name, each in options.items()
        if value(context, name)
    }


class _Quoted(str):
    """PyYAML writes 089123 and 1e5 without quotes, and ROS then reads numbers."""


yaml.add_representer(
    _Quoted, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", str(text), '"')
)


class _Text(ParameterValue):
    def evaluate(self, context: Any) -> str:
        return _Quoted(super().evaluate(context))


def typed(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Text stays text, also where it looks like a number or like YAML."""
    return {
        name: _Text(each, value_type=str) if isinstance(each, str) else each
        for name, each in parameters.items()
    }


def file_in_memory(parameters: Mapping[str, Any]) -> str:
    """The path of a parameter file that only this user can read, and that ends with the launch.

    launch_ros would leave its own in /tmp.
    """
    values = {name: _Quoted(v) if isinstance(v, str) else v for name, v in parameters.items()}
    descriptor = os.memfd_create("parameters")
    with open(descriptor, "w", closefd=False) as file:
        yaml.dump({"/**": {"ros__parameters": values}}, file)
    return f"/proc/{os.getpid()}/fd/{descriptor}"


def full_name(context: Any, name: str) -> str:
    """Of a node in the launch's namespace."""
    outer = context.launch_configurations.get("ros_namespace") or ""
    namespace = value(context, "namespace")
    parts = ("" if namespace.startswith("/") else outer, namespace, name)
    return "".join(f"/{part.strip('/')}" for part in parts if part.strip("/"))


def driver_parameters(context: Any) -> dict[str, Any]:
    """What the driver will be given, by file and by argument, for the nodes that must agree."""
    file = existing_file(context, "params_file")
    own = parameters_for(file, full_name(context, value(context, "node_name")))
    return {**own, **translated(file), **given(context, DRIVER_OPTIONS)}


def node(context: Any, package: str, executable: str, name: str, **more: Any) -> Any:
    """A node in the launch's namespace."""
    return Node(
        package=package,
        executable=executable,
        name=name,
        namespace=value(context, "namespace") or None,
        output="screen",
        **more,
    )


def driver_node(context: Any, overrides: Mapping[str, Any] | None = None, **more: Any) -> Any:
    file = existing_file(context, "params_file")
    chosen = {**given(context, DRIVER_OPTIONS), **(overrides or {})}
    return node(
        context,
        PACKAGE,
        "driver_node",
        value(context, "node_name"),
        parameters=[file, typed(chosen)] if chosen else [file],
        respawn=value(context, "respawn", flag),
        respawn_delay=_RESPAWN_DELAY,
        **more,
    )

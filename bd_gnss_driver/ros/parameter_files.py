"""Reading ROS parameter files, and those of nmea_navsat_driver as ours."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

# Its node, and its executables, after which users often name the node.
_OLD_NODES = (
    *("nmea_navsat_driver", "nmea_serial_driver", "nmea_socket_driver", "nmea_tcpclient_driver"),
    *("nmea_topic_driver", "nmea_topic_serial_reader"),
)
_OLD_BAUD = 4800
_OLD_SOCKET_PARAMETERS = ("ip", "buffer_size", "timeout_sec")
_ANY_ADDRESS = "0.0.0.0"


def sections(file: str) -> list[tuple[str, dict[str, Any]]]:
    """Each node's name, or its pattern, with its parameters. Raises ValueError."""
    import yaml

    try:
        with open(file, "rb") as opened:
            return list(_sections("", yaml.safe_load(opened)))
    except (OSError, yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"Cannot read the parameter file {file}: {error}") from None


def _sections(name: str, tree: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    for key, branch in tree.items() if isinstance(tree, dict) else ():
        if key != "ros__parameters":
            yield from _sections(f"{name}/{str(key).strip('/')}", branch)
        elif isinstance(branch, dict):
            yield name, dict(_flat("", branch))


def _flat(prefix: str, tree: dict[Any, Any]) -> Iterator[tuple[str, Any]]:
    for key, branch in tree.items():
        if isinstance(branch, dict):
            yield from _flat(f"{prefix}{key}.", branch)
        else:
            yield f"{prefix}{key}", _number(branch) if str(key).startswith("epe_") else branch


def _number(value: Any) -> Any:
    """ROS reads 1e6 as a number, and PyYAML as text."""
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def parameters_for(file: str, node: str) -> dict[str, Any]:
    """What the file gives the node of that full name."""
    parameters: dict[str, Any] = {}
    for name, section in sections(file):
        pattern = re.escape(name).replace(r"/\*\*", r"(/\w+)*").replace(r"/\*", r"/\w+")
        if re.fullmatch(pattern, node):
            parameters.update(section)
    return parameters


def translated(file: str) -> dict[str, Any]:
    """Our parameters for what a file of nmea_navsat_driver says; none for any other file."""
    found = sections(file)
    old = [(name, each) for name, each in found if name.rpartition("/")[2] in _OLD_NODES]
    if any(name.endswith("/bd_gnss_driver") for name, _ in found):
        old = []
    elif len(old) > 1:
        names = ", ".join(name for name, _ in old)
        raise ValueError(f"The parameter file {file} is for several nodes ({names}): split it.")
    shared = parameters_for(file, "/any/node/at/all")
    name, parameters = old[0] if old else ("", {})
    port = parameters.get("port", shared.get("port"))
    socket = {**shared, **parameters}
    if type(port) is int and (old or socket.keys() & _OLD_SOCKET_PARAMETERS):
        host = socket.get("ip", _ANY_ADDRESS)
        # Its UDP and TCP nodes have the same name and nearly the same parameters.
        listens = name.endswith("socket_driver") or "timeout_sec" in socket or host == _ANY_ADDRESS
        parameters["port"] = f"{'udp' if listens else 'tcp'}://{host}:{port}"
    elif name.endswith("topic_driver"):
        parameters["port"] = "topic://nmea_sentence"
    elif old and "baud" not in shared:
        parameters.setdefault("baud", _OLD_BAUD)
    return {key: each for key, each in parameters.items() if key not in _OLD_SOCKET_PARAMETERS}


def with_translations(arguments: Sequence[str]) -> list[str]:
    """A node's command line, with each parameter file followed by its translation."""
    result = []
    for before, argument in zip(("", *arguments), arguments, strict=False):
        result.append(argument)
        if before == "--params-file":
            for name, value in translated(argument).items():
                result += ["-p", f"{name}:={_as_yaml(value)}"]
    return result


def _as_yaml(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)

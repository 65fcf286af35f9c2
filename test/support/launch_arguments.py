"""Prints each launch file's arguments as JSON, with the driver's parameter that each one sets.

ROS's `launch` is not on PyPI, so placeholders take its place here. That is why this is a program:
they must not reach the tests that use the real one.
"""

import json
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

_ABSENT = [
    *("ament_index_python", "ament_index_python.packages"),
    *("launch", "launch.actions", "launch.launch_description_sources", "launch.substitutions"),
    *("launch.events", "launch.events.process"),
    *("launch_ros", "launch_ros.actions", "launch_ros.parameter_descriptions"),
]


def _declared_in(file):
    from bd_gnss_driver.ros.launching import DRIVER_OPTIONS

    names = runpy.run_path(str(file))
    # The options of the other files are for other nodes.
    options = DRIVER_OPTIONS | (names["OPTIONS"] if file.name == "replay.launch.py" else {})
    return {
        each.name: options[each.name].parameter if each.name in options else None
        for each in names["generate_launch_description"]()
        if each is not None
    }


if __name__ == "__main__":
    placeholder = MagicMock(
        LaunchDescription=list,
        DeclareLaunchArgument=lambda name, **_: SimpleNamespace(name=name),
        OpaqueFunction=lambda function: None,
        ParameterValue=object,
        get_package_share_directory=str,
    )
    sys.modules.update(dict.fromkeys(_ABSENT, placeholder))
    files = Path(__file__).parents[2].glob("launch/*.launch.py")
    print(json.dumps({file.name: _declared_in(file) for file in files}))

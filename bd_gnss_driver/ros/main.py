"""Runs the node until Ctrl-C, SIGTERM, or the end of a replay that is to end it."""

import importlib
import sys
from collections.abc import Sequence
from contextlib import suppress

from .mistakes import check_command_line, without_passwords
from .parameter_files import with_translations
from .running import StopSignal, require_ros, ros_context, spinning


def _leave_out_the_generator() -> None:
    """Every message class imports rosidl_generator_py, and that its code generator if it can.

    A node generates nothing, and is spared five megabytes and a part of its start-up.
    """
    generator = "rosidl_generator_py.generate_py_impl"
    if generator not in sys.modules:
        sys.modules[generator] = None  # type: ignore[assignment]
        with suppress(ImportError):
            importlib.import_module("rosidl_generator_py")
        del sys.modules[generator]


def main(arguments: Sequence[str] | None = None) -> int:
    stop = StopSignal()
    given = sys.argv[1:] if arguments is None else arguments
    _leave_out_the_generator()
    require_ros()
    from .node import DriverNode, all_parameters
    from .parameters import ParameterError

    try:
        check_command_line(given, {"use_sim_time", *(spec.name for spec in all_parameters())})
        translated = with_translations(given)
    except ValueError as error:
        print(without_passwords(str(error)), file=sys.stderr)
        return 2
    with ros_context(translated):
        try:
            node = DriverNode(command_line=given)
        except ParameterError as error:
            print(error, file=sys.stderr)
            return 2
        node.on_finish = stop.set
        if not node.autostart():
            node.destroy_node()
            return node.exit_code or 2
        with spinning(node):
            stop.wait()
    return node.exit_code or 0

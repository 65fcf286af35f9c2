import importlib.util
import os
import signal
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from support.isolation import isolate_ros

# Before anything imports ROS. The nodes that tests start inherit it.
isolate_ros()
# Generated messages then check each field's type and range, as they always do on Humble.
os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
# A shell's background job ignores Ctrl-C, and the commands that tests start would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Users copy this file, so it has no skip of its own. test_outage_scenario.py stands in for it.
if importlib.util.find_spec("launch_testing") is None:
    collect_ignore = ["launching/example/test_outage.py"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def captures():
    folder = os.environ.get("BD_GNSS_CAPTURES")
    if not folder:
        pytest.skip("BD_GNSS_CAPTURES does not name the folder of real receiver logs")
    return Path(folder)


@pytest.fixture(scope="session")
def ros():
    """This process's ROS context."""
    rclpy = pytest.importorskip("rclpy")
    from rclpy.signals import SignalHandlerOptions

    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    yield
    rclpy.try_shutdown()


@pytest.fixture
def bench(ros, tmp_path):
    """Starts real nodes on pseudo-terminals, listens to them, and cleans up."""
    from support.bench import Bench

    with Bench(tmp_path) as bench:
        yield bench

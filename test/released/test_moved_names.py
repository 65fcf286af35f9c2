"""The imports of earlier releases."""

import importlib
import subprocess
import sys
from pathlib import Path

import pytest

from bd_gnss_driver._moved import MOVED


def find(path):
    module, _, name = path.partition(":")
    found = importlib.import_module(f"bd_gnss_driver.{module}")
    return getattr(found, name) if name else found


@pytest.mark.parametrize("old", MOVED)
def test_an_old_name_is_the_very_thing_of_the_new_one(old):
    if old.startswith("ros."):
        pytest.importorskip("rclpy")
    new = find(MOVED[old])
    assert find(old) is new


def test_each_form_of_import_works_in_a_new_process():
    program = """
import bd_gnss_driver.transport.saved.lines as lines
from bd_gnss_driver.ros.bag_writer import BagError
from bd_gnss_driver.transport import logs
from bd_gnss_driver.transport.logs import LogError
print(lines.__name__, BagError.__module__, logs.__name__, LogError.__module__)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.replace("bd_gnss_driver.recordings.", "").split() == [
        *("saved.lines", "new_bags", "logs", "errors")
    ], done.stderr


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from bd_gnss_driver.ros.bag_writer import nothing  # noqa: F401
    with pytest.raises(ImportError):
        import bd_gnss_driver.transport.saved.nothing  # noqa: F401
    assert not hasattr(importlib.import_module("bd_gnss_driver.navigation"), "nothing")


def test_a_moved_module_is_still_an_attribute_of_its_package():
    program = """
import bd_gnss_driver.navigation as n
import bd_gnss_driver.transport as t
print(n.epoch.Epoch is n.Epoch, n.assembler.RECENT_EPOCHS, n.fix.FixMemory.__name__)
print(t.logs.LogError.__name__)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["True", "8", "FixMemory", "LogError"], done.stderr


def test_a_pickle_that_names_old_modules_loads_in_a_new_process():
    program = """
import pickle, sys
solution = pickle.load(sys.stdin.buffer)
print(solution.fix.height, solution.as_dict()["quality"], solution.ins_state)
print(pickle.loads(pickle.dumps(solution)) == solution)
print(pickle.loads(b"cbd_gnss_driver.navigation.attitude\\nHeadingMemory\\n.").__name__)
"""
    # The first release made it from the GGA in docs/architecture.md.
    saved = Path(__file__).with_name("first_release_solution.pickle").read_bytes()
    done = subprocess.run([sys.executable, "-c", program], input=saved, capture_output=True)
    assert done.stdout.split() == b"22.75 rtk_fixed None True HeadingMemory".split(), done.stderr

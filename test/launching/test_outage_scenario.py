"""The scenario of the manual's launch_testing file, with the node as a plain subprocess."""

import ast
from itertools import groupby
from pathlib import Path

import pytest

pytest.importorskip("rclpy")
from std_msgs.msg import Bool

from support.waiting import PATIENCE, wait_until

EXAMPLE = Path(__file__).with_name("example")


def test_trust_is_lost_and_comes_back(bench):
    statements = ast.parse((EXAMPLE / "test_outage.py").read_text()).body
    values = {each.targets[0].id: each.value for each in statements if isinstance(each, ast.Assign)}
    heard = bench.subscribe("trusted", Bool)
    driver = bench.start(
        {"port": f"file://{EXAMPLE / 'drive.log'}", **ast.literal_eval(values["REPLAY"])}
    )
    assert driver.process.wait(PATIENCE) == 0, driver.log

    def changes():
        return [value for value, _ in groupby([False, *(each.data for each in heard)])]

    # The node's last word is false.
    wait_until(lambda: changes() == [False, True, False, True, False], changes)
    assert "The fault outage:4:3 is in force" in driver.log
    assert "The fix is withheld by the fault outage:4:3" in driver.log
    assert "The fault outage:4:3 has ended" in driver.log

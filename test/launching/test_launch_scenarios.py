"""The scenarios of the launch files, with the node as a plain subprocess."""

import pytest

pytest.importorskip("rclpy")
from support.launch_scenarios import SCENARIOS


@pytest.mark.parametrize("name", SCENARIOS)
def test_topics_arrive_services_answer_and_the_exit_code_is_zero(bench, name):
    scenario = SCENARIOS[name](bench.folder, bench.namespace)
    bench.callback(scenario.close)
    drivers = [
        bench.start(parameters, namespace=namespace)
        for namespace, (_, parameters) in scenario.drivers.items()
    ]
    scenario.check_topics(bench)
    scenario.check_services(bench)
    assert [driver.stop() for driver in drivers] == [0] * len(drivers)

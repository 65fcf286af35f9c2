"""Parameters, lifecycle and diagnostics of a bench's driver, through its real services."""

from diagnostic_msgs.msg import DiagnosticArray
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from .waiting import wait_until


def set_parameter(bench, name, value):
    parameters = [Parameter(name, value=value).to_parameter_msg()]
    return bench.call(
        "bd_gnss_driver/set_parameters", SetParameters, parameters=parameters
    ).results[0]


def change_state(bench, *names):
    for name in names:
        transition = Transition(id=getattr(Transition, f"TRANSITION_{name.upper()}"))
        assert bench.call("bd_gnss_driver/change_state", ChangeState, transition=transition).success


def publisher(bench, cls, topic):
    created = bench.node.create_publisher(cls, topic, 1000)
    wait_until(created.get_subscription_count, f"a subscriber of {topic}")
    # As for subscriptions: once the driver has answered a newer client, it knows the publisher.
    bench.wait_for_discovery("fix")
    return created


class Diagnostics:
    def __init__(self, bench):
        self.arrays = bench.subscribe("diagnostics", DiagnosticArray)

    def row(self, name, level, words="", meanwhile=lambda: None):
        """Waits until the latest array has such a row, and gives its values."""

        def found():
            meanwhile()
            for row in self.arrays[-1].status if self.arrays else ():
                if row.name.endswith(f": {name}") and row.level == bytes([level]):
                    return words in row.message and row
            return None

        row = wait_until(found, lambda: f"{name} at {level} with {words!r} in {self.arrays[-1:]}")
        return {each.key: each.value for each in row.values}

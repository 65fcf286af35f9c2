"""Publishers that are reliable, whose QoS can be overridden, and that know who listens."""

import importlib
from collections.abc import Callable
from functools import cache
from typing import Any

from rclpy.qos import DurabilityPolicy, QoSPolicyKind, QoSProfile
from rclpy.qos_overriding_options import QoSOverridingOptions

from .convert import Message

_OVERRIDABLE = (
    QoSPolicyKind.HISTORY,
    QoSPolicyKind.DEPTH,
    QoSPolicyKind.RELIABILITY,
    QoSPolicyKind.DURABILITY,
)


@cache
def message_class(name: str) -> Any:
    """From a name such as `sensor_msgs/msg/NavSatFix`."""
    module, _, cls = name.replace("/", ".").rpartition(".")
    return getattr(importlib.import_module(module), cls)


def create_message(name: str) -> Message:
    return message_class(name)()


class PublisherOutlet:
    """A latched one keeps its last `depth` messages for late subscribers."""

    def __init__(
        self, node: Any, topic: str, type_name: str, *, depth: int = 100, latched: bool = False
    ) -> None:
        durability = DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE
        self._node = node
        self.publisher = node.create_publisher(
            message_class(type_name),
            topic,
            QoSProfile(depth=depth, durability=durability),
            qos_overriding_options=QoSOverridingOptions(_OVERRIDABLE),
        )
        self.message = create_message(type_name)
        keeps = self.publisher.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL
        self.wanted: Callable[[], object] = (
            (lambda: True) if keeps else self.publisher.handle.get_subscription_count
        )

    def publish(self) -> None:
        self.publisher.publish(self.message)

    def destroy(self) -> None:
        self._node.destroy_publisher(self.publisher)

"""Publishers that are reliable, whose QoS can be overridden, and that know who listens."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.qos import DurabilityPolicy, QoSPolicyKind, QoSProfile
from rclpy.qos_overriding_options import QoSOverridingOptions

from .message_types import CODEC, create_message, message_class

_FAST_STREAM, _CENSUS_LASTS = 0.025, 0.1  # s
_READS_OF_A_STREAM = 10  # fewer are a burst, such as one epoch in pieces
_TICKS_BETWEEN_LOOKS = 5
_OVERRIDABLE = (
    QoSPolicyKind.HISTORY,
    QoSPolicyKind.DEPTH,
    QoSPolicyKind.RELIABILITY,
    QoSPolicyKind.DURABILITY,
)


class MismatchWatch(ReentrantCallbackGroup):
    """For rclpy's warnings of a subscriber whose QoS or type does not fit a publisher.

    Waiting for them nearly doubles the cost of every callback of the node. So the executor looks
    only now and then, and an event keeps until it does.
    """

    def __init__(self) -> None:
        super().__init__()
        self._rest = 0

    def tick(self) -> None:
        self._rest = (self._rest - 1) % _TICKS_BETWEEN_LOOKS

    def can_execute(self, _entity: Any) -> bool:
        return not self._rest


class PublisherOutlet:
    """A latched one keeps its last `depth` messages for late subscribers."""

    _create = staticmethod(create_message)

    def __init__(
        self,
        node: Any,
        topic: str,
        type_name: str,
        *,
        depth: int = 100,
        latched: bool = False,
        watch: MismatchWatch | None = None,
    ) -> None:
        durability = DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE
        self._node = node
        self.publisher = node.create_publisher(
            message_class(type_name),
            topic,
            QoSProfile(depth=depth, durability=durability),
            callback_group=watch,
            qos_overriding_options=QoSOverridingOptions(_OVERRIDABLE),
        )
        self.message = self._create(type_name)
        keeps = self.publisher.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL
        self.wanted: Callable[[], object] = (
            (lambda: True) if keeps else self.publisher.handle.get_subscription_count
        )

    def publish(self) -> None:
        self.publisher.publish(self.message)

    def destroy(self) -> None:
        self._node.destroy_publisher(self.publisher)


class Census(dict[Callable[[], object], object]):
    """How many listen to each topic, by the function that asks DDS.

    It asks again for each read, but on a fast stream only ten times a second: asking costs as
    much as a publish, and a new subscriber waits longer than that for its discovery.
    """

    def __init__(self) -> None:
        self._read = self._asked = 0.0
        self._fast_reads = 0

    def __missing__(self, count: Callable[[], object]) -> object:
        listeners = self[count] = count()
        return listeners

    def on_read(self) -> None:
        last, self._read = self._read, time.monotonic()
        self._fast_reads = 0 if self._read - last > _FAST_STREAM else self._fast_reads + 1
        if self._fast_reads < _READS_OF_A_STREAM or self._read - self._asked > _CENSUS_LASTS:
            self.renew()

    def renew(self) -> None:
        self.clear()
        self._asked = self._read


class PackingOutlet(PublisherOutlet):
    """For the topics of every epoch: its message is a plain object, and goes out as bytes."""

    _create = staticmethod(CODEC.create)

    def __init__(self, node: Any, topic: str, type_name: str, census: Census, **qos: Any) -> None:
        super().__init__(node, topic, type_name, **qos)
        self.wanted = partial(census.__getitem__, self.wanted)
        self._pack = CODEC.packer(type_name)

    def publish(self) -> None:
        self.publisher.publish(self._pack(self.message))

"""Sends one message through a running node, and follows its states."""

import os
import queue
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..main import ros_context, spinning

_SERVICE = "rdss/send"
_ANSWER_TIME = 30.0  # s
_CHECK_INTERVAL = 0.25  # s


class NodeError(Exception):
    """The node is not there, or did not answer."""


class Sender:
    def __init__(self, node: Any) -> None:
        from rclpy.qos import DurabilityPolicy, QoSProfile

        from bd_gnss_driver.msg import OutboxUpdate
        from bd_gnss_driver.srv import SendShortMessage

        self._node = node
        self._updates: queue.SimpleQueue[Any] = queue.SimpleQueue()
        # The topic is latched, so no change is missed however late discovery ends.
        qos = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        node.create_subscription(OutboxUpdate, "rdss/outbox", self._updates.put, qos)
        self._client = node.create_client(SendShortMessage, _SERVICE)

    def send(self, discovery_time: float, **fields: Any) -> Any:
        """Calls once and never again: a lost response does not mean a lost request."""
        name = self._node.resolve_service_name(_SERVICE)
        if not self._client.wait_for_service(discovery_time):
            services = (each for each, _ in self._node.get_service_names_and_types())
            others = [each for each in services if each.endswith(f"/{_SERVICE}") and each != name]
            cure = f"there is {', '.join(others)}: give its --namespace" if others else "start one"
            raise NodeError(f"no driver offers {name}; {cure}")
        answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._client.call_async(self._client.srv_type.Request(**fields)).add_done_callback(
            answers.put
        )
        try:
            return answers.get(timeout=_ANSWER_TIME).result()
        except queue.Empty:
            raise NodeError(
                f"{name} did not answer; look in rdss/history before you send it again"
            ) from None

    def updates(self, ids: Sequence[int], deadline: float) -> Iterator[Any]:
        """The changes of those messages, until the monotonic `deadline`."""
        while (left := deadline - time.monotonic()) > 0:
            try:
                update = self._updates.get(timeout=min(left, _CHECK_INTERVAL))
            except queue.Empty:
                if not self._client.service_is_ready():
                    raise NodeError("the driver has stopped; its store keeps the message") from None
            else:
                if update.id in ids:
                    yield update


@contextmanager
def sender(namespace: str, ros_arguments: Sequence[str]) -> Iterator[Sender]:
    with ros_context(ros_arguments):
        from rclpy.exceptions import NameValidationException
        from rclpy.node import Node
        from rclpy.validate_namespace import validate_namespace

        absolute = "/" + namespace.strip("/")
        try:
            validate_namespace(absolute)
        except NameValidationException:
            raise NodeError(f"{namespace!r} is not a ROS namespace") from None
        name = f"bd_gnss_send_{os.getpid()}"
        node = Node(name, namespace=absolute, start_parameter_services=False)
        client = Sender(node)
        with spinning(node):
            yield client

"""The `rdss/` services and topics of a running node, for the commands."""

import os
import queue
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar

from ..message_types import message_class
from ..running import ros_context, spinning
from .names import SERVICES

_ANSWER_TIME = 30.0  # s
_CHECK_INTERVAL = 0.25  # s


class NodeError(Exception):
    """The node is not there, or did not answer."""


class Client:
    """A service is named without its `rdss/`."""

    def __init__(self, node: Any) -> None:
        self._node = node
        self._clients: dict[str, Any] = {}

    def find(self, service: str, discovery_time: float) -> Any:
        """Its ROS client, once a driver offers it."""
        relative = f"rdss/{service}"
        if service not in self._clients:
            cls = message_class(f"bd_gnss_driver/srv/{SERVICES[service]}")
            self._clients[service] = self._node.create_client(cls, relative)
        if not self._clients[service].wait_for_service(discovery_time):
            name = self._node.resolve_service_name(relative)
            services = (each for each, _ in self._node.get_service_names_and_types())
            others = [each for each in services if each.endswith(f"/{relative}") and each != name]
            cure = f"there is {', '.join(others)}: give its --namespace" if others else "start one"
            raise NodeError(f"no driver offers {name}; {cure}")
        return self._clients[service]

    def call(self, service: str, discovery_time: float, **fields: Any) -> Any:
        """Calls once and never again: a lost response does not mean a lost request."""
        client = self.find(service, discovery_time)
        answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        client.call_async(client.srv_type.Request(**fields)).add_done_callback(answers.put)
        try:
            return answers.get(timeout=_ANSWER_TIME).result()
        except queue.Empty:
            name = self._node.resolve_service_name(f"rdss/{service}")
            only_reads = service in ("history", "tracks")
            advice = "" if only_reads else "; see `bd-gnss messages` before you try again"
            raise NodeError(f"{name} did not answer{advice}") from None

    def _subscribe(self, topic: str, kind: str) -> queue.SimpleQueue[Any]:
        """The topics are latched, so nothing is missed however late discovery ends."""
        from rclpy.qos import DurabilityPolicy, QoSProfile

        received: queue.SimpleQueue[Any] = queue.SimpleQueue()
        qos = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        cls = message_class(f"bd_gnss_driver/msg/{kind}")
        self._node.create_subscription(cls, f"rdss/{topic}", received.put, qos)
        return received

    def inbox(self, deadline: float) -> Iterator[Any]:
        """The recent messages and then each new one, also across restarts of the driver."""
        return filter(None, _until(deadline, self._subscribe("message", "ShortMessage")))


def _until(deadline: float, received: queue.SimpleQueue[Any]) -> Iterator[Any]:
    """What comes before the monotonic `deadline`, and None for each short while without."""
    while (left := deadline - time.monotonic()) > 0:
        try:
            yield received.get(timeout=min(left, _CHECK_INTERVAL))
        except queue.Empty:
            yield None


class Sender(Client):
    def __init__(self, node: Any) -> None:
        super().__init__(node)
        self._updates = self._subscribe("outbox", "OutboxUpdate")

    def send(self, discovery_time: float, **fields: Any) -> Any:
        return self.call("send", discovery_time, **fields)

    def deliver(self, discovery_time: float, **fields: Any) -> Any:
        return self.call("deliver", discovery_time, **fields)

    def updates(self, ids: Sequence[int], deadline: float) -> Iterator[Any]:
        """The changes of those messages, until the monotonic `deadline`."""
        for update in _until(deadline, self._updates):
            if update is None:
                if not any(client.service_is_ready() for client in self._clients.values()):
                    raise NodeError("the driver has stopped; its store keeps the message")
            elif update.id in ids:
                yield update


_C = TypeVar("_C", bound=Client)


@contextmanager
def connected(cls: type[_C], namespace: str, ros_arguments: Sequence[str]) -> Iterator[_C]:
    with ros_context(ros_arguments):
        from rclpy.exceptions import NameValidationException
        from rclpy.node import Node
        from rclpy.validate_namespace import validate_namespace

        absolute = "/" + namespace.strip("/")
        try:
            validate_namespace(absolute)
        except NameValidationException:
            raise NodeError(f"{namespace!r} is not a ROS namespace") from None
        name = f"bd_gnss_messages_{os.getpid()}"
        node = Node(name, namespace=absolute, start_parameter_services=False)
        client = cls(node)
        with spinning(node):
            yield client


def sender(namespace: str, ros_arguments: Sequence[str]) -> AbstractContextManager[Sender]:
    return connected(Sender, namespace, ros_arguments)

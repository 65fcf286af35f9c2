"""A configured node: the port, the navigation topics and the features, until cleanup."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import ExitStack
from typing import Any, TypeVar

import rclpy.task
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.qos import QoSPolicyKind, QoSProfile
from rclpy.qos_overriding_options import QoSOverridingOptions

from ..navigation import Epoch, Navigator, Part
from ..protocol import Parser, Sentence
from ..transport.link import Link
from ..transport.writer import Writer
from .convert import Converter
from .core_parameters import settings_from, style_from
from .feature import Feature
from .outlets import PublisherOutlet, create_message
from .parameters import Parameters, Values
from .ports import create_transport
from .topics import TOPICS, Router

_F = TypeVar("_F", bound=Feature)
_T = TypeVar("_T")
# `decoded` and `raw` come in bursts of many messages an epoch.
_DEPTHS = {"raw": 1000, "decoded": 1000}
# By default DDS keeps ten requests, and drops the rest of a burst with no word to the caller.
_SERVICE_QOS = QoSProfile(depth=1000)


class Driver:
    """What it creates for a feature, it also destroys."""

    def __init__(
        self, node: Any, parameters: Parameters, features: Sequence[type[Feature]]
    ) -> None:
        self.node = node
        self.parameters = parameters
        self.log = node.get_logger()
        self.active = False
        self.latest: Epoch | None = None
        """The last epoch that had a fix to announce, NO_FIX included."""
        self.fixes = 0
        self.latest_oriented: Epoch | None = None
        """The last epoch that had a heading."""
        self.after_tick: Callable[[], None] = lambda: None
        self.features: list[Feature] = []
        self._listeners: dict[type[Sentence], list[Feature]] = {}
        self._services = ReentrantCallbackGroup()
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._cleanup = ExitStack()
        try:
            self._build(features)
        except BaseException:
            self._cleanup.close()
            raise

    def _build(self, features: Sequence[type[Feature]]) -> None:
        settings = settings_from(self.parameters)
        self.converter = Converter(create_message, settings, style_from(self.parameters))
        self.outlets = {
            name: self.create_outlet(name, topic.type, depth=_DEPTHS.get(name, 100))
            for name, topic in TOPICS.items()
        }
        self._router = Router(self.converter, self.outlets)
        self.parser = Parser(require_checksum=self.parameters["require_checksum"])
        self._navigator = Navigator(self._on_part, settings, self.parser, self._on_records)
        self.link = Link(create_transport(self), self, self.now_ns)
        self.writer = Writer(
            self.link, allow_destructive=self.parameters["allow_destructive_commands"]
        )
        try:
            for cls in features:
                self.features.append(feature := cls(self))
                self._cleanup.callback(feature.close)
        finally:
            self._cleanup.callback(self.writer.close)
            self._cleanup.callback(self.link.stop)
        self.create_timer(1.0, self._tick)

    def _tick(self) -> None:
        for feature in self.features:
            feature.tick()
        self.after_tick()

    # The node's side.

    def activate(self) -> None:
        self.active = self.writer.enabled = True
        for feature in self.features:
            feature.activate()
        # It reads on while inactive, so that no short message is lost in the meantime.
        self.link.start()

    def deactivate(self) -> None:
        if self.active:
            self.active = self.writer.enabled = False
            for feature in self.features:
                feature.deactivate()

    def close(self) -> None:
        self.deactivate()
        self._cleanup.close()

    def check_parameters(self, values: Values) -> None:
        for feature in self.features:
            feature.check_parameters(values)

    def on_parameters(self, changed: set[str]) -> None:
        self._navigator.settings = self.converter.settings = settings_from(self.parameters)
        self.converter.style = style_from(self.parameters)
        for feature in self.features:
            feature.on_parameters(changed)

    # The features' side.

    def now_ns(self) -> int:
        """ROS time. Unless it is simulated, that is the system's, which is far cheaper to read."""
        clock = self.node.get_clock()
        nanoseconds: int = clock.now().nanoseconds if clock.ros_time_is_active else time.time_ns()
        return nanoseconds

    def feature(self, cls: type[_F]) -> _F:
        """Another feature. All exist by the time of `activate`."""
        return next(each for each in self.features if isinstance(each, cls))

    def set_record_types(self, feature: Feature, types: tuple[type[Sentence], ...]) -> None:
        """From any thread, so that a feature costs the reader nothing while it wants nothing."""
        feature.record_types = types  # type: ignore[misc]
        self._listeners = {}

    def create_outlet(self, topic: str, type_name: str, **qos: Any) -> PublisherOutlet:
        outlet = PublisherOutlet(self.node, topic, type_name, **qos)
        self._cleanup.callback(outlet.destroy)
        return outlet

    def create_subscription(
        self, cls: Any, topic: str, callback: Callable[[Any], None], qos: Any, **options: Any
    ) -> Any:
        subscription = self.node.create_subscription(cls, topic, callback, qos, **options)
        self._cleanup.callback(self.node.destroy_subscription, subscription)
        return subscription

    def create_input(
        self, cls: Any, topic: str, callback: Callable[[Any], None], *, depth: int
    ) -> None:
        """A reliable subscription whose QoS can be overridden."""
        policies = (QoSPolicyKind.DEPTH, QoSPolicyKind.RELIABILITY)
        options = QoSOverridingOptions(policies)
        self.create_subscription(cls, topic, callback, depth, qos_overriding_options=options)

    def create_service(self, cls: Any, name: str, callback: Callable[[Any, Any], Any]) -> None:
        """One thread serves all callbacks: one that must wait is `async` and uses `result_of`."""
        service = self.node.create_service(
            cls, name, callback, qos_profile=_SERVICE_QOS, callback_group=self._services
        )
        self._cleanup.callback(self.node.destroy_service, service)

    def create_timer(self, period: float, callback: Callable[[], None]) -> None:
        """On the steady clock, so that it also runs while simulated time stands still."""
        timer = self.node.create_timer(period, callback, clock=self._steady_clock)
        self._cleanup.callback(self.node.destroy_timer, timer)

    async def result_of(self, future: Future[_T]) -> _T:
        """Lets the executor serve other calls until another thread has finished `future`."""
        executor = self.node.executor
        finished = rclpy.task.Future(executor=executor)

        def finish(_future: Future[_T]) -> None:
            finished.set_result(None)
            executor.wake()

        if not future.done():
            future.add_done_callback(finish)
            await finished
        return future.result()

    # The reader's side.

    @property
    def deadline(self) -> int | None:
        return self._navigator.deadline

    def on_connect(self, now_ns: int) -> None:
        line = self.link.transport
        self.log.info(f"Connected to {line.name}" + (f" at {line.baud} baud" if line.baud else ""))
        self.on_data(b"", now_ns)
        for feature in self.features:
            feature.on_connect()

    def on_data(self, data: bytes, now_ns: int) -> None:
        self._navigator.feed(data, now_ns)
        if self.active:
            self._router.on_bytes(data, now_ns)

    def on_deadline(self, now_ns: int) -> None:
        self._navigator.advance(now_ns)

    def on_disconnect(self, now_ns: int) -> None:
        self.on_data(b"", now_ns)
        for feature in self.features:
            feature.on_disconnect()

    def on_problem(self, message: str) -> None:
        self.log.warning(message)

    def _on_part(self, part: int, epoch: Epoch) -> None:
        if self.active:
            self._router.on_part(part, epoch)
        if part == Part.FIX:
            self.latest = epoch
            self.fixes += 1
        elif part == Part.ATTITUDE:
            self.latest_oriented = epoch

    def _on_records(self, records: list[tuple[Sentence, int]]) -> None:
        table = self._listeners
        for record, stamp_ns in records:
            cls = record.__class__
            if (listeners := table.get(cls)) is None:
                listeners = table[cls] = [
                    each for each in self.features if issubclass(cls, each.record_types)
                ]
            for feature in listeners:
                feature.on_record(record, stamp_ns)
        if self.active:
            self._router.on_records(records)

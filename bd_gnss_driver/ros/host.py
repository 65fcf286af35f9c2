"""What the node offers to its features and ports."""

import math
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack
from typing import Any, TypeVar

from rclpy.clock import Clock, ClockType, JumpThreshold
from rclpy.duration import Duration
from rclpy.qos import QoSPolicyKind
from rclpy.qos_overriding_options import QoSOverridingOptions

from ..navigation import Epoch, Tally
from ..navigation._clock.stamps import Stamper
from ..navigation._doubts.register import Change
from ..navigation._doubts.review import Review
from ..protocol import Parser, Sentence
from ..transport.link import Link
from ..transport.writer import Writer
from .calls import Calls
from .convert import Converter
from .outlets import Census, MismatchWatch, PackingOutlet, PublisherOutlet
from .parameters import Parameters

_T = TypeVar("_T")
_LONGEST_DELIVERY = 10.0  # s; a subscriber that was killed never acknowledges


class Host(ABC):
    """What it creates for a feature, it also destroys."""

    converter: Converter
    outlets: dict[str, PublisherOutlet]
    parser: Parser
    tally: Tally
    stamper: Stamper
    review: Review
    # These two exist for features, but not yet for the port that they are made from.
    link: Link
    writer: Writer

    def __init__(self, node: Any, parameters: Parameters) -> None:
        self.node = node
        self.parameters = parameters
        self.log = node.get_logger()
        self.active = False
        self.closing = False
        """Set before the deactivation that a cleanup begins with."""
        self.latest: Epoch | None = None
        """The last epoch that had a fix to announce, NO_FIX included."""
        self.fixes = 0
        self.latest_oriented: Epoch | None = None
        """The last epoch that had a heading."""
        self.base_heard = -math.inf
        """When the receiver last sent a base station's RTCM, on the steady clock."""
        self.overheard: deque[bytes] | None = None
        """While a feature sets it, each read is added. For finding out why no position comes."""
        self.after_tick: Callable[[], None] = lambda: None
        self.on_doubt: Callable[[Change], None] = lambda _change: None
        """It runs in the reader's thread, as each doubt begins and ends."""
        self.standstill: str | None = None
        """This says why a replay gives no bytes: it has yet to start, or it is over."""
        self.has_broken_off = False
        """The replay is over because its file is damaged."""
        self._deliver_by: float | None = None
        self.features: list[Any] = []
        self._listeners: dict[type[Sentence], list[Any]] = {}
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self.calls = Calls(node, self._steady_clock)
        self._cleanup = ExitStack()
        self._cleanup.callback(self.calls.close)
        self._census, self._watch = Census(), MismatchWatch()
        clock = node.get_clock()
        self._is_simulated: bool = clock.ros_time_is_active
        on_switch = JumpThreshold(min_forward=None, min_backward=None, on_clock_change=True)
        watch = clock.create_jump_callback(on_switch, post_callback=self._on_clock_switch)
        self._cleanup.callback(watch.unregister)

    def _on_clock_switch(self, _jump: Any) -> None:
        self._is_simulated = self.node.get_clock().ros_time_is_active

    @abstractmethod
    def on_data(self, data: bytes, now_ns: int) -> None:
        """In the reader's thread. No data marks a break in the stream."""

    def now_ns(self) -> int:
        """ROS time. Unless it is simulated, that is the system's, which is far cheaper to read."""
        if not self._is_simulated:
            return time.time_ns()
        nanoseconds: int = self.node.get_clock().now().nanoseconds
        return nanoseconds

    @property
    def is_replay(self) -> bool:
        is_simulated = self.parameters["port"].startswith("sim://")
        return not (self.link.transport.reaches_device or is_simulated)

    def add_feature(self, feature: Any) -> None:
        """Only while the features are being created."""
        self.features.append(feature)
        self._cleanup.callback(feature.close)

    def feature(self, cls: type[_T]) -> _T:
        """Another feature. All exist by the time of `activate`."""
        return next(each for each in self.features if isinstance(each, cls))

    def set_record_types(self, feature: Any, types: tuple[type[Sentence], ...]) -> None:
        """From any thread, so that a feature costs the reader nothing while it wants nothing."""
        feature.record_types = types
        self._listeners = {}

    def create_outlet(
        self, topic: str, type_name: str, *, packing: bool = False, **qos: Any
    ) -> PublisherOutlet:
        outlet = (
            PackingOutlet(self.node, topic, type_name, self._census, watch=self._watch, **qos)
            if packing
            else PublisherOutlet(self.node, topic, type_name, watch=self._watch, **qos)
        )
        self._cleanup.callback(outlet.destroy)
        self._cleanup.callback(self._deliver, outlet.publisher)
        return outlet

    def finish(self, exit_code: int) -> None:
        """Ends the process from any thread, once the subscribers have all that was published."""
        for feature in self.features:
            feature.drain()
        self._deliver_by = time.monotonic() + _LONGEST_DELIVERY
        self.node.exit_code = exit_code
        self.node.on_finish()

    def _deliver(self, publisher: Any) -> None:
        if self._deliver_by is not None:
            left = Duration(seconds=max(self._deliver_by - time.monotonic(), 0.001))
            if not publisher.wait_for_all_acked(left):
                self.log.warning(f"A subscriber of {publisher.topic_name} may lack its end.")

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
        """One thread serves all callbacks: one that must wait is `async` and uses `result_of`.

        The feature's `close` must finish what is waited for. A call can still come just after it.
        """
        self.calls.create_service(cls, name, callback)

    def create_timer(self, period: float, callback: Callable[[], None]) -> None:
        """On the steady clock, so that it also runs while simulated time stands still."""
        timer = self.node.create_timer(period, callback, clock=self._steady_clock)
        self._cleanup.callback(self.node.destroy_timer, timer)

    async def result_of(self, future: Future[_T]) -> _T:
        """Lets the executor serve other calls until another thread has finished `future`."""
        return await self.calls.result_of(future)

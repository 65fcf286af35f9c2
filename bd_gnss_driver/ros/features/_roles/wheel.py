"""`wheel/odom` and `wheel/twist` go to the unit, in its own form and at its own steady rate."""

import math
import time
from concurrent.futures import Future
from typing import Any, NamedTuple

from geometry_msgs.msg import TwistWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data

from ....control.conversation import Conversation
from ....navigation._model.timescales import DAY, NS
from ....protocol import Sentence
from ....terminal._roles import WheelSpeed
from ....terminal.configuration import Configuration
from ....terminal.dialects import Dialect
from ....terminal.outcome import Outcome
from ...feature import OK, WARN, Health
from ...host import Host
from ...parameters import ParameterError, Values
from .role import Role

_FASTEST = 150.0  # m/s
_USUAL_SIGMA = 0.1  # m/s, for a message with no variance
_RECENT = 3.0  # s for which a loss is worth a warning, and the unit's report holds
_LOSSES = {
    "impossible": "Wheel speeds are not finite or impossibly high. Check their publisher",
    "stale": "Wheel speeds are too old to be sent. Check their rate, their stamps and "
    "wheel.timeout",
    "dropped": "Wheel speeds are dropped: the line is busy, or the unit has given no time yet",
}


class _Reading(NamedTuple):
    speed: float
    sigma: float
    measured: float
    """On the steady clock."""


class Wheel(Role):
    name = "wheel"

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        dialect = self.configurator.dialect
        self._receiver = dialect.name
        self._reading: _Reading | None = None
        self._distance, self._counted_until = 0.0, time.monotonic()
        self._writing: Future[None] | None = None
        self._counts = dict.fromkeys(("received", "sent", *_LOSSES), 0)
        self._lost_at = dict.fromkeys(_LOSSES, -math.inf)
        self._report_of_use = (False, -math.inf)
        driver.set_record_types(self, dialect.wheel_reports())
        # A best-effort subscription hears publishers of either reliability.
        for cls, topic in ((Odometry, "wheel/odom"), (TwistWithCovarianceStamped, "wheel/twist")):
            driver.create_subscription(cls, topic, self._on_message, qos_profile_sensor_data)
        driver.create_timer(1 / dialect.wheel_rate, self._send)

    def check_parameters(self, values: Values) -> None:
        if values["receiver"] != self._receiver:
            raise ParameterError("With wheel.enabled, receiver can be set only while unconfigured.")

    def set_up(self, talk: Conversation, dialect: Dialect, present: Configuration) -> Outcome:
        return self.configurator.apply(talk, dialect.wheel_input(present))

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        self._report_of_use = (self.configurator.dialect.uses_wheel(record), time.monotonic())

    def _on_message(self, message: Any) -> None:
        now, stamp = time.monotonic(), message.header.stamp
        self._counts["received"] += 1
        self._count_distance(now)
        speed, variance = message.twist.twist.linear.x, float(message.twist.covariance[0])
        # A message with no stamp is as old as its arrival.
        stamp_ns = stamp.sec * NS + stamp.nanosec
        age = (self.driver.now_ns() - stamp_ns) / NS if stamp_ns else 0.0
        if not abs(speed) <= _FASTEST:
            self._reading = None
            self._lose("impossible")
        elif abs(age) > self.driver.parameters["wheel.timeout"]:
            self._lose("stale")
        else:
            sigma = math.sqrt(variance) if 0 < variance < math.inf else _USUAL_SIGMA
            self._reading = _Reading(speed, sigma, now - max(age, 0.0))

    def _count_distance(self, now: float) -> None:
        """Each speed holds until the next comes, or until it is stale."""
        if reading := self._reading:
            end = min(now, reading.measured + self.driver.parameters["wheel.timeout"])
            self._distance += reading.speed * max(end - self._counted_until, 0.0)
        self._counted_until = now

    def _send(self) -> None:
        driver, dialect, now = self.driver, self.configurator.dialect, time.monotonic()
        self._count_distance(now)
        self._finish_writing()
        if (reading := self._reading) is None or not (driver.active and self.is_set_up):
            return
        if now - reading.measured > driver.parameters["wheel.timeout"]:
            self._reading = None
            self._lose("stale")
            return
        # The answer to it would pass for the answer to a command that is waiting for one.
        must_wait = dialect.answers_wheel and self.commands.switchboard.is_busy
        utc = self._time_of_day(now - reading.measured)
        wheel = WheelSpeed(reading.speed, reading.sigma, self._distance, now, utc)
        if must_wait or (frame := dialect.wheel_frame(wheel)) is None:
            self._lose("dropped")
        else:
            # As a command, it goes ahead of all corrections that wait.
            self._writing = driver.writer.send(frame)

    def _finish_writing(self) -> None:
        """A speed that is still waiting when the next is due is taken back."""
        writing, self._writing = self._writing, None
        if writing is None:
            return
        if writing.cancel() or (writing.done() and writing.exception()):
            self._lose("dropped")
        else:
            self._counts["sent"] += 1

    def _time_of_day(self, age: float) -> float | None:
        epoch = self.driver.latest
        if epoch is None or epoch.receiver_ns is None:
            return None
        since_epoch = self.driver.now_ns() - epoch.host_ns - round(age * NS)
        return float((epoch.receiver_ns + since_epoch) % (DAY * NS) / NS)

    def _lose(self, cause: str) -> None:
        self._counts[cause] += 1
        self._lost_at[cause] = time.monotonic()

    def health(self) -> list[Health]:
        now, (is_used, reported) = time.monotonic(), self._report_of_use
        use = is_used if now - reported < _RECENT else None
        problems = [self.failure]
        problems += (_LOSSES[cause] for cause, at in self._lost_at.items() if now - at < _RECENT)
        if self._reading is None:
            problems.append("No speed comes on wheel/odom or wheel/twist")
        elif not self.is_set_up:
            problems.append("Setting the receiver up")
        elif use is False:
            problems.append("The unit does not use the speed yet. Drive, so that it can calibrate")
        problem = next(filter(None, problems), None)
        values = {
            **self._counts,
            "speed (m/s)": self._reading and round(self._reading.speed, 3),
            "used by the unit": "it does not say" if use is None else use,
        }
        return [Health("wheel", WARN if problem else OK, problem or "OK", values)]

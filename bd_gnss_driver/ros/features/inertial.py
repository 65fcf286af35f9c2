"""`ins_aiding` goes to the terminal, and its IHO comes back as `ins_observation`."""

import math
import time
from typing import Any

from bd_gnss_driver.msg import InsAiding

from ...navigation._geometry.geodesy import Vector
from ...navigation._model.timescales import NS
from ...protocol import Sentence
from ...protocol.sentences.inertial import AIDING_CHECKSUMS, IHO
from ...terminal.aiding import InertialState
from ..feature import OK, WARN, Feature, Health
from ..host import Host
from ..parameters import Spec

MAX_WAITING_BYTES = 4096
MAX_AGE = 0.5  # s
_RECENT = 10.0  # s for which a loss is worth a warning
_MEASUREMENTS = ("pseudorange", "pseudorange_rate", "pseudorange_bias", "pseudorange_rate_bias")


def _vector(message: Any) -> Vector:
    return message.x, message.y, message.z


def _number(value: float | None) -> float:
    return math.nan if value is None else value


class Inertial(Feature):
    parameters = (
        Spec("ins.format", "ihi", "How ins_aiding is sent.", choices=("ihi", "binary")),
        Spec(
            "ins.checksum",
            "xor",
            "The binary frame's last byte, which the protocol leaves open.",
            choices=tuple(AIDING_CHECKSUMS),
        ),
    )
    record_types = (IHO,)

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._stream = driver.writer.create_stream(MAX_WAITING_BYTES, MAX_AGE)
        self._outlet = driver.create_outlet("ins_observation", "bd_gnss_driver/msg/InsObservation")
        self._received = self._refused = self._dropped = 0
        self._problem: tuple[str, float] | None = None
        driver.create_input(InsAiding, "ins_aiding", self._on_aiding, depth=100)

    def _on_aiding(self, message: Any) -> None:
        driver = self.driver
        if not driver.active:
            return
        self._received += 1
        stamp = message.header.stamp
        state = InertialState(
            stamp.sec * NS + stamp.nanosec or driver.now_ns(),
            message.latitude,
            message.longitude,
            message.height,
            _vector(message.velocity),
            _vector(message.acceleration),
        )
        try:
            if driver.parameters["ins.format"] == "ihi":
                frame = state.as_sentence()
            else:
                leap_seconds = driver.converter.settings.leap_seconds
                frame = state.as_frame(leap_seconds, driver.parameters["ins.checksum"])
        except ValueError as error:
            self._refused += 1
            self._warn(f"ins_aiding is refused: {error}. Check its publisher")
        else:
            driver.writer.offer(self._stream, [frame])

    def tick(self) -> None:
        if self._stream.dropped > self._dropped:
            self._dropped = self._stream.dropped
            self._warn("ins_aiding is dropped: the line is down or too slow. Publish it less often")

    def _warn(self, problem: str) -> None:
        self._problem = (problem, time.monotonic())
        self.driver.log.warning(f"{problem}.", throttle_duration_sec=30)

    def health(self) -> list[Health]:
        if not self._received:
            return []
        problem = self._problem and time.monotonic() - self._problem[1] < _RECENT
        values = {
            "written": self._stream.written,
            "dropped": self._stream.dropped,
            "refused": self._refused + self._stream.refused,
        }
        if problem and self._problem:
            return [Health("ins", WARN, self._problem[0], values)]
        return [Health("ins", OK, "OK", values)]

    def on_record(self, record: Sentence, stamp_ns: int) -> None:
        if not (isinstance(record, IHO) and self.driver.active and self._outlet.wanted()):
            return
        message = self._outlet.message
        self.driver.converter.header(message, stamp_ns)
        message.total, message.number = record.total or 0, record.number or 0
        message.time_of_day, message.prn = _number(record.time), record.prn or 0
        for axis in "xyz":
            setattr(message.position, axis, _number(getattr(record, axis)))
            setattr(message.velocity, axis, _number(getattr(record, f"velocity_{axis}")))
        for name in _MEASUREMENTS:
            setattr(message, name, _number(getattr(record, name)))
        self._outlet.publish()


FEATURE = Inertial

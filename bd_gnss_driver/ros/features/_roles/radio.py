"""`corrections.port`: a second line, which carries RTCM out of a base or into a rover."""

import math
import os
import time

from ....terminal.rtcm import Framer
from ....transport._udp_sender import UdpSender
from ....transport.base import Transport
from ....transport.link import Link
from ....transport.network import TcpTransport, UdpTransport
from ....transport.serial_port import SerialTransport
from ....transport.writer import Writer
from ...feature import ERROR, OK, WARN, Feature, Health
from ...host import Host
from ...parameters import ParameterError, Values
from ..corrections import Corrections
from ..rtcm_out import RtcmOut

_MAX_WAITING_BYTES = 1 << 14
_MAX_AGE = 2.0  # s
_RECENT = 10.0  # s for which a loss or a gap is worth a warning
_TOO_SLOW = (
    "Corrections are dropped, since the line is too slow. Raise corrections.baud and the radio's "
    "air rate, or turn a constellation off"
)
_SILENT = "No corrections come. Check the base, both radios and corrections.baud"


def _transport(values: Values, *, sends: bool) -> Transport:
    port = values["corrections.port"]
    scheme, separator, address = port.partition("://")
    try:
        if os.path.realpath(port) == os.path.realpath(values["port"]):
            raise ValueError("that is the receiver's own port")
        if not separator:
            return SerialTransport(port, values["corrections.baud"])
        if scheme == "tcp":
            return TcpTransport(address)
        if scheme == "udp":
            return UdpSender(address) if sends else UdpTransport(address)
        raise ValueError(
            "it must be a serial device, or start with tcp:// or udp://; a caster belongs in "
            "ntrip.url"
        )
    except ValueError as error:
        shown = "refused" if "@" in port else repr(port)  # it may hold a password
        raise ParameterError(f"Parameter corrections.port is {shown}: {error}.") from None


class Radio(Feature):
    """It has a reader and a writer of its own, so the receiver's never wait for it."""

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._sends = driver.parameters["base.mode"] != "off"
        self._corrections = driver.feature(Corrections)
        line = _transport(driver.parameters, sends=self._sends)
        self._link = Link(line, _Listener(self), time.time_ns)
        # The frames are the receiver's own, and a rover's driver has its own guard.
        self._writer = Writer(self._link, allow_destructive=True)
        self._stream = self._writer.create_stream(_MAX_WAITING_BYTES, _MAX_AGE)
        self._framer = Framer()
        self._received = self._dropped = 0
        self._heard, self._dropped_at = time.monotonic(), -math.inf

    def activate(self) -> None:
        self._writer.enabled = True
        if self._sends:
            self.driver.feature(RtcmOut).on_frame = self._send
        self._link.start()

    def deactivate(self) -> None:
        self._writer.enabled = False

    def close(self) -> None:
        self._link.stop()
        self._writer.close()

    def _send(self, frame: bytes) -> None:
        self._writer.offer(self._stream, (frame,))

    def receive(self, data: bytes) -> None:
        if self._sends or not self.driver.active:
            return
        skipped = self._framer.skipped_bytes
        if frames := self._framer.feed(data):
            self._received += len(frames)
            self._heard = time.monotonic()
        if frames or self._framer.skipped_bytes > skipped:
            self._corrections.offer(frames, self._framer.skipped_bytes - skipped)

    def tick(self) -> None:
        dropped, self._dropped = self._dropped, self._stream.dropped
        if self._dropped > dropped and self._link.connected:
            self._dropped_at = time.monotonic()
            self.driver.log.warning(f"{_TOO_SLOW}.", throttle_duration_sec=30)

    def health(self) -> list[Health]:
        link, stream, now = self._link, self._stream, time.monotonic()
        values: dict[str, object] = {
            "port": link.transport.name,
            "reconnects": max(link.connects - 1, 0),
        }
        if self._sends:
            values |= {"frames written": stream.written, "frames dropped": stream.dropped}
            problem = _TOO_SLOW if now - self._dropped_at < _RECENT else None
        else:
            values["frames received"] = self._received
            problem = _SILENT if now - self._heard > _RECENT else None
        if not link.connected:
            return [Health("radio", ERROR, _reworded(link.problem or "Opening the port"), values)]
        return [Health("radio", WARN if problem else OK, problem or "OK", values)]


def _reworded(problem: str) -> str:
    """The transports speak of the receiver's port."""
    return problem.replace("`port`", "corrections.port").replace("receiver", "radio")


class _Listener:
    deadline = None

    def __init__(self, radio: Radio) -> None:
        self._radio, self._log = radio, radio.driver.log

    def on_connect(self, now_ns: int) -> None:
        self._log.info(f"Opened {self._radio.driver.parameters['corrections.port']} for RTCM")

    def on_data(self, data: bytes, now_ns: int) -> None:
        self._radio.receive(data)

    def on_deadline(self, now_ns: int) -> None: ...

    def on_disconnect(self, now_ns: int) -> None: ...

    def on_problem(self, message: str) -> None:
        self._log.warning(_reworded(message), throttle_duration_sec=10)

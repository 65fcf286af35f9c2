"""The running NTRIP client within the node. It is imported only when there is a caster."""

import math
import time
from array import array
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

from ..navigation._geometry.geodesy import Vector, to_ecef
from ..terminal._rtcm_stream import too_far
from ..transport.ntrip import manners
from ..transport.ntrip.address import parse_url
from ..transport.ntrip.client import Client, Settings
from ..transport.ntrip.failures import Cause
from ..transport.ntrip.source_table import Place
from .feature import ERROR, OK, WARN, Health
from .host import Host
from .outlets import PublisherOutlet

_MOST_TYPES = 40
_MAY_PASS = (Cause.NEEDS_GGA, Cause.STALLED, Cause.LOST)
# By node, so that neither a new URL nor a cleanup shortens the wait.
_BACK_OFFS: WeakKeyDictionary[Any, manners.BackOff] = WeakKeyDictionary()


class Feed:
    """The client's `Rover`. It runs from its creation."""

    def __init__(
        self,
        driver: Host,
        offer: Callable[[list[bytes], int], None],
        outlet: PublisherOutlet,
        gga: Callable[[], str | None],
        position: Callable[[], Vector | None],
    ) -> None:
        self._driver, self._offer, self._outlet = driver, offer, outlet
        self._gga, self._position = gga, position
        # Remapped onto the input, it would send each frame to the receiver twice.
        self._feeds_back = outlet.publisher.topic_name == driver.node.resolve_topic_name("rtcm")
        if self._feeds_back:
            driver.log.warning("ntrip/rtcm is remapped onto rtcm, so it is not published.")
        parameters = driver.parameters
        settings = Settings(
            parse_url(parameters["ntrip.url"]),
            *(parameters[f"ntrip.{name}"] for name in Settings._fields[1:]),
        )
        self._name = str(settings.address)
        back_off = _BACK_OFFS.setdefault(driver.node, manners.BackOff(manners.TIMING))
        self._client = Client(settings, self, back_off)
        self._client.start()

    def stop(self) -> None:
        self._client.stop()

    def health(self) -> Health:
        client, now = self._client, time.monotonic()
        session, stream, failure = client.session, client.last_stream, client.failure
        age = stream.age(now) if stream else None
        base, rover = stream and stream.base, self._position()
        distance = math.dist(base, to_ecef(*rover)) / 1000 if base and rover else None
        types = sorted(stream.types.copy())[:_MOST_TYPES] if stream else []
        wait = None if session else max(client.back_off.next_try - now, 0.0)
        values = {
            "caster": self._name,
            "message types": " ".join(map(str, types)),
            "correction age (s)": None if age is None else round(age, 1),
            "distance to the base (km)": None if distance is None else round(distance, 3),
            "positions sent": session.ggas if session else 0,
            "tries": client.tries,
            "next try in (s)": None if wait is None else math.ceil(wait),
        }
        if failure is not None:
            message = ". ".join(filter(None, (str(failure), client.offers)))
            return Health("ntrip", WARN if failure.cause in _MAY_PASS else ERROR, message, values)
        if session is None or session is not stream:
            return Health("ntrip", WARN, "Connecting", values)
        if age is not None and age > client.settings.timeout:
            advice = "The base sends no observations any more. Choose another mountpoint"
            return Health("ntrip", WARN, advice, values)
        if far := too_far(distance):
            return Health("ntrip", WARN, far, values)
        return Health("ntrip", OK, "OK", values)

    # Called in the client's thread.

    def gga(self) -> str | None:
        return self._gga()

    def gga_interval(self) -> float:
        return float(self._driver.parameters["ntrip.gga_interval"])

    def place(self) -> Place | None:
        position = self._position()
        return position[:2] if position else None

    def on_frames(self, frames: list[bytes], skipped_bytes: int) -> None:
        self._offer(frames, skipped_bytes)
        outlet = self._outlet
        if outlet.wanted() and not self._feeds_back:
            self._driver.converter.header(outlet.message, self._driver.now_ns())
            for frame in frames:
                outlet.message.message = array("B", frame)
                outlet.publish()

    def on_problem(self, message: str) -> None:
        self._driver.log.warning(f"{self._name}: {message}.")

    def on_stream(self) -> None:
        self._driver.log.info(f"Corrections come from {self._name}")

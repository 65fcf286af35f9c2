"""The built-in NTRIP client's parameters, and the GGA for it or for another client."""

import math
import time
from typing import TYPE_CHECKING

from ...navigation import Epoch
from ...navigation._geometry.geodesy import Vector
from ...navigation._geometry.local_frames import origin_from
from ...protocol.fields import SECONDS_PER_DAY
from ...terminal._caster_gga import caster_gga, fixed_gga
from ..feature import OK, Feature, Health
from ..host import Host
from ..parameters import Spec
from .corrections import Corrections

if TYPE_CHECKING:
    from ..ntrip_feed import Feed

_FRESH = 10.0  # s for which the last fix counts while the receiver says nothing
_CONNECTION = {
    f"ntrip.{name}" for name in ("url", "password_file", "ca_file", "version", "timeout")
}


def _check_url(url: str) -> None:
    if url:
        from ...transport.ntrip.address import parse_stream_url

        parse_stream_url(url)


def _check_interval(seconds: float) -> None:
    if 0 < seconds < 1:
        raise ValueError("it must be at least 1, since casters ban more; 0 sends none")


class Ntrip(Feature):
    parameters = (
        Spec(
            "ntrip.url",
            "",
            "The caster, as ntrip://user@host:port/mountpoint, or ntrips:// for TLS. The password "
            "comes from NTRIP_PASSWORD or ntrip.password_file.",
            check=_check_url,
            secret=True,
        ),
        Spec("ntrip.password_file", "", "A file whose first line is the caster's password."),
        Spec("ntrip.ca_file", "", "PEM certificates to trust for TLS, in place of the system's."),
        Spec(
            "ntrip.version",
            0,
            "The NTRIP version; 0 tries 2, and 1 if that is not understood.",
            low=0,
            high=2,
        ),
        Spec(
            "ntrip.timeout",
            15.0,
            "Seconds without a frame after which the stream counts as stalled.",
            low=1,
            high=3600,
        ),
        Spec(
            "ntrip.gga_interval",
            10.0,
            "Seconds between the positions sent to the caster, at least 1; 0 sends none.",
            low=0,
            high=86400,
            check=_check_interval,
        ),
        Spec(
            "ntrip.position",
            [],
            "Latitude, longitude and height to send to the caster in place of the fix.",
            numbers=3,
            check=origin_from,
        ),
    )

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self._received = driver.create_outlet("ntrip/rtcm", "rtcm_msgs/msg/Message", depth=1000)
        self._gga = driver.create_outlet("ntrip/gga", "nmea_msgs/msg/Sentence", depth=1)
        self._gga_published = -math.inf
        self._gga_had_listener = False
        self._fixes, self._fixes_counted = 0, -math.inf
        self._feed: Feed | None = None
        self._is_replay = driver.is_replay

    def activate(self) -> None:
        driver = self.driver
        if not driver.parameters["ntrip.url"]:
            return
        if self._is_replay:
            driver.log.info("This is a replay, so ntrip.url is not used")
            return
        from ..ntrip_feed import Feed

        offer = driver.feature(Corrections).offer
        self._feed = Feed(driver, offer, self._received, self._sentence, self._position)

    def deactivate(self) -> None:
        feed, self._feed = self._feed, None
        if feed is not None:
            feed.stop()

    def on_parameters(self, changed: set[str]) -> None:
        if changed & _CONNECTION and self.driver.active:
            self.deactivate()
            self.activate()

    def tick(self) -> None:
        now = time.monotonic()
        if self.driver.fixes != self._fixes:
            self._fixes_counted, self._fixes = now, self.driver.fixes
        if self.driver.active and self._gga.wanted():
            self._publish_gga(now)
        else:
            self._gga_had_listener = False

    def health(self) -> list[Health]:
        if self._is_replay and self.driver.parameters["ntrip.url"]:
            return [Health("ntrip", OK, "A replay does not connect", {})]
        return [self._feed.health()] if self._feed else []

    def _publish_gga(self, now: float) -> None:
        interval = self.driver.parameters["ntrip.gga_interval"]
        # Half a tick early is nearer than a whole one late. A new listener need not wait at all.
        wait = max(interval - 0.5 if self._gga_had_listener else 0, 1.0)
        if interval and now >= self._gga_published + wait and (sentence := self._sentence()):
            self._gga.message.sentence = sentence
            self.driver.converter.header(self._gga.message, self.driver.now_ns())
            self._gga.publish()
            self._gga_published, self._gga_had_listener = time.monotonic(), True

    # Also called in the client's thread.

    def _fix_epoch(self) -> Epoch | None:
        """The latest epoch, if it has a position and the receiver is still speaking."""
        epoch = self.driver.latest
        fresh = self.driver.fixes != self._fixes or time.monotonic() - self._fixes_counted < _FRESH
        return epoch if fresh and epoch and epoch.fix and epoch.fix.latitude is not None else None

    def _sentence(self) -> str | None:
        if given := self.driver.parameters["ntrip.position"]:
            return fixed_gga(given, time.time() % SECONDS_PER_DAY)
        return caster_gga(epoch) if (epoch := self._fix_epoch()) else None

    def _position(self) -> Vector | None:
        """Where the receiver is, or else where the user says."""
        epoch = self._fix_epoch()
        if epoch and (fix := epoch.fix) and fix.latitude is not None and fix.longitude is not None:
            return fix.latitude, fix.longitude, fix.height or 0.0
        given = self.driver.parameters["ntrip.position"]
        return (given[0], given[1], given[2]) if given else None


FEATURE = Ntrip

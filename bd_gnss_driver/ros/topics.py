"""Which topic comes from which parts of an epoch. The node and the bag writer share it."""

from array import array
from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol

from ..navigation import Epoch, Part, Sample
from ..protocol import Sentence
from .convert import Converter, Message, stamp_of


class Topic(NamedTuple):
    type: str
    parts: int = 0
    """It is published when the last of these has been announced."""
    on_host_clock: bool = False
    """Its stamp is the time of arrival under every `time_source`."""


# The converter has a method of the same name for each topic with parts.
TOPICS = {
    "fix": Topic("sensor_msgs/msg/NavSatFix", Part.FIX),
    "vel": Topic("geometry_msgs/msg/TwistStamped", Part.VELOCITY),
    "heading": Topic("geometry_msgs/msg/QuaternionStamped", Part.ATTITUDE),
    "heading_imu": Topic("sensor_msgs/msg/Imu", Part.ATTITUDE),
    "twist": Topic("geometry_msgs/msg/TwistWithCovarianceStamped", Part.VELOCITY | Part.ATTITUDE),
    "geopoint": Topic("geographic_msgs/msg/GeoPointStamped", Part.FIX),
    "geopose": Topic("geographic_msgs/msg/GeoPoseStamped", Part.FIX | Part.ATTITUDE),
    "nmea": Topic("nmea_msgs/msg/Sentence", Part.FIX),
    # Its readers take the header less `time_ref` for the error of the host's clock.
    "time_reference": Topic("sensor_msgs/msg/TimeReference", Part.TIME, on_host_clock=True),
    "solution": Topic("bd_gnss_driver/msg/Solution", Part.SOLUTION),
    "satellites": Topic("bd_gnss_driver/msg/Satellites", Part.SKY),
    "ins/imu": Topic("sensor_msgs/msg/Imu"),
    "ins/imu_raw": Topic("sensor_msgs/msg/Imu"),
    "raw": Topic("bd_gnss_driver/msg/RawData"),
    "decoded": Topic("bd_gnss_driver/msg/Decoded"),
}


class Outlet(Protocol):
    """Where a topic's messages go."""

    message: Message
    """Filled anew for each `publish`."""

    @property
    def wanted(self) -> Callable[[], object]:
        """Gives a false value while nobody listens, and then nothing is converted."""

    def publish(self) -> None: ...


class Router:
    def __init__(self, converter: Converter, outlets: Mapping[str, Outlet]) -> None:
        """Topics without an outlet are left out."""
        self._converter = converter
        self._raw, self._decoded = outlets.get("raw"), outlets.get("decoded")
        self._imus = (outlets.get("ins/imu"), outlets.get("ins/imu_raw"))
        self._by_part = {
            1 << bit: [
                (topic, outlets[name].wanted, getattr(converter, name), outlets[name])
                for name, topic in TOPICS.items()
                if topic.parts & 1 << bit and name in outlets
            ]
            for bit in range(Part.CLOSED.bit_length())
        }

    def on_part(self, part: int, epoch: Epoch) -> None:
        for (_, parts, on_host_clock), wanted, fill, outlet in self._by_part[part]:
            if epoch.announced & parts == parts and wanted() and fill(outlet.message, epoch):
                stamp_ns = epoch.host_ns if on_host_clock else stamp_of(epoch)
                self._converter.header(outlet.message, stamp_ns)
                outlet.publish()

    def on_sample(self, sample: Sample) -> None:
        if (outlet := self._imus[sample.raw]) is not None and outlet.wanted():
            self._converter.imu(outlet.message, sample)
            outlet.publish()

    def on_bytes(self, data: bytes, stamp_ns: int) -> None:
        outlet = self._raw
        if outlet is not None and outlet.wanted():
            self._converter.header(outlet.message, stamp_ns)
            outlet.message.data = array("B", data)
            outlet.publish()

    def on_records(self, records: list[tuple[Sentence, int]]) -> None:
        outlet = self._decoded
        if outlet is not None and outlet.wanted():
            for record, stamp_ns in records:
                self._converter.header(outlet.message, stamp_ns)
                self._converter.decoded(outlet.message, record)
                outlet.publish()

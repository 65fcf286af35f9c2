"""A configured node: the port, the navigation topics and the features, until cleanup."""

from collections.abc import Callable, Sequence
from typing import Any

from ..navigation import Epoch, Navigator, Part, Sample
from ..navigation._doubts.register import Change
from ..navigation.inertial.sampler import SampleSink
from ..protocol import Parser, Sentence
from ..protocol.sentences.sky import GSV
from ..transport.link import Link
from ..transport.writer import Writer
from .convert import Converter
from .core_parameters import settings_from, style_from
from .epoch_feature import EpochFeature
from .feature import Feature
from .host import Host
from .message_types import CODEC
from .parameters import Parameters, Values
from .ports import create_transport
from .topics import TOPICS, Router

# These come in bursts of many messages an epoch.
_DEPTHS = {"raw": 1000, "decoded": 1000, "ins/imu": 1000, "ins/imu_raw": 1000}
_SKY_TOPICS = ("satellites", "decoded", "gpsfix")


class Driver(Host):
    def __init__(
        self, node: Any, parameters: Parameters, features: Sequence[type[Feature]]
    ) -> None:
        super().__init__(node, parameters)
        try:
            self._build(features)
        except BaseException:
            self._cleanup.close()
            raise

    def _build(self, features: Sequence[type[Feature]]) -> None:
        settings = settings_from(self.parameters)
        self.converter = Converter(CODEC.create, settings, style_from(self.parameters))
        self.outlets = {
            name: self.create_outlet(name, topic.type, packing=True, depth=_DEPTHS.get(name, 100))
            for name, topic in TOPICS.items()
        }
        self._router = Router(self.converter, self.outlets)
        self._handlers: dict[int, list[Callable[[Epoch], None]]] = {}
        self._epoch_features: list[EpochFeature] = []
        self.parser = Parser(require_checksum=self.parameters["require_checksum"])
        sink = SampleSink(
            self._on_sample, (self._wants_corrected_samples, self.outlets["ins/imu_raw"].wanted)
        )
        self._navigator = Navigator(
            self._on_part, settings, self.parser, self._on_records, sink, self._on_doubt
        )
        self.review = self._navigator.review
        self.tally, self.stamper = self._navigator.tally, self._navigator.stamper
        self._navigator.decode_satellites_only_if(self._wants_satellites)
        self.link = Link(create_transport(self), self, self.now_ns)
        self.writer = Writer(
            self.link, allow_destructive=self.parameters["allow_destructive_commands"]
        )
        try:
            for cls in features:
                self.add_feature(feature := cls(self))
                if isinstance(feature, EpochFeature):
                    self._epoch_features.append(feature)
                    for part, handler in feature.part_handlers().items():
                        self._handlers.setdefault(part, []).append(handler)
        finally:
            self._cleanup.callback(self.writer.close)
            self._cleanup.callback(self.link.stop)
        self.create_timer(1.0, self._tick)

    def _tick(self) -> None:
        self._census.renew()
        self._watch.tick()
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
        self._census.on_read()
        self._navigator.feed(data, now_ns)
        if self.active:
            self._router.on_bytes(data, now_ns)
        # Asked here, when the fix is out, and not in front of the next.
        oriented = self.outlets.get("autoware_orientation")
        self._navigator.orientation_first = oriented is not None and bool(oriented.wanted())
        if (overheard := self.overheard) is not None:
            overheard.append(data)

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
            for handler in self._handlers.get(part, ()):
                handler(epoch)
        if part == Part.FIX:
            self.latest = epoch
            self.fixes += 1
        elif part == Part.ATTITUDE:
            self.latest_oriented = epoch

    def _on_doubt(self, change: Change) -> None:
        self.on_doubt(change)

    def _wants_satellites(self) -> bool:
        for name in _SKY_TOPICS:
            if name in self.outlets and self.outlets[name].wanted():
                return True
        return bool(self._listeners_of(GSV))

    def _wants_corrected_samples(self) -> object:
        for feature in self._epoch_features:
            if feature.wants_samples():
                return True
        return self.outlets["ins/imu"].wanted()

    def _on_sample(self, sample: Sample) -> None:
        if self.active:
            self._router.on_sample(sample)
            for feature in self._epoch_features:
                feature.on_sample(sample)

    def _listeners_of(self, cls: type[Sentence]) -> list[Feature]:
        table = self._listeners
        if cls not in table:
            table[cls] = [each for each in self.features if issubclass(cls, each.record_types)]
        return table[cls]

    def _on_records(self, records: list[tuple[Sentence, int]]) -> None:
        table = self._listeners
        for record, stamp_ns in records:
            if (listeners := table.get(record.__class__)) is None:
                listeners = self._listeners_of(record.__class__)
            for feature in listeners:
                feature.on_record(record, stamp_ns)
        if self.active:
            self._router.on_records(records)

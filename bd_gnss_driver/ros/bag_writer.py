"""Writes the node's topics into a rosbag2, by the node's own conversion and with no ROS."""

import sys
from collections import deque
from collections.abc import Collection
from typing import Any

from ..navigation import Epoch, Part, Settings
from ..navigation._model.timescales import NS
from ..protocol.sentences.rdss_bds3 import ICP, TCI
from ..protocol.sentences.rdss_messages import TXR
from ..protocol.sentences.rdss_subordinates import XST
from ..protocol.sentences.rdss_terminal import ICI
from ..recordings.recorder import BagOutlet, Recorder, create_message
from ..recordings.timeline import Cycle
from ..terminal.rdss import model
from ..terminal.rdss.station import Station
from ..terminal.rdss.store import Store
from .convert import Converter, Style
from .fusion_topics import FUSION_TOPICS, OPTIONAL_TOPICS, TF_TOPICS, FusionTopics, Layout
from .rdss.convert import short_message
from .topics import TOPICS, Router

_SHORT_MESSAGES = "rdss/message"
# In the order in which the node publishes them.
_PARTS = (
    *(Part.ATTITUDE, Part.FIX, Part.VELOCITY, Part.TIME),
    *(Part.SKY, Part.SOLUTION, Part.CLOSED),
)
BAG_TOPICS = (*TOPICS, *FUSION_TOPICS, *OPTIONAL_TOPICS, _SHORT_MESSAGES)
"""Those that are written unasked. TF_TOPICS can be named too."""


class _ShortMessages:
    """The node's own inbox, in memory, so that split messages are joined as they would be live."""

    # The card tells which address is the broadcast one.
    _RECORDS = (TXR, TCI, XST, ICI, ICP)

    def __init__(self, outlet: BagOutlet, converter: Converter) -> None:
        self._outlet, self._converter = outlet, converter
        self._station = Station(Store(None), model.Settings(receiver="generic"))

    def add(self, cycle: Cycle, now: float) -> None:
        for record in cycle.records:
            if isinstance(record, self._RECORDS):
                self._station.on_record(record, cycle.stamp_ns, now)
        self._publish(now)

    def finish(self) -> None:
        """Parts whose message stayed unfinished go out as they came."""
        self._publish(sys.float_info.max)
        self._station.store.close()

    def _publish(self, now: float) -> None:
        inbox, frame_id = self._station.inbox, self._converter.style.frame_id
        inbox.advance(now)
        for each in inbox.unpublished:
            self._outlet.message = short_message(each, frame_id, create_message)
            self._outlet.publish()
        inbox.mark_published()


class BagWriter(Recorder):
    def __init__(
        self,
        storage: Any,
        settings: Settings,
        style: Style,
        topics: Collection[str],
        namespace: str = "",
        layout: Layout | None = None,
    ) -> None:
        super().__init__(storage)
        outlets = {
            name: BagOutlet(self, f"{namespace}/{name}", topic.type)
            for name, topic in TOPICS.items()
            if name in topics
        }
        converter = Converter(create_message, settings, style)
        self._router = Router(converter, outlets)
        fusion_outlets = {
            name: BagOutlet(
                self,
                name if name in TF_TOPICS else f"{namespace}/{name}",
                topic.type,
                depth=topic.depth,
                latched=topic.latched,
            )
            for name, topic in (FUSION_TOPICS | OPTIONAL_TOPICS | TF_TOPICS).items()
            if name in topics
        }
        self.fusion = FusionTopics(converter, fusion_outlets, layout or Layout())
        self._handlers = self.fusion.handlers
        self._short_messages = None
        if _SHORT_MESSAGES in topics:
            topic, type_name = f"{namespace}/{_SHORT_MESSAGES}", "bd_gnss_driver/msg/ShortMessage"
            outlet = BagOutlet(self, topic, type_name, latched=True)
            self._short_messages = _ShortMessages(outlet, converter)

    def add(self, cycle: Cycle) -> None:
        stamp_ns = cycle.stamp_ns
        self.advance(stamp_ns)
        # The pose's own sentence may hold the sample that it needs.
        for sample in cycle.samples:
            self.fusion.on_sample(sample)
        if cycle.epoch is not None:
            self.fusion.publish_latched(stamp_ns)
            self._add_epoch(cycle.epoch, stamp_ns)
        self._router.on_records([(record, stamp_ns) for record in cycle.records])
        samples = deque(cycle.samples)
        end = 0
        for data, piece_ns in cycle.pieces():
            self.time_ns = max(self.time_ns, piece_ns)
            end += len(data)
            while samples and samples[0].host_ns < end:
                sample = samples.popleft()
                sample.stamp_ns = cycle.stamp_of(sample)
                self._router.on_sample(sample)
            self._router.on_bytes(data, piece_ns)
        if self._short_messages is not None:
            self._short_messages.add(cycle, self.time_ns / NS)

    def finish(self) -> None:
        if self._short_messages is not None:
            self._short_messages.finish()

    def _add_epoch(self, epoch: Epoch, stamp_ns: int) -> None:
        epoch.stamp_ns = stamp_ns
        if epoch.receiver_ns is not None and epoch.utc is None:
            epoch.receiver_ns = stamp_ns
        # The router publishes a topic of two parts when it is told of the second.
        announced, epoch.announced = epoch.announced, 0
        # A log has no host. The assembler keeps a place in the log there, and still needs it.
        position, epoch.host_ns = epoch.host_ns, stamp_ns
        for part in _PARTS:
            if announced & part:
                epoch.announced |= part
                self._router.on_part(part, epoch)
                if handler := self._handlers.get(part):
                    handler(epoch)
        epoch.announced, epoch.host_ns = announced, position

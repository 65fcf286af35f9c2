"""Writes the node's topics into a rosbag2, by the node's own conversion and with no ROS."""

import dataclasses
import sys
from collections.abc import Collection
from functools import partial
from typing import Any

from ..navigation import Epoch, Navigator, Sample, SampleSink, Settings
from ..navigation._model.fault import Fault
from ..navigation._model.timescales import NS
from ..navigation._pose.trust import Trust
from ..protocol import Parser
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
from .trust_topics import TRUST_TOPICS, publish_doubt, publish_trusted

_SHORT_MESSAGES = "rdss/message"
# A log may have a gap of years, so `trusted` is repeated only through its first minute.
_MOST_REPEATS = 150
BAG_TOPICS = (*TOPICS, *FUSION_TOPICS, *TRUST_TOPICS, *OPTIONAL_TOPICS, _SHORT_MESSAGES)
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
            for name, topic in (FUSION_TOPICS | TRUST_TOPICS | OPTIONAL_TOPICS | TF_TOPICS).items()
            if name in topics
        }
        self.fusion = FusionTopics(converter, fusion_outlets, layout or Layout())
        self._on_doubt = partial(publish_doubt, fusion_outlets.get("doubts"), converter)
        self._trust = Trust(partial(publish_trusted, fusion_outlets.get("trusted")))
        self.fusion.on_verdict = self._on_verdict
        self._handlers = self.fusion.handlers
        # A log's times are those of the measurements, and its dates are corrected only when asked.
        self._settings = dataclasses.replace(settings, time_source="host", week_rollover=False)
        self._has_autoware = "autoware_orientation" in topics
        self.felt_faults: set[Fault] = set()
        """These faults of the settings have changed an epoch, once the bag is finished."""
        self._navigator: Navigator | None = None
        self._short_messages = None
        if _SHORT_MESSAGES in topics:
            topic, type_name = f"{namespace}/{_SHORT_MESSAGES}", "bd_gnss_driver/msg/ShortMessage"
            outlet = BagOutlet(self, topic, type_name, latched=True)
            self._short_messages = _ShortMessages(outlet, converter)

    def add(self, cycle: Cycle) -> None:
        """Plays a cycle into the node's own navigator, so the bag has what a replay would give."""
        navigator = self._navigator or self._start(cycle)
        is_first = True
        for data, piece_ns in cycle.pieces():
            # What waited for more of the last cycle goes out under the bag's time of that cycle.
            navigator.advance(piece_ns)
            self._repeat_trusted(piece_ns)
            if is_first:
                self.advance(piece_ns)
                self.fusion.publish_latched(cycle.stamp_ns)
            self.time_ns, is_first = max(self.time_ns, piece_ns), False
            navigator.feed(data, piece_ns)
            self._router.on_bytes(data, piece_ns)
        if self._short_messages is not None:
            self._short_messages.add(cycle, self.time_ns / NS)

    def finish(self) -> None:
        if self._navigator is not None:
            self._navigator.feed(b"", self.time_ns)
            self.felt_faults = self._navigator.tally.felt_faults
        if self._short_messages is not None:
            self._short_messages.finish()

    def _start(self, cycle: Cycle) -> Navigator:
        parser = Parser(require_checksum=cycle.require_checksum)
        sink = SampleSink(self._on_sample)
        navigator = Navigator(
            self._on_part, self._settings, parser, self._router.on_records, sink, self._on_doubt
        )
        navigator.orientation_first = self._has_autoware
        self._navigator = navigator
        return navigator

    def _on_verdict(self, passes: bool, period: float) -> None:
        self._trust.on_verdict(passes, period, self.time_ns)

    def _repeat_trusted(self, until_ns: int) -> None:
        """Writes what the node would have said between two reads."""
        for _ in range(_MOST_REPEATS):
            if not self.time_ns or self._trust.deadline >= until_ns:
                return
            self.time_ns = max(self.time_ns, self._trust.deadline)
            self._trust.advance(self.time_ns)

    def _on_part(self, part: int, epoch: Epoch) -> None:
        self._router.on_part(part, epoch)
        if handler := self._handlers.get(part):
            handler(epoch)

    def _on_sample(self, sample: Sample) -> None:
        self._router.on_sample(sample)
        self.fusion.on_sample(sample)

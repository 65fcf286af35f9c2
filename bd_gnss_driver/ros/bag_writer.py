"""Writes the node's topics into a rosbag2, by the node's own conversion and with no ROS."""

import os
import shutil
import sqlite3
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from ..navigation import Epoch, Part, Settings
from ..navigation.timescales import NS
from ..protocol.sentences.rdss_bds3 import ICP, TCI
from ..protocol.sentences.rdss_fields import printable_text
from ..protocol.sentences.rdss_messages import TXR
from ..protocol.sentences.rdss_subordinates import XST
from ..protocol.sentences.rdss_terminal import ICI
from ..terminal.rdss import model
from ..terminal.rdss.station import Station
from ..terminal.rdss.store import Store
from ..transport.definitions import typestore
from ..transport.timeline import Cycle
from .convert import Converter, Message, Style
from .topics import TOPICS, Router

_SHORT_MESSAGES = "rdss/message"
# In the order in which the node publishes them.
_PARTS = (Part.FIX, Part.VELOCITY, Part.ATTITUDE, Part.TIME, Part.SKY, Part.SOLUTION)
BAG_TOPICS = (*TOPICS, _SHORT_MESSAGES)
_SMALLEST_STEP_NS = 1_000_000
_ZEROS = {"string": "", "bool": False, "float32": 0.0, "float64": 0.0}


class BagError(Exception):
    """The bag cannot be written. The text names it and the cause."""


@cache
def _factory(name: str) -> Callable[[], Message]:
    """Messages of `rosbags` have no default values."""
    import numpy
    from rosbags.interfaces import Nodetype

    def maker(kind: Any, detail: Any) -> Callable[[], Any]:
        if kind == Nodetype.NAME:
            return _factory(detail)
        if kind == Nodetype.BASE:
            return type(_ZEROS.get(detail[0], 0))
        (item_kind, item), length = detail
        count = length if kind == Nodetype.ARRAY else 0
        if item_kind == Nodetype.BASE and item[0] != "string":
            return lambda: numpy.zeros(count, item[0])
        make = maker(item_kind, item)
        return (lambda: [make() for _ in range(count)]) if count else list

    cls = typestore().types[name]
    makers = [maker(*description) for _, description in typestore().fielddefs[name][1]]
    return lambda: cls(*[make() for make in makers])


def create_message(name: str) -> Message:
    return _factory(name)()


class _BagOutlet:
    """A topic gets into the bag with its first message."""

    def __init__(self, bag: "BagWriter", topic: str, type_name: str) -> None:
        import numpy

        self.message = create_message(type_name)
        self.wanted: Callable[[], object] = lambda: True
        self._bag, self._topic, self._type = bag, topic, type_name
        self._connection = None
        self._serialize = typestore().serialize_cdr
        self._as_array = numpy.frombuffer if hasattr(self.message, "data") else None

    def publish(self) -> None:
        bag, message = self._bag, self.message
        if self._connection is None:
            self._connection = bag.storage.add_connection(
                self._topic, self._type, typestore=typestore()
            )
        if self._as_array is not None:
            # rclpy takes an array.array, and rosbags takes only numpy's.
            message.data = self._as_array(message.data, "uint8")
        bag.storage.write(self._connection, bag.time_ns, self._serialize(message, self._type))
        bag.counts[self._topic] += 1


class _ShortMessages:
    """The node's own inbox, in memory, so that split messages are joined as they would be live."""

    # The card tells which address is the broadcast one.
    _RECORDS = (TXR, TCI, XST, ICI, ICP)

    def __init__(self, outlet: _BagOutlet, converter: Converter) -> None:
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
        inbox, message = self._station.inbox, self._outlet.message
        inbox.advance(now)
        for each in inbox.unpublished:
            self._converter.header(message, each.stamp_ns)
            message.id, message.sender, message.kind = each.id, each.sender, each.kind
            message.data, message.text = each.data, printable_text(each.data) or ""
            self._outlet.publish()
        inbox.mark_published()


class BagWriter:
    def __init__(
        self,
        storage: Any,
        settings: Settings,
        style: Style,
        topics: Collection[str],
        namespace: str = "",
    ) -> None:
        """`storage` is an open writer of `rosbags`."""
        self.storage = storage
        self.counts: Counter[str] = Counter()
        self.time_ns = 0
        """The bag's own time. Unlike the stamps it never goes back, so the order is the log's."""
        self._stamp_ns = 0
        outlets = {
            name: _BagOutlet(self, f"{namespace}/{name}", topic.type)
            for name, topic in TOPICS.items()
            if name in topics
        }
        converter = Converter(create_message, settings, style)
        self._router = Router(converter, outlets)
        self._short_messages = None
        if _SHORT_MESSAGES in topics:
            topic, type_name = f"{namespace}/{_SHORT_MESSAGES}", "bd_gnss_driver/msg/ShortMessage"
            self._short_messages = _ShortMessages(_BagOutlet(self, topic, type_name), converter)

    def add(self, cycle: Cycle) -> None:
        stamp_ns = cycle.stamp_ns
        step_ns = max(stamp_ns - self._stamp_ns, _SMALLEST_STEP_NS)
        self.time_ns = stamp_ns if stamp_ns > self.time_ns else self.time_ns + step_ns
        self._stamp_ns = stamp_ns
        if cycle.epoch is not None:
            self._add_epoch(cycle.epoch, stamp_ns)
        self._router.on_records([(record, stamp_ns) for record in cycle.records])
        if cycle.data:
            self._router.on_bytes(cycle.data, stamp_ns)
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
        for part in _PARTS:
            if announced & part:
                epoch.announced |= part
                self._router.on_part(part, epoch)
        epoch.announced = announced


@contextmanager
def new_bag(path: Path, storage: str) -> Iterator[Any]:
    """A writer of `rosbags`. The bag gets its name only when it is whole. Raises BagError."""
    typestore()
    from rosbags import rosbag2

    _refuse_existing(path)
    if storage == "sqlite3" and set("?#%") & set(str(path)):
        # rosbags opens the file by a URI that it does not quote.
        raise BagError(f"cannot write {path}: the path of an SQLite bag must be free of ? # %")
    plugin = rosbag2.StoragePlugin[storage.upper()]
    try:
        scratch = Path(tempfile.mkdtemp(prefix=".bd-gnss-", suffix=".partial", dir=path.parent))
        try:
            with rosbag2.Writer(scratch / path.name, version=8, storage_plugin=plugin) as writer:
                yield writer
            _refuse_existing(path)
            os.rename(scratch / path.name, path)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    except OSError as error:
        raise BagError(f"cannot write {path}: {error.strerror or error}") from error
    except (sqlite3.Error, rosbag2.WriterError) as error:
        raise BagError(f"cannot write {path}: {error}") from error


def _refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise BagError(f"{path} already exists, and is never overwritten: name a new folder")

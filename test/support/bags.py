"""Bags written and read by `rosbags` alone, as another tool would."""

from collections import defaultdict

from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from .lines import gga, nmea, rmc

START_NS = 1749975300 * 10**9  # 2025-06-15 08:15:00 UTC, where the clock of `lines` starts
RAW = "bd_gnss_driver/msg/RawData"
SENTENCE = "nmea_msgs/msg/Sentence"


def drive(epochs, rate=10):
    """The altitude above the ellipsoid counts the epochs."""
    return b"".join(nmea(gga(n / rate, altitude=n + 10), rmc(n / rate)) for n in range(epochs))


def contents(path):
    """For each topic, its (bag time, message) pairs. The types come from the bag itself."""
    topics = defaultdict(list)
    with AnyReader([path]) as reader:
        for connection, time_ns, data in reader.messages():
            topics[connection.topic].append((time_ns, reader.deserialize(data, connection.msgtype)))
    return topics


def write_bag(path, messages, storage="MCAP"):
    """Each is (topic, stamp in ns, content): bytes make a RawData, text makes a Sentence."""
    import numpy

    store = get_typestore(Stores.ROS2_JAZZY)
    store.register(get_types_from_msg("std_msgs/Header header\nuint8[] data", RAW))
    store.register(get_types_from_msg("std_msgs/Header header\nstring sentence", SENTENCE))
    types, connections = store.types, {}
    with Writer(path, version=8, storage_plugin=StoragePlugin[storage]) as writer:
        for number, (topic, stamp_ns, content) in enumerate(messages):
            stamp = types["builtin_interfaces/msg/Time"](*divmod(stamp_ns, 10**9))
            header = types["std_msgs/msg/Header"](stamp, "gps")
            if isinstance(content, bytes):
                message = types[RAW](header, numpy.frombuffer(content, "uint8"))
            else:
                message = header if content is None else types[SENTENCE](header, content)
            kind = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            writer.write(connections[topic], START_NS + number, store.serialize_cdr(message, kind))
    return path

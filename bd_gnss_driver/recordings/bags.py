"""Reading a bag: the receiver's bytes from our `raw` or from NMEA sentences, or any topic."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .bag_files import METADATA, Topic, contents_of, is_storage
from .bag_storage import SQLITE_MAGIC, head, opened
from .definitions import require_rosbags, typestore
from .errors import LogError
from .mcap_records import MCAP_MAGIC

RAW = "bd_gnss_driver/msg/RawData"
SENTENCE = "nmea_msgs/msg/Sentence"
CHOICE = "?topic="
"""`BAG?topic=/name` picks one of several receivers."""

_ROS1_MAGIC = b"#ROSBAG V"
_MAGICS = (MCAP_MAGIC, SQLITE_MAGIC, _ROS1_MAGIC)
_NAMES_SHOWN = 8

_Reads = Iterator[tuple[bytes, int]]
_Messages = Iterator[tuple[Any, int]]
_OnShare = Callable[[float], None] | None


def is_bag(path: str) -> bool:
    """A rosbag2 folder, one of its storage files, or a ROS 1 bag. It may be a damaged one."""
    location, _ = _split(path)
    try:
        if location.is_dir():
            return (location / METADATA).exists() or any(map(is_storage, location.iterdir()))
        return location.is_file() and (is_storage(location) or head(location).startswith(_MAGICS))
    except OSError:
        return False


def read_bag(path: str, on_share: _OnShare = None) -> _Reads:
    """Each read with its stamp in nanoseconds; no bytes mark a break.

    Raises LogError. If part of the bag is lost, it does so after giving all the rest.
    `on_share` is told how much has been read, from 0 to 1, if the bag says how much it holds.
    """
    location, name = _split(path)
    chosen = _choose(location, stored_topics(path, (RAW, SENTENCE)), name)
    for message, recorded_ns in stored_messages(path, chosen, on_share):
        yield payload(message), stamp_of(message) or recorded_ns


def named_topic(path: str) -> str | None:
    return _split(path)[1]


def stored_topics(path: str, wanted_types: tuple[str, ...]) -> set[Topic]:
    """Those with a message. Raises LogError if damage may be why none has a wanted type."""
    location, _ = _split(path)
    with _explaining(location):
        if not _is_ros1(location):
            return _ros2_topics(location, wanted_types)
        from rosbags import rosbag1

        with rosbag1.Reader(location) as reader:
            return {(each.topic, each.msgtype) for each in reader.connections if each.msgcount}


def stored_messages(path: str, topic: Topic, on_share: _OnShare = None) -> _Messages:
    """Each message with the time of its recording. It raises and tells as `read_bag` does."""
    location, _ = _split(path)
    with _explaining(location):
        yield from (_read_ros1 if _is_ros1(location) else _read_ros2)(location, topic, on_share)


def _is_ros1(location: Path) -> bool:
    return location.is_file() and head(location).startswith(_ROS1_MAGIC)


@contextmanager
def _explaining(location: Path) -> Iterator[None]:
    require_rosbags()
    try:
        yield
    except LogError:
        raise
    except OSError as error:
        raise LogError(f"cannot read the bag {location}: {error.strerror or error}") from error
    except Exception as error:
        raise _damaged(location, [_cause(error)]) from error


def payload(message: Any) -> bytes:
    """The bytes on the wire, of a RawData or a Sentence from rosbags or from rclpy."""
    if (sentence := getattr(message, "sentence", None)) is None:
        return bytes(message.data)
    text: str = sentence.rstrip("\r\n")
    try:
        # A short message's checksum is over GBK, which ROS strings cannot hold.
        return text.encode("gbk") + b"\r\n"
    except UnicodeEncodeError:
        return text.encode(errors="replace") + b"\r\n"


def stamp_of(message: Any) -> int:
    stamp = message.header.stamp
    return max(int(stamp.sec) * 1_000_000_000 + int(stamp.nanosec), 0)


def _split(path: str) -> tuple[Path, str | None]:
    location, found, topic = path.rpartition(CHOICE)
    if not found or os.path.exists(path):
        return Path(path), None
    return Path(location), "/" + topic.lstrip("/")


def _read_ros1(location: Path, chosen: Topic, on_share: _OnShare) -> _Messages:
    from rosbags import rosbag1
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.ROS1_NOETIC)
    store.register(get_types_from_msg("std_msgs/Header header\nstring sentence", SENTENCE))
    with rosbag1.Reader(location) as reader:
        connections = [each for each in reader.connections if (each.topic, each.msgtype) == chosen]
        wanted = sum(each.msgcount for each in connections)
        for count, (_, recorded_ns, data) in enumerate(reader.messages(connections), 1):
            if on_share is not None:
                on_share(count / wanted)
            yield store.deserialize_ros1(data, chosen[1]), recorded_ns


def _read_ros2(location: Path, chosen: Topic, on_share: _OnShare) -> _Messages:
    """File by file, since the metadata is written last and so is the first thing to be lost."""
    contents = contents_of(location)
    losses = [f"{name} is missing" for name in contents.missing]
    wanted = contents.counts.get(chosen, 0)
    deserialize = typestore().deserialize_cdr
    count = stamp_ns = 0
    for file in contents.files:
        try:
            with opened(file) as storage:
                for recorded_ns, data in storage.messages(chosen):
                    message = deserialize(data, chosen[1])
                    count, stamp_ns = count + 1, stamp_of(message) or recorded_ns
                    if on_share is not None and wanted:
                        on_share(count / wanted)
                    yield message, recorded_ns
        except (OSError, LogError):
            raise
        except Exception as error:
            losses.append(f"{file.name} breaks off ({_cause(error)})")
    if losses or count < wanted:
        given = f"{count:,} of its {wanted:,}" if count < wanted else f"{count:,}"
        last = f", the last stamped {_moment(stamp_ns)}" if count else ""
        raise _damaged(location, [*losses, f"{given} messages on {chosen[0]} were read{last}"])


def _ros2_topics(location: Path, wanted_types: tuple[str, ...]) -> set[Topic]:
    contents = contents_of(location)
    offered = {each for each, count in contents.counts.items() if count}
    losses = [f"{name} is missing" for name in contents.missing]
    for file in contents.unlisted:
        try:
            with opened(file) as storage:
                offered |= storage.topics()
                # Only reading it all shows whether the topic may have been in a part that is lost.
                if not any(kind in wanted_types for _, kind in offered):
                    deque(storage.messages(("", "")), maxlen=0)
        except (OSError, LogError):
            raise
        except Exception as error:
            losses.append(f"{file.name} breaks off ({_cause(error)})")
    if losses and not any(kind in wanted_types for _, kind in offered):
        raise _damaged(location, [*losses, "no receiver's message is left"])
    return offered


def _cause(error: Exception) -> str:
    """Damage surfaces as the errors of SQLite, zstd, lz4 and struct, besides rosbags' own."""
    return " ".join(str(error).split()).rstrip(".") or type(error).__name__


def _moment(stamp_ns: int) -> str:
    return time.strftime("%Y-%m-%d %H:%M:%S UTC", time.gmtime(stamp_ns // 1_000_000_000))


def _damaged(location: Path, losses: list[str]) -> LogError:
    if len(losses) > _NAMES_SHOWN:
        losses = [*losses[: _NAMES_SHOWN - 1], "...", losses[-1]]
    return LogError(f"the bag {location} is truncated or damaged: {'; '.join(losses)}")


def _choose(location: Path, offered: set[Topic], topic: str | None) -> Topic:
    for kind in (RAW, SENTENCE):
        names = sorted(name for name, each in offered if each == kind and topic in (None, name))
        if len(names) == 1:
            return names[0], kind
        if names:
            raise LogError(
                f"the bag {location} has several receivers' topics ({_listed(names)}): "
                f"pick one with {location}{CHOICE}NAME"
            )
    held = _listed(sorted(name for name, _ in offered)) or "no message at all"
    raise LogError(
        f"the bag {location} has no usable topic{f' named {topic}' if topic else ''}: it takes "
        f"{RAW} (record `raw`) or {SENTENCE}, and it holds {held}"
    )


def _listed(names: list[str]) -> str:
    shown = ", ".join(ascii(name)[1:-1] for name in names[:_NAMES_SHOWN])
    return f"{shown}, ..." if len(names) > _NAMES_SHOWN else shown

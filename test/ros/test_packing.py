"""Our bytes of each message type, against rclpy's own serialiser."""

import math
from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

pytest.importorskip("rclpy")
from rclpy.serialization import deserialize_message, serialize_message
from rosidl_parser import definition

from bd_gnss_driver.recordings import recorder
from bd_gnss_driver.recordings.cdr import Unchanging
from bd_gnss_driver.ros.fusion_topics import FUSION_TOPICS, OPTIONAL_TOPICS, TF_TOPICS
from bd_gnss_driver.ros.message_types import CODEC, message_class
from bd_gnss_driver.ros.topics import TOPICS

TYPES = {topic.type for topic in (TOPICS | FUSION_TOPICS | OPTIONAL_TOPICS | TF_TOPICS).values()}
TYPES |= {"bd_gnss_driver/msg/ShortMessage"}
TEXTS = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=12)


def values_of(kind):
    if isinstance(kind, definition.NamespacedType):
        return messages_of(message_class("/".join(kind.namespaced_name())))
    if isinstance(kind, definition.Array):
        return st.lists(values_of(kind.value_type), min_size=kind.size, max_size=kind.size)
    if isinstance(kind, definition.AbstractSequence):
        return st.lists(values_of(kind.value_type), max_size=3)
    if isinstance(kind, definition.AbstractString):
        return TEXTS
    name = kind.typename
    if name in ("float", "double"):
        numbers = st.floats(width=32 if name == "float" else 64, allow_nan=False)
        # Kilted's messages refuse the very largest float32, since their limit is rounded.
        return numbers.filter(lambda each: not 3.4e38 < abs(each) < 3.5e38) | st.just(math.nan)
    if name == "boolean":
        return st.booleans()
    bits = int(name.rpartition("int")[2])
    low = 0 if name[0] == "u" else -(2 ** (bits - 1))
    return st.integers(low, low + 2**bits - 1)


def messages_of(cls):
    names = cls.get_fields_and_field_types()
    return st.builds(cls, **dict(zip(names, map(values_of, cls.SLOT_TYPES), strict=True)))


def copy_into(plain, message, create):
    for name in message.get_fields_and_field_types():
        value = getattr(message, name)
        if hasattr(value, "SLOT_TYPES"):
            copy_into(getattr(plain, name), value, create)
        elif isinstance(value, list) and value and hasattr(value[0], "SLOT_TYPES"):
            kind = f"{value[0].__module__.partition('.')[0]}/msg/{type(value[0]).__name__}"
            setattr(plain, name, [copy_into(create(kind), each, create) for each in value])
        elif hasattr(value, "tolist") and not isinstance(value, array):
            assert len(getattr(plain, name)) == len(value)
            getattr(plain, name)[:] = value.tolist()
        else:
            setattr(plain, name, value)
    return plain


@pytest.mark.parametrize("name", sorted(TYPES))
@settings(max_examples=25)
@given(data=st.data())
def test_any_message_reads_back_as_rclpy_would_have_written_it(name, data):
    cls = message_class(name)
    message = data.draw(messages_of(cls))
    theirs = serialize_message(message)
    ours = CODEC.packer(name)(copy_into(CODEC.create(name), message, CODEC.create))
    # Fast CDR leaves its padding unwritten, and may add some at the end.
    assert 0 <= len(theirs) - len(ours) < 8 or len(ours) < 24
    assert all(a == b for a, b in zip(ours, theirs, strict=False) if a)
    assert repr(deserialize_message(ours, cls)) == repr(deserialize_message(theirs, cls))
    # The bag writer has its definitions from the .msg files.
    in_bag = copy_into(recorder.create_message(name), message, recorder.create_message)
    assert CODEC.packer(name)(in_bag) == ours


@given(frames=st.lists(TEXTS, min_size=2, max_size=10))
def test_a_sequence_that_is_packed_once_fits_wherever_it_stands(frames):
    name, entry = "bd_gnss_driver/msg/Satellites", CODEC.create("bd_gnss_driver/msg/Satellite")
    entry.system, entry.elevation = "beidou", 45.0
    message = CODEC.create(name)
    message.satellites = Unchanging([entry, entry])
    for message.header.frame_id in frames:
        read = deserialize_message(CODEC.packer(name)(message), message_class(name))
        assert [(each.system, each.elevation) for each in read.satellites] == [("beidou", 45)] * 2

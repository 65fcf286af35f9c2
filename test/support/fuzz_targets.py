"""What must hold for any bytes. `make fuzz` and the seeded property tests both run these."""

import contextlib
import json
import math
import struct
from functools import partial, reduce
from operator import xor

from rclpy.serialization import serialize_message

from bd_gnss_driver.navigation import Navigator, Settings, samples, solutions
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.protocol.declaration import DECLARED
from bd_gnss_driver.protocol.log_frames import LONG, SHORT, UNICORE
from bd_gnss_driver.protocol.messages import MessageJoiner
from bd_gnss_driver.recordings.logs import clean_stream
from bd_gnss_driver.recordings.saved.compression import PackingError
from bd_gnss_driver.ros.convert import Converter, Style
from bd_gnss_driver.ros.fusion_topics import FUSION_TOPICS, OPTIONAL_TOPICS, FusionTopics, Layout
from bd_gnss_driver.ros.outlets import create_message
from bd_gnss_driver.ros.rdss import convert
from bd_gnss_driver.ros.topics import TOPICS, Router
from bd_gnss_driver.terminal.rdss import model, parts
from bd_gnss_driver.terminal.rdss.positions import Position
from bd_gnss_driver.terminal.rdss.slot import Moment
from bd_gnss_driver.terminal.rdss.station import Station
from bd_gnss_driver.terminal.rdss.store import Store
from bd_gnss_driver.terminal.rtcm import Framer

from . import frames, maker_frames
from .corrections import rtcm

START_NS = 1749975300 * 10**9
SAMPLES = [cls.layout.sample.encode("latin-1") for each in DECLARED.values() for cls in each]
ODD_FIELDS = [
    *(b"", b" ", b"0", b"-0", b"-1", b".", b"0.0", b"1e-320", b"1e9", b"1e12", b"1e400", b"nan"),
    *(b"inf", b"30_30.0", b"9999.9", b"9000.0", b"18000.0", b"235960", b"311279", b"65536"),
    *(b"4294967296", b"9" * 30, b"A", b"V", b"N", b"^00", b"\xff\xfe", b'"', b"\xb2"),
]
_RECEIVERS = ("generic", "bd21", "bynav", "casic")


def chunked(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


def with_checksums(data):
    """Mends each line's checksum, or hardly any input would reach a decoder."""
    lines = (line.rpartition(b"*")[0] or line for line in data.splitlines())
    return b"".join(b"%s*%02X\r\n" % (line, reduce(xor, line[1:], 0)) for line in lines if line)


def mutate_fields(data, chance):
    """Changes whole fields and lines, which random bytes would take very long to do."""
    lines = data.splitlines()[-5:]
    if not lines or chance.random() < 0.3:
        lines.insert(chance.randint(0, len(lines)), chance.choice(SAMPLES))
    index = chance.randrange(len(lines))
    fields = (lines[index].rpartition(b"*")[0] or lines[index]).split(b",")
    for _ in range(chance.randint(1, 3)):
        place = chance.randint(1, len(fields))
        fields[place : place + chance.choice((0, 1, 1, 1, 1, 2))] = [chance.choice(ODD_FIELDS)]
    lines[index] = b",".join(fields) + b"*00"
    return b"\r\n".join(lines)


def _finite(*values):
    assert all(map(math.isfinite, values)), values


def _check_fix(fix):
    east, shared, _, _, north, _, _, _, up = map(float, fix.position_covariance)
    _finite(east, shared, north, up)
    assert min(east, north, up) > 0
    assert shared * shared <= east * north
    if fix.status.status < 0:
        assert math.isnan(fix.latitude)
    else:
        assert abs(fix.latitude) <= 90
        assert abs(fix.longitude) <= 180
        assert not math.isinf(fix.altitude)


def _check_vel(vel):
    linear = vel.twist.linear
    _finite(linear.x, linear.y, linear.z)


def _check_imu(imu):
    turn = imu.orientation
    assert math.isclose(math.hypot(turn.x, turn.y, turn.z, turn.w), 1)
    _finite(*imu.orientation_covariance)
    assert min(imu.orientation_covariance[::4]) > 0


def _check_nmea(nmea):
    assert len(nmea.sentence) <= 80
    assert [record.type for record in Parser().feed(nmea.sentence.encode() + b"\r\n")] == ["GGA"]


def _check_odometry(odometry):
    place, turn = odometry.pose.pose.position, odometry.pose.pose.orientation
    _finite(place.x, place.y, place.z, turn.x, turn.y, turn.z, turn.w)
    _finite(*odometry.pose.covariance, *odometry.twist.covariance)


_CHECKS = {
    "fix_gated": _check_fix,
    "local/odom": _check_odometry,
    "fix": _check_fix,
    "vel": _check_vel,
    "heading_imu": _check_imu,
    "nmea": _check_nmea,
    "twist": lambda twist: _finite(*twist.twist.covariance),
}


class _Outlet:
    def __init__(self, name, topic):
        self.message = create_message(topic.type)
        self.wanted = lambda: True
        self._check = _CHECKS.get(name)

    def publish(self):
        serialize_message(self.message)
        if self._check:
            self._check(self.message)


_OUTLETS = {name: _Outlet(name, topic) for name, topic in TOPICS.items()}
_FUSION_OUTLETS = {
    name: _Outlet(name, topic) for name, topic in (FUSION_TOPICS | OPTIONAL_TOPICS).items()
}


def _through_the_station(records):
    station = Station(Store(None), model.Settings("bd21"))
    station.radio.on_connect(0.0)
    for record in records:
        station.on_record(record, START_NS, 1.0)
    station.step(Moment(1e6, 1e9, "boot"), active=True)
    messages = [convert.short_message(each, "gps") for each in station.inbox.unpublished]
    messages.append(convert.rdss_status(station.status(2.0), 2.0, START_NS, "gps"))
    for news in station.news:
        if isinstance(news, Position):
            messages.append(convert.rdss_position(news, "gps"))
            if fix := convert.rdss_fix(news, "gps"):
                _check_fix(fix)
                messages.append(fix)
        else:
            messages.append(convert.rdss_receipts(news.record, START_NS, "gps"))
    for message in messages:
        serialize_message(message)
    station.store.close()
    return list(station.inbox.unpublished)


def stream(data, choice):
    """Any chunking gives the same records; each can be encoded, and converted for ROS."""
    pieces, parser, whole = chunked(data, 1 + choice % 97), Parser(), Parser()
    records = whole.feed(data) + whole.flush()
    assert [record for piece in pieces for record in parser.feed(piece)] + parser.flush() == records
    assert (parser.damage, parser.foreign) == (whole.damage, whole.foreign)
    assert parser.bad_fields == whole.bad_fields
    joiner = MessageJoiner()
    for record in records:
        json.dumps(record.as_dict(), allow_nan=False)
        assert record.encode()
        joiner.add(record)

    settings = Settings(
        receiver=_RECEIVERS[choice % 4],
        time_source="gnss" if choice & 4 else "host",
        heading_offset=90.0 * (choice >> 3 & 3),
    )
    for solution in solutions([data], settings):
        json.dumps(solution.as_dict(), allow_nan=False)
    for sample in samples([data], settings):
        json.dumps(sample.as_dict(), allow_nan=False)
    converter = Converter(create_message, settings, Style())
    router = Router(converter, _OUTLETS)
    layout = Layout(antenna_offset=(1.0, 0.5, 2.0), projection="utm" if choice & 1 else "enu")
    fusion = FusionTopics(converter, _FUSION_OUTLETS, layout).handlers

    def on_part(part, epoch):
        router.on_part(part, epoch)
        if part in fusion:
            fusion[part](epoch)

    navigator = Navigator(on_part, settings, None, router.on_records)
    for number, piece in enumerate([*pieces, b""]):
        navigator.feed(piece, START_NS + number * choice * 10**6)
    if any(type(record).__module__.count("rdss") for record in records):
        _through_the_station(records)


def sentences(data, choice):
    stream(with_checksums(data), choice)


def binary_frames(data, choice):
    """Gives the bytes a header, a length and a checksum that hold."""
    header = b"$BDXST" if choice & 1 else b"$BDXSD"
    if choice & 1:
        content = data[9:210]
        body = data[:9].ljust(9, b"\0") + (8 * len(content)).to_bytes(2, "big") + content + b"\0"
    else:
        body = data[:20].ljust(20, b"\0")
    frame = header + (len(body) + 9).to_bytes(2, "big") + body
    aiding = b"\x55\xaa\x01\x29" + data[:41].ljust(41, b"\0")
    stream(b"".join(each + bytes([reduce(xor, each)]) for each in (frame, aiding)), choice)


def _bodies(envelope, make, header_bytes):
    for message_id, form in envelope.classes.items():
        (sample,) = Parser().feed(next(iter(form.forms.values())).layout.sample.encode() + b"\n")
        fields = {name: value for name, value in sample.as_dict().items() if name != "type"}
        yield partial(make, message_id), form(**fields).encode()[header_bytes:-4]


_LOG_BODIES = [
    *_bodies(LONG, frames.novatel, 28),
    *_bodies(SHORT, frames.short, 12),
    *_bodies(UNICORE, frames.unicore, 24),
    (partial(frames.casic, 1, 3), struct.pack("<IBB10xdd48x", 0, 7, 7, 114.25, 30.5)),
]
_CASIC_TIME = frames.casic(1, 16, struct.pack("<14xH8B", 2025, 6, 15, 8, 15, 0, 7, 0, 3))


def binary_logs(data, choice):
    """Each stretch of the bytes overwrites part of a log's body, and the frame's check holds."""
    logs = []
    for index, change in enumerate(chunked(data, 10)[:12]):
        make, body = _LOG_BODIES[(choice + index * change[-1]) % len(_LOG_BODIES)]
        at, patch = change[0] % len(body), change[2 : 2 + change[-1] % 9]
        logs.append(make((body[:at] + patch + body[at + len(patch) :])[: len(body)]))
    stream(b"".join(logs) + _CASIC_TIME, choice)


def _changed_frames(intact, head_bytes, check_bytes, make, data, choice):
    """Each stretch of the bytes overwrites, cuts or lengthens a body, and the check holds."""
    changed = []
    for index, change in enumerate(chunked(data, 10)[:16]):
        frame = intact[(choice + index * change[-1]) % len(intact)]
        body = frame[head_bytes : len(frame) - check_bytes]
        at, patch = change[0] % len(body), change[2 : 2 + change[-1] % 9]
        body = body[:at] + patch + (body[at + len(patch) :] if change[-1] < 240 else b"")
        changed.append(make(body, frame))
    stream(b"".join([*intact[:1], *changed]), choice)


def ubx_messages(data, choice):
    def make(body, frame):
        return frames.ubx(body, int.from_bytes(frame[2:4], "big"))

    _changed_frames(maker_frames.UBX_SAMPLES, 6, 2, make, data, choice)


def sbf_blocks(data, choice):
    def make(body, frame):
        return frames.sbf(body, int.from_bytes(frame[4:6], "little") & 0x1FFF)

    _changed_frames(maker_frames.SBF_SAMPLES, 8, 0, make, data, choice)


_FRAME_MAKERS = (
    *(partial(make, 9999) for make in (frames.novatel, frames.short, frames.unicore)),
    *(partial(frames.ubx, message_id=0x0215), partial(frames.sbf, number=4027), frames.rtcm_1005),
)


def framing(data, choice):
    """No byte inside a good frame starts a sentence, and no cut-off frame costs its neighbours."""
    frame, good = _FRAME_MAKERS[choice % 6](data[:250]), frames.novatel(42, frames.bestpos_body())
    parser = Parser()
    wires = [record.wire for record in parser.feed(good + frame + good)]
    assert wires == ([good, good] if parser.foreign else [good, frame, good])
    # Other makers' checks are short enough for a fuzzer to make the neighbour's bytes fit them.
    cut = _FRAME_MAKERS[choice % 3](bytes(len(data[:250])))[: choice % 16]
    assert [each.wire for each in parser.feed(cut + good * 2) + parser.flush()] == [good] * 2
    stream(cut + good + data, choice)


def corrections(data, choice):
    """Whatever comes first, a good frame comes out, and nothing but good frames."""
    framer, pieces = Framer(), chunked(data + rtcm(data[:choice]), 1 + choice)
    found = [each for piece in pieces for each in framer.feed(piece)]
    assert found
    assert found == [rtcm(each[3:-3]) for each in found]


def log_forms(data, choice):
    with contextlib.suppress(PackingError):
        for chunk in clean_stream(chunked(data, 1 + 8 * choice)):
            assert chunk


def split_messages(data, choice):
    """A split message joins again, and a stranger's parts lose no byte."""

    def received(payloads):
        lines = (b"$BDTXR,1,0123456,2,,A4" + each.hex().upper().encode() for each in payloads)
        records = Parser().feed(with_checksums(b"\n".join(lines)))
        return [message.data for message in _through_the_station(records)]

    with contextlib.suppress(model.Refused):
        if data and not parts.read_part(data):
            assert received(parts.split(data, 12 + choice)[::-1]) == [data]
    strangers = [each for each in data.split(b"|") if each]
    delivered = b"".join(received(strangers))
    for each in strangers:
        assert (part.piece if (part := parts.read_part(each)) else each) in delivered


TARGETS = (
    *(sentences, stream, binary_frames, binary_logs, ubx_messages, sbf_blocks, framing),
    *(corrections, log_forms, split_messages),
)

"""CASIC's binary messages."""

import struct
from typing import Any

from .. import binary as b
from .. import fields as f
from .. import survey_fields as s
from .._packed import message
from ..declaration import Sentence
from ..envelopes import Envelope

_HEAD = struct.Struct("<2xHBB")


class _Frame(Envelope):
    maker, sync, head_bytes, longest_body = "CASIC", b"\xba\xce", _HEAD.size, 2048
    header = (b.padding(_HEAD.size),)
    advice = "Turn on GGA, or NAV-PV together with NAV-TIMEUTC"
    signature = slice(0, _HEAD.size)

    def read_head(self, data: bytes) -> tuple[int, int, int] | None:
        body_bytes, group, number = _HEAD.unpack_from(data)
        return None if body_bytes % 4 else (group << 8 | number, _HEAD.size, body_bytes)

    def write_head(self, frame: bytearray, message_id: int, body_bytes: int) -> None:
        struct.pack_into("<HBB", frame, 2, body_bytes, *divmod(message_id, 256))

    def check(self, data: bytes) -> int:
        # Real frames sum the class and id as they stand; the specification swaps them.
        total: int = sum(struct.unpack_from(f"<{len(data) // 4}I", data, 2))
        return total & 0xFFFFFFFF

    def name(self, message_id: int) -> str:
        return f"CASIC {message_id >> 8:02X}-{message_id & 0xFF:02X}"


_FRAME = _Frame()


def _run_time() -> Any:
    return b.u32(f.integer("since start-up; equal in one epoch", "ms", high=0xFFFFFFFF))


def _byte(meaning: str, high: int = 255) -> Any:
    return b.u8(f.integer(meaning, high=high))


def _variance(meaning: str, unit: str) -> Any:
    return b.f32(f.number(meaning, unit, low=0, high=1e30))


@message(_FRAME, "NAV-PV", 0x0103)
class NavPV(Sentence):
    """Position and velocity. Its time is that of the NAV-TIMEUTC with the same `run_time`."""

    run_time: int | None = _run_time()
    position_status: int | None = _byte(
        "0 none, 1 supplied from outside, 2 rough, 3 last value held, 4 dead reckoning, "
        "5 quick mode, 6 2-D, 7 3-D, 8 satellites with dead reckoning"
    )
    velocity_status: int | None = _byte("as `position_status`")
    systems: int | None = _byte("bit 0 GPS, bit 1 BeiDou, bit 2 GLONASS")
    satellites_used: int | None = b.u8(s.satellites())
    gps_satellites: int | None = b.u8(s.satellites())
    beidou_satellites: int | None = b.u8(s.satellites())
    glonass_satellites: int | None = b.u8(s.satellites())
    reserved: int | None = _byte("as sent")
    pdop: float | None = b.f32(f.minor(f.magnitude("position dilution of precision")))
    longitude: float | None = b.f64(s.decimal_longitude())
    latitude: float | None = b.f64(s.decimal_latitude())
    height: float | None = b.f32(s.height("above the ellipsoid"))
    geoid_separation: float | None = b.f32(s.separation())
    horizontal_variance: float | None = _variance("of the position", "m^2")
    vertical_variance: float | None = _variance("of the position", "m^2")
    velocity_north: float | None = b.f32(f.minor(s.velocity("north")))
    velocity_east: float | None = b.f32(f.minor(s.velocity("east")))
    velocity_up: float | None = b.f32(f.minor(s.velocity("up")))
    speed: float | None = b.f32(f.minor(f.magnitude("in three dimensions", "m/s")))
    ground_speed: float | None = b.f32(f.minor(f.magnitude("over ground", "m/s")))
    course: float | None = b.f32(f.minor(f.bearing("over ground, from true north")))
    speed_variance: float | None = _variance("of the ground speed", "(m/s)^2")
    course_variance: float | None = _variance("1e6 at rest", "degree^2")


@message(_FRAME, "NAV-TIMEUTC", 0x0110)
class NavTimeUTC(Sentence):
    """UTC time and date."""

    run_time: int | None = _run_time()
    time_variance: float | None = _variance("times the square of the speed of light", "m^2")
    remainder: float | None = b.f32(f.minor(f.number("after rounding to the millisecond", "ms")))
    millisecond: int | None = b.u16(f.integer("UTC", high=999))
    year: int | None = b.u16(f.integer("UTC", high=9999))
    month: int | None = _byte("UTC", 12)
    day: int | None = _byte("UTC", 31)
    hour: int | None = _byte("UTC", 23)
    minute: int | None = _byte("UTC", 59)
    second: int | None = _byte("UTC", 60)
    valid: int | None = _byte("bit 0 time of week, bit 1 week, bit 2 leap seconds")
    source: int | None = _byte("0 GPS, 1 BeiDou, 2 GLONASS")
    date_status: int | None = _byte(
        "0 invalid, 1 supplied from outside, 2 from one satellite, 3 from several"
    )

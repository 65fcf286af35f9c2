"""The binary frames in which a command terminal passes on its subordinates' traffic.

Each is its name, a length that counts from `$`, the fields with the high byte first, and an XOR.
"""

import dataclasses
from collections.abc import Mapping
from typing import ClassVar

from .. import fields as f
from ..checksums import xor
from ..declaration import FRAMINGS, Framing, Layout, Sentence
from . import rdss_fields as r
from .rdss_fields import Carrier

_POSITION, _MESSAGE = b"$BDXSD", b"$BDXST"
_POSITION_LENGTH = 29  # one less at high altitude
_MESSAGE_OVERHEAD = 21
_LONGEST_CONTENT = 210  # bytes, which is 1680 bits
_COARSE, _EMERGENCY, _AMBIGUOUS, _HIGH = 0x80, 0x40, 0x20, 0x10
_CODE = 0x20

# The largest value of the byte at each offset. Text after a false header breaks these at once.
_LONGITUDE_BYTES, _LATITUDE_BYTES, _TIME_BYTES = (180, 59, 59, 9), (90, 59, 59, 9), (23, 59, 60, 99)
_POSITION_BYTES = {6: 0, 7: _POSITION_LENGTH} | dict(
    enumerate(_TIME_BYTES + _LONGITUDE_BYTES + _LATITUDE_BYTES, start=12)
)
_MESSAGE_BYTES = {6: 0, 7: _MESSAGE_OVERHEAD + _LONGEST_CONTENT, 15: 23, 16: 59, 17: 6}


def _exceeds(data: bytes, limits: Mapping[int, int]) -> bool:
    return any(data[offset] > limit for offset, limit in limits.items() if offset < len(data))


def _number(data: bytes) -> int:
    return int.from_bytes(data, "big")


def _field(value: int | None, size: int) -> bytes:
    if value is None or not 0 <= value < 256**size:
        raise ValueError(f"{value} does not fit {size} bytes")
    return value.to_bytes(size, "big")


def _framed(name: bytes, body: bytes) -> bytes:
    summed = name + _field(len(name) + len(body) + 3, 2) + body
    return summed + bytes([xor(summed)])


def _check_sum(data: bytes) -> None:
    if xor(data):
        raise ValueError("wrong checksum")


def _read_angle(data: bytes, limit: int) -> float:
    degrees = (((data[0] * 60 + data[1]) * 60 + data[2]) * 10 + data[3]) / 36000
    if degrees > limit:
        raise ValueError(f"{degrees} is beyond {limit} degrees")
    return degrees


def _write_angle(degrees: float | None, limit: int) -> bytes:
    if degrees is None or not 0 <= degrees <= limit:
        raise ValueError(f"{degrees} is not from 0 to {limit} degrees")
    tenths = round(degrees * 36000)
    return bytes([tenths // 36000, tenths // 600 % 60, tenths // 10 % 60, tenths % 10])


def _read_signed(data: bytes, bits: int) -> int:
    sign, size = divmod(_number(data), 1 << bits)
    if sign > 1:
        raise ValueError(f"the sign is {sign}")
    return -size if sign else size


def _write_signed(value: int | None, bits: int) -> bytes:
    if value is None or abs(value) >> bits:
        raise ValueError(f"{value} does not fit {bits} bits and a sign")
    return _field((value < 0) << bits | abs(value), 2)


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class XSD(Sentence):
    """A subordinate's position, in a binary frame."""

    type: ClassVar[str] = "XSD"
    layout: ClassVar[Layout] = Layout(talker="BD")

    address: int | None = r.address("of the subordinate")
    coarse: bool | None = f.flag("accurate to 100 m, not to 20 m")
    emergency: bool | None = f.flag("an emergency request")
    ambiguous: bool | None = f.flag("one of several solutions")
    high_altitude: bool | None = r.high_altitude()
    time: float | None = f.time_of_day()
    longitude: float | None = f.longitude("east")
    latitude: float | None = f.latitude("north")
    height: int | None = f.integer("above the ellipsoid", "m", low=-16383, high=2**24 - 1)
    height_anomaly: int | None = f.integer("none at high altitude", "m", low=-255, high=255)

    def encode(self) -> bytes:
        flags = {
            _COARSE: self.coarse,
            _EMERGENCY: self.emergency,
            _AMBIGUOUS: self.ambiguous,
            _HIGH: self.high_altitude,
        }
        if self.time is None:
            raise ValueError("XSD needs a time")
        clock = f.write_time(self.time).replace(".", "")
        body = _field(self.address, 3) + bytes([sum(bit for bit, on in flags.items() if on)])
        body += bytes(int(clock[index : index + 2]) for index in (0, 2, 4, 6))
        body += _write_angle(self.longitude, 180) + _write_angle(self.latitude, 90)
        if self.high_altitude:
            return _framed(_POSITION, body + _field(self.height, 3))
        heights = _write_signed(self.height, 14) + _write_signed(self.height_anomaly, 8)
        return _framed(_POSITION, body + heights)


def _measure_position(data: bytes) -> int | None:
    if _exceeds(data, _POSITION_BYTES) or (len(data) > 7 and data[7] < _POSITION_LENGTH - 1):
        return 0
    if len(data) > 11 and (
        data[11] & 0x0F or (data[7] < _POSITION_LENGTH and not data[11] & _HIGH)
    ):
        return 0
    return data[7] if len(data) > max(_POSITION_BYTES) else None


def _decode_position(data: bytes) -> XSD:
    _check_sum(data)
    flags, heights = data[11], data[24:-1]
    height = anomaly = None
    if not flags & _HIGH:
        height, anomaly = _read_signed(heights[:2], 14), _read_signed(heights[2:], 8)
    elif len(heights) == 3:
        # With a fourth byte, nothing says at which end the padding is.
        height = _number(heights)
    return XSD(
        address=_number(data[8:11]),
        coarse=bool(flags & _COARSE),
        emergency=bool(flags & _EMERGENCY),
        ambiguous=bool(flags & _AMBIGUOUS),
        high_altitude=bool(flags & _HIGH),
        time=f.read_time("{:02d}{:02d}{:02d}.{:02d}".format(*data[12:16])),
        longitude=_read_angle(data[16:20], 180),
        latitude=_read_angle(data[20:24], 90),
        height=height,
        height_anomaly=anomaly,
    )


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class XST(Carrier):
    """A subordinate's message, in a binary frame. The order of its fields is inferred."""

    type: ClassVar[str] = "XST"
    layout: ClassVar[Layout] = Layout(talker="BD")

    recipient: int | None = r.address("card")
    category: int | None = f.integer("as it came; 0x20 is inferred to mean code", high=255)
    sender: int | None = r.address("card")
    hour: int | None = f.integer("of sending, in an unstated zone", high=23)
    minute: int | None = f.integer("of sending", high=59)
    bits: int | None = f.integer("the length of the content", "bit", high=8 * _LONGEST_CONTENT)
    content: bytes = f.declare(f.Kind(bytes.fromhex, lambda v: (v.hex(),), "as on the air"), b"")
    crc_failed: bool | None = f.flag("the terminal found the content damaged")

    @property
    def data(self) -> bytes:
        # Chinese may start with the same byte, but holds none below A1.
        chinese = not (self.category or 0) & _CODE and min(self.content, default=0) >= 0xA1
        if chinese and len(self.content) % 2 == 0:
            return self.content
        return self.content.removeprefix(bytes.fromhex(r.MIXED_PREFIX))

    def encode(self) -> bytes:
        body = _field(self.recipient, 3) + _field(self.category, 1) + _field(self.sender, 3)
        body += _field(self.hour, 1) + _field(self.minute, 1) + _field(self.bits, 2)
        frame = _framed(_MESSAGE, body + self.content + bytes([bool(self.crc_failed)]))
        if not _measure_message(frame):
            raise ValueError("XST has an impossible time, or a length that is not its content's")
        return frame


def _measure_message(data: bytes) -> int | None:
    if _exceeds(data, _MESSAGE_BYTES) or (len(data) > 7 and data[7] < _MESSAGE_OVERHEAD):
        return 0
    if len(data) < 19:
        return None
    return data[7] if data[7] == _MESSAGE_OVERHEAD + (_number(data[17:19]) + 7) // 8 else 0


def _decode_message(data: bytes) -> XST:
    _check_sum(data)
    return XST(
        recipient=_number(data[8:11]),
        category=data[11],
        sender=_number(data[12:15]),
        hour=data[15],
        minute=data[16],
        bits=_number(data[17:19]),
        content=data[19:-2],
        crc_failed=bool(data[-2]),
    )


FRAMINGS.append(Framing(_POSITION, _POSITION_LENGTH, _measure_position, _decode_position))
FRAMINGS.append(
    Framing(_MESSAGE, _MESSAGE_OVERHEAD + _LONGEST_CONTENT, _measure_message, _decode_message)
)

"""Finds whole, intact RTCM 3 frames in a stream of corrections, and reads what they are."""

from ..protocol.checksums import crc24q_holds

_PREAMBLE = b"\xd3"
_HEADER, _CRC = 3, 3
_CRC24Q = 0x1864CFB

BASE_POSITIONS = frozenset({1005, 1006})
OBSERVATIONS = frozenset(
    {*range(1001, 1005), *range(1009, 1013)}
    | {system + kind for system in range(1070, 1140, 10) for kind in range(1, 8)}
)
_STATION_BYTES = 19  # of message 1005, with which 1006 begins
_COORDINATE_BITS = 38
_COORDINATE_SHIFTS = (80, 40, 0)  # of X, Y and Z, from the end of those bytes
_STEPS_IN_A_METRE = 10_000


def encode_frame(payload: bytes) -> bytes:
    start = _PREAMBLE + len(payload).to_bytes(2, "big") + payload
    remainder = int.from_bytes(start + bytes(_CRC), "big")
    while (excess := remainder.bit_length() - _CRC24Q.bit_length()) >= 0:
        remainder ^= _CRC24Q << excess
    return start + remainder.to_bytes(_CRC, "big")


def message_type(frame: bytes) -> int | None:
    """None for an empty frame, with which some casters keep a connection alive."""
    if len(frame) < _HEADER + 2 + _CRC:
        return None
    return int.from_bytes(frame[_HEADER : _HEADER + 2], "big") >> 4


def is_from_base(frame: bytes) -> bool:
    """Whether it holds observations or a base's position."""
    return (number := message_type(frame)) in OBSERVATIONS or number in BASE_POSITIONS


def base_position(frame: bytes) -> tuple[float, float, float] | None:
    """The base's antenna in ECEF metres, if the frame gives it."""
    station = frame[_HEADER:-_CRC][:_STATION_BYTES]
    if message_type(frame) not in BASE_POSITIONS or len(station) < _STATION_BYTES:
        return None
    bits, half = int.from_bytes(station, "big"), 1 << _COORDINATE_BITS - 1
    x, y, z = (
        (((bits >> shift) + half) % (2 * half) - half) / _STEPS_IN_A_METRE
        for shift in _COORDINATE_SHIFTS
    )
    # A base that has not surveyed itself yet sends zeros.
    return (x, y, z) if x or y or z else None


def encode_base_position(position: tuple[float, float, float]) -> bytes:
    """Message 1005 of station 0, from ECEF metres."""
    bits = 1005 << _STATION_BYTES * 8 - 12
    for metres, shift in zip(position, _COORDINATE_SHIFTS, strict=True):
        bits |= round(metres * _STEPS_IN_A_METRE) % (1 << _COORDINATE_BITS) << shift
    return encode_frame(bits.to_bytes(_STATION_BYTES, "big"))


class Framer:
    """Holds back less than one frame."""

    def __init__(self) -> None:
        self.skipped_bytes = 0
        """Those that were part of no intact frame."""
        self.leading_bytes: int | None = None
        """Those of them that came before the first frame, once there is one."""
        self._pending = b""

    def feed(self, data: bytes) -> list[bytes]:
        buffer = self._pending + data
        frames = []
        used = position = 0
        unfinished: int | None = None
        while (start := buffer.find(_PREAMBLE, position)) >= 0:
            position = start + 1
            header = buffer[position : start + _HEADER]
            if header and header[0] > 3:
                continue
            end = start + _HEADER + int.from_bytes(header, "big") + _CRC
            if end > len(buffer):
                # The search goes on, so that a false header holds no good frame back.
                unfinished = start if unfinished is None else unfinished
            elif crc24q_holds(frame := buffer[start:end]):
                frames.append(frame)
                self.skipped_bytes += start - used
                if self.leading_bytes is None:
                    self.leading_bytes = self.skipped_bytes
                used = position = end
                unfinished = None
        kept = len(buffer) if unfinished is None else unfinished
        self.skipped_bytes += kept - used
        self._pending = buffer[kept:]
        return frames

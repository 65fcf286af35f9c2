"""The binary frames of logs: NovAtel's long and short headers, and Unicore's."""

import struct

from . import binary as b
from .checksums import crc32
from .envelopes import Envelope
from .log_fields import TIME_STATUS

_UNKNOWN_TIME = 20
_TIME = (
    b.Column("week", b.Packing("H", filler=0)),
    b.Column("seconds", b.Packing("I", lambda ms: ms / 1000, lambda s: round(s * 1000), 0)),
)
_TIME_STATUS = b.Column("time_status", b.words("B", TIME_STATUS, _UNKNOWN_TIME))
_PORTS = {32: "COM1", 64: "COM2", 96: "COM3", 160: "SPECIAL", 192: "THISPORT"}
_LONG_HEAD, _SHORT_HEAD, _UNICORE_HEAD = map(struct.Struct, ("<3xBHBxH", "<3xBH", "<4xHH"))
_LONG_HEADER = 28
# The same id stands for a reply to a command, and for a log of the second antenna. Neither may
# pass for the log itself, so these bits of the message type count as part of the id.
_REPLY, _SECOND_ANTENNA = 0x80, 0x01


class _LogFrame(Envelope):
    maker = "NovAtel"
    longest_body = 16384  # raw measurements of some 350 signals
    signature = slice(0, 6)

    def check(self, data: bytes) -> int:
        return crc32(data)


class _Long(_LogFrame):
    sync, head_bytes = b"\xaa\x44\x12", _LONG_HEAD.size
    header = (
        b.padding(7),
        b.Column("port", b.words("B", _PORTS, 0)),
        b.padding(2),
        b.Column("sequence", b.Packing("H", filler=0)),
        b.Column("idle", b.converted("B", lambda halves: halves / 2, lambda idle: round(2 * idle))),
        _TIME_STATUS,
        *_TIME,
        b.Column("receiver_status", b.hex_digits("I")),
        b.Column("header_reserved", b.hex_digits("H")),
        b.Column("version", b.words("H", {}, 0)),
    )

    def read_head(self, data: bytes) -> tuple[int, int, int] | None:
        header_bytes, message_id, kind, body_bytes = _LONG_HEAD.unpack_from(data)
        if not _LONG_HEADER <= header_bytes <= 2 * _LONG_HEADER:
            return None
        return message_id | (kind & (_REPLY | _SECOND_ANTENNA)) << 16, header_bytes, body_bytes

    def write_head(self, frame: bytearray, message_id: int, body_bytes: int) -> None:
        struct.pack_into("<BH", frame, 3, _LONG_HEADER, message_id)
        struct.pack_into("<H", frame, 8, body_bytes)

    def name(self, message_id: int) -> str:
        kind, number = divmod(message_id, 1 << 16)
        remark = " reply" if kind & _REPLY else " of the second antenna" if kind else ""
        return super().name(number) + remark


class _Short(_LogFrame):
    sync, head_bytes, longest_body = b"\xaa\x44\x13", _SHORT_HEAD.size, 255
    header = (b.padding(6), *_TIME)

    def read_head(self, data: bytes) -> tuple[int, int, int] | None:
        body_bytes, message_id = _SHORT_HEAD.unpack_from(data)
        return message_id, 12, body_bytes

    def write_head(self, frame: bytearray, message_id: int, body_bytes: int) -> None:
        struct.pack_into("<BH", frame, 3, body_bytes, message_id)


class _Unicore(_LogFrame):
    maker, sync, head_bytes = "Unicore", b"\xaa\x44\xb5", _UNICORE_HEAD.size
    signature = slice(4, 10)
    header = (
        b.padding(3),
        b.Column("idle", b.Packing("B", float, round, 0)),
        b.padding(4),
        b.Column("time_system", b.words("B", {0: "GPS", 1: "BDS"}, 0)),
        b.Column("time_status", b.words("B", TIME_STATUS | {201: "UNKNOWN"}, 201)),
        *_TIME,
        b.Column("version", b.words("I", {}, 0)),
        b.Column("header_reserved", b.words("B", {}, 0)),
        b.Column("leap_seconds", b.Packing("B", filler=0)),
        b.Column("output_delay", b.Packing("H", filler=0)),
    )

    def read_head(self, data: bytes) -> tuple[int, int, int] | None:
        message_id, body_bytes = _UNICORE_HEAD.unpack_from(data)
        return message_id, 24, body_bytes

    def write_head(self, frame: bytearray, message_id: int, body_bytes: int) -> None:
        struct.pack_into("<HH", frame, 4, message_id, body_bytes)


LONG, SHORT, UNICORE = _Long(), _Short(), _Unicore()

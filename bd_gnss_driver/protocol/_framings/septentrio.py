"""Septentrio's SBF block. Its check stands in its header, and its length is that of the whole."""

import binascii
import struct

from ..binary import Column, converted, padding
from ..envelopes import Envelope

_HEAD = struct.Struct("<4xHH")
_NUMBER_BITS = 0x1FFF
# Two sync bytes come about by chance, and a false header holds up what follows for as long as it
# claims. So the number is tested too.
_NUMBERS = range(4000, 6000)


class _Frame(Envelope):
    maker, sync, head_bytes, longest_body = "SBF", b"$@", _HEAD.size, 8184
    header = (
        padding(5),
        Column("revision", converted("B", lambda byte: byte >> 5, lambda revision: revision << 5)),
        padding(2),
    )
    signature = slice(4, 8)
    check_bytes, alignment = 0, 4
    advice = "Turn on PVTGeodetic with setSBFOutput"
    families = ("septentrio",)

    def read_head(self, data: bytes) -> tuple[int, int, int] | None:
        block, length = _HEAD.unpack_from(data)
        number = block & _NUMBER_BITS
        is_plausible = number in _NUMBERS and length >= _HEAD.size and not length % self.alignment
        return (number, _HEAD.size, length - _HEAD.size) if is_plausible else None

    def write_head(self, frame: bytearray, message_id: int, body_bytes: int) -> None:
        struct.pack_into("<HH", frame, 4, frame[5] << 8 | message_id, len(frame))

    def check(self, data: bytes) -> int:
        return binascii.crc_hqx(data[4:], 0)

    def holds(self, frame: bytes) -> bool:
        return self.check(frame) == int.from_bytes(frame[2:4], "little")

    def sealed(self, frame: bytes) -> bytes:
        return self.sync + self.check(frame).to_bytes(2, "little") + frame[4:]


SBF = _Frame()

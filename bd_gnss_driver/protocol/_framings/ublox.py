"""u-blox's UBX frame. A message id is its class and its number, as in 0x0107."""

import struct
from itertools import accumulate

from ..binary import padding
from ..envelopes import Envelope

_HEAD = struct.Struct("<2xBBH")
# Two sync bytes come about by chance, and a false header holds up what follows for as long as it
# claims. So the class is tested too.
_CLASSES = frozenset(bytes.fromhex("01 02 03 04 05 06 09 0A 0B 0C 0D 10 13 21 27 28 29"))


class _Frame(Envelope):
    maker, sync, head_bytes, longest_body = "UBX", b"\xb5\x62", _HEAD.size, 8184
    header = (padding(_HEAD.size),)
    signature = slice(0, 4)
    check_bytes, has_polls = 2, True
    advice = "Turn on NAV-PVT or GGA"
    families = ("ublox", "ublox_commands")

    def read_head(self, data: bytes) -> tuple[int, int, int] | None:
        group, number, body_bytes = _HEAD.unpack_from(data)
        return (group << 8 | number, _HEAD.size, body_bytes) if group in _CLASSES else None

    def write_head(self, frame: bytearray, message_id: int, body_bytes: int) -> None:
        struct.pack_into("<BBH", frame, 2, *divmod(message_id, 256), body_bytes)

    def check(self, data: bytes) -> int:
        summed = data[2:]
        return sum(summed) & 0xFF | (sum(accumulate(summed)) & 0xFF) << 8

    def name(self, message_id: int) -> str:
        return f"UBX {message_id >> 8:02X}-{message_id & 0xFF:02X}"


UBX = _Frame()

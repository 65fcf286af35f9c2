"""What a card allows."""

from typing import NamedTuple

from ...protocol.sentences.rdss_bds3 import ICP
from ...protocol.sentences.rdss_fields import Coding
from ...protocol.sentences.rdss_terminal import ICI

# Bits in one message, by level.
_PLAIN = (110, 408, 628, 848)
_ENCRYPTED = (140, 360, 580, 1680)
_BDS3 = (692, 1835, 3883, 7979, 14000)
EXPRESS_BITS = 188
MOST_BITS = _BDS3[-1]
USUAL_BITS = {"bd21": _PLAIN[2], "bd3": _BDS3[0]}
"""What a message is split for while the card is not known."""
USUAL_INTERVAL = 60.0

_LARGEST_BDS2_ADDRESS = 2**21 - 1
_CHINESE_BITS = 14


class Card(NamedTuple):
    address: int
    broadcast_address: int
    interval: float
    level: int
    encrypted: bool
    bits: int


def read_card(record: ICI | ICP) -> Card | None:
    """None for the placeholders that stand for no card."""
    address, level = record.address, record.level or 0
    if not address or (address == _LARGEST_BDS2_ADDRESS and not level):
        return None
    encrypted = isinstance(record, ICI) and bool(record.encrypted)
    table: tuple[int, ...] = _ENCRYPTED if encrypted else _PLAIN
    if isinstance(record, ICP) or address > _LARGEST_BDS2_ADDRESS or level == len(_BDS3):
        table = _BDS3
        if isinstance(record, ICI) and record.level == 0:
            level = len(_BDS3)  # the field of 2.1 has no level 5
    # For a level that no table has, the smallest size is the only safe one.
    bits = table[level - 1] if 1 <= level <= len(table) else table[0]
    interval = record.interval or USUAL_INTERVAL
    return Card(address, record.broadcast_address or 0, interval, level, encrypted, bits)


def capacity(bits: int, coding: Coding, express: bool = False) -> int:
    """Bytes of payload. Mixed coding spends one on its A4."""
    if express:
        bits = min(bits, EXPRESS_BITS)
    if coding is Coding.CHINESE:
        return bits // _CHINESE_BITS * 2
    return bits // 8 - (coding is Coding.MIXED)


def bits_for(payload_limit: int) -> int:
    """The size that holds so many bytes in mixed coding."""
    return (payload_limit + 1) * 8

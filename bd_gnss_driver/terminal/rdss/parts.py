"""Long messages as numbered parts: `[TAG:2/3]` and a piece of the payload.

The tag is a checksum of the whole payload, so parts of different messages never join. The parts of
a confirmed message have no such header: their own tags number them.
"""

import re
import string
import zlib
from collections.abc import Sequence
from typing import NamedTuple

from ._tags import MOST_TAGGED_PARTS, SERIALS, read_tag, tag_size, widened
from .model import Refused

MOST_PARTS = 99

_DIGITS = string.digits + string.ascii_uppercase
_TAG_LENGTH = 4
_HEADER = re.compile(rb"\[([0-9A-Z]{4}):([1-9][0-9]?)/([1-9][0-9]?)\]").match
_FULL_WIDTH_RUN = re.compile(rb"(?:\xa3[\xa1-\xfe]){1,12}").match


class Part(NamedTuple):
    tag: bytes
    number: int
    total: int
    piece: bytes

    @property
    def confirmed(self) -> bool:
        return self.tag.startswith(b"^")


def _tag(payload: bytes) -> bytes:
    crc = zlib.crc32(payload)
    places = reversed(range(_TAG_LENGTH))
    return "".join(_DIGITS[crc // 36**place % 36] for place in places).encode()


def _header(tag: bytes, number: int, total: int, full_width: bool) -> bytes:
    header = b"[%s:%d/%d]" % (tag, number, total)
    return widened(header) if full_width else header


def _characters(payload: bytes) -> list[bytes]:
    try:
        payload.decode("gbk")
    except UnicodeDecodeError:
        return re.findall(b".", payload, re.DOTALL)
    return re.findall(rb"[\x81-\xfe].|.", payload, re.DOTALL)


def _pieces(characters: Sequence[bytes], room: int, most: int) -> list[bytes]:
    """Empty unless they fit into 2 to `most` pieces."""
    pieces = [b""]
    for character in characters:
        if len(pieces[-1]) + len(character) > room:
            pieces.append(b"")
        pieces[-1] += character
    fit = 1 < len(pieces) <= most and all(0 < len(piece) <= room for piece in pieces)
    return pieces if fit else []


def split_for_tags(payload: bytes, capacity: int, *, full_width: bool = False) -> list[bytes]:
    """As `split`, but it adds no headers, and leaves room for a tag in each part."""
    if len(payload) + tag_size(False, full_width) <= capacity:
        return [payload]
    characters = _characters(payload) if len(payload) <= MOST_TAGGED_PARTS * capacity else []
    if pieces := _pieces(characters, capacity - tag_size(True, full_width), MOST_TAGGED_PARTS):
        return pieces
    raise Refused(
        f"{len(payload)} bytes do not fit {MOST_TAGGED_PARTS} parts of {capacity} bytes "
        "with their tags"
    )


def split(payload: bytes, capacity: int, *, full_width: bool = False) -> list[bytes]:
    """Each part has at most `capacity` bytes. A payload that fits is left as it is."""
    if len(payload) <= capacity:
        return [payload]
    tag = _tag(payload)
    characters = _characters(payload) if len(payload) <= MOST_PARTS * capacity else []
    for most in (9, MOST_PARTS):
        room = capacity - len(_header(tag, most, most, full_width))
        if pieces := _pieces(characters, room, most):
            return [
                _header(tag, number, len(pieces), full_width) + piece
                for number, piece in enumerate(pieces, start=1)
            ]
    raise Refused(
        f"{len(payload)} bytes do not fit {MOST_PARTS} parts of {capacity} bytes with their headers"
    )


def read_part(data: bytes) -> Part | None:
    if found := read_tag(data):
        text, (serial, number, total) = found
        first = (serial - number + 1) % SERIALS
        return Part(b"^%d" % first, number, total, text) if total > 1 else None
    run = _FULL_WIDTH_RUN(data)
    header = _HEADER(bytes(each - 0x80 for each in run[0][1::2]) if run else data)
    if header is None:
        return None
    number, total = int(header[2]), int(header[3])
    if total < 2 or number > total:
        return None
    return Part(header[1], number, total, data[header.end() * (2 if run else 1) :])


def join(parts: Sequence[Part]) -> bytes | None:
    """Takes one part of each number. None if they are not of one message."""
    payload = b"".join(part.piece for part in sorted(parts))
    return payload if parts[0].confirmed or _tag(payload) == parts[0].tag else None

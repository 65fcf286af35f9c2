"""The tags and answers of confirmed delivery. docs/wire-format.md states them for other programs.

A plain message cannot be escaped, since its bytes must stay as they are. So a tag ends in a check
of the whole payload, and what merely looks like one is left alone.
"""

import re
import string
import zlib
from collections.abc import Collection, Sequence
from typing import NamedTuple

DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "-_"
SERIALS = len(DIGITS) ** 3
MOST_TAGGED_PARTS = len(DIGITS) - 1

_BITS = 6  # in a digit
_WHOLE_SIZE, _PART_SIZE = 6, 8  # characters
_LONGEST_MAP = 6  # digits; the answer then fits the smallest card
_TAG = re.compile(rb"\^(?:([\w-])([\w-]))?([\w-]{3})[\w-]{2}").fullmatch
_ANSWER = re.compile(rb"\^([\w-]{3})([\w-]{0,%d})[\w-]{2}" % _LONGEST_MAP).fullmatch


class Tag(NamedTuple):
    serial: int
    number: int = 1
    total: int = 1


def widened(text: bytes) -> bytes:
    """Chinese coding has no ASCII. A full-width form is A3 and the ASCII code plus 0x80."""
    return b"".join(bytes([0xA3, each + 0x80]) for each in text)


def _digits(number: int, count: int) -> bytes:
    places = reversed(range(count))
    return "".join(DIGITS[(number >> _BITS * place) % len(DIGITS)] for place in places).encode()


def _number(digits: bytes) -> int:
    places = enumerate(reversed(digits.decode()))
    return sum(DIGITS.index(digit) << _BITS * place for place, digit in places)


def _closed(text: bytes, digits: bytes, full_width: bool = False) -> bytes:
    form = widened if full_width else bytes
    body = text + form(b"^" + digits)
    return body + form(_digits(zlib.crc32(body), 2))


def tag_size(is_part: bool, full_width: bool) -> int:
    """In bytes."""
    return (_PART_SIZE if is_part else _WHOLE_SIZE) * (1 + full_width)


def tagged(text: bytes, tag: Tag, full_width: bool) -> bytes:
    place = _digits(tag.number, 1) + _digits(tag.total, 1) if tag.total > 1 else b""
    return _closed(text, place + _digits(tag.serial, 3), full_width)


def read_tag(data: bytes) -> tuple[bytes, Tag] | None:
    """The text and its tag, or None for a plain message."""
    for full_width in (False, True):
        for is_part in (False, True):
            size = tag_size(is_part, full_width)
            text, end = data[:-size], data[-size:]
            found = _TAG(bytes(each & 0x7F for each in end[1::2]) if full_width else end)
            if text and found:
                number, total, serial = map(_number, found.groups(b"1"))
                tag = Tag(serial, number, total)
                if 1 <= number <= total and tagged(text, tag, full_width) == data:
                    return text, tag
    return None


def write_answer(owed: Sequence[int], others: Collection[int], room: int) -> tuple[bytes, set[int]]:
    """An answer of at most `room` bytes, and the serials that it names.

    It names the first of `owed`, then as many of the rest as it can, and then of `others`.
    """
    reach = _BITS * max(min(room - _WHOLE_SIZE, _LONGEST_MAP), 0)
    wanted, known = set(owed), {*owed, *others}

    def named(first: int) -> set[int]:
        return known.intersection((first + step) % SERIALS for step in range(reach + 1))

    starts = sorted(each for each in known if (owed[0] - each) % SERIALS <= reach)
    first = max(starts, key=lambda each: (len(named(each) & wanted), len(named(each))))
    bits = sum(1 << (each - first) % SERIALS for each in named(first)) >> 1
    digits = _digits(first, 3) + _digits(bits, -(-bits.bit_length() // _BITS))
    return _closed(b"", digits), named(first)


def answered_serials(data: bytes) -> set[int]:
    """Empty unless it is an answer."""
    found = _ANSWER(data)
    if found is None or _closed(b"", found[1] + found[2]) != data:
        return set()
    first, bits = _number(found[1]), _number(found[2]) << 1 | 1
    return {(first + step) % SERIALS for step in range(bits.bit_length()) if bits >> step & 1}

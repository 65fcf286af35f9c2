"""Completes a sentence that a user typed."""

import re

from ..protocol.checksums import Checksum, frame
from .outcome import Refused

_STATED_CHECK = re.compile(rb"(.*)\*([0-9A-Fa-f]{2}|[0-9A-Fa-f]{8}|hh|)", re.DOTALL).fullmatch


def body_and_check(line: bytes) -> tuple[bytes, bytes]:
    """What follows the start character, and the checksum if one is stated. Raises Refused."""
    body, stated = line[1:], b""
    if found := _STATED_CHECK(body):
        body, stated = found[1], found[2].removeprefix(b"hh")
    if not body or b"*" in body:
        raise Refused("a command needs an address, and may hold * only before its checksum")
    return body, stated


def typed_sentence(line: bytes) -> bytes:
    """Adds the checksum, or checks the one that is stated, and the line end. Raises Refused."""
    start, (body, stated) = line[:1], body_and_check(line)
    uses_crc = len(stated) == 8 or (start == b"#" and not stated)
    whole = frame(body, start, Checksum.CRC32 if uses_crc else Checksum.XOR)
    right = whole[len(body) + 2 : -2]
    if stated and stated.upper() != right.upper():
        raise Refused(
            f"the checksum is {stated.decode()} but the text gives {right.decode()}; "
            "check the text, or leave the checksum off"
        )
    return whole

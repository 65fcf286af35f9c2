"""The kinds of field that the RDSS sentences share, and the codings of a message's content."""

import dataclasses
import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from typing import Any

from .. import fields as f
from ..declaration import Sentence

# Protocol 2.1 has 21 bits; BDS-3 cards go beyond that, also in 2.1 sentences.
LARGEST_ADDRESS = 2**24 - 1
MIXED_PREFIX = "A4"

_HEX = re.compile("[0-9A-Fa-f]*").fullmatch


class Coding(IntEnum):
    """The numbers are those of `rdss/send`. Each generation has its own on the wire."""

    MIXED = 0
    CHINESE = 1
    CODE = 2


def write_content(data: bytes, coding: Coding) -> str:
    if coding is Coding.CHINESE:
        return data.decode("latin-1")
    return (MIXED_PREFIX if coding is Coding.MIXED else "") + data.hex().upper()


def read_content(content: str, coding: Coding) -> bytes:
    """What is not in its coding's form is taken as it stands, as some units send raw text."""
    if coding is not Coding.CHINESE and _HEX(content):
        # On the air, mixed is only code that starts with A4.
        prefixed = content[:2].upper() == MIXED_PREFIX
        if prefixed or coding is Coding.CODE:
            digits = content[2:] if prefixed else content
            return bytes.fromhex(digits + "0" * (len(digits) % 2))
    return content.encode("latin-1")


def printable_text(data: bytes) -> str | None:
    """None unless the bytes are GBK with no control character but tabs and line ends."""
    try:
        text = data.decode("gbk")
    except UnicodeDecodeError:
        return None
    shown = all(each in "\t\r\n" or unicodedata.category(each)[0] != "C" for each in text)
    return text if shown else None


class Carrier(Sentence):
    """A record that carries a message. JSON shows its bytes and its text too."""

    __slots__ = ()

    @property
    def data(self) -> bytes:
        raise NotImplementedError

    @property
    def text(self) -> str | None:
        return printable_text(self.data)

    def as_dict(self) -> dict[str, Any]:
        return {**super().as_dict(), "data": self.data.hex().upper(), "text": self.text}


def address(meaning: str) -> Any:
    return f.integer(meaning, high=LARGEST_ADDRESS, digits=7)


def content() -> Any:
    """Kept as it came: a GBK byte may look like the `^` of an escape."""

    def write(value: str | None) -> Sequence[str]:
        if value and ("\r" in value or "\n" in value or max(value) > "\xff"):
            raise ValueError("it must be one character a byte, with no line end")
        return (value or "",)

    meaning = "as on the wire, one character a byte; `data` and `text` give the message"
    return f.declare(f.Kind(lambda texts: ",".join(texts) or None, write, meaning, width=None))


def plain_number(meaning: str, unit: str = "", *, low: float = -f.LARGEST) -> Any:
    """A real number that is written without a fraction when it is whole, as hosts do."""
    kind = f.kind_of(f.number(meaning, unit, low=low))

    def write(value: float | None) -> Sequence[str]:
        return (kind.write(value)[0].removesuffix(".0"),)

    return f.declare(dataclasses.replace(kind, write=write))


def period() -> Any:
    return plain_number("at which the terminal repeats the request; 0 is once", "s", low=0)


def high_altitude() -> Any:
    return f.flag("16300 m or more up, or the antenna 400 m or more above ground", "H", "L")

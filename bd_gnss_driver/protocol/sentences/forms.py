"""The forms that many addresses share: query, proprietary and encapsulated."""

import re

from .. import fields as f
from .. import survey_fields as s
from ..declaration import Sentence, Unknown, sentence

_TALKER, _FORMATTER = "[A-OQ-Z][A-Z0-9]", "[A-Z0-9]{3}"
_PROPRIETARY = "P[A-Z]{3}[A-Z0-9]{0,20}"
_SIX_BIT = "[0-W`-w]*"
_ASKS = re.compile(f" *{_FORMATTER} *,?").fullmatch
_ENCAPSULATES = re.compile(f"[0-9]*,[0-9]*,[0-9]*,(?:.*,)?{_SIX_BIT},[0-5]").fullmatch


def _whole_address(address: str, pattern: str) -> str:
    if not re.fullmatch(pattern, address):
        raise ValueError(f"the address {address!r} does not match {pattern}")
    return address


_QUERY = f"{_TALKER}[A-Z0-9]{{2}}Q"


@sentence(
    "query",
    sample="$CCBDQ,GGA*3A",
    least=2,
    talker=None,
    address=_QUERY,
    when=lambda texts: bool(_ASKS(",".join(texts))),
)
class Query(Sentence):
    """Asks a device for one sentence."""

    requester: str | None = f.code("the talker that asks", _TALKER)
    target: str | None = f.code("the talker that is asked", "[A-Z0-9]{2}")
    requested: str | None = f.code("the type of sentence", _FORMATTER)

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        return [texts[0][:2], texts[0][2:4], texts[1]]

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        requester, target, requested = texts
        return [_whole_address(f"{requester}{target}Q", _QUERY), requested]


@sentence(Unknown.type, sample="$PABCD,1.5,M,,OK*37", least=1, talker=None, address=_PROPRIETARY)
class Proprietary(Sentence):
    """A maker's own sentence that has no declaration. Only the maker knows what its fields mean."""

    address: str | None = f.code("P, three letters for the maker, and any more", _PROPRIETARY)
    fields: tuple[str, ...] = f.declare(s.verbatim_kind("as sent"), ())

    @property
    def maker(self) -> str | None:
        return self.address and self.address[1:4]

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        return [_whole_address(texts[0], _PROPRIETARY), *texts[1:]]


@sentence(
    "encapsulated",
    sample="!AIVDM,2,1,4,B,55P5TL01VIaAL@7W,0*3D",
    least=6,
    talker=None,
    start="!",
    address="[A-Z0-9]{5}",
    when=lambda texts: bool(_ENCAPSULATES(",".join(texts))),
)
class Encapsulated(Sentence):
    """Binary data in six-bit characters, as one part of a group."""

    address: str | None = f.code("talker and formatter", "[A-Z0-9]{5}")
    total: int | None = s.group_total()
    number: int | None = s.group_number()
    message_id: int | None = f.integer("the same in all parts of one message", high=999)
    parameters: tuple[str, ...] = f.declare(s.verbatim_kind("the formatter's own fields"), ())
    payload: str | None = f.code("six bits a character", _SIX_BIT)
    fill_bits: int | None = f.integer("added to fill the last character", high=5)

    @property
    def bits(self) -> str:
        """The payload as zeros and ones, without the fill."""
        values = (ord(each) - (48 if each <= "W" else 56) for each in self.payload or "")
        bits = "".join(f"{value:06b}" for value in values)
        return bits[: max(len(bits) - (self.fill_bits or 0), 0)]

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        if any("!" in text or "#" in text for text in texts):
            raise ValueError("an encapsulated sentence cannot hold ! or #")
        return [_whole_address(texts[0], "[A-Z0-9]{5}"), *texts[1:-1], texts[-1] or "0"]


def six_bit(bits: str) -> tuple[str, int]:
    """The payload and the number of fill bits for a string of zeros and ones."""
    fill = -len(bits) % 6
    filled = bits + "0" * fill
    values = (int(filled[first : first + 6], 2) for first in range(0, len(filled), 6))
    return "".join(chr(value + (48 if value < 40 else 56)) for value in values), fill

"""From what the user asks for to payloads, and from a payload to its sentence."""

import re
from typing import NamedTuple

from ...protocol.sentences.rdss_bds3 import CODINGS, TCQ
from ...protocol.sentences.rdss_fields import LARGEST_ADDRESS, Coding, write_content
from ...protocol.sentences.rdss_messages import MODES, TXA
from ._tags import Tag, tag_size, tagged
from .card import MOST_BITS, USUAL_BITS, capacity
from .model import Outgoing, Refused, Settings
from .parts import MOST_PARTS, split, split_for_tags

LONGEST_TIME = 1e9  # s
LONGEST_DRAFT = 400_000
"""Characters or bytes. More fits no card even in parts, and is not looked at."""
USUAL_TRIES = 5

_RESERVED_CODES = {0xA0: "a position report", 0xA4: "mixed coding"}


class Draft(NamedTuple):
    """The fields of `rdss/send`."""

    recipient: int
    text: str = ""
    data: bytes = b""
    encoding: int = Coding.MIXED
    express: bool = False
    split: bool = False
    priority: int = 0
    lifetime: float = 0.0


class Confirmation(NamedTuple):
    """The further fields of `rdss/deliver`. 0 is the usual value."""

    tries: int = 0
    patience: float = 0.0


def check_address(address: int, role: str = "recipient") -> None:
    if not 0 < address <= LARGEST_ADDRESS:
        raise Refused(f"the {role} is {address}; a card's address is from 1 to {LARGEST_ADDRESS}")


def check_seconds(seconds: float, name: str) -> None:
    if not 0 <= seconds <= LONGEST_TIME:
        raise Refused(f"{name} is {seconds:g}; it must be from 0 to {LONGEST_TIME:g} seconds")


def compose(
    draft: Draft, bits: int | None, receiver: str, confirmation: Confirmation | None = None
) -> list[Outgoing]:
    """`bits` is the card's limit, if it is known. Raises Refused."""
    check_address(draft.recipient)
    check_seconds(draft.lifetime, "lifetime")
    if confirmation:
        check_seconds(confirmation.patience, "patience")
    if draft.encoding not in tuple(Coding):
        raise Refused(f"encoding is {draft.encoding}; it must be 0 mixed, 1 Chinese or 2 code")
    if draft.text and draft.data:
        raise Refused("both text and data are given; give one")
    if not draft.text and not draft.data:
        raise Refused("the message is empty; give text or data")
    if len(draft.text or draft.data) > LONGEST_DRAFT:
        room = capacity(bits or MOST_BITS, Coding(draft.encoding), draft.express)
        raise Refused(f"the message is too long: the limit is {MOST_PARTS} parts of {room} bytes")
    coding = Coding(draft.encoding)
    payloads = [_payload(draft, coding)]
    if draft.split:
        room = capacity(bits or USUAL_BITS[receiver], coding, draft.express)
        cut = split_for_tags if confirmation else split
        payloads = cut(payloads[0], room, full_width=coding is Coding.CHINESE)
    messages = [
        Outgoing(
            recipient=draft.recipient,
            data=payload,
            coding=coding,
            express=draft.express,
            priority=draft.priority,
            part=number,
            parts=len(payloads),
            most_rounds=(confirmation.tries or USUAL_TRIES) if confirmation else 0,
            patience=confirmation.patience if confirmation else 0.0,
        )
        for number, payload in enumerate(payloads, start=1)
    ]
    if problem := why_unfit(messages[0], bits, receiver):
        raise Refused(problem)
    return messages


def why_unfit(message: Outgoing, bits: int | None, receiver: str) -> str | None:
    if message.express and receiver == "bd3":
        return "BDS-3 has no express class; use priority"
    limit = capacity(bits or MOST_BITS, message.coding, message.express)
    if message.confirmed:
        limit = max(limit - tag_size(message.parts > 1, message.coding is Coding.CHINESE), 0)
    if len(message.data) <= limit:
        return None
    whose = "an express message's" if message.express else "the card's" if bits else "any card's"
    characters = f" ({limit // 2} characters)" if message.coding is Coding.CHINESE else ""
    beside = " beside the tag" * message.confirmed
    return (
        f"the message is too long: {len(message.data)} bytes, and {whose} limit is "
        f"{limit} bytes{characters}{beside}; shorten it, or send it with split"
    )


def _payload(draft: Draft, coding: Coding) -> bytes:
    if coding is Coding.CODE:
        payload = draft.data or _from_digits(draft.text)
        if meaning := _RESERVED_CODES.get(payload[0]):
            raise Refused(f"code that starts with {payload[0]:X} is read as {meaning}; use mixed")
        return payload
    try:
        payload = draft.data or draft.text.encode("gbk")
    except UnicodeEncodeError as error:
        raise Refused(
            f"GBK lacks the character {_named(draft.text[error.start])}; send it as data"
        ) from None
    if coding is Coding.CHINESE:
        _check_chinese(payload)
    return payload


def _from_digits(text: str) -> bytes:
    if other := re.search("[^0-9A-Fa-f]", text):
        raise Refused(f"code lacks the character {_named(other[0])}: it has only 0-9 and A-F")
    if len(text) % 2:
        raise Refused("code needs an even number of digits: terminals pad an odd one differently")
    return bytes.fromhex(text)


def _check_chinese(payload: bytes) -> None:
    for character in payload.decode("gbk", "replace"):
        pair = character.encode("gbk", "replace")
        if len(pair) != 2 or min(pair) < 0xA1 or not pair.decode("gb2312", "ignore"):
            raise Refused(
                f"Chinese coding lacks the character {_named(character)}: it has only the "
                "two-byte characters of GB2312; use mixed"
            )


def _named(character: str) -> str:
    return f"{character!r} (U+{ord(character):04X})"


def request_for(message: Outgoing, settings: Settings) -> bytes:
    data = message.data
    if message.serial is not None:
        tag = Tag(message.serial, message.part, message.parts)
        data = tagged(data, tag, full_width=message.coding is Coding.CHINESE)
    content = write_content(data, message.coding)
    if settings.receiver == "bd3":
        return TCQ(
            recipient=message.recipient,
            channel=settings.channel,
            confirm=False,
            coding=CODINGS[message.coding],
            content=content,
            period=0,
        ).encode()
    return TXA(
        recipient=message.recipient,
        normal=not message.express,
        mode=MODES[message.coding],
        content=content,
    ).encode()

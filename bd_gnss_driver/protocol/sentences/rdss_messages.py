"""Short messages in protocol 2.1, and the terminal's answer to a command."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .. import fields as f
from ..declaration import Sentence, sentence
from . import rdss_fields as r
from .rdss_fields import Carrier, Coding

MODES = {Coding.CHINESE: 0, Coding.CODE: 1, Coding.MIXED: 2}
_MODE_MEANING = "0 Chinese, 1 code, 2 mixed"
_CLOCK = re.compile(r"\d{4}").fullmatch


def coding_of(mode: int | None) -> Coding:
    return next((coding for coding, each in MODES.items() if each == mode), Coding.MIXED)


@sentence("TXA", sample="$CCTXA,0654321,1,2,A46869*0D", least=4, talker="CC", free_text=True)
class TXA(Carrier):
    """Sends a short message."""

    recipient: int | None = r.address("card")
    normal: bool | None = f.flag("false for the express class", "1", "0")
    mode: int | None = f.integer(_MODE_MEANING, high=2)
    content: str | None = r.content()

    @property
    def data(self) -> bytes:
        return r.read_content(self.content or "", coding_of(self.mode))


@sentence("TXR", sample="$BDTXR,1,0654321,2,,A46869*34", least=5, talker="BD", free_text=True)
class TXR(Carrier):
    """A short message that came in."""

    kind: int | None = f.integer(
        "1 normal, 2 express, 3 broadcast, 4 queried as the latest, 5 queried by sender", high=9
    )
    sender: int | None = r.address("card")
    mode: int | None = f.integer(_MODE_MEANING, high=9)
    # Any text passes: some units fill it with junk, which must not cost the message.
    sent_at: str | None = f.text("hhmm in an unstated zone; means something for kinds 4 and 5")
    content: str | None = r.content()

    @property
    def data(self) -> bytes:
        return r.read_content(self.content or "", coding_of(self.mode))


def _read_wait(text: str) -> int | None:
    digits = f.integers(0, 9999)[text]
    # Seconds up to 99 make this right also for a terminal that counts plain seconds.
    return None if digits is None else digits // 100 * 60 + digits % 100


def _write_wait(seconds: int | None) -> Sequence[str]:
    if seconds is None:
        return ("",)
    minutes = min(seconds // 60, 99)
    if seconds < 0 or seconds - minutes * 60 > 99:
        raise ValueError(f"mmss cannot hold {seconds} s")
    return (f"{minutes:02d}{seconds - minutes * 60:02d}",)


@sentence("FKI", sample="$BDFKI,TXA,N,Y,0,0042*02", least=2, talker="BD")
class FKI(Sentence):
    """The terminal's answer to a command. For a message, done means transmitted."""

    command: str | None = f.code("the sentence that is answered", r"\w{1,16}")
    done: bool | None = f.flag("the command was carried out", "Y", "N")
    period_allowed: bool | None = f.flag("false if shorter than the card's interval", "Y", "N")
    inhibit: int | None = f.integer(
        "0 none, 1 by the system, 2 battery low, 3 radio silence, 4 no beam (inferred)", high=99
    )
    wait: int | None = f.declare(
        f.Kind(_read_wait, _write_wait, "until the card may transmit (inferred: mmss)", "s")
    )


@sentence("CXA", sample="$CCCXA,1,3,0654321*43", least=2, talker="CC")
class CXA(Sentence):
    """Asks the control centre for stored messages, receipts or a subordinate's positions."""

    subject: int | None = f.integer("0 positions, 1 messages", high=1)
    method: int | None = f.integer(
        "positions: how many; messages: 1 the latest, 2 by sender, 3 receipts", low=1, high=3
    )
    address: int | None = r.address("the subordinate, sender or recipient")


class Receipt(NamedTuple):
    """hhmm in an unstated zone."""

    sent: str
    received: str


def _read_receipts(texts: list[str]) -> tuple[Receipt, ...]:
    count, times = f.integers(0, 5)[texts[0]] or 0, texts[1:]
    # Some terminals fill all five pairs whatever the count.
    if len(times) < 2 * count or not all(map(_CLOCK, times[: 2 * count])):
        raise ValueError(f"{count} receipts need {2 * count} times of the form hhmm")
    return tuple(Receipt(*times[2 * index : 2 * index + 2]) for index in range(count))


def _write_receipts(receipts: tuple[Receipt, ...]) -> Sequence[str]:
    texts = [str(len(receipts)), *(time for receipt in receipts for time in receipt)]
    _read_receipts(texts)
    return texts


@sentence("HZR", sample="$BDHZR,0654321,1,0815,0816*43", least=2, talker="BD")
class HZR(Sentence):
    """The receipts for our messages to one recipient."""

    recipient: int | None = r.address("card")
    receipts: tuple[Receipt, ...] = f.declare(
        f.Kind(_read_receipts, _write_receipts, "up to five: sent and received, hhmm", width=None),
        (),
    )


@sentence("KLS", sample="$CCKLS,0654321,Y*3A", least=2, talker="CC")
class KLS(Sentence):
    """A command terminal challenges a subordinate for its password."""

    address: int | None = r.address("the subordinate")
    reply_wanted: bool | None = f.flag("the subordinate is to answer", "Y", "N")


@sentence("KLT", sample="$BDKLT,Z,0654321,1,1234*0D", least=4, talker="BD", free_text=True)
class KLT(Carrier):
    """A subordinate's password."""

    outgoing: bool | None = f.flag("our answer (P), not a subordinate's (Z)", "P", "Z")
    address: int | None = r.address("the other party")
    mode: int | None = f.integer(_MODE_MEANING, high=2)
    content: str | None = r.content()

    @property
    def data(self) -> bytes:
        return r.read_content(self.content or "", coding_of(self.mode))

"""The card, the beams and the settings of an RDSS terminal, in protocol 2.1."""

from collections.abc import Sequence
from typing import Any

from .. import fields as f
from ..declaration import Sentence, sentence
from . import rdss_fields as r

BEAMS = 10

_POWER = f.kind_of(r.plain_number("", low=0))
_ADDRESS = f.kind_of(r.address(""))


def _beam(meaning: str) -> Any:
    return f.integer(meaning, high=99, digits=2)


def _read_powers(texts: list[str]) -> tuple[float | None, ...]:
    return tuple(map(_POWER.read, texts[:BEAMS]))


def _write_powers(powers: tuple[float | None, ...]) -> Sequence[str]:
    if len(powers) > BEAMS:
        raise ValueError(f"there are only {BEAMS} beams")
    return [_POWER.write(power)[0] for power in powers]


@sentence("BSI", sample="$BDBSI,03,05,0,0,4,0,2,0,0,0,0,0*5E", least=3, talker="BD")
class BSI(Sentence):
    """The power of each beam."""

    response_beam: int | None = _beam("used for transmitting; 0 is no service")
    time_difference_beam: int | None = _beam("the second beam of a positioning")
    powers: tuple[float | None, ...] = f.declare(
        f.Kind(_read_powers, _write_powers, "of beams 1 to 10; 0 is unlocked", width=None), ()
    )


@sentence("BSS", sample="$CCBSS,03,05*44", least=1, talker="CC")
class BSS(Sentence):
    """Chooses the beams."""

    response_beam: int | None = _beam("empty for automatic")
    time_difference_beam: int | None = _beam("empty for automatic")


@sentence("ICA", sample="$CCICA,0,00*7B", least=1, talker="CC")
class ICA(Sentence):
    """Asks for the card (ICI) or its subordinates (ICZ)."""

    subject: int | None = f.integer("0 the card, 1 its subordinates", high=9)
    frame: int | None = f.integer("of 40 subordinates; 0 is all", high=999, digits=2)


@sentence("ICI", sample="$BDICI,0654321,00654321,0000011,6,60,3,N,0*38", least=7, talker="BD")
class ICI(Sentence):
    """The card. With none inserted, all is zero."""

    address: int | None = r.address("of the card")
    serial: str | None = f.text("of the card")
    broadcast_address: int | None = r.address("that the card hears, or sends to if it commands")
    user_class: int | None = f.integer("0 command, 1 to 3 class; plus 4 if authenticated", high=99)
    interval: float | None = r.plain_number("between transmissions", "s", low=0)
    level: int | None = f.integer("sets the longest message", high=9)
    encrypted: bool | None = f.flag("the card encrypts", "E", "N")
    subordinates: int | None = f.integer("how many")


def _read_addresses(texts: list[str]) -> tuple[int, ...]:
    return tuple(_ADDRESS.read(text) for text in texts if text)


def _write_addresses(addresses: tuple[int, ...]) -> Sequence[str]:
    return [_ADDRESS.write(address)[0] for address in addresses]


@sentence("ICZ", sample="$BDICZ,02,0654322,0654323*79", least=1, talker="BD")
class ICZ(Sentence):
    """A command terminal's subordinates, 40 to a sentence."""

    total: int | None = f.integer("subordinates in all sentences", digits=2)
    addresses: tuple[int, ...] = f.declare(
        f.Kind(_read_addresses, _write_addresses, "of the subordinates", width=None), ()
    )


@sentence("GXM", sample="$BDGXM,3,0123456789ABCDEF0123456789ABCDEF*67", least=1, talker="CC")
class GXM(Sentence):
    """The terminal's management information."""

    action: int | None = f.integer("1 set, 2 read, 3 the answer", low=1, high=3)
    information: str | None = f.code("32 or 64 hexadecimal digits", "(?:[0-9A-Fa-f]{32}){1,2}")


@sentence("JMS", sample="$CCJMS,E*3D", least=1, talker="CC")
class JMS(Sentence):
    """Radio silence: the terminal receives, but transmits nothing."""

    silent: bool | None = f.flag("begins or ends it", "E", "N")


@sentence("LZM", sample="$BDLZM,3,1250.5*73", least=1, talker="CC")
class LZM(Sentence):
    """The terminal's own signal delay."""

    action: int | None = f.integer("1 read, 2 set, 3 the answer", low=1, high=3)
    delay: float | None = r.plain_number("the zero value", "ns")


@sentence("ZHS", sample="$CCZHS,AA5555AA*6D", least=1, talker="CC")
class ZHS(Sentence):
    """Self-destruct. It cannot be undone."""

    key: str | None = f.code("AA5555AA", "[0-9A-Fa-f]{1,8}")

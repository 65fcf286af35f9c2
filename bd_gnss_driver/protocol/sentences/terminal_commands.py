"""Protocol 2.1: the sentences that set up a terminal's port, output and start."""

import dataclasses
import datetime

from .. import fields as f
from ..declaration import Sentence, sentence

_SECONDS = f.kind_of(f.magnitude("between outputs; 0 asks once", "s"))
# Hosts write whole seconds with no fraction, and that is all that terminals are known to take.
_PERIOD = dataclasses.replace(
    _SECONDS, write=lambda value: [text.removesuffix(".0") for text in _SECONDS.write(value)]
)


@sentence("RMO", sample="$CCRMO,GGA,2,1*3E", least=2, talker="CC")
class RMO(Sentence):
    """Turn a sentence on or off."""

    target: str | None = f.code("the sentence; empty for modes 3 and 4", "[A-Z0-9]{3,8}")
    mode: int | None = f.integer("1 off, 2 on, 3 all off, 4 all on", low=1, high=4)
    period: float | None = f.declare(_PERIOD)


@sentence("COM", sample="$CCCOM,115200,8,1,0*7F", least=1, talker="CC")
class COM(Sentence):
    """Set the serial port."""

    baud: int | None = f.integer("4800 to 115200 by the protocol", "bit/s", high=12_000_000)
    data_bits: int | None = f.integer("8", high=9)
    stop_bits: int | None = f.integer("1", high=2)
    parity: int | None = f.integer("0 is none", high=9)


@sentence("RIS", sample="$CCRIS,*64", least=0, talker="CC")
class RIS(Sentence):
    """Reset the terminal."""

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        return [""]


@sentence(
    "GLS",
    sample="$CCGLS,3030.0000,N,11415.0000,E,50.0,M,A,211226,101530.00,0*68",
    least=10,
    talker="CC",
)
class GLS(Sentence):
    """Give the terminal a position and a time to start from."""

    latitude: float | None = f.latitude()
    longitude: float | None = f.longitude()
    altitude: float | None = f.number("above sea level", "m", letter="M")
    precise: bool | None = f.flag("within 1 m; otherwise within 100 km", "P", "A")
    date: datetime.date | None = f.calendar_date()
    time: float | None = f.time_of_day()
    start: int | None = f.integer("0 hot, 1 warm, 2 cold", high=2)

"""BeiDou user terminals."""

from collections.abc import Collection
from typing import ClassVar

from ...protocol.checksums import frame
from ...protocol.sentences.terminal_commands import COM, GLS, RIS, RMO
from .base import PeriodDialect

# The way of fixing, then up to three frequencies, each with its code.
_MSS = {
    frozenset({"beidou"}): b"1,B1,C,,,,",
    frozenset({"gps"}): b"4,L1,C,,,,",
    frozenset({"gps", "beidou"}): b"5,B1,C,L1,C,,",
}


class Bd21(PeriodDialect):
    name = "bd21"
    intervals = range(100, 3_600_001)
    constellations = ("gps", "beidou")
    sentences = ("GGA", "RMC", "GLL", "GSA", "GSV", "GST", "VTG", "ZDA", "DHV", "GBS")
    bauds = (4800, 9600, 19200, 38400, 115200)
    restarts: ClassVar = {
        "hot": RIS().encode(),
        "warm": GLS(precise=False, start=1).encode(),
        "cold": GLS(precise=False, start=2).encode(),
    }
    query = frame(b"CCICA,0,00")

    def to_turn_off(self, running: Collection[str]) -> Collection[str]:
        # One by one: "all off" may also silence incoming messages.
        return self.sentences

    def turn_on(self, name: str, period: float) -> bytes:
        return RMO(target=name, mode=2, period=period).encode()

    def turn_off(self, name: str) -> bytes:
        return RMO(target=name, mode=1, period=1).encode()

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        return [frame(b"CCMSS,Z," + _MSS[systems])]

    def set_baud(self, baud: int) -> bytes:
        return COM(baud=baud, data_bits=8, stop_bits=1, parity=0).encode()


class Bd3(Bd21):
    name = "bd3"
    query = frame(b"CCICR,0,00")

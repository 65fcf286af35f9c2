"""Techtotop modules, such as TD1030."""

import re

from ...protocol.checksums import frame
from ...protocol.sentences import module_commands as m
from .._watch import Unanswered, Watch, split
from ..configuration import Configuration
from ._modules import OneByOne
from .generic import HINT, Sign

SIR_MODES = {
    frozenset({"beidou"}): 1,
    frozenset({"gps"}): 2,
    frozenset({"gps", "beidou"}): 3,
    frozenset({"glonass"}): 4,
    frozenset({"beidou", "glonass"}): 5,
    frozenset({"gps", "glonass"}): 6,
}
SIR_STARTS = {"cold": 1, "warm": 2, "hot": 3}
_SIR_DEFAULT_MODE = 3
_PCAS_INTERVALS = (500, 1000, 2000, 3000)


class Techtotop(OneByOne):
    """Programs in the field send CC commands, and one module's manual has PCAS. It gets both."""

    name = "techtotop"
    signs = (
        Sign(HINT + 1, "the antenna's state as Techtotop words it", rb"\$GNTXT,01,01,01,ANTENNA"),
    )
    files = ("techtotop.yaml",)
    intervals = (100, 200, *_PCAS_INTERVALS)
    sentences = (
        *("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "TXT"),
        *("GST", "GNS", "GBS", "GRS", "DTM"),
    )
    largest_divisor = 40
    constellations = ("gps", "beidou", "glonass")
    bauds = m.CASIC_BAUDS
    restart_sets_constellations = True

    def switch(self, name: str, every: int) -> bytes:
        return frame(f"CCMSG,{name},1,{every},".encode())

    def set_interval(self, interval: int) -> bytes:
        also = super().set_interval(interval) if interval in _PCAS_INTERVALS else b""
        return frame(b"CCINV,%d," % interval) + also

    def set_baud(self, baud: int) -> bytes:
        return frame(b"CCCAS,1,%d" % m.CASIC_BAUDS.index(baud)) + super().set_baud(baud)

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        if systems not in SIR_MODES:
            raise self.cannot("set constellations", "all three", "one or two at a time")
        return [m.SIR(mode=SIR_MODES[systems], start=0).encode()]

    def restart(self, mode: str, now: Configuration) -> bytes:
        systems = SIR_MODES.get(now.constellations, _SIR_DEFAULT_MODE)
        return m.SIR(mode=systems, start=SIR_STARTS[mode]).encode()

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        is_own = split(command)[0][2:] == "SIR" or re.match(
            rb"\$CC(?:INV|CAS|MSG,[A-Z]{3}),", command
        )
        return Unanswered() if is_own else None

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        found = re.match(rb"\$CCCAS,1,([0-5])\*", command)
        return m.CASIC_BAUDS[int(found[1])] if found else None


DIALECT = Techtotop

"""CASIC modules, such as ATGM336H and L76K."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar

from ...protocol import Sentence
from ...protocol.sentences import module_commands as m
from .._watch import Reply, Unanswered, Watch, split
from ..configuration import RESTART_MODES
from ._modules import Module, with_start
from .generic import HINT, OWN, Sign

CASIC_SYSTEM_BITS = {"gps": 1, "beidou": 2, "glonass": 4}


class _CasicQuery(Reply):
    def feed(self, record: Sentence) -> None:
        if re.match(rb"\$..TXT,\d+,\d+,\d+,[A-Z]{2}=", record.wire or b""):
            self._accept(record)
            self.settled = True


class Casic(Module):
    name = "casic"
    signs = (
        Sign(OWN, "CASIC's product information", rb"\$[A-Z]{2}TXT,\d+,\d+,02,(?:MA|IC|SW|HW)="),
        Sign(OWN, "CASIC's binary messages", rb"\xba\xce"),
        Sign(HINT, "the antenna's state as CASIC words it", rb"\$GPTXT,01,01,01,ANTENNA"),
    )
    files = ("casic.yaml",)
    start_up = rb"\$..TXT,\d+,\d+,\d+,(?:MA|IC|SW)="
    intervals = (100, 200, 250, 500, 1000)
    constellations = tuple(CASIC_SYSTEM_BITS)
    sentences = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "TXT", "DHV", "GST")
    largest_divisor = 9
    bauds = m.CASIC_BAUDS
    save_command = m.PCAS00().encode()
    restarts: ClassVar = {
        mode: m.PCAS10(start=start).encode() for start, mode in enumerate(RESTART_MODES)
    }
    query = m.PCAS06(item=0).encode()

    def choose_sentences(self, chosen: Mapping[str, int]) -> bytes:
        every: dict[str, Any] = {name.lower(): chosen.get(name, 0) for name in self.sentences}
        return m.PCAS03(**every).encode()

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        return [m.PCAS04(systems=sum(CASIC_SYSTEM_BITS[name] for name in systems)).encode()]

    @staticmethod
    def frame(typed: bytes) -> bytes | None:
        return with_start(rb"PCAS\d+", typed)

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        address, _ = split(command)
        if address == "PCAS06":
            return _CasicQuery(command, required=True)
        return Unanswered() if address.startswith("PCAS") else None

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        found = re.match(rb"\$PCAS01,([0-5])\*", command)
        return m.CASIC_BAUDS[int(found[1])] if found else None


DIALECT = Casic

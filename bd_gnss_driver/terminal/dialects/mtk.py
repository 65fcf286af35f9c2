"""MediaTek modules, such as L80 and PA1010D."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar

from ...protocol import Sentence
from ...protocol.declaration import declared_fields
from ...protocol.sentences import module_commands as m
from .._watch import BRIEF_ANSWER_TIME, Reply, Watch, split
from ._modules import Module, with_start
from .generic import OWN, Sign, baud_after

_PMTK_FLAGS = {0: "invalid", 1: "not supported", 2: "valid, but it failed"}
_PMTK_UNANSWERED = {101, 102, 103, 104, 161, 251}


class _Acknowledgement(Reply):
    def __init__(self, command: bytes, number: int) -> None:
        super().__init__(command, required=number not in _PMTK_UNANSWERED)
        self._number = number
        if number in _PMTK_UNANSWERED:
            self.patience, self.expects_nothing = BRIEF_ANSWER_TIME, True

    def feed(self, record: Sentence) -> None:
        if isinstance(record, m.PMTK001) and record.command == self._number:
            self.done = True
            if record.flag == 3:
                self._accept(record)
            else:
                self._reject(record, _PMTK_FLAGS.get(record.flag or 0, f"flag {record.flag}"))
        elif self._number // 100 in (4, 6) and split(record.wire)[0] == (
            f"PMTK{self._number + 100}"
        ):
            self._accept(record)
            self.done = True


class Mediatek(Module):
    name = "mtk"
    # Other makers' modules are built on its chips, and send these beside their own sentences.
    signs = (Sign(OWN - 1, "PMTK sentences", rb"\$PMTK"),)
    files = ("mtk.yaml",)
    start_up = rb"\$PMTK01[01],"
    intervals = range(100, 10_001)
    constellations = ("gps", "beidou", "glonass", "galileo")
    sentences = ("GLL", "RMC", "VTG", "GGA", "GSA", "GSV", "GRS", "GST", "ZDA")
    largest_divisor = 5
    bauds = (4800, 9600, 14400, 19200, 38400, 57600, 115200)
    restarts: ClassVar = {
        "hot": m.PMTK101().encode(),
        "warm": m.PMTK102().encode(),
        "cold": m.PMTK103().encode(),
    }
    query = m.PMTK605().encode()

    def choose_sentences(self, chosen: Mapping[str, int]) -> bytes:
        every: dict[str, Any] = {
            name: chosen.get(name.upper(), 0) for name, _ in declared_fields(m.PMTK314)
        }
        return m.PMTK314(**every).encode()

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        searched: dict[str, Any] = {name: name in systems for name in self.constellations}
        return [m.PMTK353(**searched, galileo_full=False).encode()]

    def set_interval(self, interval: int) -> bytes:
        return m.PMTK220(interval=interval).encode()

    def set_baud(self, baud: int) -> bytes:
        return m.PMTK251(baud=baud).encode()

    @staticmethod
    def frame(typed: bytes) -> bytes | None:
        return with_start(rb"PMTK\d+", typed)

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        found = re.fullmatch("PMTK([0-9]{3})", split(command)[0])
        return _Acknowledgement(command, int(found[1])) if found else None

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        return baud_after(rb"\$PMTK251,", command)


DIALECT = Mediatek

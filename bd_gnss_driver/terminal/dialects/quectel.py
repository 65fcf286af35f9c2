"""Quectel's modules with PQTM commands."""

from typing import ClassVar

from ...protocol import Sentence
from ...protocol.checksums import frame
from .._watch import Reply, Unanswered, Watch, shown, split
from ..configuration import RESTART_MODES
from ._modules import OneByOne, with_start
from .generic import OWN, Sign

_PQTM_VERSIONS = {"PQTMPVT": 1, "PQTMVEL": 1, "PQTMEPE": 2, "PQTMTAR": 1, "PQTMNAV": 1}
_PQTM_ERRORS = {"1": "invalid parameters", "2": "it failed", "3": "not supported"}
_PQTM_UNANSWERED = ("PQTMHOT", "PQTMWARM", "PQTMCOLD", "PQTMSRR")


class _QuectelSetting(Reply):
    def __init__(self, command: bytes, address: str) -> None:
        super().__init__(command, required=True)
        self._address = address

    def feed(self, record: Sentence) -> None:
        address, fields = split(record.wire)
        if address == self._address and fields[:1] == ["OK"]:
            self._accept(record)
            self.done = True
        elif address == self._address and fields[:1] == ["ERROR"]:
            code = shown(",".join(fields).encode("latin-1"))
            self._reject(record, _PQTM_ERRORS.get(fields[-1], code))


class Quectel(OneByOne):
    """The modules that take PQTM commands, such as LG290P and LG580P."""

    name = "quectel"
    signs = (Sign(OWN, "PQTM sentences", rb"\$PQTM"),)
    files = ("quectel.yaml",)
    sizes: ClassVar = {"PQTMPVT": 135, "PQTMVEL": 85, "PQTMEPE": 48, "PQTMTAR": 80, "PQTMNAV": 170}
    start_up = rb"\$PQTMVER,"
    intervals = (50, 100, 200, 500, 1000)
    constellations = ("gps", "glonass", "galileo", "beidou", "qzss", "navic")
    sentences = (
        *("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "GST", "GNS", "HDT", "THS"),
        *_PQTM_VERSIONS,
    )
    largest_divisor = 20
    save_command = frame(b"PQTMSAVEPAR")
    restarts: ClassVar = {mode: frame(f"PQTM{mode.upper()}".encode()) for mode in RESTART_MODES}
    constellations_need_restart = rate_needs_restart = True
    query = frame(b"PQTMVERNO")

    def switch(self, name: str, every: int) -> bytes:
        if name in ("GSA", "GSV"):
            every = min(every, 1)  # they come once a second at any rate, and take no divisor
        version = f",{_PQTM_VERSIONS[name]}" if name in _PQTM_VERSIONS else ""
        return frame(f"PQTMCFGMSGRATE,W,{name},{every}{version}".encode())

    def set_interval(self, interval: int) -> bytes:
        return frame(b"PQTMCFGFIXRATE,W,%d" % interval)

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        flags = b",".join(b"%d" % (name in systems) for name in self.constellations)
        return [frame(b"PQTMCFGCNST,W," + flags)]

    @staticmethod
    def frame(typed: bytes) -> bytes | None:
        return with_start(rb"PQTM[A-Z]+", typed)

    @staticmethod
    def watch(command: bytes, brief: bool) -> Watch | None:
        address, _ = split(command)
        if address.startswith(("PQTMCFG", "PQTMSAVEPAR")):
            return _QuectelSetting(command, address)
        return Unanswered() if address in _PQTM_UNANSWERED else None


DIALECT = Quectel

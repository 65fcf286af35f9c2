"""Quectel's modules with PQTM commands."""

import math
from typing import TYPE_CHECKING, ClassVar

from ...protocol import Sentence
from ...protocol.checksums import frame
from .._watch import Reply, Unanswered, Watch, shown, split
from ..configuration import RESTART_MODES, Configuration
from ._modules import OneByOne, with_start
from .generic import OWN, ROLES, Dispensable, Sign

if TYPE_CHECKING:
    from .._roles import Progress, Site, WheelSpeed

_PQTM_VERSIONS = {"PQTMPVT": 1, "PQTMVEL": 1, "PQTMEPE": 2, "PQTMTAR": 1, "PQTMNAV": 1}
_ROVER, _BASE = 1, 2
_MSM = tuple(f"RTCM3-{system}X,1,0" for system in (107, 108, 109, 111, 112))
_EPHEMERIDES = tuple(f"RTCM3-{number},1" for number in (1019, 1020, 1042, 1044, 1046))
_PQTM_ERRORS = {"1": "invalid parameters", "2": "it failed", "3": "not supported"}
_PQTM_UNANSWERED = ("PQTMHOT", "PQTMWARM", "PQTMCOLD", "PQTMSRR")


def _rates(*settings: str) -> list[bytes]:
    return [frame(f"PQTMCFGMSGRATE,W,{each}".encode()) for each in settings]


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
    roles = tuple(ROLES)
    reports_survey = True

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

    def _become(self, mode: int) -> list[bytes]:
        """A new mode holds only after a save and a restart."""
        return [frame(b"PQTMCFGRCVRMODE,W,%d" % mode), self.save_command, self.restarts["hot"]]

    def leave_base(self) -> list[bytes]:
        return [*self._become(_ROVER), self.switch("GGA", 1)]

    def survey(self, seconds: float, metres: float) -> list[bytes]:
        """It counts fixes, and a base makes one a second."""
        setting = f"PQTMCFGSVIN,W,1,{math.ceil(seconds)},{metres:g},0,0,0"
        return [frame(setting.encode()), *self._become(_BASE)]

    def fix_base(self, site: "Site") -> list[bytes]:
        return [frame(b"PQTMCFGSVIN,W,2,0,0,%.4f,%.4f,%.4f" % site.ecef), *self._become(_BASE)]

    def base_output(self, now: Configuration, with_raw: bool) -> list[bytes]:
        """A base turns its RTCM on by itself, and its NMEA off."""
        optional = _rates("RTCM3-1005,1", *_MSM, "GGA,1", "RMC,1")
        return [*_rates("PQTMSVINSTATUS,1,1"), *map(Dispensable, optional)]

    @staticmethod
    def survey_progress(record: Sentence) -> "Progress | None":
        if not (record.wire or b"").startswith(b"$PQTMSVINSTATUS,"):
            return None
        from .._roles import Progress

        try:
            _version, _time, state, _, _, fixes, *_, accuracy = split(record.wire)[1]
            progress = Progress(state == "2", int(fixes), float(accuracy))
        except ValueError:
            return None
        return progress if state in ("1", "2") else None

    def wheel_frame(self, wheel: "WheelSpeed") -> bytes:
        return frame(b"PQTMVEHMSG,1,0,%.3f" % wheel.speed)

    def raw_output(self, now: Configuration) -> list[bytes]:
        """MSM7 with no elevation mask, and the ephemerides every 30 s."""
        first, *others = _rates(*_MSM, *_EPHEMERIDES)
        return [frame(b"PQTMCFGRTCM,W,7,0,-90.0,07,06,2,30"), first, *map(Dispensable, others)]


DIALECT = Quectel

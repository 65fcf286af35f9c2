"""High-precision receivers, whose commands are plain words."""

from collections.abc import Sequence
from typing import ClassVar

from ..outcome import Refused
from .base import PeriodDialect

_STANDARD = ("GGA", "RMC", "GLL", "GSA", "GSV", "GST", "VTG", "ZDA", "HDT")


def _words(*words: object) -> bytes:
    texts = (f"{each:.10g}" if isinstance(each, float) else str(each) for each in words)
    return " ".join(texts).encode() + b"\r\n"


def log_name(sentence: str) -> str:
    return f"GP{sentence}" if len(sentence) == 3 else sentence


class _Precision(PeriodDialect):
    intervals: ClassVar[Sequence[int]] = (20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
    bauds: ClassVar[Sequence[int]] = (9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    save_command = _words("SAVECONFIG")
    system_names: ClassVar[dict[str, str]] = {}
    allow: ClassVar[str]
    forbid: ClassVar[str]

    def turn_off(self, name: str) -> bytes:
        return _words("UNLOG", log_name(name))

    def choose_constellations(self, systems: frozenset[str]) -> list[bytes]:
        # Those that are wanted come first, so that the receiver is never left with none.
        ordered = sorted(self.system_names.items(), key=lambda item: item[0] not in systems)
        return [
            _words(self.allow if name in systems else self.forbid, own) for name, own in ordered
        ]


class Unicore(_Precision):
    name = "unicore"
    system_names: ClassVar = {
        "gps": "GPS",
        "beidou": "BDS",
        "glonass": "GLO",
        "galileo": "GAL",
        "qzss": "QZSS",
    }
    constellations = tuple(system_names)
    allow, forbid = "UNMASK", "MASK"
    sentences = (
        *_STANDARD,
        *("GNS", "GBS", "GRS", "DTM", "THS", "HPR", "TRA", "HPD", "KSXT"),
        *("BESTPOSA", "PSRVELA", "HEADINGA", "UNIHEADINGA"),
    )
    restarts: ClassVar = {
        "hot": _words("RESET"),
        "warm": _words("RESET EPHEM"),
        "cold": _words("RESET EPHEM ALMANAC IONUTC POSITION"),
    }
    query = _words("VERSIONA")

    def turn_on(self, name: str, period: float) -> bytes:
        return _words(log_name(name), period)

    def set_baud(self, baud: int) -> bytes:
        if not self.receiver_port:
            raise Refused(
                "unicore cannot set baud until the parameter receiver_port names the receiver's "
                "own port that the cable is on, such as COM1"
            )
        return _words("CONFIG", self.receiver_port, baud)


class _Logging(_Precision):
    query = _words("LOG VERSIONA ONCE")

    def turn_on(self, name: str, period: float) -> bytes:
        return _words("LOG", log_name(name), "ONTIME", period)

    def set_baud(self, baud: int) -> bytes:
        return _words("SERIALCONFIG", *filter(None, [self.receiver_port]), baud)


class Novatel(_Logging):
    """Its only warm or cold start is FRESET, which also erases what is saved."""

    name = "novatel"
    intervals = (10, 20, 50, 100, 200, 250, 500, 1000, 2000, 5000, 10_000)
    bauds = (4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800)
    system_names: ClassVar = {
        name: name.upper() for name in ("gps", "beidou", "glonass", "galileo", "qzss")
    }
    constellations = tuple(system_names)
    allow, forbid = "UNLOCKOUTSYSTEM", "LOCKOUTSYSTEM"
    sentences = (*_STANDARD, "GRS", "PASHR", "BESTPOSA", "PSRVELA", "HEADINGA")
    restarts: ClassVar = {"hot": _words("RESET")}


class Bynav(_Logging):
    name = "bynav"
    sentences = (
        *(name for name in _STANDARD if name != "GLL"),
        *("ATR", "DOP", "FPD", "HPD", "NTR", "ORI", "TRA", "KSXT", "PASHR", "PTNLAVR", "PTNLPJK"),
        *("BESTPOSA", "PSRVELA", "HEADINGA"),
    )
    restarts: ClassVar = {"hot": _words("REBOOT")}
    answers_words = False

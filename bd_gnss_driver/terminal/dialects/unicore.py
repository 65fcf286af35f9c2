"""Unicore receivers, such as UM980 and UM982."""

import math
from typing import TYPE_CHECKING, ClassVar

from ..configuration import Configuration
from ..outcome import Refused
from ._words import STANDARD, Precision, first_needed, log_name, log_sizes, logs, msm, words
from .generic import OWN, SHARED, Sign, baud_after

if TYPE_CHECKING:
    from .._roles import Site

_EPHEMERIDES = (1019, 1020, 1042, 1044, 1046)


class Unicore(Precision):
    name = "unicore"
    signs = (
        Sign(OWN, "Unicore's replies or logs", rb"\$command,|#UNI|#\w+,\d+,(?:GPS|BDS),"),
        Sign(OWN, "Unicore's binary logs", rb"\xaa\x44\xb5"),
        Sign(SHARED + 1, "KSXT with a two-digit checksum", rb"\$KSXT"),
    )
    files = ("um982.yaml", "unicore.yaml")
    sizes: ClassVar = {"KSXT": 150} | log_sizes(
        {"UNIHEADING": (180, 80), "BESTNAV": (290, 148), "PVTSLN": (430, 252), "AGRIC": (480, 256)}
    )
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
        *STANDARD,
        *("GNS", "GBS", "GRS", "DTM", "THS", "HPR", "TRA", "HPD", "KSXT"),
        *("BESTPOSA", "PSRVELA", "HEADINGA"),
        *logs("BESTNAV PVTSLN AGRIC UNIHEADING"),
    )
    restarts: ClassVar = {
        "hot": words("RESET"),
        "warm": words("RESET EPHEM"),
        "cold": words("RESET EPHEM ALMANAC IONUTC POSITION"),
    }
    query = words("VERSIONA")
    roles = ("base", "raw")
    survey_caveat = "A Unicore receiver ends it by the time alone."

    def turn_on(self, name: str, period: float) -> bytes:
        return words(log_name(name), period)

    def set_baud(self, baud: int) -> bytes:
        if not self.receiver_port:
            raise Refused(
                "unicore cannot set baud until the parameter receiver_port names the receiver's "
                "own port that the cable is on, such as COM1"
            )
        return words("CONFIG", self.receiver_port, baud)

    @staticmethod
    def baud_set_by(command: bytes, own_port: str) -> int | None:
        return baud_after(b"CONFIG +%s +" % own_port.encode(), command) if own_port else None

    def leave_base(self) -> list[bytes]:
        return [words("MODE ROVER")]

    def survey(self, seconds: float, metres: float) -> list[bytes]:
        return [words("MODE BASE TIME", math.ceil(seconds))]

    def fix_base(self, site: "Site") -> list[bytes]:
        """In ECEF, since the manual does not say which height the other form takes."""
        return [words("MODE BASE", *(f"{metres:.4f}" for metres in site.ecef))]

    def base_output(self, now: Configuration, with_raw: bool) -> list[bytes]:
        # The raw observations are MSM7, and a rover should not get each epoch twice.
        names = ("RTCM1006", *msm(7 if with_raw else 4), "RTCM1033")
        return first_needed([words(name, 1) for name in names], 2)

    def raw_output(self, now: Configuration) -> list[bytes]:
        """As RTCM, since convbin does not read Unicore's own logs."""
        commands = [words(name, self.epoch_period(now)) for name in msm(7)]
        return first_needed([*commands, *(words(f"RTCM{x}", 30) for x in _EPHEMERIDES)], 1)


DIALECT = Unicore

"""Unicore receivers, such as UM980 and UM982."""

from typing import ClassVar

from ..outcome import Refused
from ._words import STANDARD, Precision, log_name, log_sizes, logs, words
from .generic import OWN, SHARED, Sign, baud_after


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


DIALECT = Unicore

"""A MediaTek module, which takes PMTK commands."""

from functools import partial

from ...navigation._model.numbering import System
from ...protocol.checksums import frame
from ..commanded import CommandOptions
from ..device import Profile
from ..fitting import fit
from ._modules import BAUDS, ONE_ANTENNA, Module

_PMTK314 = ("GLL", "RMC", "VTG", "GGA", "GSA", "GSV", "GRS", "GST", *[""] * 9, "ZDA")
_PMTK353 = (System.GPS, System.GLONASS, System.GALILEO, System.GALILEO, System.BEIDOU)


class Mediatek(Module):
    def answer(self, address: str, fields: list[str]) -> bytes:
        number = address.removeprefix("PMTK")
        if number == address or not (number.isascii() and number.isdigit()):
            return b""
        if number == "605":
            return frame(b"PMTK705,SIMULATOR_1.0,0001,SIMULATOR")
        if start := {"101": "hot", "102": "warm", "103": "cold", "104": "cold"}.get(number):
            done = self.attempt(partial(self.restart, start, forget_unsaved=number == "104"))
            return frame(b"PMTK011,MTKGPS") + frame(b"PMTK010,001") if done else b""
        if number == "251":
            self.attempt(lambda: self.set_baud(fields[0], (*BAUDS, 14400)))
            return b""
        flag = 1
        if number in ("161", "220", "314", "353"):
            flag = 3 if self.attempt(partial(self._obey, number, fields)) else 2
        return frame(b"PMTK001,%s,%d" % (number.encode(), flag))

    def _obey(self, number: str, fields: list[str]) -> None:
        if number == "220":
            self.set_interval(fields[0], range(100, 10_001))
        elif number == "314" and fields == ["-1"]:
            self.device.sentences, self.device.every = list(self.device.profile.sentences), {}
        elif number == "314":
            self.choose_all(_PMTK314, fields)
        elif number == "353":
            flags = zip(_PMTK353, fields, strict=False)
            self.set_systems({system for system, text in flags if int(text)})


PROFILES = {
    "mtk": Profile(
        "a MediaTek module, which takes PMTK commands",
        ("GGA", "GSA", "GSV", "RMC", "VTG"),
        ONE_ANTENNA,
    ),
}
FITTINGS = [fit(Mediatek, CommandOptions, "mtk")]

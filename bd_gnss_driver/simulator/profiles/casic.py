"""A CASIC module, which takes PCAS commands."""

from functools import partial

from ...navigation._model.numbering import System
from ...protocol.checksums import frame
from ..commanded import CommandOptions
from ..device import Device, Profile
from ..fitting import fit
from ..protocol21 import dhv
from ._modules import BAUDS, ONE_ANTENNA, Module, ModuleOptions, antenna

_PCAS03 = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "TXT", "DHV", "", "", "", "", "GST")
_PRODUCT = {"0": b"SW=SIMULATOR,V1.0", "1": b"HW=SIMULATOR,0", "2": b"MO=GB", "6": b"IC=SIMULATOR"}


class Casic(Module):
    def __init__(self, device: Device, options: CommandOptions) -> None:
        super().__init__(device, options)
        if isinstance(options, ModuleOptions):
            device.speakers["TXT"] = partial(antenna, "GP", options.antenna)

    def answer(self, address: str, fields: list[str]) -> bytes:
        first = fields[0] if fields else ""
        if address == "PCAS06" and first in _PRODUCT:
            return frame(b"GPTXT,01,01,02," + _PRODUCT[first])
        if self.attempt(partial(self._obey, address, first, fields)) and address == "PCAS10":
            return frame(b"GPTXT,01,01,02,MA=CASIC") + frame(b"GPTXT,01,01,02," + _PRODUCT["0"])
        return b""

    def _obey(self, address: str, first: str, fields: list[str]) -> None:
        if address == "PCAS00":
            self.save()
        elif address == "PCAS01":
            self.device.baud = dict(enumerate(BAUDS))[int(first)]
        elif address == "PCAS02":
            self.set_interval(first, (100, 200, 250, 500, 1000))
        elif address == "PCAS03":
            self.choose_all(_PCAS03, fields)
        elif address == "PCAS04":
            bits = enumerate((System.GPS, System.BEIDOU, System.GLONASS))
            self.set_systems({system for bit, system in bits if int(first) >> bit & 1})
        elif address == "PCAS10":
            mode = {"0": "hot", "1": "warm", "2": "cold", "3": "cold"}[first]
            self.restart(mode, forget_unsaved=True)


PROFILES = {
    "casic": Profile(
        "a CASIC module, which takes PCAS commands",
        ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "TXT"),
        {**ONE_ANTENNA, "DHV": dhv, "TXT": partial(antenna, "GP", "ok")},
    ),
}
FITTINGS = [fit(Casic, ModuleOptions, "casic")]

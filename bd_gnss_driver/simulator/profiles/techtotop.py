"""A Techtotop module, which takes CC and PCAS commands."""

from functools import partial

from ...navigation._model.numbering import System
from ..commanded import CommandOptions
from ..device import Device, Profile
from ..fitting import fit
from ..protocol21 import PROTOCOL_21
from ._modules import BAUDS, Module, ModuleOptions, antenna

_SIR_MODES = {
    "1": {System.BEIDOU},
    "2": {System.GPS},
    "3": {System.BEIDOU, System.GPS},
    "4": {System.GLONASS},
}
_SIR_MODES |= {"5": {System.BEIDOU, System.GLONASS}, "6": {System.GPS, System.GLONASS}}


class Techtotop(Module):
    def __init__(self, device: Device, options: CommandOptions) -> None:
        super().__init__(device, options)
        if isinstance(options, ModuleOptions):
            device.speakers["TXT"] = partial(antenna, "GN", options.antenna)

    def answer(self, address: str, fields: list[str]) -> bytes:
        self.attempt(partial(self._obey, address, fields))
        return b""

    def _obey(self, address: str, fields: list[str]) -> None:
        if address == "PCAS01":
            self.device.baud = dict(enumerate(BAUDS))[int(fields[0])]
        elif address == "PCAS02":
            self.set_interval(fields[0], (500, 1000, 2000, 3000))
        elif address == "CCCAS" and fields[0] == "1":
            self.device.baud = dict(enumerate(BAUDS))[int(fields[1])]
        elif address == "CCINV":
            self.set_interval(fields[0], range(100, 10_001))
        elif address == "CCMSG" and fields[1] == "1":
            self.choose(fields[0], int(fields[2]))
        elif address == "CCSIR":
            start = {"0": None, "1": "cold", "2": "warm", "3": "hot"}[fields[1]]
            self.set_systems({*_SIR_MODES[fields[0]]})
            if start:
                self.restart(start)


PROFILES = {
    "techtotop": Profile(
        "a Techtotop module, which takes CC and PCAS commands",
        ("GGA", "GLL", "GSA", "GSV", "RMC", "TXT"),
        {**PROTOCOL_21, "TXT": partial(antenna, "GN", "ok")},
    ),
}
FITTINGS = [fit(Techtotop, ModuleOptions, "techtotop")]

"""CASIC, MediaTek, Quectel and Techtotop modules, which take commands."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import partial

from ...navigation import Quality
from ...navigation._model.numbering import System
from ...protocol.checksums import frame
from ...protocol.sentences.notices import TXT
from ..commanded import Commanded, CommandOptions
from ..device import Device, Profile
from ..fitting import Fitting
from ..nmea import NMEA
from ..protocol21 import PROTOCOL_21, dhv
from ..quectel import QUECTEL
from ..receiver import Measurement
from ..scenario import one_of, option

_GPS, _BEIDOU, _GLONASS = System.GPS, System.BEIDOU, System.GLONASS
_BAUDS = (4800, 9600, 19200, 38400, 57600, 115200)
_PCAS03 = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "TXT", "DHV", "", "", "", "", "GST")
_PMTK314 = ("GLL", "RMC", "VTG", "GGA", "GSA", "GSV", "GRS", "GST", *[""] * 9, "ZDA")
_PMTK353 = (_GPS, _GLONASS, System.GALILEO, System.GALILEO, _BEIDOU)
_PQTMCFGCNST = (_GPS, _GLONASS, System.GALILEO, _BEIDOU)
_SIR_MODES = {"1": {_BEIDOU}, "2": {_GPS}, "3": {_BEIDOU, _GPS}, "4": {_GLONASS}}
_SIR_MODES |= {"5": {_BEIDOU, _GLONASS}, "6": {_GPS, _GLONASS}}
_PRODUCT = {"0": b"SW=SIMULATOR,V1.0", "1": b"HW=SIMULATOR,0", "2": b"MO=GB", "6": b"IC=SIMULATOR"}
_ONE_ANTENNA = {name: speaker for name, speaker in NMEA.items() if name != "HDT"}


@dataclass(frozen=True)
class ModuleOptions(CommandOptions):
    antenna: str = option("ok", one_of("ok", "open", "short"), "ok, open or short, as TXT says it")


def _antenna(talker: str, state: str, _measured: Measurement) -> Iterator[TXT]:
    yield TXT(talker=talker, total=1, number=1, text_id=1, text=f"ANTENNA {state.upper()}")


class _Module(Commanded):
    def set_interval(self, text: str, allowed: Container[int]) -> None:
        if int(text) not in allowed:
            raise ValueError(text)
        self.device.rate = 1000 / int(text)

    def choose_all(self, names: tuple[str, ...], fields: list[str]) -> None:
        chosen = [(name, int(text)) for name, text in zip(names, fields, strict=False) if text]
        for name, every in chosen:
            self.choose(name, every)

    def set_systems(self, systems: set[System]) -> None:
        if not systems:
            raise ValueError("no system")
        self.device.systems = systems


class Casic(_Module):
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
            self.device.baud = dict(enumerate(_BAUDS))[int(first)]
        elif address == "PCAS02":
            self.set_interval(first, (100, 200, 250, 500, 1000))
        elif address == "PCAS03":
            self.choose_all(_PCAS03, fields)
        elif address == "PCAS04":
            bits = enumerate((_GPS, _BEIDOU, _GLONASS))
            self.set_systems({system for bit, system in bits if int(first) >> bit & 1})
        elif address == "PCAS10":
            mode = {"0": "hot", "1": "warm", "2": "cold", "3": "cold"}[first]
            self.restart(mode, forget_unsaved=True)


class Techtotop(_Module):
    def answer(self, address: str, fields: list[str]) -> bytes:
        self.attempt(partial(self._obey, address, fields))
        return b""

    def _obey(self, address: str, fields: list[str]) -> None:
        if address == "PCAS01":
            self.device.baud = dict(enumerate(_BAUDS))[int(fields[0])]
        elif address == "PCAS02":
            self.set_interval(fields[0], (500, 1000, 2000, 3000))
        elif address == "CCCAS" and fields[0] == "1":
            self.device.baud = dict(enumerate(_BAUDS))[int(fields[1])]
        elif address == "CCINV":
            self.set_interval(fields[0], range(100, 10_001))
        elif address == "CCMSG" and fields[1] == "1":
            self.choose(fields[0], int(fields[2]))
        elif address == "CCSIR":
            start = {"0": None, "1": "cold", "2": "warm", "3": "hot"}[fields[1]]
            self.set_systems({*_SIR_MODES[fields[0]]})
            if start:
                self.restart(start)


class Quectel(_Module):
    """A new rate and new constellations wait for a save and a restart."""

    def __init__(self, device: Device, options: CommandOptions) -> None:
        super().__init__(device, options)
        self._written: dict[str, object] = {}
        self._stored: dict[str, object] = {}

    def answer(self, address: str, fields: list[str]) -> bytes:
        name = address.removeprefix("PQTM")
        if name == "VERNO":
            return frame(b"PQTMVERNO,SIMULATOR,2026/01/01,00:00:00")
        if name in ("HOT", "WARM", "COLD"):
            done = self.attempt(partial(self._restart, name.lower()))
            return frame(b"PQTMVER,1,MODULE,SIMULATOR,2026/01/01,00:00:00") if done else b""
        if name == address:
            return b""
        verdict = "OK" if self.attempt(partial(self._obey, name, fields)) else "ERROR,1"
        return frame(f"{address},{verdict}".encode("latin-1"))

    def _obey(self, name: str, fields: list[str]) -> None:
        if name == "SAVEPAR":
            self.save()
            self._stored |= self._written
        elif fields[0] != "W":
            raise ValueError(fields[0])
        elif name == "CFGFIXRATE" and 50 <= int(fields[1]) <= 1000:
            self._written["rate"] = 1000 / int(fields[1])
        elif name == "CFGCNST" and len(fields) == 7:
            flags = zip(_PQTMCFGCNST, fields[1:], strict=False)
            self._written["systems"] = {system for system, text in flags if int(text)}
        elif name == "CFGMSGRATE" and fields[1] in self.device.speakers:
            if fields[1].startswith("PQTM") != (len(fields) == 4):
                raise ValueError("only PQTM sentences have a version")
            self.choose(fields[1], int(fields[2]))
        else:
            raise ValueError(name)

    def _restart(self, mode: str) -> None:
        self.restart(mode, forget_unsaved=True)
        self._written = {}
        for name, value in self._stored.items():
            setattr(self.device, name, value)


class Mediatek(_Module):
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
            self.attempt(lambda: self.set_baud(fields[0], (*_BAUDS, 14400)))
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


def _create(profile: str, device: Device, options: ModuleOptions) -> Commanded:
    talker, cls = ("GP", Casic) if profile == "casic" else ("GN", Techtotop)
    device.speakers["TXT"] = partial(_antenna, talker, options.antenna)
    return cls(device, options)


PROFILES = {
    "casic": Profile(
        "a CASIC module, which takes PCAS commands",
        ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "TXT"),
        {**_ONE_ANTENNA, "DHV": dhv, "TXT": partial(_antenna, "GP", "ok")},
    ),
    "techtotop": Profile(
        "a Techtotop module, which takes CC and PCAS commands",
        ("GGA", "GLL", "GSA", "GSV", "RMC", "TXT"),
        {**PROTOCOL_21, "TXT": partial(_antenna, "GN", "ok")},
    ),
    "quectel": Profile(
        "a Quectel RTK module, which takes PQTM commands",
        ("RMC", "GGA", "GSA", "GSV", "VTG", "GLL"),
        QUECTEL,
        Quality.RTK_FIXED,
        defaults={"rate": "10"},
    ),
    "mtk": Profile(
        "a MediaTek module, which takes PMTK commands",
        ("GGA", "GSA", "GSV", "RMC", "VTG"),
        _ONE_ANTENNA,
    ),
}
FITTINGS = [
    Fitting(("casic", "techtotop"), ModuleOptions, _create),
    Fitting(("mtk",), CommandOptions, lambda _name, device, options: Mediatek(device, options)),
    Fitting(("quectel",), CommandOptions, lambda _name, device, options: Quectel(device, options)),
]

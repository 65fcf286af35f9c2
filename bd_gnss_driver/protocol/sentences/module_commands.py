"""The commands of CASIC, MediaTek and Techtotop modules, and what they answer."""

import re
from typing import Any

from .. import fields as f
from ..declaration import Sentence, sentence
from .notices import TXT

CASIC_BAUDS = (4800, 9600, 19200, 38400, 57600, 115200)
_ANTENNA = re.compile(r"ANT(?:ENNA|STATUS)?[ _=]+(OK|OPEN|SHORT)\b", re.IGNORECASE).search


def antenna_status(notice: TXT) -> str | None:
    """`ok`, `open` or `short`, if the text speaks of the antenna."""
    found = _ANTENNA(notice.text or "")
    return found[1].lower() if found else None


def _every(name: str) -> Any:
    return f.integer(f"{name} on every n-th fix; 0 is off", high=99)


def _reserved() -> Any:
    return f.integer("reserved", high=99)


def _searched(system: str) -> Any:
    return f.flag(f"{system} is searched", "1", "0")


@sentence("PCAS00", sample="$PCAS00*01", least=0, talker=None)
class PCAS00(Sentence):
    """CASIC: save the settings to flash."""


@sentence("PCAS01", sample="$PCAS01,5*19", least=1, talker=None)
class PCAS01(Sentence):
    """CASIC, Techtotop: set the baud rate."""

    baud_index: int | None = f.integer("0 to 5: 4800, 9600, 19200, 38400, 57600, 115200", high=5)


@sentence("PCAS02", sample="$PCAS02,500*1A", least=1, talker=None)
class PCAS02(Sentence):
    """CASIC, Techtotop: set the time between fixes."""

    interval: int | None = f.integer("between fixes", "ms", low=1, high=60_000)


@sentence("PCAS03", sample="$PCAS03,1,0,1,5,1,0,0,1,0,,,,,1,,,,*06", least=8, talker=None)
class PCAS03(Sentence):
    """CASIC: choose the sentences. An empty field leaves its sentence as it is."""

    gga: int | None = _every("GGA")
    gll: int | None = _every("GLL")
    gsa: int | None = _every("GSA")
    gsv: int | None = _every("GSV")
    rmc: int | None = _every("RMC")
    vtg: int | None = _every("VTG")
    zda: int | None = _every("ZDA")
    txt: int | None = _every("the antenna's TXT")
    dhv: int | None = _every("DHV")
    lps: int | None = _every("LPS")
    reserved_11: int | None = _reserved()
    reserved_12: int | None = _reserved()
    utc: int | None = _every("UTC")
    gst: int | None = _every("GST")
    reserved_15: int | None = _reserved()
    reserved_16: int | None = _reserved()
    reserved_17: int | None = _reserved()
    tim: int | None = _every("TIM")


@sentence("PCAS04", sample="$PCAS04,1*18", least=1, talker=None)
class PCAS04(Sentence):
    """CASIC: choose the constellations."""

    systems: int | None = f.integer("the sum of 1 GPS, 2 BeiDou, 4 GLONASS", low=1, high=7)


@sentence("PCAS05", sample="$PCAS05,2*1A", least=1, talker=None)
class PCAS05(Sentence):
    """CASIC: choose the version of NMEA."""

    version: int | None = f.integer("2: 4.1 and later; 5: 2.3 to 4.0; 9: 2.2, GPS only", high=9)


@sentence("PCAS06", sample="$PCAS06,0*1B", least=1, talker=None)
class PCAS06(Sentence):
    """CASIC: ask for product information, which comes as TXT."""

    item: int | None = f.integer(
        "0 firmware, 1 hardware, 2 mode, 3 customer, 5 boot loader, 6 chip", high=9
    )


@sentence("PCAS10", sample="$PCAS10,0*1C", least=1, talker=None)
class PCAS10(Sentence):
    """CASIC: restart."""

    start: int | None = f.integer("0 hot, 1 warm, 2 cold, 3 with factory settings", high=9)


@sentence("PMTK001", sample="$PMTK001,314,3*36", least=2, talker=None)
class PMTK001(Sentence):
    """MediaTek: the answer to a command."""

    command: int | None = f.integer("the number of the command", high=999)
    flag: int | None = f.integer("0 invalid, 1 unsupported, 2 failed, 3 done", high=9)


@sentence("PMTK010", sample="$PMTK010,001*2E", least=1, talker=None)
class PMTK010(Sentence):
    """MediaTek: a system event."""

    event: int | None = f.integer("1 is start-up", high=999, digits=3)


@sentence("PMTK011", sample="$PMTK011,MTKGPS*08", least=1, talker=None)
class PMTK011(Sentence):
    """MediaTek: the text sent at start-up."""

    text: str | None = f.rest_as_text("usually MTKGPS")


@sentence("PMTK101", sample="$PMTK101*32", least=0, talker=None)
class PMTK101(Sentence):
    """MediaTek: hot start."""


@sentence("PMTK102", sample="$PMTK102*31", least=0, talker=None)
class PMTK102(Sentence):
    """MediaTek: warm start."""


@sentence("PMTK103", sample="$PMTK103*30", least=0, talker=None)
class PMTK103(Sentence):
    """MediaTek: cold start."""


@sentence("PMTK104", sample="$PMTK104*37", least=0, talker=None)
class PMTK104(Sentence):
    """MediaTek: cold start with factory settings."""


@sentence("PMTK161", sample="$PMTK161,1*29", least=1, talker=None)
class PMTK161(Sentence):
    """MediaTek: stand by until the next byte comes."""

    mode: int | None = f.integer("0 stop, 1 sleep", high=1)


@sentence("PMTK220", sample="$PMTK220,100*2F", least=1, talker=None)
class PMTK220(Sentence):
    """MediaTek: set the time between fixes."""

    interval: int | None = f.integer("between fixes", "ms", low=1, high=60_000)


@sentence("PMTK251", sample="$PMTK251,38400*27", least=1, talker=None)
class PMTK251(Sentence):
    """MediaTek: set the baud rate."""

    baud: int | None = f.integer("the rate itself; 0 is the default", "bit/s", high=12_000_000)


@sentence(
    "PMTK314", sample="$PMTK314,0,1,0,1,1,5,0,0,0,0,0,0,0,0,0,0,0,0,0*2C", least=1, talker=None
)
class PMTK314(Sentence):
    """MediaTek: choose the sentences."""

    gll: int | None = f.integer(
        "GLL on every n-th fix; 0 is off; a lone -1 restores all defaults", low=-1, high=99
    )
    rmc: int | None = _every("RMC")
    vtg: int | None = _every("VTG")
    gga: int | None = _every("GGA")
    gsa: int | None = _every("GSA")
    gsv: int | None = _every("GSV")
    grs: int | None = _every("GRS")
    gst: int | None = _every("GST")
    reserved_9: int | None = _reserved()
    reserved_10: int | None = _reserved()
    reserved_11: int | None = _reserved()
    reserved_12: int | None = _reserved()
    reserved_13: int | None = _reserved()
    reserved_14: int | None = _reserved()
    reserved_15: int | None = _reserved()
    reserved_16: int | None = _reserved()
    reserved_17: int | None = _reserved()
    zda: int | None = _every("ZDA")
    channels: int | None = _every("PMTKCHN")

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        return texts if any(texts[1:]) else texts[:1]


@sentence("PMTK353", sample="$PMTK353,1,0,0,0,0*2A", least=2, talker=None)
class PMTK353(Sentence):
    """MediaTek: choose the constellations."""

    gps: bool | None = _searched("GPS")
    glonass: bool | None = _searched("GLONASS")
    galileo: bool | None = _searched("Galileo")
    galileo_full: bool | None = _searched("Galileo, in its full mode,")
    beidou: bool | None = _searched("BeiDou")


@sentence("PMTK605", sample="$PMTK605*31", least=0, talker=None)
class PMTK605(Sentence):
    """MediaTek: ask for the firmware's release, which comes as PMTK705."""


@sentence("PMTK705", sample="$PMTK705,AXN_2.51,0002,L70*45", least=1, talker=None)
class PMTK705(Sentence):
    """MediaTek: the firmware's release."""

    release: str | None = f.text("name and version")
    build: str | None = f.text("the build's id")
    product: str | None = f.text("the module's name")


@sentence("SIR", sample="$CCSIR,3,1*4A", least=2, talker="CC")
class SIR(Sentence):
    """Techtotop: choose the constellations, and restart."""

    mode: int | None = f.integer(
        "1 BeiDou, 2 GPS, 3 both, 4 GLONASS, 5 BeiDou and GLONASS, 6 GPS and GLONASS", high=9
    )
    start: int | None = f.integer("0 no restart, 1 cold, 2 warm (inferred), 3 hot", high=9)

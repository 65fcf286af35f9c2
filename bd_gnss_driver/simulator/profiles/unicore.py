"""A Unicore receiver, which takes commands."""

from collections.abc import Mapping

from ...navigation import Quality
from ...protocol.checksums import Checksum, frame
from .. import precision
from ..commanded import CommandOptions
from ..device import Profile
from ..fitting import fit
from ..nmea import Speaker
from ..oem_logs import (
    Fields,
    fields_of,
    log_table,
    position_fields,
    velocity_fields,
)
from ..precision import UNICORE
from ..receiver import VELOCITY_SIGMA, Measurement
from ._words import BAUDS, VERSION, Precision

_UNICORE_SYSTEMS = {"GPS": "GPS", "BDS": "BEIDOU", "GLO": "GLONASS", "GAL": "GALILEO"}


def _bestnav(measured: Measurement) -> Fields:
    velocity = velocity_fields(measured)
    return {
        **position_fields(measured),
        **precision.log_header(measured.utc, unicore=True),
        **dict.fromkeys(("port", "sequence", "receiver_status")),
        **{name: velocity[name] for name in ("latency", "speed", "course", "velocity_up")},
        "velocity_status": velocity["solution_status"],
        "velocity_type": velocity["solution_type"],
        "velocity_correction_age": velocity["correction_age"],
        "velocity_up_sigma": VELOCITY_SIGMA,
        "speed_sigma": VELOCITY_SIGMA,
    }


UNICORE_LOGS: Mapping[str, Speaker] = log_table(
    BESTNAV=_bestnav, UNIHEADING=lambda measured: fields_of(precision.uniheadinga(measured))
)


class Unicore(Precision):
    def obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        if verb in ("MASK", "UNMASK"):
            self.switch(_UNICORE_SYSTEMS.get(words[0], words[0]), verb == "UNMASK")
        elif verb == "CONFIG" and not words:
            setting = b"CONFIG,COM1,CONFIG COM1 %d" % (self.device.baud or 115200)
            output.append(frame(setting, checksum=Checksum.XOR_WITH_START))
        elif verb == "CONFIG" and words[0].isdigit():
            self.set_baud(words[0], BAUDS)
        elif verb in ("RESET", "FRESET"):
            mode = "cold" if "ALMANAC" in words or verb == "FRESET" else "warm" if words else "hot"
            self.restart(mode, forget_unsaved=True)
        elif verb == "VERSIONA":
            output.append(frame(VERSION % b"90,GPS,FINE,0,0,0,0,18,0", b"#", Checksum.CRC32))
        elif verb == "MODE" and words[:2] == ["BASE", "TIME"]:
            self.station.survey(float(words[2]))
        elif verb == "MODE" and words[:1] == ["BASE"]:
            self.station.fix(*(float(words[index]) for index in (1, 2, 3)))
        elif verb == "MODE" and words[:1] == ["ROVER"]:
            self.station.leave()
        elif verb.startswith("RTCM"):
            self.station.switch(int(verb[4:]), float(words[0]))
        elif verb not in ("CONFIG", "MODE"):
            if words:
                self.set_period(self.sentence_of(verb), float(words[0]))
            else:
                output.append(self.device.say(self.sentence_of(verb)))

    def verdict(self, command: bytes, done: bool) -> bytes:
        response = b"OK" if done else b"PARSING FAILED NO MATCHING FUNC"
        return frame(
            b"command,%s,response: %s" % (command, response), b"$", Checksum.XOR_WITH_START
        )


PROFILES = {
    "unicore": Profile(
        "a Unicore dual-antenna RTK receiver on its COM1, which takes commands",
        ("GGA", "RMC", "GST", "UNIHEADINGA", "GSA", "GSV"),
        {**UNICORE, **UNICORE_LOGS},
        Quality.RTK_FIXED,
    ),
}
FITTINGS = [fit(Unicore, CommandOptions, "unicore")]

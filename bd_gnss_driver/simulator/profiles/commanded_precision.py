"""Unicore, NovAtel and Bynav receivers, which take commands of plain words."""

import re
from functools import partial

from ...navigation import Quality
from ...navigation._model.numbering import System
from ...protocol.checksums import Checksum, frame
from ..commanded import Commanded, CommandOptions
from ..device import Device, Profile
from ..fitting import Fitting
from ..oem_logs import GNSS_LOGS, UNICORE_LOGS
from ..precision import PRECISION, UNICORE

_BAUDS = (4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
_OWN_PORT = "COM1"
_PORT = re.compile(r"COM\d|THISPORT").fullmatch
# Binary corrections may stand before a command on its line.
_COMMAND = re.compile(rb"(?:^|(?<=[^ -~]))[A-Za-z][A-Za-z0-9 ._-]{3,200}\Z").search
_UNICORE_SYSTEMS = {"GPS": "GPS", "BDS": "BEIDOU", "GLO": "GLONASS", "GAL": "GALILEO"}
_VERSION = b"VERSIONA,%s;SIMULATOR,1.0"


class _Precision(Commanded):
    def answer_line(self, line: bytes) -> bytes:
        if not (found := _COMMAND(line)):
            return b""
        verb, *words = found[0].decode().upper().split()
        ports = [word for word in words if _PORT(word)]
        words = [word for word in words if word not in ports]
        output: list[bytes] = []
        if ports and ports[0] not in (_OWN_PORT, "THISPORT"):
            return self.verdict(found[0], self.attempt(lambda: None))
        done = self.attempt(partial(self._obey, verb, words, output))
        return self.verdict(found[0], done) + b"".join(output)

    def _obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        if verb == "SAVECONFIG":
            self.save()
        elif verb in ("UNLOG", "UNLOGALL") and not words:
            self.silence()
        elif verb == "UNLOG":
            self.set_period(self.sentence_of(words[0]), 0)
        else:
            self.obey(verb, words, output)

    def obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        raise NotImplementedError

    def verdict(self, command: bytes, done: bool) -> bytes:
        raise NotImplementedError

    def sentence_of(self, log: str) -> str:
        return (
            log if log in self.device.speakers or log in self.device.profile.samplers else log[2:]
        )

    def switch(self, system: str, on: bool) -> None:
        chosen = {System[system]}
        self.device.systems = self.device.systems | chosen if on else self.device.systems - chosen


class Unicore(_Precision):
    def obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        if verb in ("MASK", "UNMASK"):
            self.switch(_UNICORE_SYSTEMS.get(words[0], words[0]), verb == "UNMASK")
        elif verb == "CONFIG" and not words:
            setting = b"CONFIG,COM1,CONFIG COM1 %d" % (self.device.baud or 115200)
            output.append(frame(setting, checksum=Checksum.XOR_WITH_START))
        elif verb == "CONFIG" and words[0].isdigit():
            self.set_baud(words[0], _BAUDS)
        elif verb in ("RESET", "FRESET"):
            mode = "cold" if "ALMANAC" in words or verb == "FRESET" else "warm" if words else "hot"
            self.restart(mode, forget_unsaved=True)
        elif verb == "VERSIONA":
            output.append(frame(_VERSION % b"90,GPS,FINE,0,0,0,0,18,0", b"#", Checksum.CRC32))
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


class Novatel(_Precision):
    def obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        if verb == "LOG" and words[0] == "VERSIONA":
            header = b"COM1,0,90.0,FINESTEERING,0,0.000,00000000,0000,0"
            output.append(frame(_VERSION % header, b"#", Checksum.CRC32))
        elif verb == "LOG" and words[1:2] == ["ONTIME"]:
            self.log_on_time(self.sentence_of(words[0]), float(words[2]))
        elif verb == "LOG" and words[1:2] in (["ONNEW"], ["ONCHANGED"]):
            name, device = self.sentence_of(words[0]), self.device
            is_sample = name in device.profile.samplers
            self.set_period(name, 1 / device.imu_rate if is_sample else max(1 / device.rate, 0.1))
        elif verb == "LOG":
            output.append(self.device.say(self.sentence_of(words[0])))
        elif verb in ("LOCKOUTSYSTEM", "UNLOCKOUTSYSTEM"):
            self.switch(words[0], verb == "UNLOCKOUTSYSTEM")
        elif verb == "SERIALCONFIG":
            self.set_baud(words[0], _BAUDS)
        elif verb not in ("RTKTYPE", "ASYNCHINSLOGGING"):
            mode = {"RESET": "hot", "REBOOT": "hot", "FRESET": "cold"}[verb]
            self.restart(mode, forget_unsaved=True)

    def log_on_time(self, name: str, period: float) -> None:
        if name.startswith(("HEADING2", "HDT", "RAWIMU", "IMURATE")):
            raise ValueError("this log has no period")
        self.set_period(name, period)

    def verdict(self, command: bytes, done: bool) -> bytes:
        return b"\r\n%s\r\n[COM1]" % (b"<OK" if done else b"<ERROR:Invalid Message")


class Bynav(Novatel):
    """No log of the satellites comes faster than OBSFREQ.

    A GNSS/INS unit takes a new one after a save and a restart, as the manual says. A receiver
    takes it at once, as has been reported of the M20.
    """

    def __init__(self, device: Device, options: CommandOptions) -> None:
        super().__init__(device, options)
        self._is_inertial = bool(device.profile.samplers)
        self._in_force = 5.0 if self._is_inertial else device.rate
        self._written = self._stored = self._in_force

    def obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        if verb != "SET":
            super().obey(verb, words, output)
        elif words[0] == "OBSFREQ" and 2 <= int(words[1]) <= 50:
            self._written = int(words[1])
            self._in_force = self._in_force if self._is_inertial else self._written
        else:
            raise ValueError(words[0])

    def log_on_time(self, name: str, period: float) -> None:
        is_too_fast = not name.startswith("INS") and period * self._in_force < 0.999
        if is_too_fast or name in self.device.profile.samplers:
            raise ValueError("this log cannot have that period")
        self.set_period(name, period)

    def save(self) -> None:
        super().save()
        self._stored = self._written

    def restart(self, mode: str, *, forget_unsaved: bool = False) -> None:
        self._in_force = self._written = self._stored
        super().restart(mode, forget_unsaved=forget_unsaved)

    def verdict(self, command: bytes, done: bool) -> bytes:
        """Its manual gives no reply, so the driver must manage without one."""
        return b""


def _create(profile: str, device: Device, options: CommandOptions) -> Commanded:
    maker = profile.partition("_")[0]
    return {"unicore": Unicore, "novatel": Novatel, "bynav": Bynav}[maker](device, options)


PROFILES = {
    "unicore": Profile(
        "a Unicore dual-antenna RTK receiver on its COM1, which takes commands",
        ("GGA", "RMC", "GST", "UNIHEADINGA", "GSA", "GSV"),
        {**UNICORE, **UNICORE_LOGS},
        Quality.RTK_FIXED,
    ),
    "novatel": Profile(
        "a NovAtel dual-antenna RTK receiver, which takes commands",
        ("BESTPOSA", "PSRVELA", "HEADINGA", "GGA"),
        {**PRECISION, **GNSS_LOGS},
        Quality.RTK_FIXED,
    ),
    "bynav": Profile(
        "a Bynav dual-antenna RTK receiver, which takes commands",
        ("GGA", "RMC", "GST", "KSXT", "ORI"),
        {**PRECISION, **GNSS_LOGS},
        Quality.RTK_FIXED,
    ),
}
_INERTIAL_UNITS = ("novatel_ins", "novatel_ins_ascii", "bynav_ins")
FITTINGS = [Fitting((*PROFILES, *_INERTIAL_UNITS), CommandOptions, _create)]

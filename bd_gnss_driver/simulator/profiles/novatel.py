"""A NovAtel receiver and a SPAN unit, which take commands."""

import math
from collections.abc import Mapping
from functools import partial

from ...navigation import Quality
from ...protocol.checksums import Checksum, frame
from ..commanded import CommandOptions
from ..device import Profile, Sampler
from ..fitting import fit
from ..ins import Ins, SamplingOptions
from ..oem_logs import (
    GNSS_LOGS,
    INS_UNIT,
    ImuModel,
    counts,
    increments,
    log_table,
    without,
)
from ..precision import PRECISION
from ._inertial import unit
from ._words import BAUDS, VERSION, Precision

_NOVATEL_IMUS = {
    200: ImuModel(58, 2**-33, 2**-29),  # HG4930
    100: ImuModel(68, 2**-33, 2**-29),
    125: ImuModel(56, math.radians(2**-21), 2**-22),  # STIM300
}
OEM7_INS = without(INS_UNIT, "HEADING")
OEM7_SAMPLES: Mapping[str, Sampler] = log_table(
    CORRIMUDATA=increments,
    CORRIMUS=increments,
    IMURATECORRIMUS=increments,
    RAWIMU=partial(counts, _NOVATEL_IMUS),
    RAWIMUX=partial(counts, _NOVATEL_IMUS),
)
_HEADER = b"COM1,0,90.0,FINESTEERING,0,0.000,00000000,0000,0"


class Novatel(Precision):
    def obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        if verb == "LOG" and words[0] == "VERSIONA":
            output.append(frame(VERSION % _HEADER, b"#", Checksum.CRC32))
        elif verb == "LOG" and words[0].startswith("RTCM"):
            self.station.switch(int(words[0][4:]), True)
        elif verb == "LOG" and words[0] == "AVEPOSA":
            self.station.report = self._report_survey
        elif verb == "LOG" and (words[0] == "RANGECMPB" or "EPHEM" in words[0]):
            pass  # raw observations are not simulated
        elif verb in ("FIX", "POSAVE"):
            self._set_base(*words)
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
            self.set_baud(words[0], BAUDS)
        elif verb not in ("RTKTYPE", "NMEATALKER", "DMICONFIG", "RAWDMI"):
            mode = {"RESET": "hot", "REBOOT": "hot", "FRESET": "cold"}[verb]
            self.restart(mode, forget_unsaved=True)

    def _set_base(self, word: str, *numbers: str) -> None:
        if word == "POSITION":
            latitude, longitude, altitude = map(float, numbers)
            height = altitude + self.device.scenario.geoid_separation
            self.station.fix_at(latitude, longitude, height)
        elif word in ("ON", "AUTO"):
            self.station.survey(float(numbers[0]) * 3600 if word == "ON" else 0)
        else:
            self.station.leave()

    def _report_survey(self) -> bytes:
        station, sigma = self.station, self.station.accuracy / math.sqrt(3)
        state = b"INPROGRESS" if station.is_surveying else b"OFF"
        state = b"COMPLETE" if station.is_surveyed else state
        fields = (_HEADER, sigma, sigma, sigma, state, station.seconds, station.seconds)
        return frame(b"AVEPOSA,%s;0,0,0,%.4f,%.4f,%.4f,%s,%d,%d" % fields, b"#", Checksum.CRC32)

    def log_on_time(self, name: str, period: float) -> None:
        if name.startswith(("HEADING2", "HDT", "RAWIMU", "IMURATE")):
            raise ValueError("this log has no period")
        self.set_period(name, period)

    def verdict(self, command: bytes, done: bool) -> bytes:
        return b"\r\n%s\r\n[COM1]" % (b"<OK" if done else b"<ERROR:Invalid Message")


def _span(meaning: str, form: str) -> Profile:
    logs = {"INSPVAS": 0, "INSPVAX": 0.2, "BESTGNSSPOS": 1, "CORRIMUS": 0, "RAWIMUSX": 0}
    periods = {name + form: period for name, period in logs.items()}
    return unit(meaning, {**periods, "GGA": 1}, OEM7_INS, OEM7_SAMPLES)


PROFILES = {
    "novatel": Profile(
        "a NovAtel dual-antenna RTK receiver, which takes commands",
        ("BESTPOSA", "PSRVELA", "HEADINGA", "GGA"),
        {**PRECISION, **GNSS_LOGS},
        Quality.RTK_FIXED,
    ),
    "novatel_ins": _span("a NovAtel SPAN unit in binary logs, which takes commands", "B"),
    "novatel_ins_ascii": _span("the same unit in ASCII logs", "A"),
}
FITTINGS = [
    fit(Novatel, CommandOptions, *PROFILES),
    fit(Ins, SamplingOptions, "novatel_ins", "novatel_ins_ascii"),
]

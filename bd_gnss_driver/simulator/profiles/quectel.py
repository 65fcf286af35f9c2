"""A Quectel RTK module, with its PQTM sentences and commands."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from ...navigation import Quality
from ...navigation._model.numbering import System
from ...navigation._model.timescales import gps_from_utc, leap_seconds_on
from ...protocol.checksums import frame
from ...protocol.sentences.quectel import PQTMEPE, PQTMPVT, PQTMTAR, PQTMVEL
from ..commanded import CommandOptions
from ..device import Device, Profile
from ..fitting import fit
from ..nmea import NMEA, Speaker, if_fixed, rounded
from ..receiver import BASELINE, HEADING_SIGMA, PITCH_SIGMA, VELOCITY_SIGMA, Measurement
from ._modules import Module

_PQTMCFGCNST = (System.GPS, System.GLONASS, System.GALILEO, System.BEIDOU)
_UNKNOWN_DOP = 99.99
_ONCE_A_SECOND = ("GSA", "GSV")
_BASE_MESSAGES = {1005, 1074, 1084, 1094, 1114, 1124}


def _motion(measured: Measurement) -> dict[str, Any]:
    east, north, up = (round(each, 3) for each in measured.velocity)
    return {
        "time": measured.utc.time_of_day,
        **if_fixed(
            measured,
            velocity_north=north,
            velocity_east=east,
            velocity_down=-up,
            ground_speed=round(measured.speed, 3),
            course=round(measured.course, 2) % 360,
        ),
    }


def pqtmpvt(measured: Measurement) -> Iterator[PQTMPVT]:
    yield PQTMPVT(
        milliseconds=round(gps_from_utc(measured.utc)[1] * 1000),
        date=measured.utc.date,
        dimension=3 if measured.has_fix else 0,
        satellites_used=measured.satellites_used,
        leap_seconds=leap_seconds_on(measured.utc),
        **_motion(measured),
        **if_fixed(
            measured,
            latitude=round(measured.latitude, 8),
            longitude=round(measured.longitude, 8),
            altitude=round(measured.height - measured.geoid_separation, 3),
            geoid_separation=round(measured.geoid_separation, 3),
        ),
        hdop=rounded(measured.sky.dop(0, 1), 2) if measured.has_fix else _UNKNOWN_DOP,
        pdop=rounded(measured.sky.dop(0, 1, 2), 2) if measured.has_fix else _UNKNOWN_DOP,
    )


def pqtmvel(measured: Measurement) -> Iterator[PQTMVEL]:
    yield PQTMVEL(
        **_motion(measured),
        **if_fixed(
            measured,
            speed=round(math.hypot(*measured.velocity), 3),
            ground_speed_sigma=VELOCITY_SIGMA,
            speed_sigma=VELOCITY_SIGMA,
            course_sigma=round(math.degrees(math.atan2(VELOCITY_SIGMA, measured.speed)), 3),
        ),
    )


def pqtmepe(measured: Measurement) -> Iterator[PQTMEPE]:
    east, north, up = measured.sigma
    errors = {"north": north, "east": east, "down": up}
    errors |= {"horizontal": math.hypot(east, north), "spatial": math.hypot(east, north, up)}
    yield PQTMEPE(**if_fixed(measured, **{name: round(each, 3) for name, each in errors.items()}))


def pqtmtar(measured: Measurement) -> Iterator[PQTMTAR]:
    yield PQTMTAR(
        time=measured.utc.time_of_day,
        status=4 if measured.has_fix else 0,
        satellites_used=measured.satellites_used,
        **if_fixed(
            measured,
            baseline=BASELINE,
            pitch=round(measured.pitch, 6),
            heading=round(measured.heading, 6) % 360,
            pitch_sigma=PITCH_SIGMA,
            heading_sigma=HEADING_SIGMA,
        ),
    )


QUECTEL: Mapping[str, Speaker] = {
    **NMEA,
    **{speaker.__name__.upper(): speaker for speaker in (pqtmpvt, pqtmvel, pqtmepe, pqtmtar)},
}


class Quectel(Module):
    """A new rate and new constellations wait for a save and a restart, and so does a base."""

    def __init__(self, device: Device, options: CommandOptions) -> None:
        super().__init__(device, options)
        self._written: dict[str, object] = {}
        self._stored: dict[str, object] = {}
        self._base_written: dict[str, list[float]] = {}
        self._base_stored: dict[str, list[float]] = {}

    def answer(self, address: str, fields: list[str]) -> bytes:
        name = address.removeprefix("PQTM")
        if name == "VERNO":
            return frame(b"PQTMVERNO,SIMULATOR,2026/01/01,00:00:00")
        if name in ("HOT", "WARM", "COLD"):
            done = self.attempt(partial(self._restart, name.lower()))
            return frame(b"PQTMVER,1,MODULE,SIMULATOR,2026/01/01,00:00:00") if done else b""
        if name in (address, "VEHMSG"):
            return b""
        verdict = "OK" if self.attempt(partial(self._obey, name, fields)) else "ERROR,1"
        return frame(f"{address},{verdict}".encode("latin-1"))

    def _obey(self, name: str, fields: list[str]) -> None:
        if name == "SAVEPAR":
            self.save()
            self._stored |= self._written
            self._base_stored |= self._base_written
        elif fields[0] != "W":
            raise ValueError(fields[0])
        elif name == "CFGFIXRATE" and 50 <= int(fields[1]) <= 1000:
            self._written["rate"] = 1000 / int(fields[1])
        elif name == "CFGCNST" and len(fields) == 7:
            flags = zip(_PQTMCFGCNST, fields[1:], strict=False)
            self._written["systems"] = {system for system, text in flags if int(text)}
        elif name in ("CFGRCVRMODE", "CFGSVIN"):
            self._base_written[name] = [float(each) for each in fields[1:]]
        elif name == "CFGMSGRATE" and fields[1] == "PQTMSVINSTATUS":
            self.station.report = self._report_survey
        elif name == "CFGRTCM" or (name == "CFGMSGRATE" and fields[1].startswith("RTCM3-")):
            pass  # a base sends its RTCM unasked, and a rover's is not simulated
        elif name == "CFGMSGRATE" and fields[1] in self.device.speakers:
            if fields[1].startswith("PQTM") != (len(fields) == 4):
                raise ValueError("only PQTM sentences have a version")
            if fields[1] in _ONCE_A_SECOND and int(fields[2]) > 1:
                raise ValueError("it takes no divisor")
            self.choose(fields[1], int(fields[2]))
        else:
            raise ValueError(name)

    def refine(self, measured: Measurement) -> Measurement:
        self.device.every |= dict.fromkeys(_ONCE_A_SECOND, max(round(self.device.rate), 1))
        return measured

    def _restart(self, mode: str) -> None:
        self.restart(mode, forget_unsaved=True)
        self._written = {}
        for name, value in self._stored.items():
            setattr(self.device, name, value)
        self._base_written = {}
        if self._base_stored.get("CFGRCVRMODE") == [2]:
            self._become_base(*self._base_stored.get("CFGSVIN", [1, 0, 0, 0, 0, 0]))
        elif self._base_stored:
            self.station.leave()
            self.station.messages = set()

    def _become_base(self, mode: float, fixes: float, metres: float, *ecef: float) -> None:
        self.silence()
        self.station.messages = set(_BASE_MESSAGES)
        if mode == 1:
            self.station.survey(fixes, metres or math.inf)
        else:
            self.station.fix(*ecef)

    def _report_survey(self) -> bytes:
        station = self.station
        state = 2 if station.position else int(station.is_surveying)
        numbers = (state, station.seconds, *(station.position or (0, 0, 0)), station.accuracy)
        return frame(b"PQTMSVINSTATUS,1,0,%d,,0,%d,0,%.4f,%.4f,%.4f,%.4f" % numbers)


PROFILES = {
    "quectel": Profile(
        "a Quectel RTK module, which takes PQTM commands",
        ("RMC", "GGA", "GSA", "GSV", "VTG", "GLL"),
        QUECTEL,
        Quality.RTK_FIXED,
        defaults={"rate": "10"},
    ),
}
FITTINGS = [fit(Quectel, CommandOptions, "quectel")]

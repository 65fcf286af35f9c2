"""A Septentrio receiver with two antennas, with its SBF blocks and commands."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ...navigation import Quality
from ...navigation._model.numbering import System
from ...navigation._model.timescales import gps_from_utc, leap_seconds_on
from ...protocol.sentences import septentrio as m
from ...protocol.sentences.septentrio_replies import SeptentrioReply
from ..commanded import Commanded, CommandOptions
from ..device import Device, Profile
from ..fitting import fit
from ..nmea import NMEA, Speaker, if_fixed
from ..receiver import HEADING_SIGMA, PITCH_SIGMA, VELOCITY_SIGMA, Measurement
from ._words import BAUDS

_OWN_PORT = "COM1"
# Binary corrections may stand before a command on its line.
_COMMAND = re.compile(rb"(?:^|(?<=[^ -~]))[A-Za-z][A-Za-z0-9 ,.+|-]{2,200}\Z").search
_MODES = {Quality.NONE: 0, Quality.DIFFERENTIAL: 2, Quality.MANUAL: 3, Quality.RTK_FIXED: 4}
_MODES |= {Quality.RTK_FLOAT: 5, Quality.SBAS: 6, Quality.PPP: 10}
_TOO_FEW_MEASUREMENTS = 1
_FIXED_WITHOUT_ROLL = 2
_SURVEY_TIME = 3.0  # s
# It takes these, and does not simulate them.
_RAW_BLOCKS = {"MEASEPOCH", "GPSNAV", "GLONAV", "GALNAV", "BDSNAV", "RAWNAVBITS"}


def _time(measured: Measurement) -> dict[str, Any]:
    week, seconds = gps_from_utc(measured.utc)
    return {"week": week, "time_of_week": round(seconds, 3)}


def _error(measured: Measurement) -> dict[str, Any]:
    return {**_time(measured), "error": 0 if measured.has_fix else _TOO_FEW_MEASUREMENTS}


def _solved(measured: Measurement) -> dict[str, Any]:
    return {**_error(measured), "mode": _MODES.get(measured.quality, 1)}


def _pvt(measured: Measurement) -> Iterator[m.PVTGeodetic]:
    (east, north, up), sigma = measured.velocity, measured.sigma
    yield m.PVTGeodetic(
        **_solved(measured),
        revision=2,
        **if_fixed(
            measured,
            latitude=math.radians(measured.latitude),
            longitude=math.radians(measured.longitude),
            height=measured.height,
            geoid_separation=measured.geoid_separation,
            velocity_north=north,
            velocity_east=east,
            velocity_up=up,
            course=measured.course if measured.speed >= 0.1 else None,
            datum=0,
            satellites_used=measured.satellites_used,
            correction_age=measured.correction_age if measured.corrected else None,
            horizontal_accuracy=2 * math.hypot(*sigma[:2]),
            vertical_accuracy=2 * sigma[2],
        ),
    )


def _position_covariance(measured: Measurement) -> Iterator[m.PosCovGeodetic]:
    (ee, ne, eu), (_, nn, nu), (_, _, uu) = measured.covariance
    terms = if_fixed(measured, nn=nn, ee=ee, uu=uu, ne=ne, nu=nu, eu=eu)
    yield m.PosCovGeodetic(**_solved(measured), **terms)


def _velocity_covariance(measured: Measurement) -> Iterator[m.VelCovGeodetic]:
    variance = VELOCITY_SIGMA**2
    terms = if_fixed(measured, nn=variance, ee=variance, uu=variance, ne=0.0, nu=0.0, eu=0.0)
    yield m.VelCovGeodetic(**_solved(measured), **terms)


def _dops(measured: Measurement) -> Iterator[m.DOP]:
    dop = measured.sky.dop
    dops = if_fixed(measured, pdop=dop(0, 1, 2), tdop=dop(3), hdop=dop(0, 1), vdop=dop(2))
    yield m.DOP(**_time(measured), satellites_used=measured.satellites_used, **dops)


def _attitude(measured: Measurement) -> Iterator[m.AttEuler]:
    angles = if_fixed(measured, heading=measured.heading, pitch=measured.pitch)
    yield m.AttEuler(**_error(measured), mode=_FIXED_WITHOUT_ROLL * measured.has_fix, **angles)


def _attitude_covariance(measured: Measurement) -> Iterator[m.AttCovEuler]:
    terms = if_fixed(measured, heading_variance=HEADING_SIGMA**2, pitch_variance=PITCH_SIGMA**2)
    yield m.AttCovEuler(**_error(measured), **terms)


def _clock(measured: Measurement) -> Iterator[m.ReceiverTime]:
    date, seconds = measured.utc.date, int(measured.utc.time_of_day)
    yield m.ReceiverTime(
        **_time(measured),
        year=date.year % 100,
        month=date.month,
        day=date.day,
        hour=seconds // 3600,
        minute=seconds // 60 % 60,
        second=seconds % 60,
        leap_seconds=leap_seconds_on(measured.utc),
    )


def _status(measured: Measurement) -> Iterator[m.ReceiverStatus]:
    run_time = int(measured.elapsed)
    yield m.ReceiverStatus(**_time(measured), run_time=run_time, antenna_draws_current=True)


def _radio(measured: Measurement) -> Iterator[m.RFStatus]:
    yield m.RFStatus(**_time(measured))


_FAST: Mapping[str, Speaker] = {
    "PVTGEODETIC": _pvt,
    "POSCOVGEODETIC": _position_covariance,
    "VELCOVGEODETIC": _velocity_covariance,
    "DOP": _dops,
    "ATTEULER": _attitude,
    "ATTCOVEULER": _attitude_covariance,
}
_SLOW: Mapping[str, Speaker] = {
    "RECEIVERTIME": _clock,
    "RECEIVERSTATUS": _status,
    "RFSTATUS": _radio,
}
_BLOCKS = {**_FAST, **_SLOW}


class Septentrio(Commanded):
    """What it sends at the start counts as the first stream of SBF and of NMEA."""

    def __init__(self, device: Device, options: CommandOptions) -> None:
        super().__init__(device, options)
        self._streams: dict[str, str] = {}
        """The stream that turned each sentence on."""
        self._static: list[float] = []

    def answer_line(self, line: bytes) -> bytes:
        if not (found := _COMMAND(line)):
            return b""
        command = found[0].decode()
        verb, *words = command.upper().replace(" ", "").split(",")
        done = verb == "GETPVTMODE" or self.attempt(partial(self._obey, verb, words))
        text = command if done else f"{command.partition(',')[0]}: Invalid command!"
        return SeptentrioReply(accepted=done, text=text, prompt=_OWN_PORT).encode()

    def _obey(self, verb: str, words: list[str]) -> None:
        if verb in ("SETSBFOUTPUT", "SETNMEAOUTPUT"):
            self._set_stream(verb, words)
        elif verb == "SETSATELLITETRACKING" and words[0][1:] in System.__members__:
            chosen, systems = {System[words[0][1:]]}, self.device.systems
            self.device.systems = systems - chosen if words[0][0] == "-" else systems | chosen
        elif verb == "SETCOMSETTINGS" and words[0] == _OWN_PORT:
            self.set_baud(words[1].removeprefix("BAUD"), BAUDS)
        elif verb == "EXECOPYCONFIGFILE" and words == ["CURRENT", "BOOT"]:
            self.save()
        elif verb == "EXERESETRECEIVER":
            mode = {"NONE": "hot", "SATDATA": "warm", "PVTDATA+SATDATA": "cold"}[words[1]]
            self.restart(mode, forget_unsaved=True)
        elif verb == "SETSTATICPOSGEODETIC":
            self._static = [float(words[index]) for index in (1, 2, 3)]
        elif verb == "SETPVTMODE":
            self._set_mode(words)
        elif verb == "SETRTCMV3OUTPUT" and words[0] == _OWN_PORT:
            self.station.messages = {int(name[4:]) for name in words[1].split("+")}
        elif verb not in ("SETDATAINOUT", "SETGNSSATTITUDE", "SETRTCMV3INTERVAL"):
            raise ValueError(verb)

    def _set_mode(self, words: list[str]) -> None:
        if words[0] == "ROVER":
            self.station.leave()
        elif words[2] == "AUTO":
            self.station.survey(_SURVEY_TIME)
            self.device.speakers["PVTGEODETIC"] = self._pvt_of_base
        else:
            self.station.fix_at(self._static[0], self._static[1], self._static[2])

    def _pvt_of_base(self, measured: Measurement) -> Iterator[m.PVTGeodetic]:
        return (replace(each, is_surveying=self.station.is_surveying) for each in _pvt(measured))

    def _set_stream(self, verb: str, words: list[str]) -> None:
        stream, port, messages, interval = words
        offered = _BLOCKS if verb == "SETSBFOUTPUT" else NMEA
        names = [name for name in messages.split("+") if name not in ("", "NONE")]
        if names and _RAW_BLOCKS.issuperset(names):
            return
        period = re.fullmatch(r"(M?)SEC(\d+)|OFF", interval)
        if not period or any(name not in offered for name in names):
            raise ValueError(messages)
        for name in [] if messages.startswith("+") else list(self.device.sentences):
            if name in offered and self._streams.get(name, "STREAM1") == stream:
                self.set_period(name, 0)
        for name in names if port == _OWN_PORT and period[2] else ():
            self.set_period(name, int(period[2]) / (1000 if period[1] else 1))
            self._streams[name] = stream


PROFILES = {
    "septentrio": Profile(
        "a Septentrio receiver with two antennas on its COM1, in SBF, which takes commands",
        tuple(_BLOCKS),
        {**_BLOCKS, **NMEA},
        Quality.RTK_FIXED,
        periods=dict.fromkeys(_SLOW, 1.0),
    )
}
FITTINGS = [fit(Septentrio, CommandOptions, "septentrio")]

"""u-blox receivers, with their UBX messages and commands: F9P, a moving base's rover, F9R, M8."""

import math
import struct
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ...navigation import Quality
from ...navigation._model.numbering import System
from ...navigation._model.timescales import gps_from_utc, leap_seconds_on
from ...protocol import Parser, Sentence
from ...protocol._framings.ublox import UBX
from ...protocol.declaration import UnknownFrame
from ...protocol.sentences import ublox as m
from ...protocol.sentences.ublox_commands import Extension, MonVer
from ...terminal.dialects import ublox as d
from ...terminal.rtcm import BASE_POSITIONS, OBSERVATIONS, Framer, message_type
from ..device import Device, Profile
from ..fitting import Fitting, fit
from ..ins import Ins, InsOptions
from ..nmea import Speaker
from ..receiver import BASELINE, HEADING_SIGMA, PITCH_SIGMA, VELOCITY_SIGMA, Measurement
from ._inertial import DEFAULTS, unit
from ._modules import ONE_ANTENNA, Module, ModuleOptions

_OWN_PORT = "UART1"
_SYSTEMS = {"gps": System.GPS, "galileo": System.GALILEO, "beidou": System.BEIDOU}
_SYSTEMS["glonass"] = System.GLONASS
_NUMBERS = {system: d.CONSTELLATIONS[name].number for name, system in _SYSTEMS.items()}
_CARRIER = {Quality.RTK_FLOAT: 1, Quality.RTK_FIXED: 2}
_AGE_LIMITS = (1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 120)  # s
_ANTENNA = {"ok": 2, "short": 3, "open": 4}
_NO_DOP = 99.99
# The groups of keys that are taken and change nothing here: the other ports, and other output.
_OTHER_PORTS = range(0x53, 0x79)
_OUTPUT_KEYS = (
    0x209102FF,  # a moving base's message 4072
    *(each.uart1_key for each in (*d.RTCM_OUTPUTS.values(), *d.RAW_OUTPUTS, d.SURVEY_OUTPUT)),
)
_BASE_KEYS = (
    *(d.BASE_MODE_KEY, d.POSITION_FORM_KEY, d.POSITION_ACCURACY_KEY),
    *(*d.ECEF_KEYS, *d.FINE_ECEF_KEYS, d.SURVEY_TIME_KEY, d.SURVEY_ACCURACY_KEY),
)


def _time(measured: Measurement) -> dict[str, Any]:
    return {"time_of_week": round(gps_from_utc(measured.utc)[1], 3)}


def _is_fusing(measured: Measurement) -> bool:
    return measured.ins is not None and measured.ins.aligned


def _state(measured: Measurement) -> dict[str, Any]:
    fix_type = 4 if _is_fusing(measured) else 3
    special = {Quality.NONE: 0, Quality.DEAD_RECKONING: 1, Quality.MANUAL: 5}
    return {
        **_time(measured),
        "fix_type": special.get(measured.quality, fix_type),
        "fix_ok": measured.has_fix,
        "differential": measured.corrected or measured.quality is Quality.SBAS,
        "carrier_solution": _CARRIER.get(measured.quality, 0),
    }


def _place(measured: Measurement) -> dict[str, Any]:
    east, north, up = measured.sigma
    return {
        "latitude": round(measured.latitude, 7),
        "longitude": round(measured.longitude, 7),
        "height": round(measured.height, 3),
        "altitude": round(measured.height - measured.geoid_separation, 3),
        "horizontal_accuracy": math.hypot(east, north),
        "vertical_accuracy": up,
    }


def _dop(measured: Measurement, *axes: int) -> float:
    return min(measured.sky.dop(*axes) or _NO_DOP, _NO_DOP)


def _pvt(measured: Measurement) -> Iterator[m.NavPVT]:
    date, (east, north, up) = measured.utc.date, measured.velocity
    seconds, milliseconds = divmod(round(measured.utc.time_of_day * 1000), 1000)
    age = 1 + sum(measured.correction_age >= limit for limit in _AGE_LIMITS)
    yield m.NavPVT(
        **_state(measured),
        **_place(measured),
        year=date.year,
        month=date.month,
        day=date.day,
        hour=seconds // 3600,
        minute=seconds // 60 % 60,
        second=seconds % 60,
        nanosecond=milliseconds * 1_000_000,
        valid_date=True,
        valid_time=True,
        fully_resolved=True,
        satellites_used=measured.satellites_used,
        velocity_north=north,
        velocity_east=east,
        velocity_down=-up,
        ground_speed=measured.speed,
        course=measured.course,
        speed_accuracy=VELOCITY_SIGMA,
        course_accuracy=math.degrees(math.atan2(VELOCITY_SIGMA, measured.speed)),
        pdop=_dop(measured, 0, 1, 2),
        invalid_position=not measured.has_fix,
        correction_age_code=age if measured.corrected else 0,
        vehicle_heading_valid=_is_fusing(measured),
        vehicle_heading=measured.heading if _is_fusing(measured) else 0.0,
    )


def _fine_position(measured: Measurement) -> Iterator[m.NavHPPosLLH]:
    coarse = _place(measured)
    yield m.NavHPPosLLH(
        **_time(measured),
        **coarse,
        invalid_position=not measured.has_fix,
        latitude_fine=measured.latitude - coarse["latitude"],
        longitude_fine=measured.longitude - coarse["longitude"],
        height_fine=measured.height - coarse["height"],
        altitude_fine=measured.height - measured.geoid_separation - coarse["altitude"],
    )


def _covariance(measured: Measurement) -> Iterator[m.NavCov]:
    (ee, en, eu), (_, nn, nu), (_, _, uu) = measured.covariance
    yield m.NavCov(
        **_time(measured),
        position_valid=int(measured.has_fix),
        velocity_valid=int(measured.has_fix),
        position_nn=nn,
        position_ne=en,
        position_nd=-nu,
        position_ee=ee,
        position_ed=-eu,
        position_dd=uu,
        velocity_nn=VELOCITY_SIGMA**2,
        velocity_ee=VELOCITY_SIGMA**2,
        velocity_dd=VELOCITY_SIGMA**2,
    )


def _dops(measured: Measurement) -> Iterator[m.NavDOP]:
    axes = {"gdop": (0, 1, 2, 3), "pdop": (0, 1, 2), "tdop": (3,), "vdop": (2,), "hdop": (0, 1)}
    axes |= {"north_dop": (1,), "east_dop": (0,)}
    dops: dict[str, Any] = {name: _dop(measured, *each) for name, each in axes.items()}
    yield m.NavDOP(**_time(measured), **dops)


def _status(measured: Measurement) -> Iterator[m.NavStatus]:
    yield m.NavStatus(**_state(measured), spoofing_state=1, run_time=round(measured.elapsed * 1000))


def _gps_time(measured: Measurement) -> Iterator[m.NavTimeGPS]:
    yield m.NavTimeGPS(
        **_time(measured),
        week=gps_from_utc(measured.utc)[0],
        leap_seconds=leap_seconds_on(measured.utc),
        time_of_week_valid=True,
        week_valid=True,
        leap_seconds_valid=True,
    )


def _sky(measured: Measurement) -> Iterator[m.NavSat]:
    has_signals = measured.satellites_used > 0
    satellites = tuple(
        m.SatelliteInfo(
            system=_NUMBERS[each.system],
            number=each.prn,
            snr=round(each.cn0) * has_signals,
            elevation=round(each.elevation),
            azimuth=round(each.azimuth) % 360,
            signal_quality=7 if has_signals else 1,
            used=each.used and has_signals,
            health=1,
        )
        for each in measured.sky.satellites
    )
    yield m.NavSat(**_time(measured), version=1, satellites=satellites)


def _vector(measured: Measurement, *, from_moving_base: bool) -> Iterator[m.NavRelPosNED]:
    """The moving base's antenna is behind this one. A fixed base's place is not modelled."""
    if not (from_moving_base and measured.quality in _CARRIER):
        yield m.NavRelPosNED(**_time(measured), version=1, fix_ok=measured.has_fix)
        return
    heading, pitch = math.radians(measured.heading), math.radians(measured.pitch)
    level, values = BASELINE * math.cos(pitch), _time(measured)
    for name, metres, degrees in (
        ("north", level * math.cos(heading), HEADING_SIGMA),
        ("east", level * math.sin(heading), HEADING_SIGMA),
        ("down", -BASELINE * math.sin(pitch), PITCH_SIGMA),
        ("length", BASELINE, HEADING_SIGMA),
    ):
        values |= {name: round(metres, 2), f"{name}_fine": metres - round(metres, 2)}
        values[f"{name}_accuracy"] = BASELINE * math.radians(degrees)
    yield m.NavRelPosNED(
        **values,
        version=1,
        heading=measured.heading,
        heading_accuracy=HEADING_SIGMA,
        fix_ok=True,
        differential=True,
        vector_valid=True,
        carrier_solution=_CARRIER[measured.quality],
        is_moving=True,
        heading_valid=True,
    )


def _attitude(measured: Measurement) -> Iterator[m.NavAtt]:
    assert measured.ins is not None
    roll, pitch, heading = measured.ins.attitude_sigma
    yield m.NavAtt(
        **_time(measured),
        roll=measured.roll,
        pitch=measured.pitch,
        heading=measured.heading,
        roll_accuracy=roll,
        pitch_accuracy=pitch,
        heading_accuracy=heading,
    )


def _fusion(measured: Measurement) -> Iterator[m.EsfStatus]:
    yield m.EsfStatus(**_time(measured), version=2, fusion_mode=int(_is_fusing(measured)))


def _dynamics(measured: Measurement) -> Iterator[m.EsfIns]:
    assert measured.ins is not None
    assert measured.ins.sample is not None
    sample, values = measured.ins.sample, _time(measured)
    rates, forces = sample.corrected
    # The sample's axes are right, forward and up; the message's are forward, right and down.
    for axis, index, sign in (
        (("x", 1, 1), ("y", 0, 1), ("z", 2, -1)) if measured.ins.aligned else ()
    ):
        values[f"rate_{axis}"] = sign * math.degrees(rates[index])
        values[f"acceleration_{axis}"] = sign * (forces[index] - sample.gravity[index])
        values[f"rate_{axis}_valid"] = values[f"acceleration_{axis}_valid"] = True
    yield m.EsfIns(**values, version=1)


def _radio(antenna: str, _measured: Measurement) -> Iterator[m.MonRF]:
    band = m.RadioBlock(band=0, jamming_state=1, antenna_state=_ANTENNA[antenna], antenna_power=1)
    yield m.MonRF(bands=(band,))


def _hardware(antenna: str, _measured: Measurement) -> Iterator[m.MonHW]:
    yield m.MonHW(jamming_state=1, antenna_state=_ANTENNA[antenna], antenna_power=1)


def _end(measured: Measurement) -> Iterator[m.NavEOE]:
    yield m.NavEOE(**_time(measured))


_M8: Mapping[str, Speaker] = {
    **ONE_ANTENNA,
    "NAV-PVT": _pvt,
    "NAV-DOP": _dops,
    "NAV-STATUS": _status,
    "NAV-TIMEGPS": _gps_time,
    "NAV-SAT": _sky,
    "MON-HW": partial(_hardware, "ok"),
    "NAV-EOE": _end,
}
_F9P: Mapping[str, Speaker] = {
    **_M8,
    "NAV-HPPOSLLH": _fine_position,
    "NAV-COV": _covariance,
    "NAV-RELPOSNED": partial(_vector, from_moving_base=False),
    "MON-RF": partial(_radio, "ok"),
    "RXM-RTCM": lambda _measured: iter(()),  # it answers corrections, and has no part in an epoch
}
_VERSIONS = {
    "ublox": ("MOD=ZED-F9P", "PROTVER=27.31"),
    "ublox_heading": ("MOD=ZED-F9P", "PROTVER=27.31"),
    "ublox_f9r": ("MOD=ZED-F9R", "PROTVER=33.30"),
    "ublox_m8": ("MOD=NEO-M8N", "PROTVER=18.00"),
}


class Ublox(Module):
    """Each model takes only its own kind of setting, so that the wrong kind shows."""

    def __init__(self, profile: str, device: Device, options: ModuleOptions) -> None:
        super().__init__(device, options)
        self._version = _VERSIONS[profile]
        self._takes_keys = profile != "ublox_m8"
        self._parser, self._corrections = Parser(), Framer()
        self._speed_heard = -math.inf
        self._model_keys: tuple[int, ...] = _BASE_KEYS
        if profile == "ublox_f9r":
            self._model_keys = (d.USE_SPEED_KEY, d.USE_TICK_PIN_KEY)
            device.speakers["ESF-STATUS"] = self._fusion_with_wheel
        for name, speaker in (("MON-RF", _radio), ("MON-HW", _hardware)):
            if name in device.speakers:
                device.speakers[name] = partial(speaker, options.antenna)

    def answer_bytes(self, data: bytes) -> bytes:
        answers = [self._answer(*d.opened(each.wire)) for each in self._parser.feed(data)]
        for number in map(message_type, self._corrections.feed(data)):
            if "RXM-RTCM" in self.device.sentences:
                use = 2 if number in BASE_POSITIONS or number in OBSERVATIONS else 1
                answers.append(m.RxmRTCM(version=2, use=use, message_type=number).encode())
        return b"".join(answers)

    def choose(self, name: str, every: int) -> None:
        super().choose(name, every)
        self.device.sentences.sort(key=lambda each: each == "NAV-EOE")

    def _fusion_with_wheel(self, measured: Measurement) -> Iterator[Sentence]:
        (status,) = _fusion(measured)
        if measured.elapsed - self._speed_heard > 1:
            yield status
            return
        message_id, body = d.opened(status.encode())
        used_and_ready = bytes([1, 0xC0 | d.SPEED_SENSOR, 0, 10, 0])
        yield UnknownFrame.of(status.type, UBX.frame(message_id, body[:15] + used_and_ready))

    def _report_survey(self) -> bytes:
        station = self.station
        return m.NavSvin(
            duration=int(station.seconds),
            accuracy=station.accuracy,
            valid=int(station.is_surveyed),
            active=int(station.is_surveying),
        ).encode()

    def _set_base_keys(self, values: dict[int, int]) -> None:
        for number, output in d.RTCM_OUTPUTS.items():
            if output.uart1_key in values:
                self.station.switch(number, values[output.uart1_key])
        if d.SURVEY_OUTPUT.uart1_key in values:
            self.station.report = self._report_survey if values[d.SURVEY_OUTPUT.uart1_key] else None
        mode = values.get(d.BASE_MODE_KEY)
        if mode == d.ROVER:
            self.station.leave()
        elif mode == d.SURVEY:
            self.station.survey(values[d.SURVEY_TIME_KEY], values[d.SURVEY_ACCURACY_KEY] / 1e4)
        elif mode == d.FIXED:
            unsigned = (values[key] for key in (*d.ECEF_KEYS, *d.FINE_ECEF_KEYS))
            parts = struct.unpack("<3i3b", struct.pack("<3I3B", *unsigned))
            self.station.fix(*(parts[axis] / 100 + parts[axis + 3] / 1e4 for axis in range(3)))

    def _answer(self, message_id: int, body: bytes) -> bytes:
        if message_id == d.ESF_MEAS and body[11:12] == bytes([d.SPEED_SENSOR]):
            self._speed_heard = self.now
        if message_id == d.MON_VER:
            lines = tuple(Extension(x) for x in (*self._version, "GPS;GLO;GAL;BDS", "SBAS;QZSS"))
            return MonVer(software="SIMULATOR", hardware="00000000", extensions=lines).encode()
        if message_id >> 8 != d.CFG >> 8:
            return b""
        done = self.attempt(partial(self._obey, message_id, body))
        answer = UBX.frame(d.ACK if done else d.NAK, message_id.to_bytes(2, "big"))
        return b"" if message_id == d.RST else answer

    def _obey(self, message_id: int, body: bytes) -> None:
        try:
            if message_id == d.RST:
                forgotten, mode = struct.unpack("<HBx", body)
                start = {0: "hot", 1: "warm"}.get(forgotten, "cold")
                self.restart(start, forget_unsaved=mode != 2)
            elif message_id == d.CFG and struct.unpack_from("<III", body)[1]:
                self.save()
            elif self._takes_keys and message_id == d.VALSET:
                self._set_keys(dict(d.keys_in(body)), in_ram=bool(body[1] & 1))
            elif not self._takes_keys:
                self._obey_as_m8(message_id, body)
            else:
                raise ValueError(message_id)
        except struct.error as error:
            raise ValueError(error) from None

    def _set_keys(self, values: dict[int, int], *, in_ram: bool) -> None:
        outputs = {name: each for name, each in d.OUTPUTS.items() if name in self.device.speakers}
        baud_key = d.PORTS[_OWN_PORT].baud_key
        known = {
            *(d.PERIOD_KEY, d.EPOCHS_KEY, d.JAMMING_MONITOR_KEY, baud_key, *self._model_keys),
            *(each.key(port) for each in outputs.values() for port in d.PORTS),
            *(key + offset for key in _OUTPUT_KEYS for offset in range(3)),
            *(each.key for name, each in d.CONSTELLATIONS.items() if name != "navic"),
        }
        if not values or any(x not in known and x >> 16 & 0xFF not in _OTHER_PORTS for x in values):
            raise ValueError("an unknown key")
        if not in_ram:
            return
        self._set_base_keys(values)
        if d.PERIOD_KEY in values:
            self.set_interval(str(values[d.PERIOD_KEY]), range(25, 65536))
        if baud_key in values:
            self.set_baud(str(values[baud_key]), d.Ublox.bauds)
        self._switch_systems({x: values.get(each.key) for x, each in d.CONSTELLATIONS.items()})
        for name, each in outputs.items():
            if each.key(_OWN_PORT) in values:
                self.choose(name, values[each.key(_OWN_PORT)])

    def _obey_as_m8(self, message_id: int, body: bytes) -> None:
        if message_id == d.MSG:
            switched, every = struct.unpack(">HB", body)
            names = {each.message_id: x for x, each in d.OUTPUTS.items() if x in _M8}
            self.choose(names[switched], every)
        elif message_id == d.RATE:
            self.set_interval(str(struct.unpack("<HHH", body)[0]), range(50, 65536))
        elif message_id == d.PRT:
            port, baud = struct.unpack("<B7xI8x", body)
            if port == d.PORTS[_OWN_PORT].number:
                self.set_baud(str(baud), d.Ublox.bauds)
        elif message_id == d.GNSS:
            on = {number: flags & 1 for number, flags in struct.iter_unpack("<B3xI", body[4:])}
            self._switch_systems({x: on.get(each.number) for x, each in d.CONSTELLATIONS.items()})
        elif message_id != d.ITFM:
            raise ValueError(message_id)

    def _switch_systems(self, states: Mapping[str, int | None]) -> None:
        off = {system for name, system in _SYSTEMS.items() if states[name] == 0}
        on = {system for name, system in _SYSTEMS.items() if states[name]}
        self.set_systems(self.device.systems - off | on)


def _output(*more: str) -> dict[str, float]:
    """Each message with its period, as `unit` takes them."""
    fast = dict.fromkeys(("NAV-PVT", "NAV-HPPOSLLH", "NAV-COV", *more), 0.0)
    return fast | {"NAV-DOP": 0, "NAV-SAT": 1, "MON-RF": 1, "RXM-RTCM": 0, "NAV-EOE": 0}


def _rover(meaning: str, speakers: Mapping[str, Speaker], *more: str) -> Profile:
    periods = _output(*more)
    return Profile(meaning, tuple(periods), speakers, Quality.RTK_FIXED, periods=periods)


PROFILES = {
    "ublox": _rover("a u-blox F9P rover on its UART1, in UBX, which takes commands", _F9P),
    "ublox_heading": _rover(
        "the same as the rover of a moving base",
        {**_F9P, "NAV-RELPOSNED": partial(_vector, from_moving_base=True)},
        "NAV-RELPOSNED",
    ),
    "ublox_f9r": replace(
        unit(
            "a u-blox F9R, which has an IMU",
            _output("NAV-ATT", "ESF-STATUS", "ESF-INS"),
            {**_F9P, "NAV-ATT": _attitude, "ESF-STATUS": _fusion, "ESF-INS": _dynamics},
            {},
        ),
        defaults={**DEFAULTS, "rate": "10"},
    ),
    "ublox_m8": Profile(
        "a u-blox M8N, in NMEA as delivered, which takes the older commands",
        ("RMC", "VTG", "GGA", "GSA", "GSV", "GLL"),
        _M8,
        defaults={"rate": "1"},
    ),
}
FITTINGS = [Fitting(tuple(PROFILES), ModuleOptions, Ublox), fit(Ins, InsOptions, "ublox_f9r")]

"""Unicore's logs with position, velocity and heading in one."""

import struct
from collections.abc import Sequence
from typing import Any

from .. import binary as b
from .. import fields as f
from .. import log_fields as g
from .. import survey_fields as s
from ..log_forms import AnyLog, log
from .oem_logs import POSITION_SAMPLE, PositionLog

_PLACE = "31.24833333333,121.475"
_OLDER_BESTNAV_FIELDS = 12 + 29


@log(
    sample=f"{POSITION_SAMPLE},SOL_COMPUTED,DOPPLER_VELOCITY,0.0,1.5,5.0,54.5,-0.1,0.03,0.02",
    least=29,
    unicore=2118,
)
class BESTNAVA(PositionLog):
    """The best position and velocity, with their sigmas."""

    solution_type: str | None = g.unicore_type()
    satellites_l1: int | None = g.satellites("reserved")
    satellites_multi_frequency: int | None = g.satellites("reserved")
    gps_glonass_signals: int | None = g.bits("in use: GPS bits 0-2, GLONASS 4-5, BeiDou the rest")
    velocity_status: str | None = g.solution_status("SOL_COMPUTED, or why there is no velocity")
    velocity_type: str | None = g.unicore_type("such as DOPPLER_VELOCITY")
    latency: float | None = g.latency()
    velocity_correction_age: float | None = g.age()
    speed: float | None = b.f64(f.minor(f.magnitude("over ground", "m/s")))
    course: float | None = b.f64(f.minor(f.bearing("over ground, from true north")))
    velocity_up: float | None = g.velocity("up")
    velocity_up_sigma: float | None = g.sigma("one sigma", "m/s")
    speed_sigma: float | None = g.sigma("one sigma", "m/s")

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        texts = AnyLog.from_wire(texts)
        # Older firmware ends in one reserved word, in place of the two sigmas.
        return [*texts[:-1], "", ""] if len(texts) == _OLDER_BESTNAV_FIELDS else texts


_NUMBERS = f.integers(0, 0xFFFF)


def _read_list(texts: list[str]) -> tuple[int, ...]:
    count, *numbers = [_NUMBERS[text] or 0 for text in texts] or [0]
    return tuple(numbers[:count])


def _write_list(numbers: tuple[int, ...]) -> Sequence[str]:
    texts = [str(number) for number in (len(numbers), *numbers)]
    _read_list(texts)
    return texts


def _unpack_list(data: bytes) -> tuple[int, ...]:
    # Some firmware pads the list to a fixed length.
    count, *numbers = struct.unpack_from(f"<{len(data) // 2}H", data) or [0]
    return tuple(numbers[:count])


def _pack_list(numbers: tuple[int, ...]) -> bytes:
    return struct.pack(f"<{1 + len(numbers)}H", len(numbers), *numbers)


def _dop(meaning: str) -> Any:
    return b.f32(f.minor(f.magnitude(f"{meaning} dilution of precision")))


@log(
    sample=f"NARROW_INT,12.5,{_PLACE},0.025,0.012,0.011,1.5,SINGLE,13.75,31.248341,121.475012,"
    "10.25,24,21,24,22,2.904,4.071,-0.1,NARROW_INT,1.25,52.25,-1.5,24,18,22,16,1.48,1.3,0.5,0.9,"
    "0.7,5.0,3,7,10,23",
    least=34,
    unicore=1021,
)
class PVTSLNA(AnyLog):
    """The best position, the code-only position, velocity, heading and DOPs."""

    solution_type: str | None = g.unicore_type()
    altitude: float | None = b.f32(s.height("above sea level"))
    latitude: float | None = b.f64(s.decimal_latitude())
    longitude: float | None = b.f64(s.decimal_longitude())
    height_sigma: float | None = g.sigma("up error", "m")
    latitude_sigma: float | None = g.sigma("north error", "m")
    longitude_sigma: float | None = g.sigma("east error", "m")
    correction_age: float | None = g.age()
    code_type: str | None = g.unicore_type("of the code-only position")
    code_altitude: float | None = b.f32(f.minor(s.height("above sea level")))
    code_latitude: float | None = b.f64(f.minor(s.decimal_latitude()))
    code_longitude: float | None = b.f64(f.minor(s.decimal_longitude()))
    geoid_separation: float | None = b.f32(s.separation())
    satellites_tracked: int | None = g.satellites("tracked")
    satellites_used: int | None = g.satellites()
    code_satellites_tracked: int | None = g.satellites("tracked")
    code_satellites_used: int | None = g.satellites("in the code-only position")
    velocity_north: float | None = g.velocity("north")
    velocity_east: float | None = g.velocity("east")
    third_velocity: float | None = g.velocity("called ground speed, yet it can be negative")
    heading_type: str | None = g.unicore_type("of the heading, such as NARROW_INT")
    baseline: float | None = b.f32(f.minor(s.baseline()))
    heading: float | None = b.f32(f.minor(s.heading()))
    pitch: float | None = b.f32(f.minor(s.pitch()))
    heading_satellites_tracked: int | None = g.satellites("tracked")
    heading_satellites: int | None = g.satellites("for the heading")
    heading_satellites_l1: int | None = g.satellites("of those, with L1, E1 or B1")
    heading_satellites_multi_frequency: int | None = g.satellites("of those, with a second signal")
    gdop: float | None = _dop("geometric")
    pdop: float | None = _dop("position")
    hdop: float | None = _dop("horizontal")
    htdop: float | None = _dop("horizontal and time")
    tdop: float | None = _dop("time")
    elevation_mask: float | None = b.f32(f.minor(f.number("lower satellites go unused", "degree")))
    satellites: tuple[int, ...] = b.packed(
        b.Packing("", _unpack_list, _pack_list),
        f.declare(f.Kind(_read_list, _write_list, "numbers as sent", width=None), ()),
    )


def _byte(meaning: str) -> Any:
    return b.u8(f.integer(meaning, high=255))


def _detail(meaning: str, unit: str = "m") -> Any:
    return f.minor(f.number(meaning, unit))


@log(
    sample="GNSS,232,26,12,21,10,15,30,4,4,7,9,3,120.0,-40.0,30.0,0.01,0.01,0.02,52.25,-1.5,0.0,"
    f"5.0,2.904,4.071,-0.1,0.02,0.02,0.03,{_PLACE},12.5,-2849695.25,4654832.5,3289470.75,0.012,"
    "0.011,0.025,0.015,0.02,0.016,31.247251,121.47542,-17.5,0.0,0.0,0.0,123348250,1.5,54.5,10.25,"
    "0.0,0.0,2,0,0,0",
    least=54,
    unicore=11276,
)
class AGRICA(AnyLog):
    """Position, velocity, heading and the way from the reference station."""

    label: str | None = b.packed(b.FOUR_CHARACTERS, g.word("GNSS"))
    length: int | None = _byte("232 or 236")
    year: int | None = _byte("UTC, two digits")
    month: int | None = _byte("UTC")
    day: int | None = _byte("UTC")
    hour: int | None = _byte("UTC")
    minute: int | None = _byte("UTC")
    second: int | None = _byte("UTC; the header has the fraction")
    status: int | None = _byte("0 none, 1 single, 2 differential, 4 fixed, 5 float, 7 manual")
    heading_status: int | None = _byte("0 none, 4 fixed, 5 float")
    gps_satellites: int | None = g.satellites()
    beidou_satellites: int | None = g.satellites()
    glonass_satellites: int | None = g.satellites()
    north: float | None = b.f32(f.minor(s.from_base("north")))
    east: float | None = b.f32(f.minor(s.from_base("east")))
    up: float | None = b.f32(f.minor(s.from_base("up")))
    north_sigma: float | None = b.f32(_detail("one sigma"))
    east_sigma: float | None = b.f32(_detail("one sigma"))
    up_sigma: float | None = b.f32(_detail("one sigma"))
    heading: float | None = b.f32(f.minor(s.heading()))
    pitch: float | None = b.f32(f.minor(s.pitch()))
    roll: float | None = b.f32(f.minor(s.roll()))
    speed: float | None = b.f32(f.minor(f.magnitude("of the antenna", "m/s")))
    velocity_north: float | None = b.f32(f.minor(s.velocity("north")))
    velocity_east: float | None = b.f32(f.minor(s.velocity("east")))
    velocity_up: float | None = b.f32(f.minor(s.velocity("up")))
    velocity_north_sigma: float | None = g.sigma("one sigma", "m/s")
    velocity_east_sigma: float | None = g.sigma("one sigma", "m/s")
    velocity_up_sigma: float | None = g.sigma("one sigma", "m/s")
    latitude: float | None = b.f64(s.decimal_latitude())
    longitude: float | None = b.f64(s.decimal_longitude())
    altitude: float | None = b.f64(s.height("above sea level"))
    x: float | None = b.f64(_detail("ECEF"))
    y: float | None = b.f64(_detail("ECEF"))
    z: float | None = b.f64(_detail("ECEF"))
    latitude_sigma: float | None = g.sigma("north error", "m")
    longitude_sigma: float | None = g.sigma("east error", "m")
    height_sigma: float | None = g.sigma("up error", "m")
    x_sigma: float | None = b.f32(_detail("one sigma"))
    y_sigma: float | None = b.f32(_detail("one sigma"))
    z_sigma: float | None = b.f32(_detail("one sigma"))
    base_latitude: float | None = b.f64(_detail("of the reference station", "degree"))
    base_longitude: float | None = b.f64(_detail("of the reference station", "degree"))
    base_altitude: float | None = b.f64(_detail("of the reference station"))
    second_latitude: float | None = b.f64(_detail("of the second antenna", "degree"))
    second_longitude: float | None = b.f64(_detail("of the second antenna", "degree"))
    second_altitude: float | None = b.f64(_detail("of the second antenna"))
    milliseconds: int | None = b.i32(f.integer("of the GPS week", "ms"))
    correction_age: float | None = g.age()
    course: float | None = b.f32(f.minor(f.bearing("over ground, from true north")))
    geoid_separation: float | None = b.f32(s.separation())
    reserved_1: str | None = g.reserved(g.RESERVED_REAL)
    reserved_2: str | None = g.reserved(g.RESERVED_REAL)
    galileo_satellites: int | None = g.satellites()
    velocity_status: int | None = _byte("0 valid, 1 invalid (inferred)")
    reserved_3: str | None = g.reserved(b.words("B", {}, 0))
    reserved_4: str | None = g.reserved(b.words("B", {}, 0))

"""Septentrio's SBF blocks."""

import math
from typing import Any

from .. import _packed as p
from .. import fields as f
from .. import survey_fields as s
from .._framings.septentrio import SBF
from .._packed import Word, block, message
from ..declaration import Sentence
from ..lean_dataclass import lean_dataclass

_DO_NOT_USE = -2e10
_MODES = (
    "0 none, 1 single, 2 differential, 3 fixed by hand, 4 and 7 RTK fixed, 5 and 8 RTK float, "
    "6 SBAS, 10 PPP"
)


def _real(
    meaning: str, unit: str, low: float = -f.LARGEST, high: float = f.LARGEST, code: str = "f"
) -> Any:
    return p.number(code, meaning, unit, within=(low, high), unusable=_DO_NOT_USE)


def _latitude() -> Any:
    return _real("north positive", "radian", -math.pi / 2, math.pi / 2, "d")


def _longitude() -> Any:
    return _real("east positive", "radian", -math.pi, math.pi, "d")


def _height() -> Any:
    return _real("above the ellipsoid", "m", s.LOWEST, s.HIGHEST, "d")


def _separation() -> Any:
    return _real("geoid above the ellipsoid", "m", -1000, 1000)


def _velocity(axis: str) -> Any:
    return _real(axis, "m/s", -s.FASTEST, s.FASTEST)


def _angle(meaning: str) -> Any:
    return _real(meaning, "degree", -360, 360)


def _steps(meaning: str, unit: str, step: float = 0.01, skip: int = 0) -> Any:
    return p.number("H", meaning, unit, step=step, skip=skip, unusable=0xFFFF)


def _byte(meaning: str, skip: int = 0) -> Any:
    return p.integer("B", meaning, skip=skip, unusable=0xFF)


def _error(skip: int = 0) -> Any:
    return p.integer("B", "0, or why there is no solution", skip=skip)


def _datum(skip: int = 0) -> Any:
    return _byte("0 WGS 84, 19 that of the base; others are regional or the user's", skip)


@lean_dataclass
class Block(Sentence):
    """The fields that all blocks begin with."""

    revision: int | None = f.integer("a later one only appends fields", high=7)
    time_of_week: float | None = p.number(
        "I", "GPS time", "s", step=1e-3, within=(0, s.SECONDS_PER_WEEK), unusable=0xFFFFFFFF
    )
    week: int | None = p.integer("H", "GPS weeks since 1980-01-06", unusable=0xFFFF)


_mode = Word("B")


@lean_dataclass
class _Solved(Block):
    mode: int = _mode.bits(0, 4, _MODES)
    is_surveying: bool = _mode.flag(6, "a base still looks for its position")
    is_flat: bool = _mode.flag(7, "the fix is 2-D")
    error: int | None = _error()


@message(SBF, "PVTGeodetic", 4007)
class PVTGeodetic(_Solved):
    """Position and velocity of the main antenna, from revision 2."""

    latitude: float | None = _latitude()
    longitude: float | None = _longitude()
    height: float | None = _height()
    geoid_separation: float | None = _separation()
    velocity_north: float | None = _velocity("north")
    velocity_east: float | None = _velocity("east")
    velocity_up: float | None = _velocity("up")
    course: float | None = _angle("over ground, from true north; none below 0.1 m/s")
    datum: int | None = _datum(skip=13)
    satellites_used: int | None = _byte("in the solution")
    station: int | None = p.integer("H", "source of the corrections", skip=1, unusable=0xFFFF)
    correction_age: float | None = _steps("mean age of the corrections", "s")
    signals: int | None = p.integer("I", "a bit for each type of signal in use")
    latency: float | None = _steps("from the measurement to this block", "s", 1e-4, skip=4)
    horizontal_accuracy: float | None = _steps("twice the root of the sum of both variances", "m")
    vertical_accuracy: float | None = _steps("two sigmas", "m")


def _position_term(skip: int = 0) -> Any:
    return p.number("f", "north, east, up", "m^2", skip=skip, unusable=_DO_NOT_USE)


@message(SBF, "PosCovGeodetic", 5906, size=48)
class PosCovGeodetic(_Solved):
    """The covariance of the position. The clock's terms are not read."""

    nn: float | None = _position_term()
    ee: float | None = _position_term()
    uu: float | None = _position_term()
    ne: float | None = _position_term(skip=4)
    nu: float | None = _position_term()
    eu: float | None = _position_term(skip=4)


def _velocity_term(skip: int = 0) -> Any:
    return p.number("f", "north, east, up", "(m/s)^2", skip=skip, unusable=_DO_NOT_USE)


@message(SBF, "VelCovGeodetic", 5908, size=48)
class VelCovGeodetic(_Solved):
    """The covariance of the velocity. The clock's terms are not read."""

    nn: float | None = _velocity_term()
    ee: float | None = _velocity_term()
    uu: float | None = _velocity_term()
    ne: float | None = _velocity_term(skip=4)
    nu: float | None = _velocity_term()
    eu: float | None = _velocity_term(skip=4)


def _dop(meaning: str, skip: int = 0) -> Any:
    return p.number("H", meaning, step=0.01, skip=skip, unusable=0)


@message(SBF, "DOP", 4001)
class DOP(Block):
    """Dilutions of precision, and protection levels."""

    satellites_used: int | None = p.integer("B", "in the solution", unusable=0)
    pdop: float | None = _dop("position", skip=1)
    tdop: float | None = _dop("time")
    hdop: float | None = _dop("horizontal")
    vdop: float | None = _dop("vertical")
    horizontal_protection: float | None = _real("protection level", "m", 0)
    vertical_protection: float | None = _real("protection level", "m", 0)


@message(SBF, "AttEuler", 5938, size=36)
class AttEuler(Block):
    """The attitude from two or three antennas."""

    satellites_used: int | None = _byte("in the solution")
    error: int | None = p.integer("B", "0, or why there is no solution; 128 if it is turned off")
    mode: int | None = p.integer("H", "0 none; 1 float and 2 fixed without roll; 3 and 4 with it")
    heading: float | None = p.number(
        "f", "from true north", "degree", within=(-360, 360), skip=2, unusable=_DO_NOT_USE
    )
    pitch: float | None = _angle("front up positive")
    roll: float | None = _angle("right side down positive")


@message(SBF, "AttCovEuler", 5939, size=32)
class AttCovEuler(Block):
    """The variances of AttEuler."""

    error: int | None = _error(skip=1)
    heading_variance: float | None = _real("of the heading", "degree^2", 0)
    pitch_variance: float | None = _real("of the pitch", "degree^2", 0)
    roll_variance: float | None = _real("of the roll", "degree^2", 0)


def _utc(meaning: str = "UTC") -> Any:
    return p.integer("b", meaning, unusable=-128)


@message(SBF, "ReceiverTime", 5914)
class ReceiverTime(Block):
    """UTC, and its offset from GPS time."""

    year: int | None = _utc("UTC, two digits")
    month: int | None = _utc()
    day: int | None = _utc()
    hour: int | None = _utc()
    minute: int | None = _utc()
    second: int | None = _utc()
    leap_seconds: int | None = _utc("GPS time minus UTC, in seconds")


_state, _errors = Word("I"), Word("I")


@message(SBF, "ReceiverStatus", 4014, size=24)
class ReceiverStatus(Block):
    """The receiver's health."""

    cpu_load: int | None = p.integer("B", "of the processor", "%", unusable=0xFF)
    run_time: int | None = p.integer("I", "since start-up", "s", skip=1)
    antenna_draws_current: bool = _state.flag(1, "clear for a passive antenna too")
    antenna_overcurrent: bool = _errors.flag(5, "the antenna's cable is shorted")
    output_congested: bool = _errors.flag(6, "a port cannot carry all that is asked of it")
    cpu_overloaded: bool = _errors.flag(9, "the load is above 90 %")


@block(size=8)
class Interference:
    """One band of RFStatus."""

    frequency: int = p.integer("I", "of its centre", "Hz")
    bandwidth: int = p.integer("H", "of the band", "kHz")
    mode: int = Word("B").bits(0, 4, "1 a notch set by hand, 2 cancelled, 8 not cancelled")


_flags = Word("B")


@message(SBF, "RFStatus", 4092)
class RFStatus(Block):
    """Interference and spoofing."""

    count: int | None = p.integer("B", "of bands")
    block_size: int | None = p.integer("B", "of each", "byte")
    is_misleading: bool = _flags.flag(0, "the signals look spoofed")
    is_inauthentic: bool = _flags.flag(1, "a navigation message has failed its authentication")
    bands: tuple[Interference, ...] = p.repeated(
        Interference, "with interference", count="count", size="block_size", skip=3
    )


@block()
class PositionSigma:
    north: float | None = _real("one sigma", "m", 0)
    east: float | None = _real("one sigma", "m", 0)
    up: float | None = _real("one sigma", "m", 0)


@block()
class Angles:
    heading: float | None = _angle("from true north")
    pitch: float | None = _angle("front up positive")
    roll: float | None = _angle("right side down positive")


@block()
class AngleSigma:
    heading: float | None = _real("one sigma", "degree", 0)
    pitch: float | None = _real("one sigma", "degree", 0)
    roll: float | None = _real("one sigma", "degree", 0)


@block()
class EnuVelocity:
    east: float | None = _velocity("east")
    north: float | None = _velocity("north")
    up: float | None = _velocity("up")


_mask = Word("H", skip=1)


@message(SBF, "INSNavGeod", 4226)
class INSNavGeod(Block):
    """The pose of a GNSS/INS unit. Its cross terms are not read. *Inferred.*"""

    mode: int = Word("B").bits(0, 4, "of the GNSS that aids it, as in PVTGeodetic")
    error: int | None = _error()
    point: int = Word("H").bits(3, 3, "0 the antenna, 1 the point of interest")
    gnss_age: float | None = _steps("since the last aid from GNSS", "s")
    latitude: float | None = _latitude()
    longitude: float | None = _longitude()
    height: float | None = _height()
    geoid_separation: float | None = _separation()
    accuracy: float | None = _steps("of the position", "m")
    latency: float | None = _steps("from the measurement to this block", "s", 1e-4)
    datum: int | None = _datum()
    has_position_sigma: bool = _mask.flag(0, "that block follows")
    has_attitude: bool = _mask.flag(1, "that block follows")
    has_attitude_sigma: bool = _mask.flag(2, "that block follows")
    has_velocity: bool = _mask.flag(3, "that block follows")
    has_velocity_sigma: bool = _mask.flag(4, "that block follows")
    position_sigma: PositionSigma | None = p.optional(
        PositionSigma, "of the position", flag="has_position_sigma"
    )
    attitude: Angles | None = p.optional(Angles, "of the vehicle", flag="has_attitude")
    attitude_sigma: AngleSigma | None = p.optional(
        AngleSigma, "of the attitude", flag="has_attitude_sigma"
    )
    velocity: EnuVelocity | None = p.optional(EnuVelocity, "over ground", flag="has_velocity")
    velocity_sigma: EnuVelocity | None = p.optional(
        EnuVelocity, "of the velocity", flag="has_velocity_sigma"
    )


def _reading() -> Any:
    # Other types put other numbers into these bytes, which must not count as out of range.
    return _real("of types 0 and 1 only", "", -1e308, 1e308, "d")


@block()
class SensorReading:
    """One sensor of ExtSensorMeas."""

    source: int = p.integer("B", "the port that the sensor is on")
    model: int = p.integer("B", "of the sensor")
    sensor: int = p.integer("B", "0 acceleration with gravity in m/s^2, 1 turn rate in degree/s")
    info: int = p.integer("B", "as sent")
    x: float | None = _reading()
    y: float | None = _reading()
    z: float | None = _reading()


@message(SBF, "ExtSensorMeas", 4050)
class ExtSensorMeas(Block):
    """What the IMU measured, in axes that need not be the vehicle's. *Inferred.*"""

    count: int | None = p.integer("B", "of readings")
    block_size: int | None = p.integer("B", "of each", "byte")
    readings: tuple[SensorReading, ...] = p.repeated(
        SensorReading, "by sensor", count="count", size="block_size"
    )

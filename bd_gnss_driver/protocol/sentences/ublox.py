"""u-blox's UBX messages."""

from typing import Any

from .. import _packed as p
from .. import survey_fields as s
from .._framings.ublox import UBX
from .._packed import Word, block, message
from ..declaration import Sentence

_JAMMING = "0 unknown, 1 none, 2 jammed with a fix, 3 jammed without"
_SPOOFING = "0 unknown, 1 none seen, 2 indicated, 3 strongly indicated"
_ANTENNA = "0 starting, 1 unknown, 2 fine, 3 short, 4 open"
_FIX_TYPE = "0 none, 1 dead reckoning, 2 2-D, 3 3-D, 4 satellites with fusion, 5 time only"
_CARRIER = "0 none, 1 float, 2 fixed"
_SENSOR = "14, 13, 5 gyroscope x, y, z; 16 to 18 accelerometer; 12 temperature; 6 to 11 wheels"


def _time_of_week(skip: int = 0) -> Any:
    meaning, week = "GPS time of week; equal in one epoch", (0, s.SECONDS_PER_WEEK)
    return p.number("I", meaning, "s", step=1e-3, within=week, skip=skip)


def _byte(meaning: str, skip: int = 0) -> Any:
    return p.integer("B", meaning, skip=skip)


def _version() -> Any:
    return _byte("of the message")


def _longitude() -> Any:
    return p.number("i", "east positive", "degree", step=1e-7, within=(-180, 180))


def _latitude() -> Any:
    return p.number("i", "north positive", "degree", step=1e-7, within=(-90, 90))


def _height(meaning: str) -> Any:
    return p.number("i", meaning, "m", step=1e-3, within=(s.LOWEST, s.HIGHEST))


def _accuracy(meaning: str, unit: str = "m", step: float = 1e-3, skip: int = 0) -> Any:
    return p.number("I", meaning, unit, step=step, skip=skip)


def _speed(meaning: str) -> Any:
    return p.number("i", meaning, "m/s", step=1e-3, within=(-s.FASTEST, s.FASTEST))


def _angle(meaning: str, skip: int = 0) -> Any:
    return p.number("i", meaning, "degree", step=1e-5, within=(-360, 360), skip=skip)


def _hundredths(meaning: str, unit: str = "") -> Any:
    return p.number("H", meaning, unit, step=0.01)


def _nanoseconds(skip: int = 0) -> Any:
    return p.integer("i", "to add to the second; often negative", "ns", skip=skip)


_valid, _flags, _position_flags = Word("B"), Word("B"), Word("H")


@message(UBX, "NAV-PVT", 0x0107, size=92)
class NavPVT(Sentence):
    """Position, velocity and time."""

    time_of_week: float | None = _time_of_week()
    year: int | None = p.integer("H", "UTC")
    month: int | None = _byte("UTC")
    day: int | None = _byte("UTC")
    hour: int | None = _byte("UTC")
    minute: int | None = _byte("UTC")
    second: int | None = _byte("UTC")
    valid_date: bool = _valid.flag(0, "the date is valid")
    valid_time: bool = _valid.flag(1, "the time of day is valid")
    fully_resolved: bool = _valid.flag(2, "no whole second is in doubt")
    time_accuracy: int | None = p.integer("I", "of the time", "ns")
    nanosecond: int | None = _nanoseconds()
    fix_type: int | None = _byte(_FIX_TYPE)
    fix_ok: bool = _flags.flag(0, "the fix is within the receiver's limits")
    differential: bool = _flags.flag(1, "corrections were applied, which may be SBAS's")
    vehicle_heading_valid: bool = _flags.flag(5, "also set before fusion, for a mere course")
    carrier_solution: int = _flags.bits(6, 2, _CARRIER)
    satellites_used: int | None = _byte("in the solution", skip=1)
    longitude: float | None = _longitude()
    latitude: float | None = _latitude()
    height: float | None = _height("above the ellipsoid")
    altitude: float | None = _height("above sea level")
    horizontal_accuracy: float | None = _accuracy("the root of the sum of both variances")
    vertical_accuracy: float | None = _accuracy("one sigma")
    velocity_north: float | None = _speed("north")
    velocity_east: float | None = _speed("east")
    velocity_down: float | None = _speed("down")
    ground_speed: float | None = _speed("over ground")
    course: float | None = _angle("over ground, from true north")
    speed_accuracy: float | None = _accuracy("of the speed", "m/s")
    course_accuracy: float | None = _accuracy("of the course and the heading", "degree", 1e-5)
    pdop: float | None = _hundredths("position dilution of precision")
    invalid_position: bool = _position_flags.flag(0, "the position must not be used")
    correction_age_code: int = _position_flags.bits(
        1, 4, "0 unknown; 1 to 11 below 1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 120 s; 12 older"
    )
    vehicle_heading: float | None = p.number(
        "i", "from true north; rubbish without an IMU", "degree", step=1e-5, skip=4
    )


_valid, _flags = Word("B"), Word("B")


@message(UBX, "NAV-PVAT", 0x0117, size=116)
class NavPVAT(Sentence):
    """Position, velocity, attitude and time, from a unit with an IMU."""

    time_of_week: float | None = _time_of_week()
    version: int | None = _version()
    valid_date: bool = _valid.flag(0, "the date is valid")
    valid_time: bool = _valid.flag(1, "the time of day is valid")
    fully_resolved: bool = _valid.flag(2, "no whole second is in doubt")
    year: int | None = p.integer("H", "UTC")
    month: int | None = _byte("UTC")
    day: int | None = _byte("UTC")
    hour: int | None = _byte("UTC")
    minute: int | None = _byte("UTC")
    second: int | None = _byte("UTC")
    time_accuracy: int | None = p.integer("I", "of the time", "ns", skip=3)
    nanosecond: int | None = _nanoseconds()
    fix_type: int | None = _byte(_FIX_TYPE)
    fix_ok: bool = _flags.flag(0, "the fix is within the receiver's limits")
    differential: bool = _flags.flag(1, "corrections were applied, which may be SBAS's")
    roll_valid: bool = _flags.flag(3, "also set before fusion")
    pitch_valid: bool = _flags.flag(4, "also set before fusion")
    heading_valid: bool = _flags.flag(5, "also set before fusion")
    carrier_solution: int = _flags.bits(6, 2, _CARRIER)
    satellites_used: int | None = _byte("in the solution", skip=1)
    longitude: float | None = _longitude()
    latitude: float | None = _latitude()
    height: float | None = _height("above the ellipsoid")
    altitude: float | None = _height("above sea level")
    horizontal_accuracy: float | None = _accuracy("the root of the sum of both variances")
    vertical_accuracy: float | None = _accuracy("one sigma")
    velocity_north: float | None = _speed("north")
    velocity_east: float | None = _speed("east")
    velocity_down: float | None = _speed("down")
    ground_speed: float | None = _speed("over ground")
    speed_accuracy: float | None = _accuracy("of the speed", "m/s")
    roll: float | None = _angle("right side down positive")
    pitch: float | None = _angle("front up positive")
    heading: float | None = _angle("of the vehicle, from true north")
    course: float | None = _angle("over ground, from true north")
    roll_accuracy: float | None = _hundredths("0 if there is no roll", "degree")
    pitch_accuracy: float | None = _hundredths("0 if there is no pitch", "degree")
    heading_accuracy: float | None = _hundredths("0 if there is no heading", "degree")
    ellipse_orientation: float | None = p.number(
        "H", "of the major axis", "degree", step=0.01, skip=4
    )
    ellipse_major: float | None = _accuracy("semi-axis, 95 %")
    ellipse_minor: float | None = _accuracy("semi-axis, 95 %")


@message(UBX, "NAV-POSLLH", 0x0102)
class NavPosLLH(Sentence):
    """A position, with no word on whether it is valid."""

    time_of_week: float | None = _time_of_week()
    longitude: float | None = _longitude()
    latitude: float | None = _latitude()
    height: float | None = _height("above the ellipsoid")
    altitude: float | None = _height("above sea level")
    horizontal_accuracy: float | None = _accuracy("the root of the sum of both variances")
    vertical_accuracy: float | None = _accuracy("one sigma")


def _fine(name: str, unit: str = "m", step: float = 1e-4) -> Any:
    return p.number("b", f"to add to `{name}`", unit, step=step)


@message(UBX, "NAV-HPPOSLLH", 0x0114)
class NavHPPosLLH(Sentence):
    """The position to a tenth of a millimetre."""

    version: int | None = _version()
    invalid_position: bool = Word("B", skip=2).flag(0, "the position must not be used")
    time_of_week: float | None = _time_of_week()
    longitude: float | None = _longitude()
    latitude: float | None = _latitude()
    height: float | None = _height("above the ellipsoid")
    altitude: float | None = _height("above sea level")
    longitude_fine: float | None = _fine("longitude", "degree", 1e-9)
    latitude_fine: float | None = _fine("latitude", "degree", 1e-9)
    height_fine: float | None = _fine("height")
    altitude_fine: float | None = _fine("altitude")
    horizontal_accuracy: float | None = _accuracy("as in NAV-PVT", step=1e-4)
    vertical_accuracy: float | None = _accuracy("one sigma", step=1e-4)


def _covariance(unit: str, skip: int = 0) -> Any:
    return p.number("f", "north, east, down", unit, within=(-1e30, 1e30), skip=skip)


@message(UBX, "NAV-COV", 0x0136)
class NavCov(Sentence):
    """The covariances of position and velocity."""

    time_of_week: float | None = _time_of_week()
    version: int | None = _version()
    position_valid: int | None = _byte("1 if its covariance is valid")
    velocity_valid: int | None = _byte("1 if its covariance is valid")
    position_nn: float | None = _covariance("m^2", skip=9)
    position_ne: float | None = _covariance("m^2")
    position_nd: float | None = _covariance("m^2")
    position_ee: float | None = _covariance("m^2")
    position_ed: float | None = _covariance("m^2")
    position_dd: float | None = _covariance("m^2")
    velocity_nn: float | None = _covariance("(m/s)^2")
    velocity_ne: float | None = _covariance("(m/s)^2")
    velocity_nd: float | None = _covariance("(m/s)^2")
    velocity_ee: float | None = _covariance("(m/s)^2")
    velocity_ed: float | None = _covariance("(m/s)^2")
    velocity_dd: float | None = _covariance("(m/s)^2")


@message(UBX, "NAV-DOP", 0x0104)
class NavDOP(Sentence):
    """Dilutions of precision."""

    time_of_week: float | None = _time_of_week()
    gdop: float | None = _hundredths("geometric")
    pdop: float | None = _hundredths("position")
    tdop: float | None = _hundredths("time")
    vdop: float | None = _hundredths("vertical")
    hdop: float | None = _hundredths("horizontal")
    north_dop: float | None = _hundredths("north")
    east_dop: float | None = _hundredths("east")


_flags, _states = Word("B"), Word("B", skip=1)


@message(UBX, "NAV-STATUS", 0x0103)
class NavStatus(Sentence):
    """The state of the fix, and of the detector of spoofing."""

    time_of_week: float | None = _time_of_week()
    fix_type: int | None = _byte(_FIX_TYPE)
    fix_ok: bool = _flags.flag(0, "the fix is within the receiver's limits")
    differential: bool = _flags.flag(1, "corrections were applied, which may be SBAS's")
    spoofing_state: int = _states.bits(3, 2, _SPOOFING)
    carrier_solution: int = _states.bits(6, 2, _CARRIER)
    time_to_first_fix: int | None = p.integer("I", "after start-up", "ms")
    run_time: int | None = p.integer("I", "since start-up", "ms")


_valid = Word("B")


@message(UBX, "NAV-TIMEGPS", 0x0120)
class NavTimeGPS(Sentence):
    """GPS time, and its offset from UTC."""

    time_of_week: float | None = _time_of_week()
    nanosecond: int | None = _nanoseconds()
    week: int | None = p.integer("h", "GPS weeks since 1980-01-06")
    leap_seconds: int | None = p.integer("b", "GPS time minus UTC", "s")
    time_of_week_valid: bool = _valid.flag(0, "the time of week is valid")
    week_valid: bool = _valid.flag(1, "the week is valid")
    leap_seconds_valid: bool = _valid.flag(2, "they are the satellites', not the firmware's")
    time_accuracy: int | None = p.integer("I", "of the time", "ns")


_flags = Word("I")


@block()
class SatelliteInfo:
    """One satellite of NAV-SAT."""

    system: int = _byte("0 GPS, 1 SBAS, 2 Galileo, 3 BeiDou, 5 QZSS, 6 GLONASS, 7 NavIC")
    number: int = _byte("within its system; 255 for a GLONASS of unknown slot")
    snr: int = p.integer("B", "0 if it is not tracked", "dB-Hz")
    elevation: int = p.integer("b", "unknown if beyond 90", "degree")
    azimuth: int = p.integer("h", "unknown with the elevation", "degree")
    residual: float | None = p.number("h", "of the pseudorange", "m", step=0.1)
    signal_quality: int = _flags.bits(0, 3, "0 none, 1 searching, 4 code lock, 5 to 7 carrier lock")
    used: bool = _flags.flag(3, "it is in the solution")
    health: int = _flags.bits(4, 2, "0 unknown, 1 healthy, 2 not")


@message(UBX, "NAV-SAT", 0x0135)
class NavSat(Sentence):
    """The satellites in view."""

    time_of_week: float | None = _time_of_week()
    version: int | None = _version()
    count: int | None = _byte("of satellites")
    satellites: tuple[SatelliteInfo, ...] = p.repeated(
        SatelliteInfo, "in view", count="count", skip=2
    )


_flags = Word("H", skip=3)


@block(size=16)
class SignalInfo:
    """One signal of NAV-SIG."""

    system: int = _byte("as in NAV-SAT")
    number: int = _byte("as in NAV-SAT")
    signal: int = _byte("u-blox's id of it within the system")
    snr: int = p.integer("B", "0 if it is not tracked", "dB-Hz", skip=3)
    health: int = _flags.bits(0, 2, "0 unknown, 1 healthy, 2 not")
    used: bool = _flags.flag(3, "its pseudorange is in the solution")


@message(UBX, "NAV-SIG", 0x0143)
class NavSig(Sentence):
    """The signals of the satellites in NAV-SAT."""

    time_of_week: float | None = _time_of_week()
    version: int | None = _version()
    count: int | None = _byte("of signals")
    signals: tuple[SignalInfo, ...] = p.repeated(
        SignalInfo, "tracked or sought", count="count", skip=2
    )


@message(UBX, "NAV-EOE", 0x0161)
class NavEOE(Sentence):
    """The end of an epoch's NAV messages and NMEA sentences."""

    time_of_week: float | None = _time_of_week()


def _from_base(axis: str) -> Any:
    return p.number("i", f"{axis}, from the base's antenna to this one", "m", step=0.01)


_flags = Word("I", skip=4)


@message(UBX, "NAV-RELPOSNED", 0x013C, size=64)
class NavRelPosNED(Sentence):
    """The vector from the base. Only that from a moving base is a heading."""

    version: int | None = _version()
    station: int | None = p.integer("H", "source of the corrections", skip=1)
    time_of_week: float | None = _time_of_week()
    north: float | None = _from_base("north")
    east: float | None = _from_base("east")
    down: float | None = _from_base("down")
    length: float | None = p.number("i", "of the vector", "m", step=0.01)
    heading: float | None = _angle("of the vector, from true north")
    north_fine: float | None = p.number("b", "to add to `north`", "m", step=1e-4, skip=4)
    east_fine: float | None = _fine("east")
    down_fine: float | None = _fine("down")
    length_fine: float | None = _fine("length")
    north_accuracy: float | None = _accuracy("one sigma", step=1e-4)
    east_accuracy: float | None = _accuracy("one sigma", step=1e-4)
    down_accuracy: float | None = _accuracy("one sigma", step=1e-4)
    length_accuracy: float | None = _accuracy("one sigma", step=1e-4)
    heading_accuracy: float | None = _accuracy("one sigma", "degree", 1e-5)
    fix_ok: bool = _flags.flag(0, "the fix is within the receiver's limits")
    differential: bool = _flags.flag(1, "corrections were applied")
    vector_valid: bool = _flags.flag(2, "the vector and its accuracies are valid")
    carrier_solution: int = _flags.bits(3, 2, _CARRIER)
    is_moving: bool = _flags.flag(5, "the base is a moving one")
    heading_valid: bool = _flags.flag(8, "also set for the bearing from a fixed base")
    normalized: bool = _flags.flag(9, "the length is not the real one")


_flags = Word("I")


@message(UBX, "NAV-RELPOSNED", 0x013C, when=lambda body: body[:1] == b"\0")
class NavRelPosNED0(Sentence):
    """The M8P's version 0, which has no length and no heading."""

    version: int | None = _version()
    station: int | None = p.integer("H", "source of the corrections", skip=1)
    time_of_week: float | None = _time_of_week()
    north: float | None = _from_base("north")
    east: float | None = _from_base("east")
    down: float | None = _from_base("down")
    north_fine: float | None = _fine("north")
    east_fine: float | None = _fine("east")
    down_fine: float | None = _fine("down")
    north_accuracy: float | None = _accuracy("one sigma", step=1e-4, skip=1)
    east_accuracy: float | None = _accuracy("one sigma", step=1e-4)
    down_accuracy: float | None = _accuracy("one sigma", step=1e-4)
    fix_ok: bool = _flags.flag(0, "the fix is within the receiver's limits")
    differential: bool = _flags.flag(1, "corrections were applied")
    vector_valid: bool = _flags.flag(2, "the vector and its accuracies are valid")
    carrier_solution: int = _flags.bits(3, 2, _CARRIER)
    is_moving: bool = _flags.flag(5, "the base is a moving one")


@message(UBX, "NAV-SVIN", 0x013B, size=40)
class NavSvin(Sentence):
    """How far a base station's survey has come. The mean position is not read."""

    version: int | None = _version()
    time_of_week: float | None = _time_of_week(skip=3)
    duration: int | None = p.integer("I", "of the survey so far", "s")
    accuracy: float | None = _accuracy("of the mean position", step=1e-4, skip=16)
    observations: int | None = p.integer("I", "positions in the mean")
    valid: int | None = _byte("1 once the survey is done")
    active: int | None = _byte("1 while it runs")


@message(UBX, "NAV-ATT", 0x0105)
class NavAtt(Sentence):
    """The vehicle's attitude. It holds numbers before fusion too, which mean nothing."""

    time_of_week: float | None = _time_of_week()
    version: int | None = _version()
    roll: float | None = _angle("right side down positive", skip=3)
    pitch: float | None = _angle("front up positive")
    heading: float | None = _angle("from true north")
    roll_accuracy: float | None = _accuracy("0 if there is no roll", "degree", 1e-5)
    pitch_accuracy: float | None = _accuracy("0 if there is no pitch", "degree", 1e-5)
    heading_accuracy: float | None = _accuracy("0 if there is no heading", "degree", 1e-5)


@message(UBX, "ESF-STATUS", 0x1010, size=16)
class EsfStatus(Sentence):
    """The state of the fusion. The list of sensors that follows it is not read."""

    time_of_week: float | None = _time_of_week()
    version: int | None = _version()
    fusion_mode: int | None = _byte("0 starting, 1 fusion, 2 suspended, 3 off", skip=7)


_flags = Word("I")


def _rate(axis: str) -> Any:
    return p.number("i", f"about the vehicle's {axis} axis", "degree/s", step=1e-3)


def _acceleration(axis: str) -> Any:
    return p.number("i", f"{axis}, without gravity", "m/s^2", step=0.01)


@message(UBX, "ESF-INS", 0x1015)
class EsfIns(Sentence):
    """The vehicle's turn rates and accelerations, less the sensors' biases."""

    version: int = _flags.bits(0, 8, "of the message")
    rate_x_valid: bool = _flags.flag(8, "clear before fusion")
    rate_y_valid: bool = _flags.flag(9, "clear before fusion")
    rate_z_valid: bool = _flags.flag(10, "clear before fusion")
    acceleration_x_valid: bool = _flags.flag(11, "clear before fusion")
    acceleration_y_valid: bool = _flags.flag(12, "clear before fusion")
    acceleration_z_valid: bool = _flags.flag(13, "clear before fusion")
    time_of_week: float | None = _time_of_week(skip=4)
    rate_x: float | None = _rate("forward")
    rate_y: float | None = _rate("right")
    rate_z: float | None = _rate("down")
    acceleration_x: float | None = _acceleration("forward")
    acceleration_y: float | None = _acceleration("right")
    acceleration_z: float | None = _acceleration("down")


_data = Word("I")


@block()
class Measurement:
    """One value of ESF-MEAS."""

    value: int = _data.bits(0, 24, "2^-12 degree/s, 2^-10 m/s^2, or as the type says", signed=True)
    sensor: int = _data.bits(24, 6, _SENSOR)


_flags = Word("H")


@message(UBX, "ESF-MEAS", 0x1002)
class EsfMeas(Sentence):
    """What the sensors measured, in their own axes."""

    time_tag: int | None = p.integer("I", "by the sender's own clock", "ms")
    count: int = _flags.bits(11, 5, "of measurements")
    provider: int | None = p.integer("H", "of the data")
    measurements: tuple[Measurement, ...] = p.repeated(Measurement, "by sensor", count="count")


_data = Word("I")


@block()
class RawMeasurement:
    """One value of ESF-RAW."""

    value: int = _data.bits(0, 24, "as in ESF-MEAS", signed=True)
    sensor: int = _data.bits(24, 8, _SENSOR)
    time_tag: int = p.integer("I", "by the sensor's own clock")


@message(UBX, "ESF-RAW", 0x1003)
class EsfRaw(Sentence):
    """The IMU's samples at its full rate, in its own axes. An M8 packs ten into one message."""

    measurements: tuple[RawMeasurement, ...] = p.repeated(RawMeasurement, "oldest first", skip=4)


@block(size=24)
class RadioBlock:
    """One band of MON-RF."""

    band: int = _byte("0 L1, 1 L2 or L5")
    jamming_state: int = Word("B").bits(0, 2, _JAMMING)
    antenna_state: int = _byte(_ANTENNA)
    antenna_power: int = _byte("0 off, 1 on, 2 unknown")
    noise: int = p.integer("H", "as the receiver measures it", skip=8)
    gain: int = p.integer("H", "of the automatic control, to 8191")
    jamming_indicator: int = _byte("of narrow-band interference, to 255; no alarm by itself")


@message(UBX, "MON-RF", 0x0A38)
class MonRF(Sentence):
    """Jamming and the antenna, by band. Newer firmware leaves jamming to SEC-SIG."""

    version: int | None = _version()
    count: int | None = _byte("of bands")
    bands: tuple[RadioBlock, ...] = p.repeated(RadioBlock, "by band", count="count", skip=2)


@block(size=20)
class ShortRadioBlock:
    """One band of MON-RF, without the state of jamming."""

    band: int = _byte("0 L1, 1 L2 or L5")
    antenna_state: int = _byte(_ANTENNA)
    antenna_power: int = _byte("0 off, 1 on, 2 unknown")
    jamming_indicator: int = _byte("of narrow-band interference, to 255; no alarm by itself")
    noise: int = p.integer("H", "as the receiver measures it", skip=8)
    gain: int = p.integer("H", "of the automatic control, to 8191")


@message(UBX, "MON-RF", 0x0A38, when=lambda body: len(body) > 4 and len(body) == 4 + 20 * body[1])
class MonRFShort(Sentence):
    """As the F9R's firmware HPS 1.30 sends it. Only the length tells it apart."""

    version: int | None = _version()
    count: int | None = _byte("of bands")
    bands: tuple[ShortRadioBlock, ...] = p.repeated(
        ShortRadioBlock, "by band", count="count", skip=2
    )


@message(UBX, "MON-HW", 0x0A09, size=60)
class MonHW(Sentence):
    """Jamming and the antenna, on an M8."""

    noise: int | None = p.integer("H", "as the receiver measures it", skip=16)
    gain: int | None = p.integer("H", "of the automatic control, to 8191")
    antenna_state: int | None = _byte(_ANTENNA)
    antenna_power: int | None = _byte("0 off, 1 on, 2 unknown")
    jamming_state: int = Word("B").bits(2, 2, _JAMMING)
    jamming_indicator: int | None = _byte("to 255; no alarm by itself", skip=22)


_flags = Word("B")


@message(UBX, "SEC-SIG", 0x2709, size=4)
class SecSig(Sentence):
    """The detectors of jamming and spoofing, from version 2."""

    version: int | None = _version()
    detects_jamming: bool = _flags.flag(0, "the detector is on")
    jamming_state: int = _flags.bits(1, 2, _JAMMING)
    detects_spoofing: bool = _flags.flag(3, "the detector is on")
    spoofing_state: int = _flags.bits(4, 3, _SPOOFING)


_jamming, _spoofing = Word("B", skip=3), Word("B", skip=3)


@message(UBX, "SEC-SIG", 0x2709, size=12, when=lambda body: body[:1] == b"\1")
class SecSig1(Sentence):
    """Its version 1."""

    version: int | None = _version()
    detects_jamming: bool = _jamming.flag(0, "the detector is on")
    jamming_state: int = _jamming.bits(1, 2, _JAMMING)
    detects_spoofing: bool = _spoofing.flag(0, "the detector is on")
    spoofing_state: int = _spoofing.bits(1, 3, _SPOOFING)


_flags = Word("B")


@message(UBX, "RXM-RTCM", 0x0232)
class RxmRTCM(Sentence):
    """What became of one RTCM message."""

    version: int | None = _version()
    crc_failed: bool = _flags.flag(0, "it came damaged")
    use: int = _flags.bits(1, 2, "0 unknown, 1 not used, 2 used")
    subtype: int | None = p.integer("H", "of a message 4072")
    station: int | None = p.integer("H", "source of the corrections", unusable=0xFFFF)
    message_type: int | None = p.integer("H", "such as 1074")


_status = Word("I", skip=3)


@message(UBX, "RXM-COR", 0x0234)
class RxmCor(Sentence):
    """What became of one message of corrections, of any protocol."""

    version: int | None = _version()
    protocol: int = _status.bits(0, 5, "0 unknown, 1 RTCM 3, 2 SPARTN")
    error_status: int = _status.bits(5, 2, "0 unknown, 1 intact, 2 damaged")
    use: int = _status.bits(7, 2, "0 unknown, 1 not used, 2 used")
    station: int = _status.bits(9, 16, "source of the corrections; 65535 if it has none")
    message_type: int | None = p.integer("H", "such as 1074")
    subtype: int | None = p.integer("H", "of the message")

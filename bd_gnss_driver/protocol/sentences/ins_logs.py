"""The inertial logs of NovAtel and Bynav.

Their axes are x right, y forward and z up.
"""

from typing import Any

from .. import binary as b
from .. import fields as f
from .. import log_fields as g
from .. import survey_fields as s
from ..lean_dataclass import lean_dataclass
from ..log_forms import AnyLog, log

_TIME, _PLACE = "2450,123348.25", "31.24833333333,121.475"
_MOTION = "2.904,4.071,-0.1,2.5,-1.5,52.25"
_SIGMAS = "0.012,0.011,0.025,0.002,0.003,0.004,0.02,0.03,0.08,0b000045,0"


def _sample_week() -> Any:
    return f.integer("GPS week of the measurement", high=9999)


def _sample_seconds() -> Any:
    return b.f64(f.number("its time of week", "s", low=0, high=s.SECONDS_PER_WEEK))


@lean_dataclass
class _Timed(AnyLog):
    sample_week: int | None = b.u32(_sample_week())
    sample_seconds: float | None = _sample_seconds()


@log(
    sample=f"{_TIME},{_PLACE},22.75,{_MOTION},INS_SOLUTION_GOOD",
    least=12,
    novatel=507,
    short=508,
    short_name="INSPVAS",
)
class INSPVAA(_Timed):
    """Inertial position, velocity and attitude."""

    latitude: float | None = b.f64(s.decimal_latitude())
    longitude: float | None = b.f64(s.decimal_longitude())
    height: float | None = b.f64(s.height("above the ellipsoid; Bynav's may be above sea level"))
    velocity_north: float | None = g.velocity("north")
    velocity_east: float | None = g.velocity("east")
    velocity_up: float | None = g.velocity("up")
    roll: float | None = b.f64(f.minor(s.roll()))
    pitch: float | None = b.f64(f.minor(s.pitch()))
    heading: float | None = b.f64(f.minor(s.heading()))
    ins_status: str | None = g.ins_status()


@lean_dataclass
class _InsSigmas(AnyLog):
    __slots__ = ()

    latitude_sigma: float | None = g.sigma("north error", "m")
    longitude_sigma: float | None = g.sigma("east error", "m")
    height_sigma: float | None = g.sigma("up error", "m")
    velocity_north_sigma: float | None = g.sigma("one sigma", "m/s")
    velocity_east_sigma: float | None = g.sigma("one sigma", "m/s")
    velocity_up_sigma: float | None = g.sigma("one sigma", "m/s")
    roll_sigma: float | None = g.sigma("one sigma", "degree")
    pitch_sigma: float | None = g.sigma("one sigma", "degree")
    heading_sigma: float | None = g.sigma("one sigma", "degree")
    extended_status: int | None = g.long_bits("bits 0 to 4 tell which updates were applied")
    since_update: int | None = b.u16(f.integer("of the position", "s", high=0xFFFF))


@lean_dataclass
class _InsSolution(AnyLog):
    ins_status: str | None = g.ins_status()
    solution_type: str | None = g.solution_type("such as INS_PSRSP, INS_RTKFLOAT, INS_RTKFIXED")
    latitude: float | None = b.f64(s.decimal_latitude())
    longitude: float | None = b.f64(s.decimal_longitude())
    altitude: float | None = b.f64(s.height("above sea level"))
    geoid_separation: float | None = b.f32(s.separation())
    velocity_north: float | None = g.velocity("north")
    velocity_east: float | None = g.velocity("east")
    velocity_up: float | None = g.velocity("up")
    roll: float | None = b.f64(f.minor(s.roll()))
    pitch: float | None = b.f64(f.minor(s.pitch()))
    heading: float | None = b.f64(f.minor(s.heading()))


# A dataclass takes the fields of its last base first.
@log(
    sample=f"INS_SOLUTION_GOOD,INS_RTKFIXED,{_PLACE},12.5,10.25,{_MOTION},{_SIGMAS}",
    least=21,
    novatel=1465,
)
class INSPVAXA(_InsSigmas, _InsSolution):
    """Inertial position, velocity and attitude, with their sigmas."""


@log(sample=f"{_SIGMAS},0,00000000,0", least=9, novatel=2051)
class INSSTDEVA(_InsSigmas):
    """The sigmas of the inertial solution."""

    reserved_1: str | None = g.reserved(b.hex_digits("H"))
    reserved_2: str | None = g.reserved(b.hex_digits("I"))
    reserved_3: str | None = g.reserved(b.hex_digits("I"))


def _term(unit: str) -> Any:
    return b.f64(f.number("east, north, up", unit, low=-1e30, high=1e30))


_DIAGONAL = "0.04,0.0,0.0,0.0,0.09,0.0,0.0,0.0,0.25"


@log(
    sample=",".join([_TIME, *[_DIAGONAL] * 3]),
    least=29,
    novatel=264,
    short=320,
    short_name="INSCOVS",
)
class INSCOVA(_Timed):
    """The covariances of the inertial solution, which older firmware has in place of INSSTDEV."""

    position_ee: float | None = _term("m^2")
    position_en: float | None = _term("m^2")
    position_eu: float | None = _term("m^2")
    position_ne: float | None = _term("m^2")
    position_nn: float | None = _term("m^2")
    position_nu: float | None = _term("m^2")
    position_ue: float | None = _term("m^2")
    position_un: float | None = _term("m^2")
    position_uu: float | None = _term("m^2")
    attitude_ee: float | None = _term("degree^2")
    attitude_en: float | None = _term("degree^2")
    attitude_eu: float | None = _term("degree^2")
    attitude_ne: float | None = _term("degree^2")
    attitude_nn: float | None = _term("degree^2")
    attitude_nu: float | None = _term("degree^2")
    attitude_ue: float | None = _term("degree^2")
    attitude_un: float | None = _term("degree^2")
    attitude_uu: float | None = _term("degree^2")
    velocity_ee: float | None = _term("(m/s)^2")
    velocity_en: float | None = _term("(m/s)^2")
    velocity_eu: float | None = _term("(m/s)^2")
    velocity_ne: float | None = _term("(m/s)^2")
    velocity_nn: float | None = _term("(m/s)^2")
    velocity_nu: float | None = _term("(m/s)^2")
    velocity_ue: float | None = _term("(m/s)^2")
    velocity_un: float | None = _term("(m/s)^2")
    velocity_uu: float | None = _term("(m/s)^2")


def _quaternion_part(meaning: str) -> Any:
    return b.f64(f.number(meaning, low=-1.001, high=1.001))


@log(sample=f"{_TIME},0.8,0.0,0.0,-0.6,INS_SOLUTION_GOOD", least=7, short=2118)
class INSATTQSA(_Timed):
    """The inertial attitude, as the rotation from the unit's axes to east, north and up."""

    w: float | None = _quaternion_part("the real part")
    x: float | None = _quaternion_part("of the vector part")
    y: float | None = _quaternion_part("of the vector part")
    z: float | None = _quaternion_part("of the vector part")
    ins_status: str | None = g.ins_status()


def _increment(meaning: str, unit: str) -> Any:
    return b.f64(f.number(meaning, unit, low=-1e6, high=1e6))


@lean_dataclass
class Increments(AnyLog):
    """Gravity, the Earth's rotation and the estimated biases have been taken out."""

    __slots__ = ()

    rotation_x: float | None = _increment("about the right axis", "rad")
    rotation_y: float | None = _increment("about the forward axis", "rad")
    rotation_z: float | None = _increment("about the up axis", "rad")
    velocity_change_x: float | None = _increment("to the right, without gravity", "m/s")
    velocity_change_y: float | None = _increment("forward, without gravity", "m/s")
    velocity_change_z: float | None = _increment("up, without gravity", "m/s")


_INCREMENTS = "0.000021,-0.000007,0.000838,0.0042,0.0011,-0.0003"


@log(sample=f"{_TIME},{_INCREMENTS}", least=8, novatel=812, short=813, short_name="CORRIMUDATAS")
class CORRIMUDATAA(Increments, _Timed):
    """Corrected increments: on an OEM7 since the last such log, elsewhere of one IMU sample."""


@log(sample=f"{_TIME},{_INCREMENTS}", least=8, short=1362)
class IMURATECORRIMUSA(Increments, _Timed):
    """Corrected increments, sent for every IMU sample."""


@lean_dataclass
class _Counted(AnyLog):
    count: int | None = b.u32(f.integer("IMU samples in the sums; with 0 they mean nothing"))


@log(sample=f"5,{_INCREMENTS},0.0,0", least=7, short=2264)
class CORRIMUSA(Increments, _Counted):
    """Corrected increments, summed since the last such log."""

    reserved_1: str | None = g.reserved(g.RESERVED_REAL)
    reserved_2: str | None = g.reserved(b.hex_digits("I"))


def _count(meaning: str) -> Any:
    return b.i32(f.integer(meaning, "count", low=-(2**31)))


@lean_dataclass
class RawCounts(AnyLog):
    """In the IMU's own axes and scale, with gravity."""

    __slots__ = ()

    imu_status: int | None = g.long_bits("bits that depend on the IMU")
    acceleration_z: int | None = _count("along z")
    acceleration_minus_y: int | None = _count("against y")
    acceleration_x: int | None = _count("along x")
    gyro_z: int | None = _count("about z")
    gyro_minus_y: int | None = _count("about minus y")
    gyro_x: int | None = _count("about x")


_COUNTS = "00000077,2106310,-23120,91004,14310,402,1190"


@log(sample=f"{_TIME},{_COUNTS}", least=9, novatel=268, short=325, short_name="RAWIMUS")
class RAWIMUA(RawCounts, _Timed):
    """One uncorrected IMU sample, in the IMU's own axes and scale, with gravity."""


@lean_dataclass
class _Typed(AnyLog):
    imu_flags: int | None = g.bits("bit 0 the IMU has a fault, bit 1 the data are encrypted")
    imu_type: int | None = b.u8(f.integer("NovAtel and Bynav number them differently", high=255))
    sample_week: int | None = b.u16(_sample_week())
    sample_seconds: float | None = _sample_seconds()


@log(sample=f"00,3,{_TIME},{_COUNTS}", least=11, novatel=1461, short=1462, short_name="RAWIMUSX")
class RAWIMUXA(RawCounts, _Typed):
    """RAWIMUA with the type of the IMU."""

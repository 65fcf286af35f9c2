"""Position, velocity and heading in one sentence."""

import datetime
from typing import Any

from .. import fields as f
from .. import survey_fields as s
from ..checksums import Checksum
from ..declaration import Sentence, sentence
from ..lean_dataclass import lean_dataclass
from .clock import YEAR_MONTH_DAY
from .grids import RTK_STATUS

_KSXT_STATUS = "0 none, 1 single, 2 RTK float, 3 RTK fixed"
_STARNETO_STATUS = (
    "two hex digits, of which the low one is 0 starting, 1 and 2 aligning, 3 position, 4 heading, "
    "5 RTK, 8 inertial only, 9 standing, B differential heading, C aligning in motion"
)
_INFERRED_HEIGHT = "above the ellipsoid (inferred)"


def _kmh(meaning: str) -> Any:
    return f.number(meaning, "km/h", low=-3.6 * s.FASTEST, high=3.6 * s.FASTEST)


@lean_dataclass
class AnyKSXT(Sentence):
    date: datetime.date | None = f.declare(YEAR_MONTH_DAY)
    time: float | None = f.time_of_day()
    longitude: float | None = s.decimal_longitude()
    latitude: float | None = s.decimal_latitude()
    height: float | None = s.height("Unicore: above sea level; Bynav: " + _INFERRED_HEIGHT)
    heading: float | None = f.minor(f.bearing("from true north; 0 when `heading_status` is 0"))
    pitch: float | None = f.minor(s.pitch())
    course: float | None = f.minor(f.bearing("over ground, from true north"))
    speed_kmh: float | None = f.minor(f.magnitude("over ground", "km/h"))
    roll: float | None = f.minor(s.roll())
    status: int | None = f.integer(f"of the position: {_KSXT_STATUS}", high=99)
    heading_status: int | None = f.integer(_KSXT_STATUS, high=99)
    heading_satellites: int | None = f.minor(s.satellites("at the front antenna"))
    satellites_used: int | None = f.minor(s.satellites("at the position antenna"))
    east: float | None = f.minor(s.from_base("east"))
    north: float | None = f.minor(s.from_base("north"))
    up: float | None = f.minor(s.from_base("up"))
    velocity_east_kmh: float | None = f.minor(_kmh("east"))
    velocity_north_kmh: float | None = f.minor(_kmh("north"))
    velocity_up_kmh: float | None = f.minor(_kmh("up"))

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        date, time = texts[0][:8], texts[0][8:]
        if len(time) > 6 and "." not in time:
            time = f"{time[:6]}.{time[6:]}"
        return [date, time, *texts[1:]]

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        date, time, *rest = texts
        return [(date or "00000000") + time if time else date, *rest]


_KSXT = "$KSXT,20261221101530.25,121.475,31.24833333,{},52.25,-1.5,54.5,18.0,0.0,3,3,18,21,-40.0,"
_KSXT += "120.0,30.0,14.654,10.453,-0.36,{}"


# The checksum cannot see two lost commas, so a line that is too short counts as damaged.
@sentence("KSXT", sample=_KSXT.format(12.5, ",*32"), least=21, talker=None)
class KSXT(AnyKSXT):
    """Unicore's layout, of 21 fields. With `receiver` bynav its height is taken as Bynav's."""

    reserved: tuple[str | None, ...] = s.row(f.text("empty"), 2)


@sentence(
    "KSXT",
    sample=_KSXT.format(22.75, "1.5,24,*ae081d30"),
    least=22,
    talker=None,
    when=lambda texts: len(texts) == 22,
    checksum=Checksum.CRC32,
)
class BynavKSXT(AnyKSXT):
    """Bynav's layout, of 22 fields."""

    correction_age: float | None = f.minor(f.magnitude("age of the corrections", "s"))
    base_satellites: int | None = f.minor(s.satellites("at the reference station"))
    reserved: str | None = f.text("empty")


@lean_dataclass
class WeekAndHeading(Sentence):
    week: int | None = s.gps_week()
    seconds: float | None = s.gps_seconds()
    heading: float | None = f.minor(s.heading())
    pitch: float | None = f.minor(s.pitch())


_FPD = "2450,123348.25,52.25,-1.5"
_PLACE, _VELOCITY = "31.24833333,121.475,22.75", "4.071,2.904,-0.1"


@sentence(
    "FPD",
    sample=f"$GPFPD,{_FPD},2.5,{_PLACE},{_VELOCITY},1.25,21,18,11*76",
    least=15,
    talker="GP",
)
class FPD(WeekAndHeading):
    """Position, velocity and attitude. Bynav and StarNeto share the layout, but not the status."""

    roll: float | None = f.minor(s.roll())
    latitude: float | None = s.decimal_latitude()
    longitude: float | None = s.decimal_longitude()
    height: float | None = s.height(_INFERRED_HEIGHT)
    velocity_east: float | None = f.minor(s.velocity("east"))
    velocity_north: float | None = f.minor(s.velocity("north"))
    velocity_up: float | None = f.minor(s.velocity("up"))
    baseline: float | None = f.minor(s.baseline())
    satellites_used: int | None = f.minor(s.satellites("at the first antenna"))
    heading_satellites: int | None = f.minor(s.satellites("at the second antenna"))
    status: str | None = f.code(
        "Bynav: 0 starting, 1 position and heading, 2 position, 3 inertial only, 11 and 12 as 1 "
        f"and 2 with corrections. StarNeto: {_STARNETO_STATUS}",
        "[0-9A-Fa-f]{1,2}",
    )


@lean_dataclass
class _HPDPlace(WeekAndHeading):
    course: float | None = f.minor(f.bearing("over ground, from true north"))
    latitude: float | None = s.decimal_latitude()
    longitude: float | None = s.decimal_longitude()
    height: float | None = s.height(_INFERRED_HEIGHT)


def _change(axis: str) -> Any:
    return s.velocity(f"of the {axis} velocity since the last epoch")


@sentence(
    "HPD",
    sample=f"$GPHPD,{_FPD},54.5,{_PLACE},-40.0,120.0,30.0,{_VELOCITY},0.02,-0.01,0.0,1.25,18,21,4*78",
    least=21,
    talker="GP",
)
class HPD(_HPDPlace):
    """Position, velocity and heading in Bynav's layout, of 21 fields.

    Some receivers give grid coordinates and the height again in `east`, `north` and `up`. Their
    height is above sea level.
    """

    east: float | None = s.from_base("east")
    north: float | None = s.from_base("north")
    up: float | None = s.from_base("up")
    velocity_east: float | None = f.minor(s.velocity("east"))
    velocity_north: float | None = f.minor(s.velocity("north"))
    velocity_up: float | None = f.minor(s.velocity("up"))
    change_east: float | None = f.minor(_change("east"))
    change_north: float | None = f.minor(_change("north"))
    change_up: float | None = f.minor(_change("up"))
    baseline: float | None = f.minor(s.baseline())
    heading_satellites: int | None = s.satellites("at the front antenna")
    satellites_used: int | None = f.minor(s.satellites("at the position antenna"))
    status: int | None = f.integer(f"of the position: {RTK_STATUS}", high=99)


@lean_dataclass
class _ShortHPD(_HPDPlace):
    velocity_east: float | None = f.minor(s.velocity("east"))
    velocity_north: float | None = f.minor(s.velocity("north"))
    velocity_up: float | None = f.minor(s.velocity("up"))


@sentence(
    "HPD",
    sample=f"$GPHPD,{_FPD},54.5,{_PLACE},{_VELOCITY},1.25,18,21,0B*39",
    least=15,
    talker="GP",
    when=lambda texts: len(texts) == 15,
)
class StarNetoHPD(_ShortHPD):
    """StarNeto's layout, of 15 fields."""

    baseline: float | None = f.minor(s.baseline())
    heading_satellites: int | None = s.satellites("at the front antenna")
    satellites_used: int | None = f.minor(s.satellites("at the position antenna"))
    status: str | None = f.code(_STARNETO_STATUS, "[0-9A-Fa-f]{1,2}")


@sentence(
    "HPD",
    sample=f"$GPHPD,{_FPD},54.5,{_PLACE},{_VELOCITY},0.02,-0.01,0.0,1.25,18,21*ae633bff",
    least=17,
    talker="GP",
    when=lambda texts: len(texts) == 17,
    checksum=Checksum.CRC32,
)
class UnicoreHPD(_ShortHPD):
    """Unicore's layout, of 17 fields. It has no status, and sends `satellites_used` first."""

    change_east: float | None = f.minor(_change("east"))
    change_north: float | None = f.minor(_change("north"))
    change_up: float | None = f.minor(_change("up"))
    baseline: float | None = f.minor(s.baseline())
    heading_satellites: int | None = s.satellites("at the front antenna")
    satellites_used: int | None = s.satellites("at the position antenna")

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        return [*texts[:-2], texts[-1], texts[-2]]

    to_wire = from_wire


_CHC_STATUS = 20


@sentence(
    "GPCHC",
    sample=f"$GPCHC,{_FPD},2.5,0.12,-0.04,4.8,0.011,-0.026,0.999,{_PLACE},{_VELOCITY},5.0,21,18,"
    "42,1,0000*6E",
    least=21,
    talker=None,
)
class GPCHC(WeekAndHeading):
    """CHCNAV's inertial solution. The layout is inferred from public descriptions and lines."""

    roll: float | None = f.minor(s.roll())
    gyro_x: float | None = f.minor(f.number("about the device's axis", "degree/s"))
    gyro_y: float | None = f.minor(f.number("about the device's axis", "degree/s"))
    gyro_z: float | None = f.minor(f.number("about the device's axis", "degree/s"))
    acceleration_x: float | None = f.minor(f.number("along the device's axis", "g"))
    acceleration_y: float | None = f.minor(f.number("along the device's axis", "g"))
    acceleration_z: float | None = f.minor(f.number("along the device's axis", "g"))
    latitude: float | None = s.decimal_latitude()
    longitude: float | None = s.decimal_longitude()
    height: float | None = s.height(_INFERRED_HEIGHT)
    velocity_east: float | None = f.minor(s.velocity("east"))
    velocity_north: float | None = f.minor(s.velocity("north"))
    velocity_up: float | None = f.minor(s.velocity("up"))
    speed: float | None = f.minor(s.velocity("of the vehicle"))
    satellites_used: int | None = f.minor(s.satellites("at the first antenna"))
    heading_satellites: int | None = f.minor(s.satellites("at the second antenna"))
    satellite_state: int | None = f.integer(
        "the status's high digit: 0 none, 3 dead reckoning; with heading 1 single, 2 differential, "
        "4 RTK fixed, 5 RTK float; without it 6, 7, 8, 9 likewise",
        high=15,
        hexadecimal=True,
    )
    system_state: int | None = f.integer(
        "its low digit: 0 starting, 1 satellites only, 2 combined, 3 inertial only",
        high=15,
        hexadecimal=True,
    )
    correction_age: float | None = f.minor(f.magnitude("age of the corrections", "s"))
    warnings: int | None = f.integer("bits", digits=4, hexadecimal=True)

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        status = texts[_CHC_STATUS] and texts[_CHC_STATUS].zfill(2)
        return [*texts[:_CHC_STATUS], status[:1], status[1:], *texts[_CHC_STATUS + 1 :]]

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        high, low = texts[_CHC_STATUS : _CHC_STATUS + 2]
        if bool(high) != bool(low):
            raise ValueError("GPCHC needs both states or neither")
        return [*texts[:_CHC_STATUS], high + low, *texts[_CHC_STATUS + 2 :]]


def _installation(meaning: str, unit: str) -> Any:
    return f.minor(f.number(meaning, unit))


@sentence(
    "GPCHCX",
    sample="$GPCHCX,2450,123348.25,52.25,-1.5,2.5,0.12,-0.04,4.8,0.011,-0.026,0.999,31.24833333,"
    "121.475,22.75,4.071,2.904,-0.1,5.0,21,18,42,1,0000,0.012,0.011,0.025,0.01,0.02,0.03,0.05,"
    "0.06,0.2,X,54.5,0.4,0.0,0.5,1.2,0.0,0.0,0.0,0.0,30,28,3400017*55",
    least=32,
    talker=None,
)
class GPCHCX(GPCHC):
    """GPCHC with sigmas and the installation. Its order rests on one source."""

    latitude_sigma: float | None = f.magnitude("north error", "m")
    longitude_sigma: float | None = f.magnitude("east error", "m")
    height_sigma: float | None = f.magnitude("up error", "m")
    velocity_east_sigma: float | None = f.magnitude("one sigma", "m/s")
    velocity_north_sigma: float | None = f.magnitude("one sigma", "m/s")
    velocity_up_sigma: float | None = f.magnitude("one sigma", "m/s")
    roll_sigma: float | None = f.magnitude("one sigma", "degree")
    pitch_sigma: float | None = f.magnitude("one sigma", "degree")
    heading_sigma: float | None = f.magnitude("one sigma", "degree")
    separator: str | None = f.code("X", "[A-Z]")
    course: float | None = f.minor(f.bearing("over ground, from true north"))
    course_sigma: float | None = f.minor(f.magnitude("one sigma", "degree"))
    antenna_x: float | None = _installation("from the unit to the antenna", "m")
    antenna_y: float | None = _installation("from the unit to the antenna", "m")
    antenna_z: float | None = _installation("from the unit to the antenna", "m")
    mounting_x: float | None = _installation("from the unit's axes to the vehicle's", "degree")
    mounting_y: float | None = _installation("from the unit's axes to the vehicle's", "degree")
    mounting_z: float | None = _installation("from the unit's axes to the vehicle's", "degree")
    baseline_angle: float | None = _installation("from the vehicle to the antennas", "degree")
    first_antenna_satellites: int | None = f.minor(s.satellites("in view"))
    second_antenna_satellites: int | None = f.minor(s.satellites("in view"))
    serial_number: str | None = f.text("of the unit")


@sentence(
    "GTIMU",
    sample="$GTIMU,2450,123348.25,0.12,-0.04,4.8,0.011,-0.026,0.999,41.5*53",
    least=8,
    talker=None,
)
class GTIMU(Sentence):
    """StarNeto's IMU sample, with gravity. The week is 0 until the time is known."""

    week: int | None = s.gps_week()
    seconds: float | None = s.gps_seconds()
    gyro_x: float | None = f.number("about the right axis", "degree/s")
    gyro_y: float | None = f.number("about the forward axis", "degree/s")
    gyro_z: float | None = f.number("about the up axis", "degree/s")
    acceleration_x: float | None = f.number("to the right", "g")
    acceleration_y: float | None = f.number("forward", "g")
    acceleration_z: float | None = f.number("up", "g")
    temperature: float | None = f.minor(f.number("of the IMU", "degree C", low=-273, high=300))


@sentence(
    "GPYBM",
    sample="$GPYBM,SN00012345,101530.25,+31.248333333,+121.475,22.75,52.25,-1.5,2.904,4.071,0.1,"
    "5.0,3459518.335,354718.094,120.0,-40.0,4,4,21,1,0031,1.25,18,*62",
    least=18,
    talker=None,
)
class GPYBM(Sentence):
    """ComNav's position, velocity and heading. The fields after `pitch` are inferred from lines."""

    serial_number: str | None = f.text("of the board")
    time: float | None = f.time_of_day()
    latitude: float | None = s.decimal_latitude()
    longitude: float | None = s.decimal_longitude()
    height: float | None = s.height("above the ellipsoid, by one source")
    heading: float | None = f.minor(s.heading())
    pitch: float | None = f.minor(s.pitch())
    velocity_north: float | None = f.minor(s.velocity("north"))
    velocity_east: float | None = f.minor(s.velocity("east"))
    velocity_vertical: float | None = f.minor(s.velocity("probably down positive"))
    speed: float | None = f.minor(f.magnitude("over ground", "m/s"))
    northing: float | None = f.minor(f.number("X in the receiver's projection", "m"))
    easting: float | None = f.minor(f.number("Y in the receiver's projection", "m"))
    north: float | None = f.minor(s.from_base("north"))
    east: float | None = f.minor(s.from_base("east"))
    status: int | None = f.integer(f"of the position: {RTK_STATUS}", high=99)
    heading_status: int | None = f.integer(RTK_STATUS, high=99)
    satellites_used: int | None = f.minor(s.satellites("at the position antenna"))
    correction_age: float | None = f.minor(f.magnitude("age of the corrections", "s"))
    station: str | None = f.text("source of the corrections")
    baseline: float | None = f.minor(s.baseline())
    heading_satellites: int | None = f.minor(s.satellites("at the second antenna"))
    roll: float | None = f.minor(s.roll())

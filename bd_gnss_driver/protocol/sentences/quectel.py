"""Quectel's PQTM sentences.

Their first field is the version of the layout. A line of another version comes out as unknown.
"""

import datetime
from typing import Any

from .. import fields as f
from .. import survey_fields as s
from ..declaration import Sentence, sentence
from ..lean_dataclass import lean_dataclass
from .clock import YEAR_MONTH_DAY


def _of_version(version: str) -> dict[str, Any]:
    return {"talker": None, "when": lambda texts: texts[:1] == [version]}


def _version(version: int) -> Any:
    return f.declare(f.kind_of(f.integer("of the layout", low=version, high=version)), version)


@lean_dataclass
class _FirstVersion(Sentence):
    version: int = _version(1)


@sentence(
    "PQTMPVT",
    sample="$PQTMPVT,1,123348250,20261221,101530.25,,3,21,18,31.24833333,121.475,12.5,10.25,2.904,"
    "4.071,0.1,5.0,54.5,0.7,1.3*52",
    least=19,
    **_of_version("1"),
)
class PQTMPVT(_FirstVersion):
    """Position, velocity and time. It does not show whether corrections are used."""

    milliseconds: int | None = f.integer("of the GPS week", "ms")
    date: datetime.date | None = f.declare(YEAR_MONTH_DAY)
    time: float | None = f.time_of_day()
    reserved: str | None = f.text("as sent")
    dimension: int | None = f.integer("0 no fix, 2 2-D, 3 3-D", high=9)
    satellites_used: int | None = f.minor(s.satellites())
    leap_seconds: int | None = f.minor(f.integer("GPS time minus UTC", "s", high=255))
    latitude: float | None = s.decimal_latitude()
    longitude: float | None = s.decimal_longitude()
    altitude: float | None = s.height("above sea level")
    geoid_separation: float | None = s.separation()
    velocity_north: float | None = f.minor(s.velocity("north"))
    velocity_east: float | None = f.minor(s.velocity("east"))
    velocity_down: float | None = f.minor(s.velocity("down"))
    ground_speed: float | None = f.minor(f.magnitude("over ground", "m/s"))
    course: float | None = f.minor(f.bearing("over ground, from true north"))
    hdop: float | None = f.minor(f.magnitude("horizontal dilution of precision; 99.99 if unknown"))
    pdop: float | None = f.minor(f.magnitude("position dilution of precision; 99.99 if unknown"))


def _reserved(places: int) -> Any:
    return s.row(f.text("as sent"), places)


@sentence(
    "PQTMNAV",
    sample="$PQTMNAV,1,1,1,101530.25,20261221,123348250,2450,18,,,12,,31.24833333,121.475,12.5,"
    "10.25,,,0.012,0.011,0.025,,,31,1.5,,24,21,,,,,,,5.0,-0.1,0.02,0.03,,,54.5,,*4A",
    least=41,
    **_of_version("1"),
)
class PQTMNAV(_FirstVersion):
    """Position, velocity and their sigmas, from an LG290P. The codes of `status` are inferred."""

    time_status: int | None = f.integer("0 not valid, 1 valid", high=9)
    time_reference: int | None = f.integer("1 GPS", high=9)
    time: float | None = f.time_of_day()
    date: datetime.date | None = f.declare(YEAR_MONTH_DAY)
    milliseconds: int | None = f.minor(f.integer("of the GPS week", "ms"))
    week: int | None = f.minor(s.gps_week())
    leap_seconds: int | None = f.minor(f.integer("GPS time minus UTC", "s", high=255))
    reserved_1: tuple[str | None, ...] = _reserved(2)
    status: int | None = f.integer(
        "0 none, 1 single, 2 SBAS, 5 differential, 8 RTK float, 12 RTK fixed", high=99
    )
    reserved_2: tuple[str | None, ...] = _reserved(1)
    latitude: float | None = s.decimal_latitude()
    longitude: float | None = s.decimal_longitude()
    altitude: float | None = s.height("above sea level")
    geoid_separation: float | None = s.separation()
    reserved_3: tuple[str | None, ...] = _reserved(2)
    latitude_sigma: float | None = f.magnitude("north error", "m")
    longitude_sigma: float | None = f.magnitude("east error", "m")
    height_sigma: float | None = f.magnitude("up error", "m")
    reserved_4: tuple[str | None, ...] = _reserved(2)
    station: str | None = f.text("source of the corrections")
    correction_age: float | None = f.minor(f.magnitude("age of the corrections", "s"))
    reserved_5: tuple[str | None, ...] = _reserved(1)
    satellites_in_view: int | None = f.minor(s.satellites("in view"))
    satellites_used: int | None = f.minor(s.satellites())
    reserved_6: tuple[str | None, ...] = _reserved(6)
    ground_speed: float | None = f.minor(f.magnitude("over ground", "m/s"))
    vertical_speed: float | None = f.minor(s.velocity("its sign is not known, so it is not used"))
    ground_speed_sigma: float | None = f.magnitude("one sigma", "m/s")
    vertical_speed_sigma: float | None = f.magnitude("one sigma", "m/s")
    reserved_7: tuple[str | None, ...] = _reserved(2)
    course: float | None = f.minor(f.bearing("over ground, from true north"))
    reserved_8: tuple[str | None, ...] = _reserved(2)


@sentence(
    "PQTMVEL",
    sample="$PQTMVEL,1,101530.25,2.904,4.071,0.1,5.0,5.001,54.5,0.03,0.05,0.4*60",
    least=11,
    **_of_version("1"),
)
class PQTMVEL(_FirstVersion):
    """Velocity with its accuracy."""

    time: float | None = f.time_of_day()
    velocity_north: float | None = f.minor(s.velocity("north"))
    velocity_east: float | None = f.minor(s.velocity("east"))
    velocity_down: float | None = f.minor(s.velocity("down"))
    ground_speed: float | None = f.minor(f.magnitude("over ground", "m/s"))
    speed: float | None = f.minor(f.magnitude("in three dimensions", "m/s"))
    course: float | None = f.minor(f.bearing("over ground, from true north"))
    ground_speed_sigma: float | None = f.magnitude("its accuracy", "m/s")
    speed_sigma: float | None = f.magnitude("its accuracy", "m/s")
    course_sigma: float | None = f.minor(f.magnitude("its accuracy", "degree"))


@sentence(
    "PQTMEPE", sample="$PQTMEPE,2,0.012,0.011,0.025,0.016,0.03*64", least=6, **_of_version("2")
)
class PQTMEPE(Sentence):
    """Estimated position error, as one sigma."""

    version: int = _version(2)
    north: float | None = f.magnitude("error", "m")
    east: float | None = f.magnitude("error", "m")
    down: float | None = f.magnitude("error", "m")
    horizontal: float | None = f.minor(f.magnitude("error in two dimensions", "m"))
    spatial: float | None = f.minor(f.magnitude("error in three dimensions", "m"))


@sentence(
    "PQTMTAR",
    sample="$PQTMTAR,1,101530.25,4,,1.25,-1.5,,52.25,0.4,,0.2,18*4B",
    least=12,
    **_of_version("1"),
)
class PQTMTAR(_FirstVersion):
    """Attitude from two antennas, with its accuracy."""

    time: float | None = f.time_of_day()
    status: int | None = f.integer("of the heading, as GGA's quality", high=99)
    reserved: str | None = f.text("empty")
    baseline: float | None = f.minor(s.baseline())
    pitch: float | None = f.minor(s.pitch())
    roll: float | None = f.minor(s.roll())
    heading: float | None = f.minor(s.heading())
    pitch_sigma: float | None = f.magnitude("its accuracy", "degree")
    roll_sigma: float | None = f.magnitude("its accuracy", "degree")
    heading_sigma: float | None = f.magnitude("its accuracy", "degree")
    satellites_used: int | None = f.minor(s.satellites("for the heading"))

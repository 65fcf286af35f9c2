"""The GNSS logs of NovAtel and of the makers that follow it."""

from .. import binary as b
from .. import fields as f
from .. import log_fields as g
from .. import survey_fields as s
from ..lean_dataclass import lean_dataclass
from ..log_forms import AnyLog, log


@lean_dataclass
class Log(AnyLog):
    """A log that begins with the status and the type of its solution."""

    solution_status: str | None = g.solution_status()
    solution_type: str | None = g.solution_type()


@lean_dataclass
class PositionLog(Log):
    latitude: float | None = b.f64(s.decimal_latitude())
    longitude: float | None = b.f64(s.decimal_longitude())
    altitude: float | None = b.f64(s.height("above sea level"))
    geoid_separation: float | None = b.f32(s.separation())
    datum: str | None = g.datum()
    latitude_sigma: float | None = g.sigma("north error", "m")
    longitude_sigma: float | None = g.sigma("east error", "m")
    height_sigma: float | None = g.sigma("up error", "m")
    station: str | None = g.station()
    correction_age: float | None = g.age()
    solution_age: float | None = g.age("solution")
    satellites_tracked: int | None = g.satellites("tracked")
    satellites_used: int | None = g.satellites()
    satellites_l1: int | None = g.satellites("in the solution with L1, E1 or B1")
    satellites_multi_frequency: int | None = g.satellites("in the solution with several signals")
    reserved: str | None = g.reserved(b.hex_digits("B"))
    extended_status: int | None = g.bits("bits")
    galileo_beidou_signals: int | None = g.bits("in use: Galileo low, BeiDou high bits")
    gps_glonass_signals: int | None = g.bits("in use: GPS low, GLONASS high bits")


POSITION_SAMPLE = (
    "SOL_COMPUTED,NARROW_INT,31.24833333333,121.475,12.5,10.25,WGS84,0.012,0.011,0.025,"
    '"0031",1.5,0.0,24,21,21,19,00,01,30,03'
)


@log(sample=POSITION_SAMPLE, least=10, novatel=42)
class BESTPOSA(PositionLog):
    """The best position, with its sigmas."""


@log(sample=POSITION_SAMPLE, least=10, novatel=1429)
class BESTGNSSPOSA(PositionLog):
    """The best position of the antenna from satellites alone, on a unit with an IMU."""


@log(sample=POSITION_SAMPLE.replace("NARROW_INT", "SINGLE"), least=10, novatel=47)
class PSRPOSA(PositionLog):
    """The position from the code alone, without the carrier."""


@lean_dataclass
class VelocityLog(Log):
    latency: float | None = g.latency()
    correction_age: float | None = g.age()
    speed: float | None = b.f64(f.minor(f.magnitude("over ground", "m/s")))
    course: float | None = b.f64(f.minor(f.bearing("over ground, from true north")))
    velocity_up: float | None = g.velocity("up")
    reserved: str | None = g.reserved(g.RESERVED_REAL)


_VELOCITY = "SOL_COMPUTED,DOPPLER_VELOCITY,0.0,1.5,5.0,54.5,-0.1,0"


@log(sample=_VELOCITY, least=7, novatel=100)
class PSRVELA(VelocityLog):
    """Velocity, as it was `latency` before the header's time."""


@log(sample=_VELOCITY, least=7, novatel=99)
class BESTVELA(VelocityLog):
    """The best velocity, as it was `latency` before the header's time."""


@log(sample=_VELOCITY, least=7, novatel=1430)
class BESTGNSSVELA(VelocityLog):
    """The best velocity from satellites alone, on a unit with an IMU."""


@lean_dataclass
class BaselineLog(Log):
    baseline: float | None = b.f32(f.minor(s.baseline()))
    heading: float | None = b.f32(f.minor(s.heading()))
    pitch: float | None = b.f32(f.minor(s.pitch()))
    reserved: str | None = g.reserved(g.RESERVED_REAL)
    heading_sigma: float | None = g.sigma("0 if not known", "degree")
    pitch_sigma: float | None = g.sigma("0 if not known", "degree")
    station: str | None = g.station()


@lean_dataclass
class HeadingLog(BaselineLog):
    satellites_tracked: int | None = g.satellites("tracked")
    satellites_used: int | None = g.satellites("for the heading")
    satellites_above_mask: int | None = g.satellites("above the elevation mask")
    satellites_multi_frequency: int | None = g.satellites("of those, with a second signal")
    source: int | None = g.bits("of the solution")
    extended_status: int | None = g.bits("bits")
    galileo_beidou_signals: int | None = g.bits("in use")
    gps_glonass_signals: int | None = g.bits("in use")


_HEADING = "SOL_COMPUTED,NARROW_INT,1.25,52.25,-1.5,0.0,0.2,0.4,{},24,18,22,16,01,00,30,03"
_ONE_STATION = _HEADING.format('"0031"')


@log(sample=_ONE_STATION, least=8, novatel=971)
class HEADINGA(HeadingLog):
    """Heading and pitch of the antenna baseline, with their sigmas."""


@log(sample=_ONE_STATION, least=8, novatel=2042)
class DUALANTENNAHEADINGA(HeadingLog):
    """OEM7's HEADINGA for a receiver with two antennas of its own."""


@log(sample=_ONE_STATION, least=8, unicore=972)
class UNIHEADINGA(HeadingLog):
    """Unicore's name for HEADINGA."""

    solution_type: str | None = g.unicore_type()


@lean_dataclass
class _TwoStations(BaselineLog):
    __slots__ = ()
    master_station: str | None = g.station("at the start of the baseline")


# A dataclass takes the fields of its last base first, which puts the master before the counts.
@log(sample=_HEADING.format('"0031","0032"'), least=8, novatel=1335)
class HEADING2A(HeadingLog, _TwoStations):
    """Heading and pitch from a master to a rover, whose id is `station`."""

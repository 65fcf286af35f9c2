"""Position and its accuracy."""

import datetime

from .. import fields as f
from ..declaration import Sentence, sentence
from ..survey_fields import HIGHEST as HIGHEST
from ..survey_fields import LOWEST as LOWEST

MODE = "A autonomous, D differential, P precise, R RTK fixed, F RTK float, E estimated, M manual, "
MODE += "S simulator, N no fix"


@sentence(
    "GGA",
    sample="$GNGGA,101530.25,3114.9000,N,12128.5000,E,4,21,0.7,12.5,M,10.25,M,1.5,0031*59",
    least=6,
)
class GGA(Sentence):
    """Position fix. Terminals of protocol 2.1 and Techtotop modules add VDOP."""

    time: float | None = f.time_of_day()
    latitude: float | None = f.latitude()
    longitude: float | None = f.longitude()
    quality: int | None = f.integer(
        "0 no fix, 1 single, 2 differential, 3 authorised service, 4 RTK fixed, 5 RTK float, "
        "6 estimated, 7 manual, 8 simulator, 9 SBAS (Galileo: safety of life), 10 Galileo CS",
        high=15,
        hexadecimal=True,
    )
    satellites_used: int | None = f.minor(f.integer("in the solution", high=255, digits=2))
    hdop: float | None = f.minor(f.magnitude("horizontal dilution of precision"))
    altitude: float | None = f.number("above sea level", "m", low=LOWEST, high=HIGHEST, letter="M")
    geoid_separation: float | None = f.number(
        "geoid above the ellipsoid", "m", low=-1000, high=1000, letter="M"
    )
    correction_age: float | None = f.minor(f.magnitude("age of the corrections", "s"))
    station: str | None = f.text("source of the corrections")
    vdop: float | None = f.minor(f.magnitude("vertical dilution of precision", optional=True))


@sentence(
    "GNS",
    sample="$GNGNS,101530.25,3114.9000,N,12128.5000,E,DNNA,17,0.8,12.5,10.25,2.0,0031,S*00",
    least=6,
)
class GNS(Sentence):
    """Position fix, with a mode for each system."""

    time: float | None = f.time_of_day()
    latitude: float | None = f.latitude()
    longitude: float | None = f.longitude()
    modes: str | None = f.code(
        f"a letter each for GPS, GLONASS, Galileo, BeiDou, QZSS, NavIC: {MODE}", "[A-Z]{1,12}"
    )
    satellites_used: int | None = f.minor(f.integer("in the solution", high=255, digits=2))
    hdop: float | None = f.minor(f.magnitude("horizontal dilution of precision"))
    altitude: float | None = f.number("above sea level", "m", low=LOWEST, high=HIGHEST)
    geoid_separation: float | None = f.number(
        "geoid above the ellipsoid", "m", low=-1000, high=1000
    )
    correction_age: float | None = f.minor(f.magnitude("age of the corrections", "s"))
    station: str | None = f.text("source of the corrections")
    navigation_status: str | None = f.code(
        "S safe, C caution, U unsafe, V not given", "[A-Z]", optional=True
    )


@sentence(
    "RMC",
    sample="$GNRMC,101530.25,A,3114.9000,N,12128.5000,E,9.72,54.5,211226,5.5,W,D,V*48",
    least=9,
)
class RMC(Sentence):
    """Position, speed, course and date."""

    time: float | None = f.time_of_day()
    valid: bool | None = f.flag("the fix is valid")
    latitude: float | None = f.latitude()
    longitude: float | None = f.longitude()
    speed_knots: float | None = f.minor(f.magnitude("over ground", "kn"))
    course: float | None = f.minor(f.bearing("over ground, from true north"))
    date: datetime.date | None = f.calendar_date()
    magnetic_variation: float | None = f.minor(
        f.directed("east positive", "degree", "E", "W", high=360)
    )
    mode: str | None = f.code(MODE, "[A-Z]", optional=True)
    navigation_status: str | None = f.code(
        "S safe, C caution, U unsafe, V not given", "[A-Z]", optional=True
    )

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        # Some marine receivers write an unknown variation as one empty field, not two.
        if len(texts) == 11 and not texts[9] and texts[10] not in ("", "E", "W"):
            return [*texts[:10], "", texts[10]]
        return texts


@sentence("GLL", sample="$GNGLL,3114.9000,N,12128.5000,E,101530.25,A,D*70", least=4)
class GLL(Sentence):
    """Latitude and longitude."""

    latitude: float | None = f.latitude()
    longitude: float | None = f.longitude()
    time: float | None = f.time_of_day()
    valid: bool | None = f.flag("the fix is valid")
    mode: str | None = f.code(
        f"{MODE}. Protocol 2.1: 0 autonomous, 1 differential, 2 estimated, 3 manual, 4 simulator",
        "[A-Z0-9]",
        optional=True,
    )


@sentence("GST", sample="$GNGST,101530.25,1.2,0.5,0.3,30.0,0.458,0.361,0.9*7A", least=8)
class GST(Sentence):
    """Position error, one sigma."""

    time: float | None = f.time_of_day()
    range_rms: float | None = f.minor(f.magnitude("of the range residuals", "m"))
    semi_major: float | None = f.minor(f.magnitude("axis of the error ellipse", "m"))
    semi_minor: float | None = f.minor(f.magnitude("axis of the error ellipse", "m"))
    orientation: float | None = f.minor(f.bearing("of the semi-major axis, from true north"))
    latitude_sigma: float | None = f.magnitude("north error", "m")
    longitude_sigma: float | None = f.magnitude("east error", "m")
    height_sigma: float | None = f.magnitude("up error", "m")

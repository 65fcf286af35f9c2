"""Heading and tilt from two antennas or an IMU, and the way from the reference station."""

import datetime

from .. import fields as f
from .. import survey_fields as s
from ..declaration import Sentence, sentence
from ..lean_dataclass import lean_dataclass
from .grids import RTK_STATUS


@sentence("THS", sample="$GNTHS,52.25,A*29", least=2)
class THS(Sentence):
    """True heading with a status."""

    heading: float | None = s.heading()
    mode: str | None = f.code("A measured, E estimated, M manual, S simulator, V invalid", "[A-Z]")


@lean_dataclass
class Angles(Sentence):
    time: float | None = f.time_of_day()
    heading: float | None = f.minor(s.heading())
    pitch: float | None = f.minor(s.pitch())
    roll: float | None = f.minor(s.roll())
    status: int | None = f.integer(f"of the heading: {RTK_STATUS}", high=99)
    satellites_used: int | None = f.minor(s.satellites("for the heading"))
    correction_age: float | None = f.minor(f.magnitude("age of the corrections", "s"))
    station: str | None = f.text("source of the corrections")

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        # Unicore writes -1 until it knows the time.
        return ["", *texts[1:]] if texts[0].startswith("-00001") else texts


@sentence("TRA", sample="$GPTRA,101530.25,52.25,-1.5,0.0,4,18,0.0,0031*69", least=5, talker="GP")
class TRA(Angles):
    """Heading, pitch and roll. Without an IMU the roll is always 0."""


@sentence("HPR", sample="$GNHPR,101530.25,52.25,-1.5,0.0,4,18,0.0,0999*71", least=5)
class HPR(Angles):
    """Unicore's heading, pitch and roll. Without an IMU the roll is always 0."""


@sentence(
    "ORI", sample="$GPORI,101530.25,4,1.25,52.25,-1.5,0.988,0.765,-0.033*67", least=5, talker="GP"
)
class ORI(Sentence):
    """Heading, pitch and antenna baseline. That the last three fields may be absent is inferred."""

    time: float | None = f.time_of_day()
    status: int | None = f.integer(f"of the heading: {RTK_STATUS}", high=99)
    baseline: float | None = f.minor(s.baseline())
    heading: float | None = f.minor(s.heading())
    pitch: float | None = f.minor(s.pitch())
    baseline_x: float | None = f.minor(f.number("reserved; its axes are not stated", "m"))
    baseline_y: float | None = f.minor(f.number("reserved", "m"))
    baseline_z: float | None = f.minor(f.number("reserved", "m"))


@lean_dataclass
class FromBase(Sentence):
    time: float | None = f.time_of_day()
    status: int | None = f.integer(f"of the position: {RTK_STATUS}", high=99)
    distance: float | None = f.minor(f.magnitude("from the reference station", "m"))
    north: float | None = f.minor(s.from_base("north"))
    east: float | None = f.minor(s.from_base("east"))
    up: float | None = f.minor(s.from_base("up"))


@sentence("NTR", sample="$GPNTR,101530.25,4,130.0,+120.0,-40.0,+30.0,0031*41", least=6, talker="GP")
class NTR(FromBase):
    """The way from the reference station."""

    station: str | None = f.text("source of the corrections")


@sentence(
    "ATR",
    sample="$GPATR,101530.25,4,130.0,120.0,-40.0,30.0,4,52.25,-1.5,*7D",
    least=9,
    talker="GP",
)
class ATR(FromBase):
    """Relative position and heading. That it counts from the reference station is inferred."""

    heading_status: int | None = f.integer(RTK_STATUS, high=99)
    heading: float | None = f.minor(s.heading())
    pitch: float | None = f.minor(s.pitch())
    reserved: str | None = f.text("empty")


@sentence(
    "PTNL,AVR",
    sample="$PTNL,AVR,101530.25,+52.25,Yaw,-1.5,Tilt,,,1.25,3,1.3,18*0A",
    least=9,
    talker=None,
)
class AVR(Sentence):
    """Heading with the tilt or the roll of the antenna baseline."""

    time: float | None = f.time_of_day()
    heading: float | None = f.minor(s.heading(letter="Yaw"))
    pitch: float | None = f.minor(s.pitch(letter="Tilt"))
    roll: float | None = f.minor(s.roll(letter="Roll"))
    baseline: float | None = f.minor(s.baseline())
    status: int | None = f.integer(
        "0 none, 1 single, 2 RTK float, 3 RTK fixed, 4 differential", high=99
    )
    pdop: float | None = f.minor(f.magnitude("position dilution of precision"))
    satellites_used: int | None = f.minor(s.satellites("for the heading"))

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        # The word Roll stands only beside a value.
        return texts if texts[5] else [*texts[:6], "", *texts[7:]]


@sentence(
    "PASHR",
    sample="$PASHR,101530.25,52.25,T,2.5,-1.5,0.04,0.1,0.15,0.2,2,1*0F",
    least=9,
    talker=None,
    # Ashtech's other sentences have a word here.
    when=lambda texts: not (texts and texts[0][:1].isalpha()),
)
class PASHR(Sentence):
    """Heading, roll and pitch with their sigmas."""

    time: float | None = f.time_of_day()
    heading: float | None = s.heading(letter="T")
    roll: float | None = f.minor(s.roll())
    pitch: float | None = f.minor(s.pitch())
    heave: float | None = f.minor(f.number("vertical motion", "m", low=-1000, high=1000))
    roll_sigma: float | None = f.magnitude("0 if not known", "degree")
    pitch_sigma: float | None = f.magnitude("0 if not known", "degree")
    heading_sigma: float | None = f.magnitude("0 if not known", "degree")
    status: int | None = f.integer(
        "of the position: 0 none, 1 single, 2 RTK (NovAtel: RTK fixed)", high=99
    )
    imu_status: int | None = f.integer("NovAtel and Trimble only", high=99, optional=True)


@sentence("PSAT,HPR", sample="$PSAT,HPR,101530.25,52.25,-1.5,,N*14", least=5, talker=None)
class HemisphereHPR(Sentence):
    """Hemisphere's heading, pitch and roll."""

    time: float | None = f.time_of_day()
    heading: float | None = f.minor(s.heading())
    pitch: float | None = f.minor(s.pitch())
    roll: float | None = f.minor(s.roll())
    source: str | None = f.code("of the heading: N the antennas, G the gyroscope", "[A-Z]")


@sentence(
    "PSSN,HRP",
    sample="$PSSN,HRP,101530.25,211226,52.25,,-1.5,0.2,,0.4,18,2,5.5,W*3E",
    least=10,
    talker=None,
)
class HRP(Sentence):
    """Septentrio's heading, roll and pitch, with their sigmas."""

    time: float | None = f.time_of_day()
    date: datetime.date | None = f.calendar_date()
    heading: float | None = f.minor(s.heading())
    roll: float | None = f.minor(s.roll())
    pitch: float | None = f.minor(s.pitch())
    heading_sigma: float | None = f.magnitude("one sigma", "degree")
    roll_sigma: float | None = f.magnitude("one sigma", "degree")
    pitch_sigma: float | None = f.magnitude("one sigma", "degree")
    satellites_used: int | None = f.minor(s.satellites("for the heading"))
    mode: int | None = f.integer(
        "0 none, 1 float, 2 fixed; 3 and 4 likewise, with roll; 6 to 8 an INS", high=99
    )
    magnetic_variation: float | None = f.minor(
        f.directed("east positive", "degree", "E", "W", high=180)
    )


@sentence("HDG", sample="$HCHDG,59.25,1.5,W,5.5,W*4D", least=5, talker="HC")
class HDG(Sentence):
    """A magnetic compass. The true heading is the sum of the three fields."""

    sensor_heading: float | None = f.bearing("as the compass reads it")
    deviation: float | None = f.directed("east positive", "degree", "E", "W", high=180)
    magnetic_variation: float | None = f.minor(
        f.directed("east positive", "degree", "E", "W", high=180)
    )

"""What the sentences of one instant have said so far."""

from collections.abc import Hashable
from enum import Enum
from typing import Any, Final, NamedTuple

from ...protocol.sentences.position import GGA
from ...protocol.sentences.sky import GSA, GSV
from .covariance import Accuracy as Accuracy
from .doubt import Doubt
from .fix import Fix
from .quality import GGA_QUALITY, Quality
from .timescales import Utc


class Height(NamedTuple):
    metres: float
    ellipsoidal: bool
    """Otherwise above sea level."""


class InferredHeight(NamedTuple):
    """A height whose datum varies by maker or firmware."""

    metres: float
    ellipsoidal: bool
    """The usual reading, until another sentence shows which it is."""
    sentence: str


class Velocity(NamedTuple):
    """Metres a second."""

    east: float
    north: float
    up: float | None


class EcefVelocity(NamedTuple):
    x: float
    y: float
    z: float


class Angle(NamedTuple):
    degrees: float
    sigma: float | None = None


class Attitude(NamedTuple):
    """The vehicle's: heading clockwise from true north, nose up, right side down."""

    heading: Angle
    pitch: Angle | None
    roll: Angle | None
    quality: Quality | None


class InsState(Enum):
    """What a GNSS/INS unit says of its own filter."""

    INACTIVE = "inactive"
    ALIGNING = "aligning"
    GOOD = "good"
    HIGH_VARIANCE = "high_variance"
    COASTING = "coasting"
    FAULT = "fault"


INVALID: Final = object()
"""A value that says "there is none", which also overrules weaker sentences."""

# The slots of an epoch, and the values that they hold. They are plain indices for speed.
QUALITY: Final = 0  # Quality
POSITION: Final = 1  # (latitude, longitude)
HEIGHT: Final = 2  # Height
SEPARATION: Final = 3  # m
ACCURACY: Final = 4  # Accuracy
VELOCITY: Final = 5  # Velocity, EcefVelocity or INVALID
HEADING: Final = 6  # Angle of the antenna baseline, or INVALID
PITCH: Final = 7  # Angle
ROLL: Final = 8  # Angle
HEADING_QUALITY: Final = 9  # Quality
DATE: Final = 10  # Utc of the sentence that gave the date
HDOP: Final = 11
VDOP: Final = 12
PDOP: Final = 13
SATELLITES_USED: Final = 14
CORRECTION_AGE: Final = 15  # s
STATION: Final = 16  # str
BASELINE: Final = 17  # m between the antennas
BASE_TO_ROVER: Final = 18  # (east, north, up) m
PROTECTION: Final = 19  # (horizontal, vertical) m, either of which may be None
DATUM: Final = 20  # datum.StatedDatums
OWN_ACCURACY: Final = 21  # Accuracy, from a sentence that gives a position too
PLAIN_HEADING: Final = 22  # Angle, from a sentence that cannot say whether it is valid
INFERRED_HEIGHT: Final = 23  # InferredHeight; its rank competes with that of HEIGHT
VELOCITY_SIGMA: Final = 24  # (east, north, up) m/s, of which up may be None
ATTITUDE_SIGMA: Final = 25  # (heading, pitch, roll) degrees, of an INS or of antennas by its rank
INS_STATE: Final = 26  # InsState
ANTENNA_QUALITY: Final = 27  # Quality, by the best sentence that is not an INS's
VELOCITY_LATENCY: Final = 28  # s by which the velocity is older than the epoch
LEAP_SECONDS: Final = 29  # GPS time minus UTC, by which the sentences that follow are placed
SKY: Final = 30  # a function of the epoch that gives its satellites, called only if they are wanted
SIGNALS: Final = 31  # what that function needs of a second sentence
IS_FLAT: Final = 32  # whether the fix is 2-D, where no GSA is needed to say so
BARE_QUALITY: Final = 33  # Quality, from a sentence that holds no position
UNPROVEN_ATTITUDE: Final = 34  # (heading, pitch, roll), which count only if the INS has a solution
FAULT_SIGMA: Final = 35  # (east, north, up) m, which a replay's fault puts for the reported ones
_SLOTS: Final = 36

GGA_RANK: Final = 40
COARSE_RANK: Final = 15
"""Up to here, a quality may be that of an INS which tells little of its GNSS."""
INERTIAL_RANK: Final = 70
"""From here up, a value is of the INS's reference point and not of the antenna."""
UNVOUCHED: Final = 5
"""The rank of a velocity from a sentence that cannot say whether there is a fix."""


class Part:
    """The pieces of an epoch that go out on their own, each at most once. They are bits."""

    FIX: Final = 1
    VELOCITY: Final = 2
    ATTITUDE: Final = 4
    TIME: Final = 8
    SKY: Final = 16
    SOLUTION: Final = 32
    CLOSED: Final = 64
    """The next epoch has begun."""


class Epoch:
    """Observers fill the slots; the assembler settles the attributes below them."""

    __slots__ = (
        *("announced", "attitude", "fix", "gga", "gsa", "gsv_groups", "host_ns", "named_systems"),
        *("ranks", "receiver_ns", "scores", "seen", "stamp_ns", "time", "time_is_loose"),
        *("used_systems", "utc", "values", "velocity", "velocity_sigma", "ins_state"),
        *("heard", "measured_ns", "moment", "order", "speaker", "verdicts", "withheld"),
        *("has_ended", "time_is_doubted"),
        "doubts",
    )

    def __init__(self, host_ns: int) -> None:
        self.values: list[Any] = [None] * _SLOTS
        self.ranks = [0] * _SLOTS
        self.scores = [0] * _SLOTS
        """How good a source has spoken on each slot; empty scores just below filled."""
        self.seen: set[Hashable] = set()
        self.speaker: Hashable = None
        """The sentence that is being observed, as in `seen`."""
        self.verdicts: dict[Hashable, Quality] = {}
        """The quality that each sentence stated, whatever its rank."""
        self.gga: GGA | None = None
        self.gsa: list[GSA] = []
        self.gsv_groups: list[list[GSV]] = []
        self.used_systems = 0
        """System bits from the lists of satellites in use."""
        self.named_systems = 0
        """System bits from the talkers and modes of position sentences."""

        self.host_ns = host_ns
        """When the first byte came."""
        self.time: float | None = None
        self.time_is_loose = False
        """Only ZDA gave the time, which may be that of sending."""
        self.time_is_doubted = False
        """The time cannot be right, so the epoch is stamped by its arrival and has no date."""
        self.order = 0.0
        """Seconds on a scale that only rises, through midnights and restarts."""
        self.moment = 0.0
        """`order`, or for an epoch with no time of its own an estimate on that scale."""
        self.heard = 0.0
        """The moment of the newest epoch when this one's last sentence came."""
        self.has_ended = False
        """The receiver itself has said that nothing more comes, which overrules the schedule."""
        self.withheld = False
        """Its neighbours' fixes are an INS's and its own would be the antenna's, or the reverse."""
        self.announced = 0
        """The parts that have gone out."""
        self.measured_ns: int | None = None
        """The host's time of the measurement, from the receiver's clock."""
        self.stamp_ns: int | None = None
        self.utc: Utc | None = None
        """Only with a date from the receiver."""
        self.receiver_ns: int | None = None
        """The receiver's time if it can be trusted, on the host's date if it gave none."""
        self.fix: Fix | None = None
        self.velocity: Velocity | None = None
        self.velocity_sigma: tuple[float, float, float | None] | None = None
        """East, north, up; only from the receiver."""
        self.attitude: Attitude | None = None
        self.ins_state: InsState | None = None
        self.doubts: tuple[Doubt, ...] = ()
        """The reasons not to trust it, once it has been judged."""

    @property
    def accuracy(self) -> Accuracy | None:
        """GST speaks of GGA's solution, so it does not count for one of another quality."""
        gga, ranks = self.gga, self.ranks
        if ranks[ACCURACY] >= INERTIAL_RANK:
            foreign = 0 < ranks[POSITION] < INERTIAL_RANK
        else:
            stated = gga and GGA_QUALITY.get(gga.quality or 0)
            foreign = ranks[QUALITY] > GGA_RANK and bool(gga) and stated is not self.values[QUALITY]
        accuracy: Accuracy | None = self.values[OWN_ACCURACY if foreign else ACCURACY]
        return accuracy

    @property
    def has_sky(self) -> bool:
        return bool(self.gsv_groups or self.ranks[SKY])

    @property
    def velocity_latency(self) -> float:
        """The best velocity is this many seconds older than the epoch, by the receiver's word."""
        is_own = self.ranks[VELOCITY_LATENCY] == self.ranks[VELOCITY]
        return (is_own and self.values[VELOCITY_LATENCY]) or 0.0

    def offer(self, slot: int, rank: int, value: Any) -> None:
        """Keeps the value of the highest rank; among equals, the first. None is an empty field."""
        if value is None:
            if 2 * rank > self.scores[slot]:
                self.scores[slot] = 2 * rank
            return
        if slot == QUALITY:
            self.verdicts.setdefault(self.speaker, value)
            if COARSE_RANK < rank < INERTIAL_RANK and rank > self.ranks[ANTENNA_QUALITY]:
                self.ranks[ANTENNA_QUALITY], self.values[ANTENNA_QUALITY] = rank, value
        if rank > self.ranks[slot]:
            self.ranks[slot] = rank
            self.values[slot] = value
            if 2 * rank >= self.scores[slot]:
                self.scores[slot] = 2 * rank + 1

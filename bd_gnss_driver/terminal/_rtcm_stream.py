"""What a stream of RTCM carries, and whether a rover can use it, whatever its source."""

import math

from ..navigation._geometry.geodesy import Vector, from_ecef, to_ecef
from .rtcm import OBSERVATIONS, base_position, message_type

_FAR = 50.0  # km
_LEAST_MOVE = 0.01  # m
_POSITION_WAIT = 12.0  # s; most bases send it every 10 s or more often
_POSITION_LASTS = 120.0  # s
_RECENT = 60.0  # s for which a message type is listed, and a move is worth a warning
_MOST_TYPES = 40
_MOVING_BASE = 4072  # u-blox's own message, which takes the place of 1005
_MSM_SYSTEMS = ("gps", "glonass", "galileo", "sbas", "qzss", "beidou", "navic")


def too_far(distance: float | None) -> str | None:
    """Gives the warning for a base at this many kilometres, if it needs one."""
    if distance is None or distance <= _FAR:
        return None
    return f"The base is {distance:.0f} km away, too far for RTK. Choose a nearer one"


def _system(number: int) -> str:
    if number < 1070:
        return "gps" if number < 1009 else "glonass"
    return _MSM_SYSTEMS[(number - 1070) // 10]


class RtcmStream:
    """Times are seconds on any steady clock. One thread may read while another feeds."""

    def __init__(self) -> None:
        self.base: Vector | None = None
        """In ECEF metres."""
        self.moves = 0
        self._move, self._moved_at = 0.0, -math.inf
        self._heard: dict[int, float] = {}
        self._first = math.inf
        self._located_at = -math.inf

    def feed(self, frame: bytes, now: float) -> None:
        if (number := message_type(frame)) is None:
            return
        self._heard[number] = now
        self._first = min(self._first, now)
        if number == _MOVING_BASE:
            self._located_at = now
        elif position := base_position(frame):
            if self.base and (move := math.dist(position, self.base)) > _LEAST_MOVE:
                self.moves, self._move, self._moved_at = self.moves + 1, move, now
            self.base, self._located_at = position, now

    def types(self, now: float) -> list[int]:
        return sorted(number for number, at in self._heard.copy().items() if now - at < _RECENT)

    def systems(self, now: float) -> list[str]:
        """Those that have observations. The flags in message 1005 know no BeiDou."""
        return sorted({_system(number) for number in self.types(now) if number in OBSERVATIONS})

    def distance(self, rover: Vector | None) -> float | None:
        """In kilometres, from a latitude, a longitude and a height."""
        return math.dist(self.base, to_ecef(*rover)) / 1000 if self.base and rover else None

    @property
    def last_move(self) -> str:
        return (
            f"The base's position changed by {self._move:.3f} m. Unless it is another station of "
            "the same network, every fix has shifted by as much: give the base a fixed position"
        )

    def problem(self, now: float, rover: Vector | None) -> str | None:
        if far := too_far(self.distance(rover)):
            return far
        if now - self._moved_at < _RECENT:
            return self.last_move
        if now - self._first < _POSITION_WAIT:
            return None
        if now - self._located_at > _POSITION_LASTS:
            return (
                "The corrections have no base position (1005 or 1006), and RTK needs one. Wait "
                "for the base's survey to end, or choose another source"
            )
        if not self.systems(now):
            return "The corrections have no observations. Choose a source with MSM"
        return None

    def values(self, now: float, rover: Vector | None) -> dict[str, object]:
        distance = self.distance(rover)
        return {
            "systems": " ".join(self.systems(now)),
            "message types": " ".join(map(str, self.types(now)[:_MOST_TYPES])),
            "base position": self.base and written(self.base),
            "changes of the base position": self.moves,
            "distance to the base (km)": None if distance is None else round(distance, 3),
        }

    def summary(self, now: float) -> str | None:
        """Describes the base that sends it. It gives None if this is no base's stream."""
        systems = ", ".join(self.systems(now))
        if not (systems or self.base):
            return None
        place = f"at {written(self.base)}" if self.base else "with no position yet"
        return f"RTCM for {systems or 'no system yet'}, {place}"


def written(ecef: Vector) -> str:
    """As `base.position` takes it, to 0.1 mm."""
    latitude, longitude, height = from_ecef(*ecef)
    return f"[{latitude:.9f}, {longitude:.9f}, {height:.4f}]"

"""An inertial navigator's state, in the two forms that a protocol 2.1 terminal takes."""

import math
from typing import NamedTuple

from ..navigation._geometry.geodesy import Vector, local_axes, to_ecef
from ..navigation._model.timescales import BEIDOU_LAG, DAY, NS, Utc, leap_seconds_on
from ..protocol.sentences.inertial import IHI, AidingFrame

_WEEK = 7 * DAY
_FIRST_SUNDAY = 3 * DAY  # in Unix time
_NS_A_TICK = 100  # of the frame's 10 MHz clock


class InertialState(NamedTuple):
    """Vectors are east, north, up. Encoding raises ValueError on a value that does not fit."""

    utc_ns: int
    latitude: float
    longitude: float
    height: float
    velocity: Vector
    acceleration: Vector

    def as_sentence(self) -> bytes:
        east, north, up = (round(part, 3) for part in self.velocity)
        eastward, northward, upward = (round(part, 3) for part in self.acceleration)
        return IHI(
            time=round(self.utc_ns / 10**7) % (DAY * 100) / 100,
            velocity_north=north,
            velocity_east=east,
            velocity_up=up,
            acceleration_north=northward,
            acceleration_east=eastward,
            acceleration_up=upward,
        ).encode()

    def as_frame(self, leap_seconds: int | None, checksum: str) -> bytes:
        if not (abs(self.latitude) <= 90 and abs(self.longitude) <= 180):
            raise ValueError(f"{self.latitude}, {self.longitude} is no latitude and longitude")
        if not all(map(math.isfinite, (self.height, *self.velocity, *self.acceleration))):
            raise ValueError("the height, velocity or acceleration is not finite")
        second, fraction = divmod(self.utc_ns, NS)
        if leap_seconds is None:
            leap_seconds = leap_seconds_on(Utc.from_ns(self.utc_ns))
        beidou_second = second + leap_seconds - BEIDOU_LAG
        x, y, z = to_ecef(self.latitude, self.longitude, self.height)
        velocity, acceleration = self._in_ecef(self.velocity), self._in_ecef(self.acceleration)
        return AidingFrame(
            x=x,
            y=y,
            z=z,
            velocity_x=velocity[0],
            velocity_y=velocity[1],
            velocity_z=velocity[2],
            acceleration_x=acceleration[0],
            acceleration_y=acceleration[1],
            acceleration_z=acceleration[2],
            since_pps=fraction // _NS_A_TICK * _NS_A_TICK / NS,
            pps_count=(beidou_second - _FIRST_SUNDAY) % _WEEK % 256,
            checksum=checksum,
        ).encode()

    def _in_ecef(self, vector: Vector) -> list[float]:
        east, north, up = vector
        axes = local_axes(self.latitude, self.longitude)
        return [a * east + b * north + c * up for a, b, c in zip(*axes, strict=True)]

"""One inertial sample, as it is published."""

from dataclasses import dataclass
from typing import Any

from .._geometry.geodesy import Vector
from .._geometry.vectors import Quaternion
from .._model.epoch import Attitude
from .._model.timescales import Utc


@dataclass(slots=True)
class Sample:
    """The axes are x forward, y left and z up: the vehicle's, or for a raw sample the IMU's."""

    raw: bool
    utc: Utc | None
    host_ns: int
    """When its first byte came."""
    stamp_ns: int
    angular_velocity: Vector
    """Radians a second."""
    linear_acceleration: Vector
    """Metres a second squared, with gravity: +g upwards at rest."""
    period: float | None
    """Seconds that it stands for."""
    orientation: Quaternion | None = None
    """In east, north and up, at the sample's time."""
    attitude: Attitude | None = None
    """The unit's latest, with its sigmas, from which `orientation` was carried on."""

    def as_dict(self) -> dict[str, Any]:
        """The keys of `bd-gnss decode --imu`, in JSON's types."""
        return {
            "time": self.utc and self.utc.isoformat(),
            "time_of_day": self.utc and self.utc.time_of_day,
            "raw": self.raw,
            "angular_velocity": list(self.angular_velocity),
            "linear_acceleration": list(self.linear_acceleration),
            "orientation": self.orientation and list(self.orientation),
        }

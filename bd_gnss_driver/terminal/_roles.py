"""What the driver and a dialect tell each other about a base station and about wheel speed."""

from typing import NamedTuple

from ..navigation._geometry.geodesy import Vector


class Site(NamedTuple):
    """A base's antenna, in each form that a maker may want."""

    latitude: float
    longitude: float
    height: float
    """Above the ellipsoid."""
    altitude: float
    """Above the receiver's own sea level."""
    ecef: Vector


class Progress(NamedTuple):
    """A receiver's report on a survey that runs or is done."""

    is_done: bool
    seconds: float | None = None
    accuracy: float | None = None
    """Metres, in three dimensions."""

    def __str__(self) -> str:
        parts = ["Survey done" if self.is_done else "Surveying"]
        parts += [] if self.seconds is None else [f"{self.seconds:.0f} s"]
        parts += [] if self.accuracy is None else [f"accuracy {self.accuracy:.2f} m"]
        return ", ".join(parts)


class WheelSpeed(NamedTuple):
    speed: float
    """Forward in m/s, and negative in reverse."""
    sigma: float
    distance: float
    """Metres since the start. Reversing takes away from it."""
    clock: float
    """Seconds on a steady clock."""
    time_of_day: float | None
    """The receiver's UTC at the measurement, if it is known."""

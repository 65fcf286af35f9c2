"""What the user tells the assembler, because no sentence says it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from .fault import Fault
from .quality import Quality

RANGE_ERRORS: Mapping[Quality, float] = {
    Quality.NONE: 1e6,
    Quality.SINGLE: 3.0,
    Quality.SBAS: 1.5,
    Quality.DIFFERENTIAL: 1.0,
    Quality.PPP: 0.2,
    Quality.RTK_FLOAT: 0.5,
    Quality.RTK_FIXED: 0.02,
    Quality.DEAD_RECKONING: 50.0,
    Quality.MANUAL: 50.0,
    Quality.SIMULATED: 3.0,
}
"""Metres of sigma on each axis at a DOP of 1, for receivers that report no accuracy."""


@dataclass(frozen=True)
class Settings:
    receiver: str = "generic"
    """Settles the clashes between dialects that a line's shape cannot."""
    time_source: str = "host"
    heading_offset: float = 0.0
    max_wait: float = 0.05
    leap_seconds: int | None = None
    """GPS time minus UTC; None takes it from the receiver or from the date."""
    beidou_offset: int | None = None
    """What the receiver adds to a BeiDou PRN; None tells it from the number."""
    beidou_signals: str = "nmea411"
    """`nmea411` or `bd410004`: the two disagree on BeiDou's signal ids 3 to 6."""
    range_errors: Mapping[Quality, float] = field(default_factory=lambda: RANGE_ERRORS)
    receiver_latency: float = 0.0
    """Seconds from a measurement to the earliest arrival of its first byte."""
    week_rollover: bool = True
    """Correct a date that is whole periods of 1024 weeks behind the arrival time's."""
    latest_date: datetime.date | None = None
    """For a log: move its dates on by as many such periods as do not pass this day."""
    imu_rate: float | None = None
    """Samples a second of the IMU itself; None takes it from the samples' times."""
    gyro_scale: float | None = None
    """Radians for one count of a raw sample; None takes it from the IMU's type."""
    accelerometer_scale: float | None = None
    """Metres a second for one count, likewise."""
    cycle_start: str | None = None
    """The type of sentence that begins the receiver's cycle; None takes it from the stream."""
    doubt_hold: float = 10.0
    """A jump stays in doubt for at most this many seconds."""
    faults: tuple[Fault, ...] = ()
    """These are put into the epochs, for a test. They must be set before the first byte."""

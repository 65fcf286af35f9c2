"""Everything that is known of one epoch."""

from dataclasses import dataclass, fields
from typing import Any

from . import epoch as slot
from .doubt import Doubt
from .epoch import Attitude, Epoch, InsState, Velocity
from .fix import Fix
from .quality import Quality
from .satellites import Satellite, satellites_in_use, sky_view
from .settings import Settings
from .timescales import Utc


@dataclass(frozen=True, slots=True)
class Solution:
    utc: Utc | None
    time_of_day: float | None
    fix: Fix | None
    """It is None if no sentence of the epoch had a position or said that there is none."""
    sigma: tuple[float, float, float | None] | None
    """These are the east, north and up sigmas reported for this epoch, never estimates."""
    velocity: Velocity | None
    attitude: Attitude | None
    baseline: float | None
    hdop: float | None
    vdop: float | None
    pdop: float | None
    satellites_used: int | None
    correction_age: float | None
    station: str | None
    base_to_rover: tuple[float, float, float] | None
    protection_levels: tuple[float | None, float | None]
    """The horizontal level comes first, and the vertical one second."""
    satellites: tuple[Satellite, ...] | None
    velocity_sigma: tuple[float, float, float | None] | None = None
    """These are the east, north and up sigmas that the receiver reported, never estimates."""
    ins_state: InsState | None = None
    doubt_details: tuple[Doubt, ...] = ()

    @classmethod
    def of(cls, epoch: Epoch, settings: Settings, *, with_sky: bool = True) -> "Solution":
        values = epoch.values
        has_position = epoch.fix is not None and epoch.fix.quality is not Quality.NONE
        accuracy = epoch.accuracy if has_position or epoch.fix is None else None
        sigma = None if accuracy is None or accuracy.partial else accuracy[:3]
        used = values[slot.SATELLITES_USED]
        if used is None and epoch.gsa:
            used = len(satellites_in_use(epoch, settings, {}))
        has_sky = with_sky and (epoch.has_sky or epoch.gsa)
        return cls(
            utc=epoch.utc,
            time_of_day=epoch.time,
            fix=epoch.fix,
            sigma=sigma and (values[slot.FAULT_SIGMA] or sigma),
            velocity=epoch.velocity,
            attitude=epoch.attitude,
            baseline=values[slot.BASELINE],
            hdop=values[slot.HDOP],
            vdop=values[slot.VDOP],
            pdop=values[slot.PDOP],
            satellites_used=used,
            correction_age=values[slot.CORRECTION_AGE],
            station=values[slot.STATION],
            base_to_rover=values[slot.BASE_TO_ROVER],
            protection_levels=values[slot.PROTECTION] or (None, None),
            satellites=sky_view(epoch, settings) if has_sky else None,
            velocity_sigma=epoch.velocity_sigma,
            ins_state=epoch.ins_state,
            doubt_details=epoch.doubts,
        )

    @property
    def doubts(self) -> tuple[str, ...]:
        """Names the reasons not to trust this epoch, such as `position_jump`."""
        return tuple(each.name for each in self.doubt_details)

    @property
    def is_empty(self) -> bool:
        said = self.fix or self.velocity or self.attitude or self.satellites
        return self.time_of_day is None and not said

    def as_dict(self) -> dict[str, Any]:
        """Gives the row that `bd-gnss decode --solutions` prints, in types that JSON has."""
        fix = self.fix or Fix(Quality.NONE)
        heading, pitch, roll, heading_quality = self.attitude or (None, None, None, None)
        return {
            "time": self.utc and self.utc.isoformat(),
            "time_of_day": self.time_of_day,
            "quality": self.fix and self.fix.quality.value,
            "latitude": fix.latitude,
            "longitude": fix.longitude,
            "height": fix.height,
            "height_is_sea_level": fix.height_is_sea_level,
            "geoid_separation": fix.geoid_separation,
            "datum": fix.datum,
            "sigma": self.sigma and list(self.sigma),
            "velocity": self.velocity and list(self.velocity),
            "velocity_sigma": self.velocity_sigma and list(self.velocity_sigma),
            "ins_state": self.ins_state and self.ins_state.value,
            "heading": heading and heading.degrees,
            "pitch": pitch and pitch.degrees,
            "roll": roll and roll.degrees,
            "heading_sigma": heading and heading.sigma,
            "pitch_sigma": pitch and pitch.sigma,
            "roll_sigma": roll and roll.sigma,
            "heading_quality": heading_quality and heading_quality.value,
            "baseline": self.baseline,
            "hdop": self.hdop,
            "vdop": self.vdop,
            "pdop": self.pdop,
            "correction_age": self.correction_age,
            "station": self.station,
            "base_to_rover": self.base_to_rover and list(self.base_to_rover),
            "horizontal_protection_level": self.protection_levels[0],
            "vertical_protection_level": self.protection_levels[1],
            "satellites_used": self.satellites_used,
            "doubts": list(self.doubts),
            "satellites": self.satellites and [_satellite(each) for each in self.satellites],
        }


def _unpickle(solution: Solution, state: list[Any]) -> None:
    """A pickle from an earlier release lacks the last fields, which then have their defaults."""
    for index, field in enumerate(fields(solution)):
        value = state[index] if index < len(state) else field.default
        object.__setattr__(solution, field.name, value)


# On Python 3.10, `dataclass` would overwrite a method of this name in the class.
Solution.__setstate__ = _unpickle  # type: ignore[attr-defined]


def _satellite(satellite: Satellite) -> dict[str, Any]:
    return {
        **satellite._asdict(),
        "system": satellite.system.name.lower(),
        "signals": [signal._asdict() for signal in satellite.signals],
    }

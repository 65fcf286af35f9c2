"""A receiver's settings, in no dialect."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace

from .load import baud_needed
from .outcome import Refused

RESTART_MODES = ("hot", "warm", "cold")
CONSTELLATIONS = ("gps", "beidou", "glonass", "galileo", "qzss", "navic")
MAX_ITEMS = 64
_USUAL_IMU_RATE = 125.0  # Hz
_ALIASES = {"bds": "beidou", "bd": "beidou", "compass": "beidou", "irnss": "navic"}
_SENTENCE = re.compile(
    r"(?:(?:GP|GN|BD|GB)(?=[A-Z]{3}(?::|$)))?([A-Z0-9][A-Z0-9-]{2,23})(?::([1-9][0-9]{0,3}))?"
)


@dataclass(frozen=True)
class Configuration:
    """Zero or empty is a setting that is left alone, or not known."""

    rate_hz: float = 0.0
    constellations: frozenset[str] = frozenset()
    sentences: Mapping[str, int] = field(default_factory=dict)
    """Each name without its talker, and on every how-manieth epoch it comes."""
    baud: int = 0
    save: bool = False

    @classmethod
    def parse(
        cls,
        rate_hz: float = 0.0,
        constellations: Iterable[str] = (),
        sentences: Iterable[str] = (),
        baud: int = 0,
        save: bool = False,
    ) -> "Configuration":
        """From what a user gave. Raises Refused."""
        if not (math.isfinite(rate_hz) and (rate_hz == 0 or 1e-4 <= rate_hz <= 1e4)):
            raise Refused(f"rate_hz cannot be {rate_hz:g}")
        systems = [name.strip().lower() for name in constellations]
        names = [name.strip().upper().replace("PTNL,", "PTNL") for name in sentences]
        if max(len(systems), len(names)) > MAX_ITEMS:
            raise Refused(f"constellations and sentences may each have {MAX_ITEMS} items")
        systems = [_ALIASES.get(name, name) for name in systems]
        if unknown := [name for name in systems if name not in CONSTELLATIONS]:
            known = ", ".join(CONSTELLATIONS)
            raise Refused(f"constellations cannot have {unknown[0][:40]!r}; there are {known}")
        chosen = {}
        for name in names:
            if not (found := _SENTENCE.fullmatch(name)):
                raise Refused(f"sentences cannot have {name[:40]!r}; write it as GGA or GSV:5")
            chosen[found[1]] = int(found[2] or 1)
        # The service's float32 has seven digits.
        return cls(float(f"{rate_hz:.6g}"), frozenset(systems), chosen, baud, save)

    def __bool__(self) -> bool:
        return any(getattr(self, each.name) for each in fields(self))

    def over(self, older: "Configuration") -> "Configuration":
        """These settings, and the older ones where these say nothing."""
        given = {each.name: getattr(self, each.name) for each in fields(self)}
        return replace(older, **{name: value for name, value in given.items() if value})

    def only(self, *names: str) -> "Configuration":
        return Configuration(**{name: getattr(self, name) for name in names})

    def baud_needed(self, at_imu_rate: Collection[str] = ()) -> float:
        rates = {
            name: _USUAL_IMU_RATE if name in at_imu_rate else self.rate_hz / every
            for name, every in self.sentences.items()
        }
        return baud_needed(rates, len(self.constellations) or 2)

    def overload(self, at_imu_rate: Collection[str] = ()) -> str | None:
        """A warning, if the output cannot fit the baud rate."""
        needed = self.baud_needed(at_imu_rate)
        if not self.baud or needed <= self.baud:
            return None
        return (
            f"warning: {', '.join(self.sentences)} at {self.rate_hz:g} Hz need about "
            f"{needed:.0f} baud and will not fit {self.baud}; raise the baud rate, lower the "
            "rate or choose fewer sentences"
        )

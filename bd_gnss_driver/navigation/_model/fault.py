"""A fault that a test puts into a recorded drive, written KIND:START:LENGTH[:SIZE]."""

import math
from typing import Final, NamedTuple

from .quality import Quality

OUTAGE: Final = "outage"
DEGRADE: Final = "degrade"
JUMP: Final = "jump"
DRIFT: Final = "drift"
TURN: Final = "turn"

_EXAMPLES = {
    OUTAGE: "outage:20:5",
    DEGRADE: "degrade:20:5:rtk_float",
    JUMP: "jump:20:5:1.5",
    DRIFT: "drift:20:5:0.1",
    TURN: "turn:20:5:30",
}
_SIZES = {JUMP: ("metres east", 1e6), DRIFT: ("m/s east", 1000), TURN: ("degrees", 360)}
_LOWER_QUALITIES = ("rtk_float", "ppp", "differential", "sbas", "single", "dead_reckoning")


class Fault(NamedTuple):
    kind: str
    start: float
    """It begins this many seconds after the first epoch."""
    length: float
    size: float = 0.0
    quality: Quality | None = None

    def __str__(self) -> str:
        text = f"{self.kind}:{self.start:.12g}:{self.length:.12g}"
        if self.kind == OUTAGE:
            return text
        return f"{text}:{self.quality.value if self.quality else format(self.size, '.12g')}"

    def covers(self, elapsed: float) -> bool:
        # Rounding keeps an epoch that lies on either end on its own side.
        return 0 <= round(elapsed - self.start, 5) < self.length


def parse_fault(text: str) -> Fault:
    """Raises a ValueError that names the text, the cause and an example."""
    kind, *fields = (each.strip() for each in text.lower().split(":"))
    try:
        return _fault(kind, fields)
    except ValueError as error:
        example = _EXAMPLES.get(kind, _EXAMPLES[OUTAGE])
        raise ValueError(f"{text!r} is no fault: {error}, as in {example}") from None


def _fault(kind: str, fields: list[str]) -> Fault:
    if kind not in _EXAMPLES:
        raise ValueError(f"it must begin with one of {', '.join(_EXAMPLES)}")
    form = "START:LENGTH" + {OUTAGE: "", DEGRADE: ":QUALITY"}.get(kind, ":SIZE")
    if len(fields) != len(form.split(":")):
        raise ValueError(f"write {kind}:{form}")
    start, length = map(_number, fields[:2])
    if not (0 <= start < math.inf and 0 < length < math.inf):
        raise ValueError("the start must be 0 or more seconds, and the length more than 0")
    if kind == OUTAGE:
        return Fault(kind, start, length)
    if kind == DEGRADE:
        if fields[2] not in _LOWER_QUALITIES:
            raise ValueError(f"the quality must be one of {', '.join(_LOWER_QUALITIES)}")
        return Fault(kind, start, length, quality=Quality(fields[2]))
    unit, most = _SIZES[kind]
    if not abs(size := _number(fields[2])) <= most:
        raise ValueError(f"the size must be {unit}, from {-most:.0f} to {most:.0f}")
    return Fault(kind, start, length, size)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan

"""The main antenna's state in CHC's warning bits."""

from collections.abc import Iterable

from ...protocol.sentences.combined import GPCHC
from .._model.doubt import ANTENNA, OPEN, SHORT, Alarm
from .alarm_registry import raises_alarms

# The second antenna is left out, since many units lack one by choice.
_SHORT_BIT, _OPEN_BIT = 5, 6


@raises_alarms(GPCHC)
def alarms_of_gpchc(line: GPCHC) -> Iterable[Alarm]:
    if (bits := line.warnings) is not None:
        is_short, is_open = bits >> _SHORT_BIT & 1, bits >> _OPEN_BIT & 1
        yield Alarm(ANTENNA, SHORT if is_short else OPEN if is_open else None)

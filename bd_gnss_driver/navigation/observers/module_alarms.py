"""The antenna's state, as consumer modules give it in TXT."""

from collections.abc import Iterable

from ...protocol.sentences.module_commands import antenna_status
from ...protocol.sentences.notices import TXT
from .._model.doubt import ANTENNA, OPEN, SHORT, Alarm
from .alarm_registry import raises_alarms

_TROUBLES = {"ok": None, "open": OPEN, "short": SHORT}


@raises_alarms(TXT)
def alarms_of_txt(notice: TXT) -> Iterable[Alarm]:
    if state := antenna_status(notice):
        yield Alarm(ANTENNA, _TROUBLES[state])

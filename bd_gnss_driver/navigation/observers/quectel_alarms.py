"""Quectel's sentences of jamming and of the antenna."""

from collections.abc import Iterable

from ...protocol.sentences.alarms import PAIRSPF, PQTMANTENNASTATUS, PQTMJAMMINGSTATUS
from .._model.doubt import ANTENNA, JAMMING, OPEN, SHORT, Alarm
from .alarm_registry import raises_alarms

_ANTENNA_TROUBLES = {1: None, 2: OPEN, 3: SHORT}
_JAMMING_TROUBLES = {1: None, 2: "moderate", 3: "strong"}


@raises_alarms(PQTMANTENNASTATUS)
def alarms_of_antenna(status: PQTMANTENNASTATUS) -> Iterable[Alarm]:
    if status.state in _ANTENNA_TROUBLES:
        yield Alarm(ANTENNA, _ANTENNA_TROUBLES[status.state])


@raises_alarms(PQTMJAMMINGSTATUS, PAIRSPF)
def alarms_of_jamming(status: PQTMJAMMINGSTATUS | PAIRSPF) -> Iterable[Alarm]:
    if status.state in _JAMMING_TROUBLES:
        yield Alarm(JAMMING, _JAMMING_TROUBLES[status.state])
